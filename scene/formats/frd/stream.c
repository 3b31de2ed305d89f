#include "scene/formats/frd/stream.h"

#include "lib/base/array.h"
#include "scene/io/number.h"

/* Reads start small after a jump, and double while they follow each other. */
enum { SMALLEST_READ = 1 << 10, LARGEST_READ = 1 << 18, LONGEST_LINE = 512, REAL_WIDTH = 12 };

/* Counting the lines before a place means reading all of them. */
#define FARTHEST_COUNTED ((size_t)1 << 30)

static pr_status refill(pr_frd_stream *stream, size_t size)
{
    if (!stream->buffer && !(stream->buffer = pr_allocate(LARGEST_READ, 1)))
        return PR_FAIL_MEMORY(stream->error);
    const bool follows = stream->offset - stream->buffer_offset <= stream->buffer_size;
    const size_t left = stream->input->size - stream->offset;
    size_t wanted = SMALLEST_READ + (follows ? 2 * stream->buffer_size : 0) + size;
    wanted = wanted < LARGEST_READ ? wanted : LARGEST_READ;
    wanted = wanted < left ? wanted : left;
    stream->buffer_offset = stream->offset;
    stream->buffer_size = 0;
    PR_TRY(pr_byte_reader_read(stream->input, stream->offset, wanted, stream->buffer, stream->error));
    stream->buffer_size = wanted;
    return PR_OK;
}

pr_status pr_frd_peek(pr_frd_stream *stream, size_t size, pr_span *bytes)
{
    const size_t left = stream->input->size - stream->offset;
    size = size < left ? size : left;
    if (!stream->buffer || stream->offset < stream->buffer_offset ||
        stream->offset + size > stream->buffer_offset + stream->buffer_size)
        PR_TRY(refill(stream, size));
    *bytes = (pr_span){stream->buffer + (stream->offset - stream->buffer_offset), size};
    return PR_OK;
}

pr_status pr_frd_fail_ended(pr_frd_stream *stream)
{
    stream->ended = true;
    return PR_FAIL(stream->error, PR_BAD_INPUT, "the file is cut short, or CalculiX is still writing it");
}

pr_status pr_frd_take(pr_frd_stream *stream, size_t size, const char **bytes)
{
    pr_span found;
    stream->place = stream->offset;
    PR_TRY(pr_frd_peek(stream, size, &found));
    if (found.length < size)
        return pr_frd_fail_ended(stream);
    stream->offset += size;
    *bytes = found.text;
    return PR_OK;
}

/* The end of a line may be LF, CRLF or CR. Only a line that closes something may have none. */
static pr_status take_line(pr_frd_stream *stream, pr_span *line)
{
    PR_TRY(pr_frd_peek(stream, LONGEST_LINE, line));
    const char *end = memchr(line->text, '\n', line->length);
    const char *return_mark = memchr(line->text, '\r', end ? (size_t)(end - line->text) : line->length);
    end = return_mark && return_mark + 1 != end ? return_mark : end;
    if (end || line->length > 0)
        stream->place = stream->offset;
    if (!end && line->length == LONGEST_LINE)
        return PR_FAIL(stream->error, PR_BAD_INPUT, "a line is longer than the limit of %d bytes", LONGEST_LINE - 1);
    if (!end && !pr_span_starts(*line, " 9999") && !pr_span_starts(*line, " -3"))
        return pr_frd_fail_ended(stream);
    line->length = end ? (size_t)(end - line->text) : line->length;
    stream->offset += line->length + (end != NULL);
    return PR_OK;
}

pr_status pr_frd_line(pr_frd_stream *stream, pr_span *line)
{
    do {
        PR_TRY(take_line(stream, line));
        while (line->length > 0 && pr_is_space(line->text[line->length - 1]))
            line->length--;
    } while (line->length == 0);
    return PR_OK;
}

static size_t count_lines(pr_frd_stream *stream)
{
    size_t lines = 1;
    pr_span part = {0};
    for (stream->offset = 0; stream->offset < stream->place; stream->offset += part.length) {
        const size_t left = stream->place - stream->offset;
        if (pr_frd_peek(stream, left < LARGEST_READ ? left : LARGEST_READ, &part) != PR_OK)
            break;
        for (size_t i = 0; i < part.length; i++)
            lines += part.text[i] == '\n';
    }
    return lines;
}

pr_status pr_frd_locate(pr_frd_stream *stream, pr_status status)
{
    if (status != PR_OK && (stream->binary || status != PR_BAD_INPUT || stream->place > FARTHEST_COUNTED))
        pr_error_prefix(stream->error, "%s: byte %zu", stream->name, stream->place);
    else if (status != PR_OK)
        pr_error_prefix(stream->error, "%s:%zu", stream->name, count_lines(stream));
    return status;
}

pr_span pr_frd_columns(pr_span line, size_t start, size_t width)
{
    start = start < line.length ? start : line.length;
    pr_span found = {line.text + start, width < line.length - start ? width : line.length - start};
    while (found.length > 0 && found.text[0] == ' ')
        found = (pr_span){found.text + 1, found.length - 1};
    while (found.length > 0 && found.text[found.length - 1] == ' ')
        found.length--;
    return found;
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
