#include "scene/io/cursor.h"

#include "scene/io/number.h"

#include <math.h>
#include <string.h>

pr_cursor pr_cursor_start(const pr_bytes *bytes, const char *name, pr_error *error)
{
    return (pr_cursor){
        .start = bytes->data, .at = bytes->data, .end = bytes->data + bytes->size, .name = name, .error = error};
}

static size_t lines_before(const pr_cursor *cursor)
{
    char window[1 << 12];
    size_t lines = 0;
    for (size_t at = 0; at < cursor->offset; at += sizeof window) {
        const size_t size = cursor->offset - at < sizeof window ? cursor->offset - at : sizeof window;
        if (pr_byte_reader_read(cursor->source, at, size, window, NULL) != PR_OK)
            break;
        for (size_t i = 0; i < size; i++)
            lines += window[i] == '\n';
    }
    return lines;
}

static size_t line_number(const pr_cursor *cursor)
{
    size_t line = 1 + lines_before(cursor);
    /* The end of a text is on its last line, not on an empty one after it. */
    for (const char *c = cursor->start; c < cursor->at; c++)
        line += c[0] == '\n' && c[1] != '\0';
    return line;
}

pr_status pr_cursor_locate(const pr_cursor *cursor, pr_status status)
{
    if (status == PR_OK || !cursor->name)
        return status;
    if (cursor->binary)
        pr_error_prefix(cursor->error, "%s: byte %zu", cursor->name,
                        cursor->offset + (size_t)(cursor->at - cursor->start));
    else
        pr_error_prefix(cursor->error, "%s:%zu", cursor->name, line_number(cursor));
    return status;
}

void pr_cursor_report(const pr_cursor *cursor, pr_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(cursor->error, status, format, arguments);
    va_end(arguments);
    pr_cursor_locate(cursor, status);
}

static bool has_decimal_comma(pr_span word)
{
    const char *comma = memchr(word.text, ',', word.length);
    return comma && comma > word.text && pr_is_digit(comma[-1]) && pr_is_digit(comma[1]) &&
           !memchr(word.text, '.', word.length);
}

void pr_cursor_report_expected(const pr_cursor *cursor, const char *what)
{
    pr_cursor ahead = *cursor;
    const pr_span word = pr_cursor_word(&ahead);
    if (word.length == 0)
        pr_cursor_report(&ahead, PR_BAD_INPUT, "expected %s, but the %s ends", what, *cursor->end ? "line" : "file");
    else if (!cursor->commas && has_decimal_comma(word))
        pr_cursor_report(&ahead, PR_BAD_INPUT, "'%.*s' has a decimal comma; numbers need a decimal point",
                         PR_QUOTE(word));
    else if (cursor->binary && ((unsigned char)word.text[0] > '~' || word.text[0] < ' '))
        pr_cursor_report(cursor, PR_BAD_INPUT, "expected %s, but found binary data", what);
    else
        pr_cursor_report(&ahead, PR_BAD_INPUT, "expected %s, but found '%.*s'", what, PR_QUOTE(word));
}

static bool is_separator(const pr_cursor *cursor, char c)
{
    return pr_is_space(c) || (c == ',' && cursor->commas);
}

bool pr_cursor_more(pr_cursor *cursor)
{
    const char *c = cursor->at;
    while (c < cursor->end && is_separator(cursor, *c))
        c++;
    cursor->at = c;
    return c < cursor->end;
}

bool pr_cursor_line(pr_cursor *cursor, pr_cursor *line)
{
    *line = *cursor;
    pr_cursor_cut(line, '\n');
    cursor->at = line->end + (line->end < cursor->end);
    return line->at < cursor->end;
}

void pr_cursor_skip_line(pr_cursor *cursor)
{
    pr_cursor line;
    pr_cursor_line(cursor, &line);
}

pr_status pr_cursor_end_line(pr_cursor *cursor)
{
    pr_cursor line;
    pr_cursor_line(cursor, &line);
    return pr_cursor_more(&line) ? PR_CURSOR_EXPECTED(&line, "the end of the line") : PR_OK;
}

void pr_cursor_cut(pr_cursor *cursor, char mark)
{
    const char *found = memchr(cursor->at, mark, (size_t)(cursor->end - cursor->at));
    if (found)
        cursor->end = found;
}

void pr_cursor_trim(pr_cursor *cursor)
{
    const pr_span text = pr_cursor_rest(cursor);
    cursor->at = text.text;
    cursor->end = text.text + text.length;
}

pr_span pr_cursor_word(pr_cursor *cursor)
{
    pr_cursor_more(cursor);
    const char *start = cursor->at, *c = start;
    while (c < cursor->end && !is_separator(cursor, *c))
        c++;
    cursor->at = c;
    return (pr_span){start, (size_t)(c - start)};
}

size_t pr_cursor_count_words(pr_cursor cursor)
{
    size_t count = cursor.at < cursor.end && !is_separator(&cursor, *cursor.at);
    for (const char *c = cursor.at; c + 1 < cursor.end; c++)
        count += is_separator(&cursor, c[0]) && !is_separator(&cursor, c[1]);
    return count;
}

bool pr_cursor_accept(pr_cursor *cursor, const char *word)
{
    pr_cursor ahead = *cursor;
    if (!pr_span_is(pr_cursor_word(&ahead), word))
        return false;
    *cursor = ahead;
    return true;
}

pr_span pr_cursor_rest(pr_cursor *cursor)
{
    const pr_span rest = {cursor->at, (size_t)(cursor->end - cursor->at)};
    cursor->at = cursor->end;
    return pr_span_trim(rest);
}

/* Moves past a number that was parsed up to `end`, if it is a whole word. */
static bool take_number(pr_cursor *cursor, const char *end)
{
    if (!end || end > cursor->end || (end < cursor->end && !is_separator(cursor, *end)))
        return false;
    cursor->at = end;
    return true;
}

pr_status pr_cursor_double(pr_cursor *cursor, double *value)
{
    if (pr_cursor_more(cursor) && take_number(cursor, pr_parse_double(cursor->at, value)))
        return PR_OK;
    return PR_CURSOR_EXPECTED(cursor, "a number");
}

pr_status pr_cursor_finite(pr_cursor *cursor, double *value)
{
    const char *start = cursor->at;
    PR_TRY(pr_cursor_double(cursor, value));
    if (isfinite(*value))
        return PR_OK;
    cursor->at = start;
    return PR_CURSOR_EXPECTED(cursor, "a finite number");
}

pr_status pr_cursor_integer(pr_cursor *cursor, int64_t *value)
{
    if (pr_cursor_more(cursor) && take_number(cursor, pr_parse_integer(cursor->at, value)))
        return PR_OK;
    return PR_CURSOR_EXPECTED(cursor, "a whole number");
}

pr_status pr_cursor_point(pr_cursor *cursor, pr_vec3 *point)
{
    PR_TRY(pr_cursor_finite(cursor, &point->x));
    PR_TRY(pr_cursor_finite(cursor, &point->y));
    return pr_cursor_finite(cursor, &point->z);
}

pr_status pr_cursor_finites(pr_cursor *cursor, size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_finite(cursor, &values[i]));
    return PR_OK;
}

pr_status pr_cursor_check_count(const pr_cursor *cursor, int64_t value, const char *things, size_t *count)
{
    *count = 0;
    if (value < 0)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the number of %s is negative", things);
    if (value > cursor->end - cursor->at)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file ends too soon to hold the %lld %s that it promises",
                              (long long)value, things);
    *count = (size_t)value;
    return PR_OK;
}

pr_status pr_cursor_count(pr_cursor *cursor, const char *things, size_t *count)
{
    int64_t value;
    *count = 0;
    PR_TRY(pr_cursor_integer(cursor, &value));
    return pr_cursor_check_count(cursor, value, things, count);
}
