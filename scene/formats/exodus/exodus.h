/* What the parts of the reader of Exodus II share. Their errors don't name the file. */
#ifndef PR_EXODUS_EXODUS_H
#define PR_EXODUS_EXODUS_H

#include "scene/formats/store/stored_mesh.h"

/* The values of a variable, at the nodes or in one block. */
typedef struct {
    pr_store_path path;
    uint32_t field;
    size_t first_row, rows;
    size_t column; /* in an array that has all the nodal variables, as old files do; or SIZE_MAX */
    size_t steps;  /* that it holds */
} pr_exodus_array;

typedef struct {
    pr_dataset_builder *builder;
    pr_store store;
    pr_stored_mesh mesh;
    PR_ARRAY(size_t) block_ends; /* in the rows of cell fields */
    PR_ARRAY(pr_exodus_array) arrays;
    pr_numbers numbers;
    pr_strings names;
} pr_exodus;

/* Replaces the reader's names by those in an array, which may be missing. */
pr_status pr_exodus_read_names(pr_exodus *exodus, const char *path);

/* Declares the fields, and lists the steps. */
pr_status pr_exodus_list_variables(pr_exodus *exodus);

pr_status pr_exodus_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks);

#endif
