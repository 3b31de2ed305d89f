/* The meaning of a `threads` argument. */
#ifndef PR_BASE_THREADS_H
#define PR_BASE_THREADS_H

#include <omp.h>

enum { PR_MAX_THREADS = 1024 };

/* For OpenMP's num_threads clause: 0 asks for every core. */
static inline int pr_thread_count(unsigned threads)
{
    if (threads == 0)
        return omp_get_max_threads();
    return threads < PR_MAX_THREADS ? (int)threads : PR_MAX_THREADS;
}

#endif
