#include "lib/base/array.h"

#include <stdlib.h>

#include "lib/os/memory.h"

enum { HUGE_PAGE = 2 << 20, SMALLEST_CAPACITY = 8 };

static bool fits(size_t count, size_t item_size)
{
    return count <= (size_t)PTRDIFF_MAX / 2 / item_size;
}

static void *prefer_huge_pages(void *items, size_t bytes)
{
    if (items && bytes >= HUGE_PAGE)
        pr_advise_huge_pages(items, bytes);
    return items;
}

void *pr_grow(void *items, size_t *capacity, size_t total, size_t item_size)
{
    size_t wanted = *capacity < SMALLEST_CAPACITY ? SMALLEST_CAPACITY : 2 * *capacity;
    if (wanted < total)
        wanted = total;
    void *grown = fits(wanted, item_size) ? realloc(items, wanted * item_size) : NULL;
    if (!grown)
        return items;
    *capacity = wanted;
    return prefer_huge_pages(grown, wanted * item_size);
}

void *pr_allocate(size_t count, size_t item_size)
{
    return fits(count, item_size) ? prefer_huge_pages(malloc((count ? count : 1) * item_size), count * item_size)
                                  : NULL;
}

void *pr_allocate_zeroed(size_t count, size_t item_size)
{
    return fits(count, item_size) ? prefer_huge_pages(calloc(count ? count : 1, item_size), count * item_size) : NULL;
}

void *pr_allocate_aligned(size_t count, size_t item_size)
{
    if (!fits(count, item_size))
        return NULL;
    const size_t bytes = count * item_size, alignment = bytes < HUGE_PAGE ? PR_LINE : HUGE_PAGE;
    return prefer_huge_pages(pr_malloc_aligned(alignment, (bytes / alignment + 1) * alignment), bytes);
}

void *pr_allocate_scratch(size_t count, size_t item_size)
{
    const bool rounded = count > HUGE_PAGE / 4 / item_size && count <= HUGE_PAGE / item_size;
    return rounded ? pr_allocate_aligned(HUGE_PAGE, 1) : pr_allocate_aligned(count, item_size);
}
