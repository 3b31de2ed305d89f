/* The driver for classic netCDF. */
#include "lib/os/file.h"
#include "scene/formats/store/driver/driver.h"
#include "scene/io/binary.h"

#include <errno.h>
#include <netcdf.h>
#include <stdio.h>

enum { TAG_SIZE = 4, LONGEST_NAME = 256, MOST_DIMENSIONS = 1024 };

static struct {
    int id, unlimited_dimension;
    int variable;            /* the last that was found */
    PR_ARRAY(size_t) starts; /* of each variable, or of its first record */
    size_t record_size;      /* of all the variables that have the unlimited dimension */
    size_t size;
} file = {.id = -1};

/* libnetcdf doesn't say where the arrays are, believes the counts in a header however absurd they are, and reads zeros
 * past the end of a file. So we read the header first, after "File Format Specifications" in the NetCDF User's Guide.
 */
typedef struct {
    FILE *stream;
    pr_error *error;
    size_t offset;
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
    return take_below(r, r->count_size, file.size / 8, count);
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
        PR_TRY(skip_items(r, item_size, file.size));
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

static pr_status read_variable(header_reader *r)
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
    file.record_size += has_records ? size : 0;
    return PR_PUSH(&file.starts, start) ? PR_OK : PR_FAIL_MEMORY(r->error);
}

static pr_status read_header(header_reader *r)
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
        PR_TRY(read_variable(r));
    return PR_OK;
}

static pr_status check(const pr_store_job *job, int result)
{
    if (result == NC_NOERR)
        return PR_OK;
    if (result == NC_ENOTNC || result == NC_EVARSIZE) /* the header's form has been checked */
        return PR_FAIL(job->error, PR_BAD_INPUT, "the sizes in its header don't fit its arrays");
    return PR_FAIL(job->error, PR_BAD_INPUT, "the file is damaged (%s)", nc_strerror(result));
}

pr_status pr_driver_open(pr_store_job *job, const char *path)
{
    nc_close(file.id);
    file.id = -1;
    file.starts.count = file.record_size = 0;
    file.size = (size_t)pr_file_status_of(path).size;
    header_reader r = {fopen(path, "rb"), job->error, .offset = 3, .unlimited_dimension = SIZE_MAX};
    if (!r.stream)
        return PR_FAIL(job->error, PR_IO_ERROR, "can't open: %s", strerror(errno));
    const pr_status status = read_header(&r);
    fclose(r.stream);
    PR_TRY(status);
    PR_TRY(check(job, nc_open(path, NC_NOWRITE, &file.id)));
    return check(job, nc_inq_unlimdim(file.id, &file.unlimited_dimension));
}

/* Keeps to the rows that lie within the file. */
static void count_rows(size_t start, bool has_records, pr_array_shape *shape)
{
    size_t row_size = shape->item_size;
    for (int i = 1; i < shape->rank; i++)
        row_size = pr_size_product(row_size, shape->sizes[i]);
    const size_t left = start < file.size ? file.size - start : 0;
    const size_t spacing = has_records && file.record_size > row_size ? file.record_size : row_size;
    const size_t rows = row_size == 0 || left < row_size ? 0 : (left - row_size) / spacing + 1;
    shape->missing_rows = rows < shape->sizes[0] ? shape->sizes[0] - rows : 0;
    shape->sizes[0] -= shape->missing_rows;
}

pr_status pr_driver_find(pr_store_job *job, pr_array_shape *shape)
{
    int variable, dimensions[NC_MAX_VAR_DIMS];
    nc_type type;
    const char *name = job->request->path.text;
    if (nc_inq_varid(file.id, name, &variable) != NC_NOERR || (size_t)variable >= file.starts.count) {
        shape->rank = nc_inq_dimid(file.id, name, dimensions) == NC_NOERR;
        return shape->rank > 0 ? check(job, nc_inq_dimlen(file.id, dimensions[0], shape->sizes)) : PR_OK;
    }
    PR_TRY(check(job, nc_inq_var(file.id, variable, NULL, &type, &shape->rank, dimensions, NULL)));
    PR_TRY(check(job, nc_inq_type(file.id, type, NULL, &shape->item_size)));
    if (shape->rank < 1 || shape->rank > PR_MAX_RANK)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it has %d dimensions, not from 1 to %d", shape->rank, PR_MAX_RANK);
    for (int i = 0; i < shape->rank; i++)
        PR_TRY(check(job, nc_inq_dimlen(file.id, dimensions[i], &shape->sizes[i])));
    count_rows(file.starts.items[variable], dimensions[0] == file.unlimited_dimension, shape);
    file.variable = variable;
    shape->found = true;
    shape->holds_numbers = type != NC_CHAR;
    return PR_OK;
}

pr_status pr_driver_read(pr_store_job *job, const pr_hyperslab *part, void *values)
{
    for (int i = 0; i < part->rank; i++)
        if (part->strides[i] != 1)
            return PR_FAIL(job->error, PR_UNSUPPORTED, "netCDF is not read with strides");
    return check(job, job->request->as_text
                          ? nc_get_vara(file.id, file.variable, part->starts, part->counts, values)
                          : nc_get_vara_double(file.id, file.variable, part->starts, part->counts, values));
}

/* Exodus has no attribute of numbers that matters. */
pr_status pr_driver_attribute(pr_store_job *job)
{
    const pr_store_request *request = job->request;
    int variable;
    nc_type type;
    size_t length;
    void *text;
    if (!request->as_text || nc_inq_varid(file.id, request->path.text, &variable) != NC_NOERR ||
        nc_inq_att(file.id, variable, request->attribute, &type, &length) != NC_NOERR || type != NC_CHAR)
        return PR_OK;
    PR_TRY(pr_extend_answer(job, length, 1, &text));
    return check(job, nc_get_att_text(file.id, variable, request->attribute, text));
}

/* There are no groups. */
pr_status pr_driver_list(pr_store_job *job)
{
    (void)job;
    return PR_OK;
}
