/* Recursive descent, straight into terms:
 *
 *     formula = sum [("<" | "<=" | ">" | ">=") sum]
 *     sum     = product {("+" | "-") product}
 *     product = signed {("*" | "/") signed}
 *     signed  = ("+" | "-") signed | atom [("^" | "**") signed]
 *     atom    = number | "(" formula ")" | function "(" formula ["," formula] ")" | name ["[" component "]"]
 *
 * muparser would bring in C++, and libmatheval is not reentrant and gives no column. Neither reads u[2]. */
#include "scene/dataset/definition.h"

#include <stdio.h>

#include "lib/base/utf8.h"
#include "scene/io/number.h"
#include "scene/io/suggest.h"

enum { DEEPEST = 64, NAME_SIZE = 256 };

static const struct {
    const char *name;
    pr_operation operation;
} functions[] = {{"abs", PR_OP_ABS},     {"sqrt", PR_OP_SQRT}, {"exp", PR_OP_EXP},   {"log", PR_OP_LOG},
                 {"log10", PR_OP_LOG10}, {"sin", PR_OP_SIN},   {"cos", PR_OP_COS},   {"tan", PR_OP_TAN},
                 {"asin", PR_OP_ASIN},   {"acos", PR_OP_ACOS}, {"atan", PR_OP_ATAN}, {"atan2", PR_OP_ATAN2},
                 {"sinh", PR_OP_SINH},   {"cosh", PR_OP_COSH}, {"tanh", PR_OP_TANH}, {"hypot", PR_OP_HYPOT},
                 {"pow", PR_OP_POWER},   {"min", PR_OP_MIN},   {"max", PR_OP_MAX}};

/* Signs as a document has them, which would otherwise pass for letters of a name. */
static const char *const printed_signs[] = {"−", "–", "×", "·", "÷", "²", "³", "“", "”", "\u00a0"};

typedef struct {
    const char *at; /* after a failure, where the fault is */
    int depth;
    pr_reference_finder *find;
    void *context;
    pr_expression_builder *builder;
    pr_error *error;
} parser;

static bool is_printed_sign(const char *text)
{
    bool found = false;
    for (size_t i = 0; i < PR_COUNT_OF(printed_signs); i++)
        found |= strncmp(text, printed_signs[i], strlen(printed_signs[i])) == 0;
    return found;
}

static size_t name_length(const char *text)
{
    const char *end = text;
    while ((pr_to_lower(*end) >= 'a' && pr_to_lower(*end) <= 'z') || *end == '_' || (end > text && pr_is_digit(*end)) ||
           ((unsigned char)*end >= 0x80 && !is_printed_sign(end)))
        end++;
    return (size_t)(end - text);
}

static void skip_blanks(parser *p)
{
    while (pr_is_space(*p->at))
        p->at++;
}

static bool take(parser *p, const char *sign)
{
    skip_blanks(p);
    const bool found = strncmp(p->at, sign, strlen(sign)) == 0;
    p->at += found ? strlen(sign) : 0;
    return found;
}

static pr_status refuse(parser *p, const char *expected)
{
    skip_blanks(p);
    if (!*p->at)
        return PR_FAIL(p->error, PR_BAD_INPUT, "expected %s, but the formula ends", expected);
    if (is_printed_sign(p->at))
        return PR_FAIL(p->error, PR_BAD_INPUT,
                       "this character is not one of a keyboard's; use + - * / ^ \" or a blank");
    const size_t length = name_length(p->at);
    return PR_FAIL(p->error, PR_BAD_INPUT, "expected %s, not '%.*s'", expected,
                   PR_QUOTE(((pr_span){p->at, length > 0 ? length : 1})));
}

static pr_status parse_formula(parser *p, int *term);

static pr_status parse_call(parser *p, const char *start, const char *name, int *term)
{
    pr_suggestion suggestion = {.word = name};
    size_t found = 0;
    for (; found < PR_COUNT_OF(functions) && !pr_span_is(pr_span_of(name), functions[found].name); found++)
        pr_suggestion_offer(&suggestion, functions[found].name);
    if (found == PR_COUNT_OF(functions)) {
        p->at = start;
        return PR_FAIL(p->error, PR_BAD_INPUT, "there is no function \"%.60s\"; %s", name,
                       pr_suggestion_text(&suggestion, "functions"));
    }
    const pr_operation operation = functions[found].operation;
    int a = 0;
    PR_TRY(parse_formula(p, &a));
    int b = a;
    if (operation < PR_OP_NEGATE)
        PR_TRY(take(p, ",") ? parse_formula(p, &b) : refuse(p, "',' and a second argument"));
    *term = pr_add_term(p->builder, operation, a, b);
    return take(p, ")") ? PR_OK : refuse(p, "')'");
}

static pr_status copy_name(parser *p, pr_span name, char copy[NAME_SIZE])
{
    if (name.length >= NAME_SIZE)
        return PR_FAIL(p->error, PR_BAD_INPUT, "a name may have %d bytes at most", NAME_SIZE - 1);
    snprintf(copy, NAME_SIZE, "%.*s", (int)name.length, name.text);
    return PR_OK;
}

/* What stands between an opening sign, which has been taken, and `closing`. */
static pr_status parse_enclosed(parser *p, char closing, char text[NAME_SIZE])
{
    const char *end = strchr(p->at, closing);
    if (!end) {
        p->at--;
        return PR_FAIL(p->error, PR_BAD_INPUT, "this %c is never closed", *p->at);
    }
    const pr_span inside = {p->at, (size_t)(end - p->at)};
    PR_TRY(copy_name(p, closing == ']' ? pr_span_unquote(pr_span_trim(inside)) : inside, text));
    p->at = end + 1;
    return PR_OK;
}

static pr_status parse_name(parser *p, int *term)
{
    char name[NAME_SIZE], component[NAME_SIZE] = "";
    const char *start = p->at;
    const bool quoted = take(p, "\"");
    PR_TRY(quoted ? parse_enclosed(p, '"', name) : copy_name(p, (pr_span){start, name_length(start)}, name));
    p->at += quoted ? 0 : strlen(name);
    if (!quoted && take(p, "("))
        return parse_call(p, start, name, term);
    const bool indexed = take(p, "[");
    if (indexed)
        PR_TRY(parse_enclosed(p, ']', component));
    const pr_status status = p->find(p->context, &(pr_reference){name, component, !quoted && !indexed}, term, p->error);
    p->at = status == PR_OK ? p->at : start;
    return status;
}

/* The reader of numbers would take 1.5-103 for Fortran's 1.5e-103, so it is given the number alone. */
static pr_status parse_number(parser *p, int *term)
{
    const char *end = p->at + strspn(p->at, "0123456789.");
    if (pr_to_lower(*end) == 'e' && pr_is_digit(end[1 + (end[1] == '-' || end[1] == '+')]))
        end += 2 + strspn(end + 2, "0123456789");
    char text[NAME_SIZE];
    double number;
    const size_t length = (size_t)snprintf(text, sizeof text, "%.*s", (int)(end - p->at), p->at);
    if (length >= sizeof text || pr_parse_double(text, &number) != text + length || !isfinite(number))
        return PR_FAIL(p->error, PR_BAD_INPUT, "'%.60s' is no finite number", text);
    *term = pr_add_number(p->builder, number);
    p->at = end;
    return PR_OK;
}

static pr_status parse_atom(parser *p, int *term)
{
    if (take(p, "(")) {
        PR_TRY(parse_formula(p, term));
        return take(p, ")") ? PR_OK : refuse(p, "')'");
    }
    if (pr_is_digit(*p->at) || *p->at == '.')
        return parse_number(p, term);
    return *p->at == '"' || name_length(p->at) > 0 ? parse_name(p, term) : refuse(p, "a number, a name or '('");
}

static pr_status parse_signed(parser *p, int *term)
{
    if (++p->depth > DEEPEST)
        return PR_FAIL(p->error, PR_BAD_INPUT, "a formula may be nested %d deep at most", DEEPEST);
    const bool negated = take(p, "-");
    PR_TRY(negated || take(p, "+") ? parse_signed(p, term) : parse_atom(p, term));
    if (negated) {
        *term = pr_add_term(p->builder, PR_OP_NEGATE, *term, *term);
    } else if (take(p, "^") || take(p, "**")) {
        int exponent = 0;
        PR_TRY(parse_signed(p, &exponent));
        *term = pr_add_term(p->builder, PR_OP_POWER, *term, exponent);
    }
    p->depth--;
    return p->builder->is_full
               ? PR_FAIL(p->error, PR_BAD_INPUT,
                         "with those that it uses, a formula may have %d terms and %d components at most", PR_MAX_TERMS,
                         PR_MAX_INPUTS)
               : PR_OK;
}

static pr_status parse_product(parser *p, int *term)
{
    PR_TRY(parse_signed(p, term));
    for (bool times; (times = take(p, "*")) || take(p, "/");) {
        int next = 0;
        PR_TRY(parse_signed(p, &next));
        *term = pr_add_term(p->builder, times ? PR_OP_MULTIPLY : PR_OP_DIVIDE, *term, next);
    }
    return PR_OK;
}

static pr_status parse_sum(parser *p, int *term)
{
    PR_TRY(parse_product(p, term));
    for (bool plus; (plus = take(p, "+")) || take(p, "-");) {
        int next = 0;
        PR_TRY(parse_product(p, &next));
        *term = pr_add_term(p->builder, plus ? PR_OP_ADD : PR_OP_SUBTRACT, *term, next);
    }
    return PR_OK;
}

static pr_status parse_formula(parser *p, int *term)
{
    PR_TRY(parse_sum(p, term));
    const bool less = take(p, "<");
    if (!less && !take(p, ">"))
        return PR_OK;
    const pr_operation operation = take(p, "=") ? PR_OP_AT_MOST : PR_OP_LESS;
    int other = 0;
    PR_TRY(parse_sum(p, &other));
    *term = pr_add_term(p->builder, operation, less ? *term : other, less ? other : *term);
    skip_blanks(p);
    if (*p->at == '<' || *p->at == '>')
        return PR_FAIL(p->error, PR_BAD_INPUT, "comparisons can't be chained; write (a<x)*(x<b)");
    return PR_OK;
}

/* 0,5*T would be a vector whose first component is 0, and 2*T+0,5 one whose second is 5. */
static bool is_decimal_comma(const char *comma)
{
    const char *start = comma;
    while (pr_is_digit(start[-1]))
        start--;
    return start < comma && pr_is_digit(comma[1]) && start[-1] != '.' && name_length(start - 1) == 0;
}

static pr_status parse_components(parser *p, pr_defined_terms *result)
{
    const char *first_comma = NULL;
    for (result->count = 0; result->count == 0 || (result->count < 3 && take(p, ",")); result->count++) {
        first_comma = result->count == 1 ? p->at - 1 : first_comma;
        PR_TRY(parse_formula(p, &result->terms[result->count]));
    }
    if (take(p, "") && *p->at == ',')
        return PR_FAIL(p->error, PR_BAD_INPUT, "a defined field may have 3 components at most");
    if (*p->at)
        return refuse(p, "an operator such as '*'");
    if (!first_comma || result->count != 2 || !is_decimal_comma(first_comma))
        return PR_OK;
    p->at = first_comma;
    return PR_FAIL(p->error, PR_BAD_INPUT,
                   "this seems to be a decimal comma; write 1.5 or, for a vector, put a blank after the comma");
}

pr_span pr_defined_name(const char *definition)
{
    parser p = {.at = definition};
    skip_blanks(&p);
    const pr_span name = {p.at, name_length(p.at)};
    p.at += name.length;
    return take(&p, "=") ? name : (pr_span){definition, 0};
}

pr_status pr_parse_definition(const char *definition, pr_reference_finder *find, void *context,
                              pr_expression_builder *builder, pr_defined_terms *result, pr_error *error)
{
    parser p = {strchr(definition, '=') + 1, 0, find, context, builder, error};
    const pr_status status = parse_components(&p, result);
    if (status != PR_BAD_INPUT)
        return status;
    size_t column = 1;
    for (const char *at = definition; at < p.at; at++)
        column += (*at & 0xc0) != 0x80;
    pr_error_prefix(error, "define '%.*s', column %zu", PR_UTF8_START(definition, 120), column);
    return status;
}
