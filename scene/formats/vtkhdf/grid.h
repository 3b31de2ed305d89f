/* One data set of a VTKHDF file. The partitions of all its steps lie end to end in each array. */
#ifndef PR_VTKHDF_GRID_H
#define PR_VTKHDF_GRID_H

#include "scene/formats/store/store.h"
#include "scene/formats/vtk/piece.h"

/* Set the first four members, and zero the rest. */
typedef struct {
    pr_store *store;
    const char *path;
    bool polygonal;
    size_t stated_steps; /* 0 if it has no time */

    /* The step that is being read, and its next partition. */
    size_t step, part, parts_left;
    size_t point, cells[PR_VTK_LISTS], node_uses[PR_VTK_LISTS]; /* where that starts */
    size_t first_rows[2], rows[2];                              /* of the step and of the partition, by location */
    pr_strings names[2];
    pr_numbers numbers;
} pr_vtkhdf_grid;

/* Errors from these functions don't name the file. */

/* Moves to the first partition of a step. */
pr_status pr_vtkhdf_start_step(pr_vtkhdf_grid *grid, size_t step);

/* Reads the next partition into a zeroed piece, to free either way. Unless `whole`, it only makes sure that the last
 * row of each array can be read. */
pr_status pr_vtkhdf_next_piece(pr_vtkhdf_grid *grid, bool whole, pr_vtk_piece *piece);

void pr_vtkhdf_grid_free(pr_vtkhdf_grid *grid);

#endif
