#include "scene/dataset/expression.h"

/* A value, with its derivatives by the two arguments. */
typedef struct {
    double value, by_a, by_b;
} outcome;

/* Where either argument has no value, nor has the result, whatever C says of pow, fmin and fmax. */
static outcome combine(pr_operation operation, double a, double b)
{
    if (isnan(a) || isnan(b))
        return (outcome){NAN, 0, 0};
    switch (operation) {
    case PR_OP_ADD:
        return (outcome){a + b, 1, 1};
    case PR_OP_SUBTRACT:
        return (outcome){a - b, 1, -1};
    case PR_OP_MULTIPLY:
        return (outcome){a * b, b, a};
    case PR_OP_DIVIDE:
        return (outcome){a / b, 1 / b, -a / b / b};
    case PR_OP_POWER:
        return b == 2 && a <= 0 ? (outcome){a * a, 2 * a, 0}
                                : (outcome){pow(a, b), b * pow(a, b - 1), a > 0 ? pow(a, b) * log(a) : 0};
    case PR_OP_ATAN2:
        return (outcome){atan2(a, b), b / (a * a + b * b), -a / (a * a + b * b)};
    case PR_OP_HYPOT:
        return (outcome){hypot(a, b), a / hypot(a, b), b / hypot(a, b)};
    case PR_OP_LESS:
        return (outcome){a < b, 0, 0};
    case PR_OP_AT_MOST:
        return (outcome){a <= b, 0, 0};
    default:
        return (a < b) == (operation == PR_OP_MIN) ? (outcome){a, 1, 0} : (outcome){b, 0, 1};
    }
}

static outcome apply(pr_operation operation, double a)
{
    switch (operation) {
    case PR_OP_NEGATE:
        return (outcome){0 - a, -1, 0};
    case PR_OP_ABS:
        return (outcome){fabs(a), copysign(1, a), 0};
    case PR_OP_SQRT:
        return (outcome){sqrt(a), 0.5 / sqrt(a), 0};
    case PR_OP_EXP:
        return (outcome){exp(a), exp(a), 0};
    case PR_OP_LOG:
        return (outcome){log(a), 1 / a, 0};
    case PR_OP_LOG10:
        return (outcome){log10(a), 1 / (a * log(10)), 0};
    case PR_OP_SIN:
        return (outcome){sin(a), cos(a), 0};
    case PR_OP_COS:
        return (outcome){cos(a), -sin(a), 0};
    case PR_OP_TAN:
        return (outcome){tan(a), 1 + tan(a) * tan(a), 0};
    case PR_OP_ASIN:
        return (outcome){asin(a), 1 / sqrt(1 - a * a), 0};
    case PR_OP_ACOS:
        return (outcome){acos(a), -1 / sqrt(1 - a * a), 0};
    case PR_OP_ATAN:
        return (outcome){atan(a), 1 / (1 + a * a), 0};
    case PR_OP_SINH:
        return (outcome){sinh(a), cosh(a), 0};
    case PR_OP_COSH:
        return (outcome){cosh(a), sinh(a), 0};
    default:
        return (outcome){tanh(a), 1 - tanh(a) * tanh(a), 0};
    }
}

/* At a point with no derivative, such as the root of 0, the argument adds nothing to the slope. */
static pr_vec3 add_slope(pr_vec3 sum, pr_vec3 slope, double rate)
{
    return isfinite(rate) ? pr_add_scaled(sum, slope, rate) : sum;
}

pr_scalar_jet pr_expression_jet(const pr_expression *expression, const pr_scalar_jet *inputs,
                                const pr_scalar_jet position[3])
{
    pr_scalar_jet jets[PR_MAX_TERMS], last = {0};
    for (int i = 0; i < expression->term_count; i++) {
        const pr_term *term = &expression->terms[i];
        if (term->operation == PR_OP_NUMBER) {
            last = (pr_scalar_jet){.value = term->number};
        } else if (term->operation < PR_OP_ADD) {
            last = (term->operation == PR_OP_INPUT ? inputs : position)[term->a];
        } else {
            /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): a term uses only earlier ones */
            const pr_scalar_jet a = jets[term->a], b = jets[term->b];
            const outcome found = term->operation < PR_OP_NEGATE ? combine(term->operation, a.value, b.value)
                                                                 : apply(term->operation, a.value);
            last.value = found.value;
            last.slope = add_slope(add_slope(pr_vec(0, 0, 0), a.slope, found.by_a), b.slope, found.by_b);
        }
        jets[i] = last;
    }
    return last;
}

static bool is_same_term(const pr_term *a, const pr_term *b)
{
    return a->operation == b->operation && a->a == b->a && a->b == b->b && a->number == b->number;
}

bool pr_same_values(const pr_quantity *a, const pr_quantity *b)
{
    const pr_expression *one = a->expression, *other = b->expression;
    if (!one || !other)
        return one == other && pr_same_quantity(a, b);
    bool same = one->term_count == other->term_count && one->input_count == other->input_count;
    for (int i = 0; same && i < one->term_count; i++)
        same = is_same_term(&one->terms[i], &other->terms[i]);
    for (int i = 0; same && i < one->input_count; i++)
        same = pr_same_quantity(&one->inputs[i], &other->inputs[i]);
    return same;
}

static int add(pr_expression_builder *builder, pr_term term)
{
    for (int i = 0; i < builder->term_count; i++)
        if (is_same_term(&builder->terms[i], &term))
            return i;
    builder->is_full |= builder->term_count == PR_MAX_TERMS;
    if (builder->is_full)
        return 0;
    builder->terms[builder->term_count] = term;
    return builder->term_count++;
}

int pr_add_term(pr_expression_builder *builder, pr_operation operation, int a, int b)
{
    return add(builder, (pr_term){operation, a, b, 0});
}

int pr_add_number(pr_expression_builder *builder, double number)
{
    return add(builder, (pr_term){.operation = PR_OP_NUMBER, .number = number});
}

int pr_add_input(pr_expression_builder *builder, const pr_quantity *input)
{
    int place = 0;
    while (place < builder->input_count && !pr_same_quantity(&builder->inputs[place], input))
        place++;
    builder->is_full |= place == PR_MAX_INPUTS;
    if (builder->is_full)
        return 0;
    builder->inputs[place] = *input;
    builder->input_count += place == builder->input_count;
    return pr_add_term(builder, PR_OP_INPUT, place, 0);
}

int pr_add_linear(pr_expression_builder *builder, pr_vec3 gradient, double offset)
{
    int sum = offset != 0 || pr_max_norm(gradient) == 0 ? pr_add_number(builder, offset) : -1;
    for (int axis = 0; axis < 3; axis++) {
        const double rate = pr_component(gradient, axis);
        if (rate == 0)
            continue;
        int part = pr_add_term(builder, PR_OP_COORDINATE, axis, 0);
        part = rate == 1 ? part : pr_add_term(builder, PR_OP_MULTIPLY, pr_add_number(builder, rate), part);
        sum = sum < 0 ? part : pr_add_term(builder, PR_OP_ADD, sum, part);
    }
    return sum;
}

pr_expression pr_finish_expression(pr_expression_builder *builder, int result, const pr_cell_set *set)
{
    bool needed[PR_MAX_TERMS] = {false};
    needed[result] = true;
    for (int i = result; i >= 0; i--)
        if (needed[i] && builder->terms[i].operation >= PR_OP_ADD)
            needed[builder->terms[i].a] = needed[builder->terms[i].b] = true;
    pr_expression made = {.set = set, .terms = builder->terms, .inputs = builder->inputs};
    int places[PR_MAX_TERMS] = {0};
    for (int i = 0; i <= result; i++) {
        pr_term term = builder->terms[i];
        if (!needed[i])
            continue;
        if (term.operation >= PR_OP_ADD) {
            term = (pr_term){term.operation, places[term.a], places[term.b], 0};
        } else if (term.operation == PR_OP_INPUT) { /* which come in the order of their terms */
            builder->inputs[made.input_count] = builder->inputs[term.a];
            term.a = made.input_count++;
        }
        made.uses_position |= term.operation == PR_OP_COORDINATE;
        places[i] = made.term_count++;
        builder->terms[places[i]] = term;
    }
    return made;
}

static bool is_never_negative(const pr_term *terms, const pr_term *term, const bool *known)
{
    switch (term->operation) {
    case PR_OP_NUMBER:
        return term->number >= 0;
    case PR_OP_ABS:
    case PR_OP_SQRT:
    case PR_OP_EXP:
    case PR_OP_HYPOT:
        return true;
    case PR_OP_POWER:
        return known[term->a] || (terms[term->b].operation == PR_OP_NUMBER && fmod(terms[term->b].number, 2) == 0);
    case PR_OP_MULTIPLY:
        return term->a == term->b || (known[term->a] && known[term->b]);
    case PR_OP_ADD:
    case PR_OP_DIVIDE:
        return known[term->a] && known[term->b];
    default:
        return false;
    }
}

bool pr_is_never_negative(const pr_expression *expression)
{
    bool known[PR_MAX_TERMS] = {false};
    for (int i = 0; i < expression->term_count; i++)
        known[i] = is_never_negative(expression->terms, &expression->terms[i], known);
    return expression->term_count > 0 && known[expression->term_count - 1];
}
