/* The cells and groups of a file, which the datasets of all the steps that have them share. Errors give no place. */
#pragma once

#include "scene/dataset/builder/builder.h"

typedef struct {
    pr_counted counted;
    pr_dataset owner; /* with no fields, and only the warnings that are about the cells */
} pr_shared_cells;

/* Takes the cells and groups out of a builder, and puts them in `*latest` unless that has the same. */
pr_status pr_share_cells(pr_dataset_builder *builder, pr_shared_cells **latest);

/* Gives them to a dataset that has none. */
pr_status pr_lend_cells(pr_shared_cells *cells, pr_dataset *dataset, pr_error *error);

/* Leaves `*cells` NULL, as it may be already. */
void pr_release_cells(pr_shared_cells **cells);
