/* After the grammar in "File Format Specifications" of the NetCDF User's Guide, and its CDF-5 form. */
#include "scene/formats/store/driver/netcdf_layout.h"

#include "lib/os/file.h"
#include "scene/io/binary.h"

#include <errno.h>
#include <stdio.h>

enum { TAG_SIZE = 4, LONGEST_NAME = 256, MOST_DIMENSIONS = 1024 };

typedef struct {
    FILE *stream;
    pr_error *error;
    size_t offset, size;
    size_t count_size, start_size;
    size_t dimension_count, unlimited_dimension;
} header_reader;

static pr_status take(header_reader *r, size_t size, size_t *value)
{
    char bytes[8];
    if (fseek(r->stream, (long)r->offset, SEEK_SET) != 0 || fread(bytes, 1, size, r->stream) != size)
        return PR_FAIL(r->error, PR_BAD_INPUT, "the file is cut short");
    r->offset += size;
    *value = pr_load_unsigned(bytes, size, true);
    return PR_OK;
}

static pr_status take_below(header_reader *r, size_t size, size_t end, size_t *value)
{
    PR_TRY(take(r, size, value));
    if (*value >= end)
        return PR_FAIL(r->error, PR_BAD_INPUT, "byte %zu: the file is cut short, or the %zu in its header is wrong",
                       r->offset - size, *value);
    return PR_OK;
}

/* A count, and that many items padded to a multiple of 4 bytes. */
static pr_status skip_items(header_reader *r, size_t item_size, size_t most)
{
    size_t count;
    PR_TRY(take_below(r, r->count_size, most + 1, &count));
    r->offset += (count * item_size + 3) / 4 * 4;
    return PR_OK;
}

static pr_status start_list(header_reader *r, size_t *count)
{
    r->offset += TAG_SIZE;
    return take_below(r, r->count_size, r->size / 8, count);
}

static pr_status take_type(header_reader *r, size_t *item_size)
{
    static const size_t sizes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    size_t type;
    PR_TRY(take_below(r, TAG_SIZE, PR_COUNT_OF(sizes), &type));
    *item_size = sizes[type];
    return type > 0 ? PR_OK : PR_FAIL(r->error, PR_BAD_INPUT, "byte %zu: the header is damaged", r->offset);
}

static pr_status skip_attributes(header_reader *r)
{
    size_t count, item_size;
    PR_TRY(start_list(r, &count));
    for (size_t i = 0; i < count; i++) {
        PR_TRY(skip_items(r, 1, LONGEST_NAME));
        PR_TRY(take_type(r, &item_size));
        PR_TRY(skip_items(r, item_size, r->size));
    }
    return PR_OK;
}

static pr_status read_dimensions(header_reader *r)
{
    PR_TRY(start_list(r, &r->dimension_count));
    for (size_t i = 0; i < r->dimension_count; i++) {
        size_t length;
        PR_TRY(skip_items(r, 1, LONGEST_NAME));
        PR_TRY(take_below(r, r->count_size, SIZE_MAX / 2, &length));
        r->unlimited_dimension = length == 0 ? i : r->unlimited_dimension;
    }
    return PR_OK;
}

static pr_status read_variable(header_reader *r, pr_netcdf_layout *layout)
{
    size_t rank, dimension, item_size, size, start;
    bool has_records = false;
    PR_TRY(skip_items(r, 1, LONGEST_NAME));
    PR_TRY(take_below(r, r->count_size, MOST_DIMENSIONS, &rank));
    for (size_t i = 0; i < rank; i++) {
        PR_TRY(take_below(r, r->count_size, r->dimension_count, &dimension));
        has_records |= dimension == r->unlimited_dimension;
    }
    PR_TRY(skip_attributes(r));
    PR_TRY(take_type(r, &item_size));
    PR_TRY(take(r, r->count_size, &size));
    PR_TRY(take(r, r->start_size, &start));
    layout->record_size += has_records ? size : 0;
    return PR_PUSH(&layout->starts, start) ? PR_OK : PR_FAIL_MEMORY(r->error);
}

static pr_status read_header(header_reader *r, pr_netcdf_layout *layout)
{
    size_t version, count;
    PR_TRY(take(r, 1, &version));
    r->count_size = version == 5 ? 8 : 4;
    r->start_size = version == 1 ? 4 : 8;
    r->offset += r->count_size; /* the number of records */
    PR_TRY(read_dimensions(r));
    PR_TRY(skip_attributes(r));
    PR_TRY(start_list(r, &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(read_variable(r, layout));
    return PR_OK;
}

pr_status pr_read_netcdf_layout(const char *path, pr_netcdf_layout *layout, pr_error *error)
{
    *layout = (pr_netcdf_layout){.size = (size_t)pr_file_status_of(path).size};
    header_reader r = {fopen(path, "rb"), error, .offset = 3, .size = layout->size, .unlimited_dimension = SIZE_MAX};
    if (!r.stream)
        return PR_FAIL(error, PR_IO_ERROR, "can't open: %s", strerror(errno));
    const pr_status status = read_header(&r, layout);
    fclose(r.stream);
    return status;
}
