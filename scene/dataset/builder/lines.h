/* Line elements and point elements in a builder. When the cells are finished, each line becomes a beam (see sweeps.h),
 * unless it only marks a boundary. The names of such marks, and of points, become named sets. Errors give no place. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Adds `line`, filling in its `first`. Its ends come first among `nodes`, which exist. A point has the degree 0. */
pr_status pr_builder_add_line(pr_dataset_builder *builder, pr_line line, const uint32_t *nodes);

/* Adds a straight line like `line` between each two nodes in turn. */
pr_status pr_builder_add_polyline(pr_dataset_builder *builder, pr_line line, const uint32_t *nodes, size_t count);

/* Gives the nodes of the latest line, which is a Bezier curve, these weights. */
pr_status pr_builder_weigh_line(pr_dataset_builder *builder, const double *weights);

/* A line with the number, the row and the groups of a cell. */
static inline pr_line pr_line_like(pr_cell cell)
{
    return (pr_line){.number = cell.number, .row = cell.row, .groups = cell.groups, .degree = 1};
}

static inline const pr_line_node *pr_builder_line_nodes(const pr_dataset_builder *builder, const pr_line *line)
{
    return &builder->line_nodes.items[line->first];
}

/* Puts a name at the head of a line's list of them. */
pr_status pr_builder_name_line(pr_dataset_builder *builder, uint32_t *names, pr_span name);

/* Finds or adds a profile among those of the builder's sweeps. */
pr_status pr_builder_profile(pr_dataset_builder *builder, const pr_profile *profile, uint32_t *place);

/* Adds a warning that counts only where beams are shown. */
PR_PRINTF(2) pr_status pr_builder_warn_of_beams(pr_dataset_builder *builder, const char *format, ...);

/* The rest are the steps of pr_builder_finish_cells. */

/* Sets `is_mark` in each line that is not structural, and whose ends are two corners of one cell. Makes the sets. */
pr_status pr_builder_find_marks(pr_dataset_builder *builder);

/* Completes the sweeps, and adds their parts to the cells. */
pr_status pr_builder_finish_sweeps(pr_dataset_builder *builder);

/* `lines` has the line of each beam that has no host, in their order. */
pr_status pr_builder_add_parts(pr_dataset_builder *builder, const uint32_t *lines);
