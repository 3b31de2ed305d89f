#include "renderer/apps/cli/rows/row_reader.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "lib/os/file.h"
#include "renderer/apps/cli/rows/npy.h"
#include "scene/io/binary.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

enum { FIRST_READ = 1 << 12, LARGEST_READ = 1 << 22, LONGEST_LINE = 1 << 20, SMALLEST_PARALLEL_BATCH = 1024 };

/* UTF-16 text and arrays in Fortran order can't be streamed, and are held whole. */
static const size_t largest_held_file = (size_t)1 << 31;

typedef struct {
    const char *text; /* ends at a NUL, without its comment */
    size_t number;
} text_line;

struct pr_row_reader {
    pr_row_format format;
    const char *name;
    int file;
    unsigned threads;

    PR_ARRAY(char) buffer; /* a NUL follows its items */
    size_t taken;          /* bytes of it that have been used */
    size_t read_size;      /* doubles, so that a short input takes little memory */
    bool at_end;

    bool is_array;
    pr_npy_layout layout;
    size_t array_width;
    uint64_t rows_read, row_count;

    size_t line_count;
    pr_row_heading heading;
    bool past_heading;
    bool after_return; /* the last line ended in CR, so an LF now is part of that ending */
    PR_ARRAY(text_line) lines;
};

static size_t available(const pr_row_reader *reader)
{
    return reader->buffer.count - reader->taken;
}

static pr_status read_more(pr_row_reader *reader, pr_error *error)
{
    const size_t kept = available(reader);
    if (kept > largest_held_file)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: over 2 GB, so it must be in UTF-8 or an array in C order",
                       reader->name);
    if (reader->taken > 0)
        memmove(reader->buffer.items, reader->buffer.items + reader->taken, kept + 1);
    reader->buffer.count = kept;
    reader->taken = 0;
    if (!PR_RESERVE(&reader->buffer, kept + reader->read_size + 1))
        return PR_FAIL_MEMORY(error);
    const ptrdiff_t size = pr_descriptor_read(reader->file, reader->buffer.items + kept, reader->read_size);
    if (size < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't read: %s", reader->name, strerror(errno));
    reader->buffer.count += (size_t)size;
    reader->buffer.items[reader->buffer.count] = '\0';
    reader->at_end = size == 0;
    if ((size_t)size == reader->read_size && size < LARGEST_READ)
        reader->read_size *= 2;
    return PR_OK;
}

/* Reads until `size` bytes are available, or the file ends. */
static pr_status read_up_to(pr_row_reader *reader, size_t size, pr_error *error)
{
    while (available(reader) < size && !reader->at_end)
        PR_TRY(read_more(reader, error));
    return PR_OK;
}

static pr_status count_array_rows(pr_row_reader *reader, pr_error *error)
{
    const pr_npy_layout *layout = &reader->layout;
    const size_t width = reader->array_width = layout->axes == 0 ? 0 : layout->shape[layout->axes - 1];
    if ((width != reader->format.width && !(reader->format.has_optional && width + 1 == reader->format.width)) ||
        (layout->fortran_order && layout->axes > 2))
        return PR_FAIL(error, PR_BAD_INPUT, "the array must be N x %zu, with rows of '%s'", reader->format.width,
                       reader->format.columns);
    reader->row_count = 1;
    for (size_t i = 0; i + 1 < layout->axes; i++)
        if (__builtin_mul_overflow(reader->row_count, layout->shape[i], &reader->row_count) || reader->row_count >> 48)
            return PR_FAIL(error, PR_BAD_INPUT, "the array has more than 2^48 rows");
    return PR_OK;
}

static pr_status start_array(pr_row_reader *reader, pr_error *error)
{
    const size_t size = available(reader) < PR_NPY_PREFIX_SIZE ? SIZE_MAX : pr_npy_header_size(reader->buffer.items);
    if (size <= LONGEST_LINE)
        PR_TRY(read_up_to(reader, size, error));
    if (available(reader) < size)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: the NumPy header is cut short", reader->name);
    PR_TRY(pr_name_place(pr_npy_parse_header(reader->buffer.items, &reader->layout, error), reader->name, error));
    PR_TRY(pr_name_place(count_array_rows(reader, error), reader->name, error));
    reader->is_array = true;
    reader->taken = size;
    return PR_OK;
}

static pr_status next_array_rows(pr_row_reader *reader, double *rows, size_t *count, pr_error *error)
{
    const pr_npy_layout *layout = &reader->layout;
    const size_t width = reader->array_width, row_size = width * layout->item_size;
    const uint64_t left = reader->row_count - reader->rows_read;
    *count = left < PR_ROW_BATCH ? left : PR_ROW_BATCH;
    const size_t needed = (layout->fortran_order ? reader->row_count : *count) * row_size;
    PR_TRY(read_up_to(reader, needed, error));
    if (available(reader) < needed)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: the file ends before the %" PRIu64 " rows that its header promises",
                       reader->name, reader->row_count);
    const char *items = reader->buffer.items + reader->taken;
    for (size_t i = 0; i < *count; i++, reader->rows_read++) {
        double *row = &rows[i * reader->format.width];
        for (size_t k = 0; k < width; k++) {
            const size_t index = layout->fortran_order ? k * reader->row_count + reader->rows_read : i * width + k;
            row[k] = pr_load_real(items + index * layout->item_size, layout->item_size, layout->big_endian);
        }
        if (width < reader->format.width)
            pr_row_insert_optional(&reader->format, row);
        if (pr_row_check(&reader->format, row, error) != PR_OK) {
            pr_error_prefix(error, "%s: row %" PRIu64, reader->name, reader->rows_read);
            return PR_BAD_INPUT;
        }
    }
    reader->taken += layout->fortran_order ? 0 : needed;
    return PR_OK;
}

static pr_status start_text(pr_row_reader *reader, pr_error *error)
{
    static const char utf8_mark[] = "\xef\xbb\xbf";
    if (strncmp(reader->buffer.items, utf8_mark, strlen(utf8_mark)) == 0)
        reader->taken = strlen(utf8_mark);
    /* In UTF-16 and UTF-32 the first character, after any mark, has a zero byte. */
    const size_t start = available(reader) < 8 ? available(reader) : 8;
    if (!memchr(reader->buffer.items, 0, start))
        return PR_OK;
    PR_TRY(read_up_to(reader, SIZE_MAX, error));
    pr_bytes text = {reader->buffer.items, reader->buffer.count};
    const pr_status status = pr_text_decode(&text, reader->name, error);
    reader->buffer.items = text.data;
    reader->buffer.count = reader->buffer.capacity = text.size;
    reader->taken = 0;
    return status;
}

/* Lists the buffer's whole lines that are not blank, a comment or a heading, up to a batch. */
static pr_status split_lines(pr_row_reader *reader, pr_error *error)
{
    for (reader->lines.count = 0; reader->lines.count < PR_ROW_BATCH && available(reader) > 0;) {
        char *const text = reader->buffer.items + reader->taken;
        const size_t length = strcspn(text, "\r\n");
        const char ending = text[length];
        if (length > LONGEST_LINE || (!ending && length < available(reader)))
            return PR_FAIL(error, PR_BAD_INPUT, "%s:%zu: this is neither a line of numbers nor a NumPy array",
                           reader->name, reader->line_count + 1);
        if (!ending && !reader->at_end)
            break;
        reader->line_count += !(reader->after_return && length == 0 && ending == '\n');
        reader->after_return = ending == '\r';
        reader->taken += length + (ending != '\0');
        if (!pr_row_trim(text) ||
            (!reader->past_heading && pr_row_read_heading(&reader->format, text, &reader->heading)))
            continue;
        reader->past_heading = true;
        if (!PR_PUSH(&reader->lines, (text_line){text, reader->line_count}))
            return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

static int threads_for(const pr_row_reader *reader, size_t line_count)
{
    return line_count < SMALLEST_PARALLEL_BATCH ? 1 : pr_thread_count(reader->threads);
}

static pr_status next_text_rows(pr_row_reader *reader, double *rows, size_t *count, pr_error *error)
{
    PR_TRY(split_lines(reader, error));
    while (reader->lines.count == 0 && !reader->at_end) {
        PR_TRY(read_more(reader, error));
        PR_TRY(split_lines(reader, error));
    }
    *count = reader->lines.count;
    const text_line *lines = reader->lines.items;
    const size_t total = *count, width = reader->format.width;
    size_t first_bad = total;
#pragma omp parallel for num_threads(threads_for(reader, total)) reduction(min : first_bad)
    for (size_t i = 0; i < total; i++)
        if (i < first_bad &&
            pr_row_parse(&reader->format, &reader->heading, lines[i].text, &rows[i * width], NULL) != PR_OK)
            first_bad = i;
    if (first_bad == total)
        return PR_OK;
    pr_row_parse(&reader->format, &reader->heading, lines[first_bad].text, rows, error);
    pr_error_prefix(error, "%s:%zu", reader->name, lines[first_bad].number);
    return PR_BAD_INPUT;
}

static pr_status start(pr_row_reader *reader, const char *path, pr_error *error)
{
    reader->file = pr_descriptor_open(pr_path_is_standard(path) ? NULL : path);
    if (reader->file < 0)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", reader->name, strerror(errno));
    PR_TRY(read_more(reader, error));
    /* Only a magic number or a byte-order mark starts with such a byte; plain text must not be kept waiting. */
    if ((unsigned char)reader->buffer.items[0] >= 0x80)
        PR_TRY(read_up_to(reader, PR_NPY_PREFIX_SIZE, error));
    return pr_npy_has_magic(reader->buffer.items, available(reader)) ? start_array(reader, error)
                                                                     : start_text(reader, error);
}

pr_status pr_row_reader_open(const char *path, const pr_row_format *format, unsigned threads, pr_row_reader **reader,
                             pr_error *error)
{
    pr_row_reader *opened = *reader = pr_allocate_zeroed(1, sizeof *opened);
    if (!opened)
        return PR_FAIL_MEMORY(error);
    opened->format = *format;
    opened->name = pr_input_name(path);
    opened->threads = threads;
    opened->read_size = FIRST_READ;
    return start(opened, path, error);
}

pr_status pr_row_reader_next(pr_row_reader *reader, double *rows, size_t *count, pr_error *error)
{
    return reader->is_array ? next_array_rows(reader, rows, count, error) : next_text_rows(reader, rows, count, error);
}

void pr_row_reader_close(pr_row_reader *reader)
{
    if (!reader)
        return;
    pr_descriptor_close(reader->file);
    free(reader->buffer.items);
    free(reader->lines.items);
    free(reader);
}
