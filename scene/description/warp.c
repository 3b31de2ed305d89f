#include "scene/description/warp.h"

#include "scene/dataset/evaluate.h"
#include "scene/description/fields.h"
#include "scene/skin/skin.h"

bool pr_field_can_warp(const pr_field *field)
{
    if (!field || !field->values)
        return false;
    static const char *const moves[] = {"DX", "DY", "DZ"};
    size_t named = 0;
    while (named < 3 && named < field->component_names.count &&
           strcmp(field->component_names.items[named], moves[named]) == 0)
        named++;
    return field->components == 2 || field->components == 3 || named == 3;
}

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

static pr_status warp_meshes(pr_scene *scene, const pr_warp *warp, pr_quantity *lengths, pr_error *error)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_field *field = lengths[i].field;
        if (field && !pr_field_can_warp(field))
            return PR_FAIL(error, PR_BAD_INPUT, "a warp needs a field of 2 or 3 components, and \"%.100s\" has %zu",
                           field->name, field->components);
        if (lengths[i].operand_count > 3)
            lengths[i].operand_count = 3;
    }
    scene->warp = (pr_warp){.name = pr_keep_text(&scene->strings, warp->name),
                            .scale = warp->automatic ? automatic_scale(scene, lengths) : warp->scale};
    if (!scene->warp.name)
        return PR_FAIL_MEMORY(error);

    for (size_t i = 0; i < scene->meshes.count; i++) {
        pr_mesh *mesh = scene->meshes.items[i];
        const size_t warned = mesh->dataset.warnings.count;
        if (lengths[i].field)
            PR_TRY(pr_skin_warp(mesh, lengths[i].field, scene->warp.scale, error));
        for (size_t k = warned; k < mesh->dataset.warnings.count; k++)
            if (!pr_keep_text(&scene->warnings, mesh->dataset.warnings.items[k]))
                return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error)
{
    pr_quantity *lengths;
    pr_status status = pr_scene_quantities(scene, warp->name, "", &lengths, error);
    if (status == PR_OK)
        status = warp_meshes(scene, warp, lengths, error);
    free(lengths);
    return status;
}
