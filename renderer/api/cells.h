/* The caller's arrays of cells, as the pieces of a VTK data set. */
#pragma once

#include <patchray/cells.h>

#include "scene/formats/vtk/piece.h"

/* A cell's place among those of all blocks, and one of its groups. */
typedef struct {
    uint32_t row, name;
} pr_membership;

/* Zeroed, it is empty. */
typedef struct {
    PR_ARRAY(pr_vtk_piece) pieces;
    size_t cell_count;
    pr_strings group_names;
    PR_ARRAY(pr_membership) memberships;
} pr_given_cells;

/* Free the copy whether or not this succeeds. */
pr_status pr_copy_given_cells(const pr_cell_arrays *given, pr_given_cells *copy, pr_error *error);

void pr_given_cells_free(pr_given_cells *cells);

/* A pr_builder_filler, whose context is such a copy. */
pr_status pr_fill_from_given_cells(pr_dataset_builder *builder, void *context);
