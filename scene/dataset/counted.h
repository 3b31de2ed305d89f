/* The start of something that has several users, on any threads, and goes with the last of them. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

typedef struct pr_counted {
    atomic_size_t users;
    void (*destroy)(struct pr_counted *counted);
} pr_counted;

static inline pr_counted *pr_counted_retain(pr_counted *counted)
{
    counted->users++;
    return counted;
}

/* `counted` may be NULL. */
static inline void pr_counted_release(pr_counted *counted)
{
    if (counted && --counted->users == 0)
        counted->destroy(counted);
}
