/* The meaning of a `threads` argument. */
#pragma once

#include "lib/os/quota.h"

#include <omp.h>
#include <stdlib.h>

enum { PR_MAX_THREADS = 1024 };

/* For OpenMP's num_threads clause: 0 asks for every core that a container has time for. */
static inline int pr_thread_count(unsigned threads)
{
    if (threads > 0)
        return threads < PR_MAX_THREADS ? (int)threads : PR_MAX_THREADS;
    const int most = omp_get_max_threads(), quota = pr_cpu_quota();
    return quota < most && !getenv("OMP_NUM_THREADS") ? quota : most;
}
