/* Disjoint sets, as trees in an array of parents. A root is its own parent, and the least item of its set. */
#pragma once

#include <stdbool.h>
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

/* For things with two sides, where item 2i is the front of thing i and 2i + 1 its back. Joins the front of `a` to the
 * front of `b`, or to its back if they are `opposed`, and their other sides too; unless they are joined the other way.
 */
static inline void pr_sets_join_sides(uint32_t *parents, uint32_t a, uint32_t b, bool opposed)
{
    const uint32_t side = 2 * b + opposed;
    if (pr_sets_root(parents, 2 * a) != pr_sets_root(parents, side ^ 1)) {
        pr_sets_join(parents, 2 * a, side);
        pr_sets_join(parents, 2 * a + 1, side ^ 1);
    }
}
