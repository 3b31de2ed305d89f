/* Finding the items of a tree that come near a box. */
#pragma once

#include "lib/tree/tree.h"

/* Nearer items are visited first, and `visit` may lower the radius. A caller's own state can follow this in a struct.
 */
typedef struct pr_search {
    pr_box box;
    double radius_squared;
    void (*visit)(struct pr_search *search, uint32_t item);
    double (*gap_squared)(const struct pr_search *search, uint32_t node); /* from `box`; NULL takes the node's box */
} pr_search;

/* As pr_tree_build, asking `box_of` for each item's box. After a failure the tree is zeroed, and can be freed. */
bool pr_tree_over(size_t count, pr_box (*box_of)(const void *context, size_t item), const void *context,
                  uint32_t leaf_size, unsigned threads, pr_tree *tree);

void pr_search_tree(const pr_tree *tree, pr_search *search);
