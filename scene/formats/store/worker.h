/* A store's worker: a child process that makes the calls to its library.
 *
 * libhdf5 crashes on many a damaged file, or runs on, or takes whatever memory the file asks for. Neither library is
 * thread-safe, and both have settings for the whole process. In a worker none of this reaches the caller. */
#ifndef PR_STORE_WORKER_H
#define PR_STORE_WORKER_H

#include "scene/formats/store/driver.h"

typedef enum { PR_STORE_OPEN, PR_STORE_FIND, PR_STORE_LIST, PR_STORE_READ, PR_STORE_ATTRIBUTE } pr_store_action;

/* The arguments of one of a driver's functions, and its results. */
typedef struct {
    pr_store_action action;
    pr_store_path path;
    char name[32];
    pr_hyperslab part;
    bool as_text;
    size_t size; /* in bytes: of what is to be read, and then of the output */
    pr_allowance allowance;

    pr_error error;
    pr_array_shape shape;
    double number;
} pr_store_call;

/* Starts the worker, which opens the source. Stop it whether or not this succeeds. */
pr_status pr_worker_start(pr_store *store, const pr_store_driver *driver, const pr_byte_reader *source);
void pr_worker_stop(pr_store *store);

/* Makes a call. Its output goes to `values`, which has room for `call->size` bytes; or if that is NULL, to the store's
 * text. */
pr_status pr_worker_call(pr_store *store, pr_store_call *call, void *values);

#endif
