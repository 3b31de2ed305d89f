/* By recursive descent. From the loosest to the tightest, the operators are:
 *
 *     a ; b      one array after the other     (also |, in XDMF 3)
 *     a , b      the arrays side by side       (also #)
 *     + -, and then * /                        a single number goes with each of an array's
 *     a[i:j], a[indices]                       the range holds both ends
 *
 * Each function fills an empty array, which its caller frees even on failure. */
#include "scene/formats/xdmf/function.h"

#include "scene/io/number.h"

enum { DEEPEST_BRACKET = 32, MOST_COLUMNS = 81 };

typedef struct {
    pr_dataset_builder *builder;
    pr_span expression;
    const char *at;
    const pr_numbers *operands;
    size_t operand_count;
    int depth;
} evaluator;

static pr_status refuse(const evaluator *e, pr_status status, const char *reason)
{
    return PR_FAIL(e->builder->error, status, "the function '%.*s' %s", PR_QUOTE(e->expression), reason);
}

/* Takes the next character if it is one of `marks`, and returns it; or else 0. */
static char accept(evaluator *e, const char *marks)
{
    while (pr_is_space(*e->at))
        e->at++;
    return (char)(*e->at && strchr(marks, *e->at) ? *e->at++ : 0);
}

/* Each array is charged, so that no expression takes long. */
static pr_status append(evaluator *e, pr_numbers *numbers, const double *first, size_t count)
{
    PR_TRY(pr_builder_spend(e->builder, count, sizeof *first));
    return PR_APPEND(numbers, first, count) ? PR_OK : PR_FAIL_MEMORY(e->builder->error);
}

static pr_status take_sequence(evaluator *e, pr_numbers *value);

static pr_status take_enclosed(evaluator *e, const char *closing, pr_numbers *value)
{
    if (++e->depth > DEEPEST_BRACKET)
        return refuse(e, PR_BAD_INPUT, "has too many brackets within each other");
    PR_TRY(take_sequence(e, value));
    e->depth--;
    return accept(e, closing) ? PR_OK : refuse(e, PR_UNSUPPORTED, "is in a form that is not supported");
}

static pr_status take_call(evaluator *e, pr_numbers *value)
{
    static const struct {
        const char *name;
        double (*apply)(double);
    } functions[] = {{"", NULL},   {"JOIN", NULL}, {"ABS", fabs}, {"SQRT", sqrt}, {"EXP", exp},   {"LOG", log},
                     {"SIN", sin}, {"COS", cos},   {"TAN", tan},  {"ASIN", asin}, {"ACOS", acos}, {"ATAN", atan}};
    const pr_span name = {e->at, strcspn(e->at, "( \t\n")};
    size_t i = 0;
    while (i < PR_COUNT_OF(functions) && !pr_span_is(name, functions[i].name))
        i++;
    e->at += name.length;
    if (i == PR_COUNT_OF(functions) || !accept(e, "("))
        return refuse(e, PR_UNSUPPORTED, "is in a form that is not supported");
    PR_TRY(take_enclosed(e, ")", value));
    for (size_t k = 0; functions[i].apply && k < value->count; k++)
        value->items[k] = functions[i].apply(value->items[k]);
    return PR_OK;
}

/* `indices` is scratch. */
static pr_status take_part(evaluator *e, const pr_numbers *array, pr_numbers *indices, pr_numbers *value)
{
    PR_TRY(take_enclosed(e, ":]", indices));
    const bool is_range = e->at[-1] == ':';
    if (is_range)
        PR_TRY(take_enclosed(e, "]", value));
    size_t first, last;
    if (is_range && indices->count == 1 && value->count == 1 && pr_as_index(value->items[0], array->count, &last) &&
        pr_as_index(indices->items[0], last + 1, &first)) {
        value->count = 0;
        return append(e, value, array->items + first, last + 1 - first);
    }
    for (size_t i = 0; i < indices->count; i++) {
        if (is_range || !pr_as_index(indices->items[i], array->count, &first))
            return refuse(e, PR_BAD_INPUT, "has an index that lies outside its array");
        PR_TRY(append(e, value, array->items + first, 1));
    }
    return PR_OK;
}

static pr_status take_operand(evaluator *e, pr_numbers *value)
{
    int64_t index;
    if (!(e->at = pr_parse_integer(e->at, &index)) || (uint64_t)index >= e->operand_count)
        return refuse(e, PR_BAD_INPUT, "names a DataItem that is not there");
    if (!accept(e, "["))
        return append(e, value, e->operands[index].items, e->operands[index].count);
    pr_numbers indices = {0};
    const pr_status status = take_part(e, &e->operands[index], &indices, value);
    free(indices.items);
    return status;
}

static pr_status take_factor(evaluator *e, pr_numbers *value)
{
    bool negative = false;
    for (char sign; (sign = accept(e, "+-"));)
        negative ^= sign == '-';
    double number;
    /* To Fortran, 1-2 may be one number. */
    char digits[PR_NUMBER_SIZE] = "";
    size_t length = strspn(e->at, "0123456789.");
    if (length > 0 && pr_to_lower(e->at[length]) == 'e' && e->at[length + 1])
        length += 2 + strspn(e->at + length + 2, "0123456789");
    memcpy(digits, e->at, length < sizeof digits ? length : 0);
    if (pr_parse_double(digits, &number) == digits + length) {
        e->at += length;
        PR_TRY(append(e, value, &number, 1));
    } else {
        PR_TRY(accept(e, "$") ? take_operand(e, value) : take_call(e, value));
    }
    for (size_t i = 0; negative && i < value->count; i++)
        value->items[i] = -value->items[i];
    return PR_OK;
}

/* The result takes the place of the longer array, which ends in `left`. */
static pr_status combine(evaluator *e, char operation, pr_numbers *left, pr_numbers *right)
{
    const pr_numbers a = *left, b = *right;
    if (a.count != b.count && a.count != 1 && b.count != 1)
        return refuse(e, PR_BAD_INPUT, "has arrays of different lengths");
    *left = a.count == 1 ? b : a;
    *right = a.count == 1 ? a : b;
    for (size_t i = 0; i < left->count; i++) {
        const double x = a.items[a.count == 1 ? 0 : i], y = b.items[b.count == 1 ? 0 : i];
        left->items[i] = operation == '+' ? x + y : operation == '-' ? x - y : operation == '*' ? x * y : x / y;
    }
    return PR_OK;
}

static pr_status take_terms(evaluator *e, bool is_sum, pr_numbers *value)
{
    pr_status status = is_sum ? take_terms(e, false, value) : take_factor(e, value);
    for (char operation; status == PR_OK && (operation = accept(e, is_sum ? "+-" : "*/"));) {
        pr_numbers other = {0};
        status = is_sum ? take_terms(e, false, &other) : take_factor(e, &other);
        if (status == PR_OK)
            status = combine(e, operation, value, &other);
        free(other.items);
    }
    return status;
}

/* The shortest array is one column, and one that is twice as long is two. */
static pr_status interlace(evaluator *e, const pr_numbers *parts, size_t count, pr_numbers *value)
{
    size_t rows = 1, width = 0;
    for (size_t k = 0; k < count; k++)
        rows = parts[k].count != 1 && (rows == 1 || parts[k].count < rows) ? parts[k].count : rows;
    for (size_t k = 0; k < count; k++) {
        if (parts[k].count > 1 && (rows == 0 || parts[k].count % rows != 0))
            return refuse(e, PR_BAD_INPUT, "joins arrays that differ in length");
        width += parts[k].count > 1 ? parts[k].count / rows : 1;
    }
    PR_TRY(pr_numbers_resize(e->builder, value, rows * width));
    for (size_t row = 0, out = 0; row < rows; row++)
        for (const pr_numbers *part = parts; part < parts + count; part++)
            for (size_t own = part->count / rows, i = 0; i == 0 || i < own; i++)
                value->items[out++] = part->items[row * own + i];
    return PR_OK;
}

static pr_status take_columns(evaluator *e, pr_numbers *value)
{
    PR_TRY(take_terms(e, true, value));
    if (!accept(e, ",#"))
        return PR_OK;
    pr_numbers parts[MOST_COLUMNS] = {*value};
    size_t count = 1;
    pr_status status;
    *value = (pr_numbers){0};
    do
        status = count < MOST_COLUMNS ? take_terms(e, true, &parts[count++])
                                      : refuse(e, PR_UNSUPPORTED, "joins too many arrays");
    while (status == PR_OK && accept(e, ",#"));
    if (status == PR_OK)
        status = interlace(e, parts, count, value);
    for (size_t k = 0; k < count; k++)
        free(parts[k].items);
    return status;
}

static pr_status take_sequence(evaluator *e, pr_numbers *value)
{
    pr_status status = take_columns(e, value);
    while (status == PR_OK && accept(e, ";|")) {
        pr_numbers next = {0};
        status = take_columns(e, &next);
        if (status == PR_OK)
            status = append(e, value, next.items, next.count);
        free(next.items);
    }
    return status;
}

pr_status pr_xdmf_evaluate(pr_dataset_builder *builder, pr_span expression, const pr_numbers *operands,
                           size_t operand_count, pr_numbers *result)
{
    evaluator e = {builder, expression, expression.text, operands, operand_count, 0};
    result->count = 0;
    PR_TRY(take_sequence(&e, result));
    accept(&e, "");
    return *e.at ? refuse(&e, PR_UNSUPPORTED, "is in a form that is not supported") : PR_OK;
}
