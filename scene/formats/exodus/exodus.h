/* What the parts of the reader of Exodus II share. Their errors don't name the file. */
#ifndef PR_EXODUS_EXODUS_H
#define PR_EXODUS_EXODUS_H

#include "scene/formats/store/stored_mesh.h"

typedef struct {
    pr_dataset_builder *builder;
    pr_store *store;
    pr_stored_mesh mesh;
    PR_ARRAY(size_t) block_ends; /* in the rows of cell fields */
    pr_numbers numbers;
    pr_strings names;
} pr_exodus;

/* Replaces the reader's names by those in an array, which may be missing. */
pr_status pr_exodus_read_names(pr_exodus *exodus, const char *path);

pr_status pr_exodus_read_variables(pr_exodus *exodus);

#endif
