/* What the parts of the reader of Exodus II share. They read the file that the store is at, and don't name it. */
#pragma once

#include "scene/formats/exodus/run.h"
#include "scene/formats/store/stored_mesh.h"

/* netCDF's mark for a number that was never written. */
#define PR_FILL_VALUE 9.9692099683868690e+36

/* The values of a variable in one file, at its nodes or in one block. Variables and blocks count from 1. */
typedef struct {
    uint32_t field;
    size_t file;
    size_t variable, block; /* which is 0 for the nodes */
    bool is_column;         /* of an array that has all the nodal variables, as old files do */
    size_t first_row, rows;
    size_t steps; /* that it holds */
} pr_exodus_array;

typedef struct {
    pr_dataset_builder *builder;
    pr_store store;
    pr_run run;
    size_t file;         /* that the store is at, among the run's; or SIZE_MAX */
    bool first_is_input; /* which the builder keeps open */
    pr_byte_reader other_file;

    /* Of the stage that was last read. */
    size_t stage; /* or SIZE_MAX */
    pr_stored_mesh mesh;
    PR_ARRAY(size_t) block_starts; /* of its latest file, in the rows of cell fields; and their end */
    PR_ARRAY(bool) shell_blocks;   /* for each of those blocks */
    PR_ARRAY(pr_exodus_array) arrays;
    pr_dataset variables;  /* for its fields alone */
    size_t finished_steps; /* in all its files */

    pr_numbers numbers;
    pr_strings names;
} pr_exodus;

/* Replaces the reader's names by those in an array, which may be missing. */
pr_status pr_exodus_read_names(pr_exodus *exodus, const char *path);

/* Adds the file's nodes and cells to the mesh. */
pr_status pr_exodus_read_mesh(pr_exodus *exodus);

/* After that: adds its node sets and side sets to the builder's. */
pr_status pr_exodus_read_sets(pr_exodus *exodus);

/* After that: declares the file's fields, adds their arrays, and counts the steps that they all have. */
pr_status pr_exodus_list_variables(pr_exodus *exodus, size_t *finished_steps);

pr_status pr_exodus_warn_of_other_variables(pr_exodus *exodus);

pr_status pr_exodus_read_array(pr_exodus *exodus, const pr_exodus_array *array, size_t step, pr_field *field);

/* These turn to whichever files they need, and name them. */
pr_status pr_exodus_read_values(pr_exodus *exodus, uint32_t index, size_t step, pr_field *field);
pr_status pr_exodus_remove_dead_cells(pr_exodus *exodus, size_t step);
