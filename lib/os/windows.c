/* All of lib/os that the geometry library needs. The rest of patchray needs POSIX. */
#include <limits.h>
#include <stdlib.h>

#include "lib/os/memory.h"
#include "lib/os/quota.h"

int pr_cpu_quota(void)
{
    return INT_MAX;
}

void pr_advise_huge_pages(void *block, size_t size)
{
    (void)block, (void)size;
}

void *pr_malloc_aligned(size_t alignment, size_t size)
{
    (void)alignment;
    return malloc(size);
}
