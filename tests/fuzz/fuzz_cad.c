/* The answer of the CAD helper program, which a damaged file may have led astray. */
#include "scene/formats/cad/body.h"
#include "scene/skin/trims.h"
#include "tests/fuzz/mesh_target.h"
#include "tests/support/cad_answer.h"

static void make_body(const pr_cad_model *model, uint32_t body)
{
    const pr_mesh_options options = {.tolerance = 0.02, .reading.threads = 1};
    pr_dataset dataset;
    pr_mesh *mesh;
    pr_error error;
    if (pr_dataset_create("input", &options.reading, pr_fill_cad_body, &(pr_cad_body){model, body}, &dataset, &error) !=
            PR_OK ||
        pr_mesh_from_dataset(&dataset, &options, &mesh, &error) != PR_OK)
        return;
    pr_geometry *geometry;
    REQUIRE(pr_geometry_create(&geometry, &error) == PR_OK);
    if (pr_geometry_add_skin(geometry, mesh, &error) == PR_OK)
        for (size_t patch = 0; patch < mesh->patch_count; patch++) {
            require_sound_patch(mesh, patch);
            pr_trims_keep(mesh, patch, (pr_uv){0.25, 0.25});
            pr_trimmed_texture(mesh, patch, (pr_uv){0.25, 0.25});
        }
    pr_geometry_destroy(geometry);
    pr_mesh_free(mesh);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char file[] = "unread";
    pr_cad_model model = {0};
    pr_error error = {0};
    cad_answer = (pr_span){(const char *)data, size};
    const pr_status status =
        pr_cad_model_read("input.brep", &(pr_bytes){file, sizeof file}, &(pr_dataset_options){0}, &model, &error);
    REQUIRE(status == PR_OK || strncmp(error.message, "input.brep", 10) == 0);
    for (uint32_t body = 0; status == PR_OK && body < model.bodies.count; body++)
        make_body(&model, body);
    for (size_t i = 0; status == PR_OK && i < model.placements.count; i++)
        REQUIRE(model.placements.items[i]->placement.body < model.bodies.count);
    pr_cad_model_free(&model);
    return 0;
}
