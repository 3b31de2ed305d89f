/* Structured grids. `sizes` count the nodes along each axis, and are 1 for an axis that the grid lacks. Nodes and cells
 * are in rows along the first axis, and then the second. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Node (i,j,k) lies at origin + ticks[0][i] axes[0] + ticks[1][j] axes[1] + ticks[2][k] axes[2]. */
typedef struct {
    pr_vec3 origin, axes[3];
    const double *ticks[3]; /* NULL stands for 0, 1, 2 and so on */
} pr_grid_frame;

/* Gives the numbers of nodes and of cells, or refuses a grid that is past the limits. */
pr_status pr_grid_counts(const size_t sizes[3], size_t *nodes, size_t *cells, pr_error *error);

/* Adds the nodes of a uniform or a rectilinear grid. Those of a curvilinear one are added like any others. */
pr_status pr_builder_add_grid_nodes(pr_dataset_builder *builder, const size_t sizes[3], const pr_grid_frame *frame);

/* Stores the corners of cell `index`, and returns their number: 8, 4, 2 or 1. */
int pr_grid_corners(const size_t sizes[3], size_t first_node, size_t index, uint32_t corners[8]);

/* Adds cell `index` of a grid whose nodes have been added, with the number, the row and the groups of `cell`. */
pr_status pr_builder_add_grid_cell(pr_dataset_builder *builder, const size_t sizes[3], size_t first_node, size_t index,
                                   pr_cell cell);
