/* Reading a model file on demand. It is opened once, and stays open until the last of its datasets is freed. Each of
 * these may be called from any thread. `options` may be NULL, and hold for that call alone. Errors name the file. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* Opens whatever `fill` puts in a builder called `name`, at the step that the options ask for. The dataset lists every
 * field, but may not have their values yet. On failure it is zeroed. */
pr_status pr_dataset_create(const char *name, const pr_dataset_options *options, pr_builder_filler *fill, void *context,
                            pr_dataset *dataset, pr_error *error);

/* Gives the file of `opened`, which has steps, at the step that the options ask for. On failure `dataset` is zeroed. */
pr_status pr_dataset_read_step(const pr_dataset *opened, const pr_dataset_options *options, pr_dataset *dataset,
                               pr_error *error);

/* Gives one of the dataset's fields its values or its fault, and its warnings, unless it has them. Call it before using
 * any of those, or the field's scheme or location. After a failure the field is as it was. */
pr_status pr_dataset_read_field(const pr_dataset *dataset, const pr_field *field, const pr_dataset_options *options,
                                pr_error *error);

/* The dataset's sets, with any that have to be read from another file. They last as long as the dataset. */
pr_status pr_dataset_read_sets(const pr_dataset *dataset, const pr_dataset_options *options, const pr_named_sets **sets,
                               pr_error *error);

/* Adds every file that the input names, whether it exists or not, at any step. Some may come twice. */
pr_status pr_dataset_list_files(const pr_dataset *dataset, const pr_dataset_options *options, pr_strings *paths,
                                pr_error *error);
