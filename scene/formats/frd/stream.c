/* Stepping through a .frd file, which is too large to read whole: by lines of fixed columns, and by binary records. */
#include "scene/formats/frd/frd.h"
#include "scene/io/number.h"

enum { LONGEST_LINE = 512, REAL_WIDTH = 12 };

/* Counting the lines before a place means reading all of them. */
#define FARTHEST_COUNTED ((size_t)1 << 30)

pr_status pr_frd_peek(pr_frd *frd, size_t size, pr_span *bytes)
{
    pr_bytes seen;
    PR_TRY(pr_builder_look(frd->builder, frd->offset, size, &seen));
    *bytes = (pr_span){seen.data, size < seen.size ? size : seen.size};
    return PR_OK;
}

pr_status pr_frd_fail_ended(pr_frd *frd)
{
    frd->ended = true;
    return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "the file is cut short, or CalculiX is still writing it");
}

pr_status pr_frd_take(pr_frd *frd, size_t size, const char **bytes)
{
    pr_span found;
    frd->place = frd->offset;
    PR_TRY(pr_frd_peek(frd, size, &found));
    if (found.length < size)
        return pr_frd_fail_ended(frd);
    frd->offset += size;
    *bytes = found.text;
    return PR_OK;
}

/* The end of a line may be LF, CRLF or CR. Only a line that closes something may have none. */
static pr_status take_line(pr_frd *frd, pr_span *line)
{
    PR_TRY(pr_frd_peek(frd, LONGEST_LINE, line));
    const char *end = memchr(line->text, '\n', line->length);
    const char *return_mark = memchr(line->text, '\r', end ? (size_t)(end - line->text) : line->length);
    end = return_mark && return_mark + 1 != end ? return_mark : end;
    if (end || line->length > 0)
        frd->place = frd->offset;
    if (!end && line->length == LONGEST_LINE)
        return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "a line is longer than the limit of %d bytes",
                       LONGEST_LINE - 1);
    if (!end && !pr_span_starts(*line, " 9999") && !pr_span_starts(*line, " -3"))
        return pr_frd_fail_ended(frd);
    line->length = end ? (size_t)(end - line->text) : line->length;
    frd->offset += line->length + (end != NULL);
    return PR_OK;
}

pr_status pr_frd_line(pr_frd *frd, pr_span *line)
{
    do {
        PR_TRY(take_line(frd, line));
        while (line->length > 0 && pr_is_space(line->text[line->length - 1]))
            line->length--;
    } while (line->length == 0);
    return PR_OK;
}

pr_status pr_frd_locate(pr_frd *frd, pr_status status)
{
    pr_cursor place = pr_cursor_start(&(pr_bytes){(char[]){""}, 0}, frd->builder->name, frd->builder->error);
    place.binary = frd->binary || status != PR_BAD_INPUT || frd->place > FARTHEST_COUNTED;
    place.source = &frd->builder->input;
    place.offset = frd->place;
    return pr_cursor_locate(&place, status);
}

pr_span pr_frd_columns(pr_span line, size_t start, size_t width)
{
    start = start < line.length ? start : line.length;
    return pr_span_trim((pr_span){line.text + start, width < line.length - start ? width : line.length - start});
}

static pr_status refuse_columns(const char *what, pr_span found, size_t start, size_t width, pr_error *error)
{
    return PR_FAIL(error, PR_BAD_INPUT, "expected %s in columns %zu to %zu, but found '%.*s'%s", what, start + 1,
                   start + width, PR_QUOTE(found),
                   memchr(found.text, ',', found.length) ? "; numbers need a decimal point, not a comma" : "");
}

pr_status pr_frd_integer(pr_span line, size_t start, size_t width, size_t *value, pr_error *error)
{
    const pr_span digits = pr_frd_columns(line, start, width);
    size_t sum = 0, i = 0;
    for (; i < digits.length && pr_is_digit(digits.text[i]); i++)
        sum = 10 * sum + (size_t)(digits.text[i] - '0');
    *value = sum;
    return i > 0 && i == digits.length ? PR_OK : refuse_columns("a whole number", digits, start, width, error);
}

pr_status pr_frd_reals(pr_span line, size_t start, size_t count, double *values, pr_error *error)
{
    for (size_t i = 0; i < count; i++) {
        /* Old builds for Windows give exponents three digits, so that a negative number overflows its columns. */
        const bool overflows =
            start + REAL_WIDTH < line.length && line.text[start] == '-' && pr_is_digit(line.text[start + REAL_WIDTH]);
        const size_t width = (size_t)REAL_WIDTH + overflows;
        const pr_span number = pr_frd_columns(line, start, width);
        char text[2 * REAL_WIDTH] = "";
        memcpy(text, number.text, number.length);
        if (pr_parse_double(text, &values[i]) != text + number.length)
            return refuse_columns("a number", number, start, width, error);
        start += width;
    }
    return PR_OK;
}
