#include "renderer/apps/cli/rows/row.h"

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

void pr_row_insert_optional(const pr_row_format *format, double *row)
{
    memmove(&row[format->optional + 1], &row[format->optional], (format->width - 1 - format->optional) * sizeof *row);
    row[format->optional] = format->usual;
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

/* The next cell, less any blanks and quotes round it. `*at` is NULL after the last. */
static pr_span take_cell(const char **at, char separator)
{
    const char *start = *at + (separator == ' ' ? strspn(*at, " \t") : 0), *end = start;
    for (bool quoted = false; *end && (quoted || !(*end == separator || (separator == ' ' && *end == '\t'))); end++)
        quoted ^= *end == '"';
    *at = (separator == ' ' ? end[strspn(end, " \t")] : *end) ? end + 1 : NULL;
    return pr_span_trim(pr_span_unquote(pr_span_trim((pr_span){start, (size_t)(end - start)})));
}

static bool find_columns(const pr_row_format *format, const char *text, pr_row_heading *heading)
{
    const char *names = format->columns;
    for (size_t column = 0; column < format->width; column++) {
        const pr_span name = take_word(&names);
        size_t found = 0;
        heading->count = 0;
        heading->places[column] = SIZE_MAX;
        for (const char *at = text; at; heading->count++) {
            const pr_span cell = take_cell(&at, heading->separator);
            if (cell.length == name.length && strncasecmp(cell.text, name.text, name.length) == 0 && found++ == 0)
                heading->places[column] = heading->count;
        }
        if (found > 1 || (found == 0 && !(format->has_optional && column == format->optional)))
            return false;
    }
    return true;
}

static bool names_columns_in_order(const pr_row_format *format, const char *text)
{
    text = skip_separators(text);
    for (const char *names = format->columns; *names;) {
        const pr_span name = take_word(&names), word = take_word(&text);
        if (word.length != name.length || strncasecmp(word.text, name.text, name.length) != 0)
            return false;
    }
    return *text == '\0';
}

/* pandas and R leave the name of their first column empty. */
bool pr_row_read_heading(const pr_row_format *format, const char *text, pr_row_heading *heading)
{
    if (strncasecmp(text, "sep=", 4) == 0)
        return *skip_separators(text + 4) == '\0';
    const bool in_order = names_columns_in_order(format, text);
    for (const char *separator = ",;\t "; *separator; separator++) {
        pr_row_heading found = {.separator = *separator};
        if (find_columns(format, text, &found)) {
            *heading = in_order && found.places[0] == 0 ? (pr_row_heading){0} : found;
            return true;
        }
    }
    return in_order;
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

static pr_status parse_cells(const pr_row_format *format, const pr_row_heading *heading, const char *text, double *row,
                             pr_error *error)
{
    size_t count = 0;
    row[format->optional] = format->usual;
    for (const char *at = text; at; count++) {
        const pr_span cell = take_cell(&at, heading->separator);
        for (size_t column = 0; column < format->width; column++)
            if (heading->places[column] == count &&
                (cell.length == 0 || pr_parse_double(cell.text, &row[column]) != cell.text + cell.length))
                return PR_FAIL(error, PR_BAD_INPUT, "expected a number in column %zu, not '%.*s'%s", count + 1,
                               PR_QUOTE(cell), memchr(cell.text, ',', cell.length) ? "; write 1.5, not 1,5" : "");
    }
    if (count != heading->count)
        return PR_FAIL(error, PR_BAD_INPUT, "the heading has %zu columns, but this line has %zu", heading->count,
                       count);
    return pr_row_check(format, row, error);
}

pr_status pr_row_parse(const pr_row_format *format, const pr_row_heading *heading, const char *text, double *row,
                       pr_error *error)
{
    if (heading->count > 0)
        return parse_cells(format, heading, text, row, error);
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
    if (format->has_optional && found + 1 == format->width)
        pr_row_insert_optional(format, row);
    else if (found != format->width)
        return PR_FAIL(error, PR_BAD_INPUT, "expected the %zu numbers '%s', but found %zu", format->width,
                       format->columns, found);
    return pr_row_check(format, row, error);
}
