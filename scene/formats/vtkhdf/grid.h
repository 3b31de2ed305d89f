/* One data set of a VTKHDF file. The partitions of all its steps lie end to end in each array, and a step's are read
 * at once. Errors from these functions don't name the file. */
#pragma once

#include "scene/formats/store/store.h"
#include "scene/formats/vtk/piece.h"

/* Counts of rows: for each slot of the mesh, and then for the cells of all lists. */
typedef struct {
    size_t of[PR_VTK_ATTRIBUTE_SLOTS + 1];
} pr_vtkhdf_rows;

/* Set the first five members and the structure of the piece, and zero the rest. */
typedef struct {
    pr_store *store;
    char *path;
    uint32_t groups;
    bool polygonal;
    size_t stated_steps; /* 0 if it has no time */

    bool has_faces;
    pr_block_array steps;
    pr_vtk_piece piece; /* all that its partitions have in common */
    pr_strings names;   /* of its attributes, as the file spells them */

    /* The step that it is at. */
    size_t step, first_part;
    pr_vtkhdf_rows before;           /* the step */
    PR_ARRAY(pr_vtkhdf_rows) starts; /* of each partition within the step, and then the end */
    pr_numbers *slabs;               /* for each slot, the step's rows while they are in use */
    pr_numbers numbers;
} pr_vtkhdf_grid;

pr_status pr_vtkhdf_open_grid(pr_vtkhdf_grid *grid);

pr_status pr_vtkhdf_go_to_step(pr_vtkhdf_grid *grid, size_t step);

/* Goes to a step, and makes sure that its last row of each array can be read. */
pr_status pr_vtkhdf_check_step(pr_vtkhdf_grid *grid, size_t step);

/* A view of one of the step's partitions. */
pr_vtk_piece pr_vtkhdf_piece(pr_vtkhdf_grid *grid, size_t partition);

void pr_vtkhdf_grid_free(pr_vtkhdf_grid *grid);
