/* Stores in classic netCDF, through libnetcdf. */
#include "scene/formats/store/driver.h"

#ifdef PR_NETCDF_LIBRARY

#include "lib/os/library.h"
#include "scene/formats/store/netcdf_layout.h"

#include <netcdf.h>
#include <netcdf_mem.h>

/* libnetcdf reads a header in blocks, and in memory the last of them must not pass the end. */
enum { HEADER_BLOCK = 1 << 16 };

/* clang-format off */
#define NETCDF_SYMBOLS(X)                                                                                              \
    X(nc_get_att_text) X(nc_get_vara) X(nc_get_vara_double) X(nc_inq_att) X(nc_inq_dimlen) X(nc_inq_type)              \
    X(nc_inq_unlimdim) X(nc_inq_var) X(nc_inq_varid) X(nc_open) X(nc_open_mem) X(nc_strerror)
/* clang-format on */

typedef struct {
#define MEMBER(name) __typeof__(name) *(name);
    NETCDF_SYMBOLS(MEMBER)
} netcdf_library;

static netcdf_library nc;

/* A worker has one file. */
static struct {
    int id, unlimited_dimension;
    size_t size;
    pr_netcdf_layout layout;
} file;

static pr_status load(pr_error *error)
{
#define SYMBOL(name) {#name, offsetof(netcdf_library, name)},
    static const pr_symbol symbols[] = {NETCDF_SYMBOLS(SYMBOL)};
    static bool loaded;
    const char *failure = loaded ? NULL : pr_load_library(PR_NETCDF_LIBRARY, symbols, PR_COUNT_OF(symbols), &nc);
    if (failure)
        return PR_FAIL(error, PR_UNSUPPORTED, "the file needs libnetcdf (%s)", failure);
    loaded = true;
    return PR_OK;
}

static pr_status check(const pr_store_job *job, int result)
{
    if (result == NC_NOERR)
        return PR_OK;
    if (result == NC_ENOTNC || result == NC_EVARSIZE) /* the header's form has been checked */
        return PR_FAIL(job->error, PR_BAD_INPUT, "the sizes in its header don't fit its arrays");
    return PR_FAIL(job->error, PR_BAD_INPUT, "the file is damaged (%s)", nc.nc_strerror(result));
}

/* libnetcdf takes some names for URLs, but never one that starts with a slash and has no two together. */
static pr_status open_path(pr_store_job *job, const char *path)
{
    char *plain_path = realpath(path, NULL);
    if (!plain_path)
        return PR_FAIL(job->error, PR_IO_ERROR, "can't find the file's full name");
    const int result = nc.nc_open(plain_path, NC_NOWRITE, &file.id);
    free(plain_path);
    return check(job, result);
}

static pr_status open_image(pr_store_job *job, const pr_byte_reader *source)
{
    const size_t size = 2 * source->size + HEADER_BLOCK;
    char *image = pr_allocate_zeroed(size, 1); /* it lasts as long as the worker */
    if (!image)
        return PR_FAIL_MEMORY(job->error);
    memcpy(image, source->data, source->size);
    return check(job, nc.nc_open_mem("image", NC_NOWRITE, size, image, &file.id));
}

static pr_status open_file(pr_store_job *job, const pr_byte_reader *source)
{
    file.size = source->size;
    PR_TRY(pr_read_netcdf_layout(source, &file.layout, job->error));
    PR_TRY(source->path ? open_path(job, source->path) : open_image(job, source));
    return check(job, nc.nc_inq_unlimdim(file.id, &file.unlimited_dimension));
}

/* Keeps to the rows that lie within the file. */
static void count_rows(size_t start, bool has_records, pr_array_shape *shape)
{
    size_t row_size = shape->item_size;
    for (int i = 1; i < shape->rank; i++)
        row_size = pr_size_product(row_size, shape->sizes[i]);
    const size_t left = start < file.size ? file.size - start : 0;
    const size_t spacing = has_records && file.layout.record_size > row_size ? file.layout.record_size : row_size;
    const size_t rows = row_size == 0 || left < row_size ? 0 : (left - row_size) / spacing + 1;
    shape->missing_rows = rows < shape->sizes[0] ? shape->sizes[0] - rows : 0;
    shape->sizes[0] -= shape->missing_rows;
}

static pr_status find(pr_store_job *job, const char *path, pr_array_shape *shape)
{
    int variable, dimensions[NC_MAX_VAR_DIMS];
    nc_type type;
    if (nc.nc_inq_varid(file.id, path, &variable) != NC_NOERR || (size_t)variable >= file.layout.starts.count)
        return PR_OK;
    PR_TRY(check(job, nc.nc_inq_var(file.id, variable, NULL, &type, &shape->rank, dimensions, NULL)));
    PR_TRY(check(job, nc.nc_inq_type(file.id, type, NULL, &shape->item_size)));
    if (shape->rank < 1 || shape->rank > PR_MAX_RANK)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it has %d dimensions, not from 1 to %d", shape->rank, PR_MAX_RANK);
    for (int i = 0; i < shape->rank; i++)
        PR_TRY(check(job, nc.nc_inq_dimlen(file.id, dimensions[i], &shape->sizes[i])));
    count_rows(file.layout.starts.items[variable], dimensions[0] == file.unlimited_dimension, shape);
    shape->found = true;
    shape->holds_numbers = type != NC_CHAR;
    return PR_OK;
}

static pr_status read_part(pr_store_job *job, const char *path, const pr_hyperslab *part, bool as_text, void *values)
{
    int variable;
    for (int i = 0; i < part->rank; i++)
        if (part->strides[i] != 1)
            return PR_FAIL(job->error, PR_UNSUPPORTED, "netCDF is not read with strides");
    PR_TRY(check(job, nc.nc_inq_varid(file.id, path, &variable)));
    return check(job, as_text ? nc.nc_get_vara(file.id, variable, part->starts, part->counts, values)
                              : nc.nc_get_vara_double(file.id, variable, part->starts, part->counts, values));
}

/* Exodus has no attribute of numbers that matters. NOLINTNEXTLINE(readability-non-const-parameter) */
static pr_status get_attribute(pr_store_job *job, const char *path, const char *name, double *number)
{
    int variable;
    nc_type type;
    size_t length;
    (void)number;
    if (nc.nc_inq_varid(file.id, path, &variable) != NC_NOERR ||
        nc.nc_inq_att(file.id, variable, name, &type, &length) != NC_NOERR || type != NC_CHAR)
        return PR_OK;
    char *text;
    PR_TRY(pr_extend_output(job, length, &text));
    return check(job, nc.nc_get_att_text(file.id, variable, name, text));
}

/* There are no groups. */
static pr_status list(pr_store_job *job, const char *path)
{
    (void)job, (void)path;
    return PR_OK;
}

const pr_store_driver pr_netcdf_driver = {"libnetcdf", load, open_file, find, list, read_part, get_attribute};

#else

static pr_status refuse(pr_error *error)
{
    return PR_FAIL(error, PR_UNSUPPORTED, "the file needs libnetcdf, and patchray was built without it");
}

const pr_store_driver pr_netcdf_driver = {.load = refuse};

#endif
