/* What the targets of the mesh formats share: any input gives a sound mesh, or an error that names the file. */
#pragma once

#include "scene/dataset/reading/reading.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/whole_mesh.h"

#include <string.h>

/* Touches all that a patch refers to, for the sanitizers to check. */
static inline void require_sound_patch(const pr_mesh *mesh, size_t patch)
{
    for (int i = 0; i < pr_point_count(&mesh->patches[patch]); i++)
        REQUIRE(pr_is_finite(mesh->patches[patch].points[i]));
    for (uint32_t link = mesh->origins[patch].groups; link != 0; link = mesh->dataset.groups.links.items[link].next)
        REQUIRE(mesh->dataset.groups.links.items[link].group < mesh->dataset.groups.names.count);
    REQUIRE(isfinite(pr_mesh_texture(mesh, patch, 0.25, 0.25).u));
    for (size_t i = 0; i < mesh->dataset.fields.count; i++) {
        const pr_field *field = &mesh->dataset.fields.items[i];
        const pr_quantity last = pr_stored_component(field, field->components - 1);
        pr_cell_point point;
        REQUIRE(field->values || field->fault);
        if (field->values)
            pr_mesh_value(mesh, &last, patch, (pr_uv){0.25, 0.25}, &point);
    }
}

/* The input's size picks the options. The tolerance is coarse, since a fine fit is slow and runs no other code. */
static inline int fuzz_mesh(const char *name, const uint8_t *data, size_t size)
{
    static const char *const hidden[] = {"roof"};
    const pr_mesh_options options = {.tolerance = 0.02,
                                     .reading.smooth_degrees = size % 2 ? 50 : 0,
                                     .reading.thickness = size % 4 == 0,
                                     .hidden = hidden,
                                     .hidden_count = size % 7 == 0,
                                     .reading.has_step = size % 3 == 0,
                                     .reading.step = (unsigned)(size % 5),
                                     .reading.threads = 1};
    pr_mesh *mesh;
    pr_error error = {0};
    const pr_status status = pr_mesh_parse(name, data, size, &options, &mesh, &error);
    REQUIRE(status == error.status);
    REQUIRE(status == PR_OK ? mesh->patch_count > 0 : !mesh && strncmp(error.message, name, strlen(name)) == 0);
    pr_mesh *with_beams = NULL;
    if (mesh)
        pr_mesh_show_beams(mesh, &with_beams, NULL);
    for (size_t patch = 0; with_beams && patch < with_beams->patch_count; patch++)
        require_sound_patch(with_beams, patch);
    pr_mesh_free(with_beams);
    pr_mesh_free(mesh);
    return 0;
}

typedef struct {
    const pr_format *format;
    pr_byte_reader input;
} step_input;

static inline pr_status fill_from_input(pr_dataset_builder *builder, void *context)
{
    const step_input *given = context;
    builder->input = given->input;
    return given->input.size > 0 ? pr_builder_read_as(builder, given->format) : PR_BAD_INPUT;
}

/* For a reader that loads only the parts of a file that its step needs. */
static inline void fuzz_step_reader(const pr_format *format, const uint8_t *data, size_t size)
{
    const pr_dataset_options options = {.has_step = size % 3 == 0, .step = (unsigned)(size % 5), .threads = 1};
    step_input given = {format, {.data = (const char *)data, .size = size}};
    pr_dataset dataset;
    if (pr_dataset_create("input", &options, fill_from_input, &given, &dataset, NULL) == PR_OK)
        pr_dataset_read_fields(&dataset, &options, NULL);
    pr_dataset_free(&dataset);
}
