/* All of lib/os that the geometry library needs. The rest of patchray needs POSIX. */
#include <limits.h>
#include <stdlib.h>

#include "lib/os/decoding.h"
#include "lib/os/memory.h"
#include "lib/os/quota.h"

/* There is no iconv, and the geometry library's only text is its own messages, which are ASCII. */
size_t pr_utf8_valid_length(const char *text, size_t size)
{
    size_t length = 0;
    while (length < size && !(text[length] & 0x80))
        length++;
    return length;
}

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
