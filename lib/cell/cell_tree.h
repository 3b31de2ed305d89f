/* A wide tree over cells, or over parts of them, each within the prism that its frame gives. */
#pragma once

#include "lib/cell/bounds.h"
#include "lib/tree/bvh.h"

/* Zeroed, it can be freed. */
typedef struct {
    pr_bvh bvh;

    /* For each item, until the tree is built. */
    uint32_t count;
    pr_box *boxes;
    pr_prism *prisms;
    pr_link *links;
} pr_cell_tree;

/* The points p with low <= normal . (p - base) <= high, for the base of some frame. */
typedef struct {
    pr_vec3 normal;
    double low, high;
} pr_frame_slab;

/* Makes room for items that lie in or near `box`. This and the building return false if memory ran out. */
bool pr_cell_tree_start(pr_cell_tree *tree, pr_box box, size_t count);

/* Visitors are given the item's `number`. A `slab`, unless NULL, bounds it further. */
void pr_cell_tree_set(pr_cell_tree *tree, size_t index, uint32_t number, pr_box box, pr_shape shape,
                      const pr_part_frame *frame, const pr_frame_slab *slab);

bool pr_cell_tree_build(pr_cell_tree *tree, unsigned threads);

void pr_cell_tree_free(pr_cell_tree *tree);
