/* Starting one of the preview's own threads. */
#pragma once

#include <pthread.h>
#include <string.h>

#include "lib/base/error.h"

static inline pr_status pr_thread_start(void *(*run)(void *), void *context, pthread_t *thread, pr_error *error)
{
    const int failure = pthread_create(thread, NULL, run, context);
    return failure == 0 ? PR_OK : PR_FAIL(error, PR_NO_MEMORY, "can't start a thread: %s", strerror(failure));
}
