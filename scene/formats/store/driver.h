/* What a store needs of a library. All but `load` runs in the store's worker, which ends without tidying up. Errors
 * name neither the file nor the array. */
#ifndef PR_STORE_DRIVER_H
#define PR_STORE_DRIVER_H

#include "scene/formats/store/store.h"

typedef PR_ARRAY(char) pr_byte_array;

/* A worker's state. A call's results, but for a shape and a number, are appended to `output`. */
typedef struct {
    pr_allowance allowance;
    pr_error *error;
    pr_byte_array output;
} pr_store_job;

typedef struct {
    const char *library;
    pr_status (*load)(pr_error *error); /* in a build that lacks the library, it says so */
    pr_status (*open)(pr_store_job *job, const pr_byte_reader *source);
    pr_status (*find)(pr_store_job *job, const char *path, pr_array_shape *shape);

    /* Each name ends in a NUL. */
    pr_status (*list)(pr_store_job *job, const char *path);

    /* `part` has the array's rank, lies within it, and is not empty. Text keeps the bytes that the file has. */
    pr_status (*read)(pr_store_job *job, const char *path, const pr_hyperslab *part, bool as_text, void *values);

    /* Gives text, or a number, or neither. */
    pr_status (*attribute)(pr_store_job *job, const char *path, const char *name, double *number);
} pr_store_driver;

extern const pr_store_driver pr_hdf5_driver, pr_netcdf_driver;

/* Adds `size` bytes to the job's output, for the caller to fill. */
static inline pr_status pr_extend_output(pr_store_job *job, size_t size, char **bytes)
{
    PR_TRY(pr_afford(job->allowance, size, 1, job->error));
    if (!PR_RESERVE(&job->output, job->output.count + size + 1))
        return PR_FAIL_MEMORY(job->error);
    *bytes = job->output.items + job->output.count;
    job->output.count += size;
    return PR_OK;
}

#endif
