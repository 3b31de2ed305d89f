/* Meshes with all the fields of one step, and with the fields' warnings among their own. `options` may be NULL. */
#pragma once

#include "scene/formats/read.h"
#include "scene/skin/mesh.h"

static inline pr_status pr_dataset_read_fields(const pr_dataset *dataset, const pr_dataset_options *options,
                                               pr_error *error)
{
    for (size_t i = 0; i < dataset->fields.count; i++)
        PR_TRY(pr_dataset_read_field(dataset, &dataset->fields.items[i], options, error));
    return PR_OK;
}

static inline pr_status make_whole_mesh(pr_status status, pr_dataset *dataset, const pr_mesh_options *options,
                                        pr_mesh **mesh, pr_error *error)
{
    if (status == PR_OK)
        status = pr_dataset_read_fields(dataset, options ? &options->reading : NULL, error);
    for (size_t i = 0; i < dataset->fields.count && status == PR_OK; i++)
        if (dataset->fields.items[i].part_count == 0)
            status = pr_strings_append(&dataset->warnings, &dataset->fields.items[i].warnings, error);
    if (status == PR_OK)
        return pr_mesh_from_dataset(dataset, options, mesh, error);
    pr_dataset_free(dataset);
    *mesh = NULL;
    return status;
}

static inline pr_status pr_mesh_read(const char *path, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    pr_dataset dataset;
    const pr_status status = pr_dataset_open(path, NULL, options ? &options->reading : NULL, &dataset, error);
    return make_whole_mesh(status, &dataset, options, mesh, error);
}

static inline pr_status pr_mesh_parse(const char *name, const void *data, size_t size, const pr_mesh_options *options,
                                      pr_mesh **mesh, pr_error *error)
{
    pr_dataset dataset;
    const pr_status status = pr_dataset_parse(name, data, size, options ? &options->reading : NULL, &dataset, error);
    return make_whole_mesh(status, &dataset, options, mesh, error);
}
