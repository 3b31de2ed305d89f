/* Disjoint sets, as trees in an array of parents. A root is its own parent. */
#ifndef PR_BASE_DISJOINT_SETS_H
#define PR_BASE_DISJOINT_SETS_H

#include <stdint.h>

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
    const uint32_t root = pr_sets_root(parents, a);
    parents[pr_sets_root(parents, b)] = root;
}

#endif
