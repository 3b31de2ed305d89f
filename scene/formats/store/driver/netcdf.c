/* The driver for classic netCDF. */
#include "scene/formats/store/driver/driver.h"
#include "scene/formats/store/driver/netcdf_layout.h"

#include <netcdf.h>

static struct {
    int id, unlimited_dimension;
    int variable; /* the last that was found */
    pr_netcdf_layout layout;
} file = {.id = -1};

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
    free(file.layout.starts.items);
    PR_TRY(pr_read_netcdf_layout(path, &file.layout, job->error));
    PR_TRY(check(job, nc_open(path, NC_NOWRITE, &file.id)));
    return check(job, nc_inq_unlimdim(file.id, &file.unlimited_dimension));
}

/* Keeps to the rows that lie within the file. */
static void count_rows(size_t start, bool has_records, pr_array_shape *shape)
{
    size_t row_size = shape->item_size;
    for (int i = 1; i < shape->rank; i++)
        row_size = pr_size_product(row_size, shape->sizes[i]);
    const size_t left = start < file.layout.size ? file.layout.size - start : 0;
    const size_t spacing = has_records && file.layout.record_size > row_size ? file.layout.record_size : row_size;
    const size_t rows = row_size == 0 || left < row_size ? 0 : (left - row_size) / spacing + 1;
    shape->missing_rows = rows < shape->sizes[0] ? shape->sizes[0] - rows : 0;
    shape->sizes[0] -= shape->missing_rows;
}

pr_status pr_driver_find(pr_store_job *job, pr_array_shape *shape)
{
    int variable, dimensions[NC_MAX_VAR_DIMS];
    nc_type type;
    if (nc_inq_varid(file.id, job->request->path.text, &variable) != NC_NOERR &&
        nc_inq_dimid(file.id, job->request->path.text, dimensions) == NC_NOERR) {
        shape->rank = 1;
        return check(job, nc_inq_dimlen(file.id, dimensions[0], shape->sizes));
    }
    if (nc_inq_varid(file.id, job->request->path.text, &variable) != NC_NOERR ||
        (size_t)variable >= file.layout.starts.count)
        return PR_OK;
    PR_TRY(check(job, nc_inq_var(file.id, variable, NULL, &type, &shape->rank, dimensions, NULL)));
    PR_TRY(check(job, nc_inq_type(file.id, type, NULL, &shape->item_size)));
    if (shape->rank < 1 || shape->rank > PR_MAX_RANK)
        return PR_FAIL(job->error, PR_UNSUPPORTED, "it has %d dimensions, not from 1 to %d", shape->rank, PR_MAX_RANK);
    for (int i = 0; i < shape->rank; i++)
        PR_TRY(check(job, nc_inq_dimlen(file.id, dimensions[i], &shape->sizes[i])));
    count_rows(file.layout.starts.items[variable], dimensions[0] == file.unlimited_dimension, shape);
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
