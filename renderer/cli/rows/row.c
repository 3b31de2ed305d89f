#include "renderer/cli/rows/row.h"

#include <math.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "scene/io/cursor.h"
#include "scene/io/number.h"

pr_status pr_row_check(const pr_row_format *format, const double *row, pr_error *error)
{
    for (size_t i = 0; i < format->width; i++)
        if (!isfinite(row[i]))
            return PR_FAIL(error, PR_BAD_INPUT, "number %zu of '%s' is not finite", i + 1, format->columns);
    const char *fault = format->fault ? format->fault(row) : NULL;
    return fault ? PR_FAIL(error, PR_BAD_INPUT, "%s", fault) : PR_OK;
}

static const char *skip_separators(const char *at)
{
    while (pr_is_space(*at) || *at == ',' || *at == ';')
        at++;
    return at;
}

/* What a spreadsheet writes in place of a number. Taken for a comment, it would drop a row unseen. */
static bool is_error_cell(const char *text)
{
    static const char *const cells[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",  "#NUM!",
                                        "#NAME?", "#NULL!",  "#SPILL!", "#CALC!", "#ERROR!"};
    for (size_t i = 0; i < PR_COUNT_OF(cells); i++)
        if (strncmp(text, cells[i], strlen(cells[i])) == 0)
            return true;
    return false;
}

bool pr_row_trim(char *line)
{
    char *end = line + strcspn(line, "#\r\n");
    if (*end == '#' && is_error_cell(end))
        end += strcspn(end, "\r\n");
    *end = '\0';
    return *skip_separators(line) != '\0';
}

/* The next word, less any quotes round it. */
static pr_span take_word(const char **at)
{
    const pr_span word = {*at, strcspn(*at, " \t\v\f,;")};
    const char *start = *at;
    *at = skip_separators(start + word.length);
    const bool quoted = word.length > 2 && start[0] == '"' && start[word.length - 1] == '"';
    return quoted ? (pr_span){start + 1, word.length - 2} : word;
}

bool pr_row_is_heading(const pr_row_format *format, const char *text)
{
    if (strncasecmp(text, "sep=", 4) == 0)
        return *skip_separators(text + 4) == '\0';
    text = skip_separators(text);
    for (const char *names = format->columns; *names;) {
        const pr_span name = take_word(&names), word = take_word(&text);
        if (word.length != name.length || strncasecmp(word.text, name.text, name.length) != 0)
            return false;
    }
    return *text == '\0';
}

/* Returns the end of the number, or NULL. It may be in quotes. */
static const char *parse_number(const char *at, double *value)
{
    if (*at != '"')
        return pr_parse_double(at, value);
    const char *end = pr_parse_double(at + 1, value);
    return end && *end == '"' ? end + 1 : NULL;
}

/* A comma between digits separates numbers only on a line that uses nothing else to separate them. */
static bool has_decimal_comma(const char *text)
{
    bool between_digits = false, other_separator = false;
    for (const char *at = skip_separators(text); *(at += strcspn(at, " \t,;"));) {
        const char *next = skip_separators(at);
        between_digits |= *at == ',' && next == at + 1 && *next >= '0' && *next <= '9';
        other_separator |= *next && !memchr(at, ',', (size_t)(next - at));
        at = next;
    }
    return between_digits && other_separator;
}

pr_status pr_row_parse(const pr_row_format *format, const char *text, double *row, pr_error *error)
{
    if (strchr(text, ',') && has_decimal_comma(text))
        return PR_FAIL(error, PR_BAD_INPUT, "this line seems to use a decimal comma; write 1.5, not 1,5");
    size_t found = 0;
    for (const char *at = skip_separators(text); *at; found++) {
        double value = 0;
        const char *end = parse_number(at, &value);
        if (!end || (*end && skip_separators(end) == end)) {
            const pr_span word = take_word(&at);
            return PR_FAIL(error, PR_BAD_INPUT, "expected a number, not '%.*s'%s", PR_QUOTE(word),
                           found == 0 ? "; start a title or a comment with #" : "");
        }
        if (found < format->width)
            row[found] = value;
        at = skip_separators(end);
    }
    if (found != format->width)
        return PR_FAIL(error, PR_BAD_INPUT, "expected the %zu numbers '%s', but found %zu", format->width,
                       format->columns, found);
    return pr_row_check(format, row, error);
}
