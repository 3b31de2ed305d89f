/* Disjoint sets, as trees in an array of parents. A root is its own parent, and the least item of its set. */
#ifndef PR_BASE_DISJOINT_SETS_H
#define PR_BASE_DISJOINT_SETS_H

#include <stddef.h>
#include <stdint.h>

/* Puts each item in a set of its own. */
static inline void pr_sets_reset(uint32_t *parents, size_t count)
{
    for (size_t item = 0; item < count; item++)
        parents[item] = (uint32_t)item;
}

/* Halves the path as it goes, which keeps the trees shallow. */
static inline uint32_t pr_sets_root(uint32_t *parents, uint32_t item)
{
    while (parents[item] != item) {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    return item;
}

static inline void pr_sets_join(uint32_t *parents, uint32_t a, uint32_t b)
{
    a = pr_sets_root(parents, a);
    b = pr_sets_root(parents, b);
    parents[a > b ? a : b] = a < b ? a : b;
}

#endif
