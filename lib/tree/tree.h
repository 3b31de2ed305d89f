/* A binary tree of boxes, split by the surface area heuristic. Its shape does not depend on the thread count. */
#pragma once

#include "lib/base/vec3.h"

/* No leaf is more steps than this from the root. */
enum { PR_TREE_MAX_DEPTH = 72 };

typedef struct {
    pr_box box;
    uint32_t first, count; /* the node holds items[first] to items[first + count - 1] */
    uint32_t children;     /* the first of two nodes in a row, both after this one; 0 for a leaf */
} pr_tree_node;

typedef struct {
    pr_tree_node *nodes; /* the root is first; with no items, it is an empty leaf */
    uint32_t *items;     /* indices of the boxes given */
    uint32_t node_count;
} pr_tree;

/* `count` is below 2^31. Leaves hold at most `leaf_size` items, and are costed as if full.
 * False if memory ran out, and then there is nothing to free. */
bool pr_tree_build(const pr_box *boxes, uint32_t count, uint32_t leaf_size, unsigned threads, pr_tree *tree);

void pr_tree_free(pr_tree *tree);
