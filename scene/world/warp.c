#include "scene/world/warp.h"

#include "scene/dataset/evaluate.h"
#include "scene/description/fields.h"

static void keep_largest(void *context, double value)
{
    double *largest = context;
    *largest = isfinite(value) ? pr_max(*largest, value) : *largest;
}

/* Makes the largest move a tenth of the diagonal of the box round the nodes. */
static double automatic_scale(const pr_scene *scene, const pr_quantity *lengths)
{
    double largest = 0;
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        if (lengths[i].field)
            pr_visit_shown_values(mesh, &lengths[i], keep_largest, &largest);
        for (uint32_t cell = 0; lengths[i].field && cell < mesh->shape.cells.count; cell++) {
            if (!pr_cell_is_shown(mesh, cell))
                continue;

            const uint32_t *nodes = pr_nodes_of(&mesh->shape, cell);
            for (int k = 0; k < pr_type_of(&mesh->shape, cell)->element.node_count; k++)
                box = nodes[k] == PR_NO_INDEX ? box : pr_box_include(box, mesh->shape.nodes.items[nodes[k]]);
        }
    }
    return largest > 0 ? 0.1 * pr_box_diagonal(box) / largest : 1;
}

pr_status pr_warp_scale(const pr_scene *scene, const pr_warp *warp, double *scale, pr_error *error)
{
    pr_quantity *lengths;
    pr_status status = pr_scene_quantities(scene, warp->name, "", &lengths, error);
    for (size_t i = 0; i < scene->meshes.count && status == PR_OK; i++) {
        int moves[3];
        if (lengths[i].field)
            status = pr_find_moves(&scene->meshes.items[i]->dataset.cell_set.nodes, lengths[i].field, moves, error);
    }
    if (status == PR_OK)
        *scale = warp->automatic ? automatic_scale(scene, lengths) : warp->scale;
    free(lengths);
    return status;
}

static pr_status warp_meshes(pr_scene *scene, pr_error *error)
{
    PR_TRY(pr_warp_scale(scene, &scene->settings.warp, &scene->warp.scale, error));
    for (size_t i = 0; i < scene->meshes.count; i++) {
        pr_mesh *unwarped = scene->meshes.items[i], *warped;
        const pr_field *field = pr_dataset_field(&unwarped->dataset, scene->warp.name);
        if (!field)
            continue;
        PR_TRY(pr_mesh_warp(unwarped, field, scene->warp.scale, &warped, error));
        scene->meshes.items[i] = warped;
        pr_mesh_free(unwarped);
    }
    return PR_OK;
}

pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error)
{
    scene->settings.warp = *warp;
    if (!warp->name)
        return PR_OK;
    scene->warp.name = scene->settings.warp.name = pr_keep_text(&scene->strings, warp->name);
    if (!scene->warp.name)
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_scene_read_field(scene, warp->name, NULL, error));
    const bool is_inputs_own = warp->name == scene->own_settings.warp.name;
    return pr_name_place(warp_meshes(scene, error), is_inputs_own ? scene->warp_place : scene->name, error);
}
