/* What a store's helper needs of a library. Each program is main.c and one driver, which has one file open at a time.
 * Errors name neither the file nor the array. */
#pragma once

#include "scene/formats/store/request.h"
#include "scene/helper/serve.h"

typedef struct {
    const pr_store_request *request;
    pr_answer *answer;
    pr_error *error;
} pr_store_job;

pr_status pr_driver_open(pr_store_job *job, const char *path);

/* These act on the request's path. */
pr_status pr_driver_find(pr_store_job *job, pr_array_shape *shape);
pr_status pr_driver_list(pr_store_job *job);
pr_status pr_driver_attribute(pr_store_job *job);

/* Reads from the array just found. `part` has its rank, lies within it, and is not empty. Text keeps the file's bytes.
 */
pr_status pr_driver_read(pr_store_job *job, const pr_hyperslab *part, void *values);

/* Adds room for `count` items to the job's answer, for the caller to fill. */
pr_status pr_extend_answer(pr_store_job *job, size_t count, size_t item_size, void **items);
pr_status pr_add_to_answer(pr_store_job *job, const void *data, size_t size);
