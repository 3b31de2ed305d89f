/* The caller's arrays of cells, as a piece of a VTK data set. */
#ifndef PR_API_CELLS_H
#define PR_API_CELLS_H

#include <patchray/cells.h>

#include "scene/formats/vtk/piece.h"

/* Copies them into a zeroed piece. Free it whether or not this succeeds. */
pr_status pr_piece_from_arrays(const pr_cell_arrays *given, pr_vtk_piece *piece, pr_error *error);

/* A pr_builder_filler, whose context is such a piece. */
pr_status pr_fill_from_piece(pr_dataset_builder *builder, void *context);

#endif
