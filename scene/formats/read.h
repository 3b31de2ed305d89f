/* Opening a model file, in the format that its extension, or else its content, shows. See reading.h for the rest. */
#pragma once

#include "scene/dataset/reading/reading.h"

/* A path of NULL or "-" is standard input. `bytes` may be NULL, or hold the file if it has been read already; they are
 * taken and zeroed, even on failure. */
pr_status pr_dataset_open(const char *path, pr_bytes *bytes, const pr_dataset_options *options, pr_dataset *dataset,
                          pr_error *error);

/* For a file called `name` that is in memory. It opens no files, and so refuses includes. */
pr_status pr_dataset_parse(const char *name, const void *data, size_t size, const pr_dataset_options *options,
                           pr_dataset *dataset, pr_error *error);

/* A CAD file counts whatever its extension, since it must be read from its place, beside its parts. */
bool pr_has_model_extension(const char *path);
