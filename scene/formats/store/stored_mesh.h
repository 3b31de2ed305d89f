/* Nodes and cells of order 1 or 2 from arrays of numbers, as Exodus, MED and XDMF hold them. Errors give no place. */
#pragma once

#include "scene/dataset/builder/polygon.h"
#include "scene/formats/store/store.h"

/* Set the first three members, and zero the rest. */
typedef struct {
    pr_dataset_builder *builder;
    pr_node_order order;
    double first_number; /* that cells use for a node */

    size_t first_node, node_count; /* those that the next cells use */
    size_t rows;                   /* of cell fields so far: one for each cell, drawn or not */
    PR_ARRAY(uint32_t) nodes;
    pr_cell_set borders; /* for its types alone */
} pr_stored_mesh;

/* A cell's nodes are every `stride`th number from `nodes` on. Each face of a polyhedron starts with its count. */
typedef struct {
    pr_shape shape;
    bool irregular; /* a polygon or, with the shape of a tetrahedron, a polyhedron */
    size_t node_count;
    const double *nodes;
    size_t stride;
    int64_t number;
    uint32_t groups;

    /* For a line or a point; see pr_line. */
    uint32_t names;
    bool is_structural, has_late_row;
    bool is_chain; /* of straight lines, and not one line with its ends first */
} pr_stored_cell;

/* Node i has the coordinates axes[k][i * stride], or 0 along an axis that is NULL. */
pr_status pr_add_stored_nodes(pr_stored_mesh *mesh, const double *const axes[3], size_t stride, size_t count);

pr_status pr_add_stored_cell(pr_stored_mesh *mesh, const pr_stored_cell *cell);

/* Releases the mesh, and returns `status`. */
pr_status pr_stored_mesh_finish(pr_stored_mesh *mesh, pr_status status);

/* A cell's number from a file's list, which may be empty; or else `position`. */
static inline int64_t pr_stored_number(const pr_numbers *numbers, size_t index, size_t position)
{
    size_t number;
    return (int64_t)(index < numbers->count && pr_as_index(numbers->items[index], SIZE_MAX, &number) ? number
                                                                                                     : position);
}
