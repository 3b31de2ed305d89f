/* Growable arrays, and allocation with the multiplication checked. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { PR_LINE = 64 }; /* the bytes in a cache line */

#define PR_COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Zeroed, it is empty. Release it with free(array.items). */
#define PR_ARRAY(type)                                                                                                 \
    struct {                                                                                                           \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                                  \
        size_t count, capacity;                                                                                        \
    }

/* Makes room for `total` items. False if memory ran out, and then the array is unchanged. */
#define PR_RESERVE(array, total)                                                                                       \
    ((total) <= (array)->capacity ||                                                                                   \
     ((array)->items = pr_grow((array)->items, &(array)->capacity, (total), sizeof *(array)->items),                   \
      (total) <= (array)->capacity))

/* Appends one item. False if memory ran out. */
#define PR_PUSH(array, ...)                                                                                            \
    (PR_RESERVE((array), (array)->count + 1) && ((array)->items[(array)->count] = (__VA_ARGS__), ++(array)->count))

/* Appends `number` items from `first` on. False if memory ran out. */
#define PR_APPEND(array, first, number)                                                                                \
    ((number) == 0 || (PR_RESERVE((array), (array)->count + (number)) &&                                               \
                       (memcpy((array)->items + (array)->count, (first), (number) * sizeof *(array)->items),           \
                        (array)->count += (number))))

/* Returns `items` enlarged to at least `total` items and raises `*capacity`, or returns `items` as it was. */
void *pr_grow(void *items, size_t *capacity, size_t total, size_t item_size);

/* Room for `count` items, uninitialised or zeroed, to release with free. NULL only if memory ran out. */
void *pr_allocate(size_t count, size_t item_size);
void *pr_allocate_zeroed(size_t count, size_t item_size);

/* As pr_allocate, starting on a cache line. A large block asks for huge pages, which are quicker to fill and to visit
 * at random. The geometry library also runs where blocks can't be aligned, so it relies only on pr_line_start. */
void *pr_allocate_aligned(size_t count, size_t item_size);

/* The same, for a block that will be filled and soon freed. It takes a whole huge page wherever that is quicker. */
void *pr_allocate_scratch(size_t count, size_t item_size);

/* The first cache line that starts in a block. */
static inline void *pr_line_start(void *block)
{
    return block ? (char *)block + -(uintptr_t)block % PR_LINE : NULL;
}

/* gcc takes a function that only prefetches to do nothing, and drops a call to it unless it is inlined. */
static inline __attribute__((always_inline)) void pr_prefetch(const void *start, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += 64)
        __builtin_prefetch((const char *)start + at);
}
