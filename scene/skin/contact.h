/* How near two points of different cells must be to count as one. */
#pragma once

#include "scene/skin/mesh.h"

#include <float.h>

/* Copies of a node that has passed through six-digit text can be 1e-5 of the model apart. */
static inline double pr_copy_distance(const pr_cell_set *set)
{
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < set->nodes.count; i++)
        box = pr_box_include(box, set->nodes.items[i]);
    return 2e-5 * pr_box_diagonal(box);
}

/* For a node of a cell. It stays well under the spacing of the cell's own nodes, so that no thin cell is merged. */
static inline double pr_contact_distance(const pr_cell_set *set, uint32_t cell, double copy_distance)
{
    const pr_element *element = &pr_type_of(set, cell)->element;
    const uint32_t *nodes = pr_nodes_of(set, cell);
    double least = INFINITY;
    for (int i = 0; i < pr_shape_corner_count(element->shape); i++)
        for (int j = 0; j < i; j++) {
            const double gap = pr_max_norm(pr_sub(set->nodes.items[nodes[i]], set->nodes.items[nodes[j]]));
            least = gap > 0 ? pr_min(gap, least) : least;
        }
    /* Far from the origin, single precision may round by more. */
    const pr_vec3 node = set->nodes.items[nodes[0]];
    const bool single =
        pr_max_norm(node) < FLT_MAX && pr_equal(node, pr_vec((float)node.x, (float)node.y, (float)node.z));
    return pr_min(pr_max(copy_distance, single ? 2 * FLT_EPSILON * pr_max_norm(node) : 0),
                  0.02 * least / element->degree);
}

/* Lets the shape's nodes be moved, and the dataset's stay. False if memory ran out. */
static inline bool pr_own_nodes(pr_mesh *mesh)
{
    if (mesh->shape.nodes.items != mesh->dataset.cell_set.nodes.items)
        return true;
    pr_node_array copy = {0};
    if (!PR_APPEND(&copy, mesh->shape.nodes.items, mesh->shape.nodes.count))
        return false;
    mesh->shape.nodes = copy;
    return true;
}
