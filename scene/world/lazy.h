/* A part of an immutable object that is made when it is first wanted. Any number of threads may want it. */
#pragma once

#include <pthread.h>

#include "lib/base/error.h"

typedef struct {
    size_t size;
    pr_status (*fill)(void *owner, void *part, pr_error *error); /* the part is zeroed before */
    void (*empty)(void *part);                                   /* also after a failure to fill it; or NULL */
} pr_lazy_kind;

typedef struct {
    pthread_mutex_t lock; /* LLVM's OpenMP locks don't outlive a fork */
    const pr_lazy_kind *kind;
    void *part; /* NULL until it has been made */
} pr_lazy;

#define PR_LAZY_START                                                                                                  \
    {                                                                                                                  \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                                              \
    }

/* Makes the part unless it has been made. After a failure, the next call tries again. */
pr_status pr_lazy_make(pr_lazy *lazy, const pr_lazy_kind *kind, void *owner, pr_error *error);

void pr_lazy_free(pr_lazy *lazy);
