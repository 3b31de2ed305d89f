#include "scene/world/warp.h"

#include "scene/dataset/evaluate.h"
#include "scene/dataset/flatness.h"
#include "scene/description/fields.h"
#include "scene/world/threshold.h"

/* What a warp's name means in each mesh. */
typedef struct {
    pr_quantity *sizes; /* a vector's length, or a scalar */
    bool is_scalar;
    pr_quantity *axes[3]; /* of a vector that is defined by formulas; NULL for one that it lacks */
} warp_field;

static void free_field(warp_field *field)
{
    free(field->sizes);
    for (int axis = 0; axis < 3; axis++)
        free(field->axes[axis]);
}

static pr_status find_lift(const pr_mesh *mesh, const char *name, pr_vec3 *normal, pr_error *error)
{
    const pr_cell_set cells = pr_file_cells(&mesh->dataset);
    if (pr_find_common_plane(&cells, mesh->dataset.precision, normal))
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT,
                   "a warp needs a field of 2 or 3 components unless the model is flat, and \"%.100s\" is a scalar",
                   name);
}

/* Free the field whether or not this succeeds. */
static pr_status find_field(const pr_scene *scene, const char *name, warp_field *field, pr_error *error)
{
    pr_quantity_name split;
    pr_split_name(scene, name, "", &split);
    PR_TRY(pr_scene_quantities(scene, name, "", &field->sizes, error));
    const size_t components = pr_first_quantity(field->sizes)->field->components;
    field->is_scalar = components == 1 || split.component[0];
    if (!field->is_scalar && pr_is_defined_field(scene, name)) {
        if (scene->settings.quantities.frame.kind > PR_FRAME_FILE)
            return PR_FAIL(error, PR_UNSUPPORTED, "a warp by the defined vector \"%.100s\" needs --frame file", name);
        for (size_t axis = 0; axis < components; axis++)
            PR_TRY(pr_scene_file_quantities(scene, name, (char[]){"xyz"[axis], 0}, &field->axes[axis], error));
        return PR_OK;
    }
    PR_TRY(field->is_scalar ? pr_check_copies_agree(scene, field->sizes, "a warp", error) : PR_OK);
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        if (field->sizes[i].field)
            PR_TRY(field->is_scalar
                       ? find_lift(mesh, name, &(pr_vec3){0}, error)
                       : pr_find_moves(&mesh->dataset.cell_set.nodes, field->sizes[i].field, (int[3]){0}, error));
    }
    return PR_OK;
}

static void widen_range(void *context, double value)
{
    double *range = context;
    range[0] = isfinite(value) ? pr_min(range[0], value) : range[0];
    range[1] = isfinite(value) ? pr_max(range[1], value) : range[1];
}

static pr_box box_round_nodes(const pr_mesh *mesh, pr_box box)
{
    for (uint32_t cell = 0; cell < mesh->shape.cells.count; cell++) {
        const uint32_t *nodes = pr_nodes_of(&mesh->shape, cell);
        for (int k = 0; pr_cell_is_shown(mesh, cell) && k < pr_type_of(&mesh->shape, cell)->element.node_count; k++)
            box = nodes[k] == PR_NO_INDEX ? box : pr_box_include(box, mesh->shape.nodes.items[nodes[k]]);
    }
    return box;
}

/* Makes the largest move a tenth of the diagonal of the box round the nodes, or the span of the heights a fifth. 0 if
 * there is none. */
static double fitting_scale(const pr_scene *scene, const warp_field *field, double range[2])
{
    if (scene->settings.undeformed) /* whose outline is at a height of 0 */
        widen_range(range, 0);
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < scene->meshes.count; i++)
        if (field->sizes[i].field) {
            pr_visit_shown_values(scene->meshes.items[i], &field->sizes[i], widen_range, range);
            box = box_round_nodes(scene->meshes.items[i], box);
        }
    const double size = field->is_scalar ? 0.5 * range[1] - 0.5 * range[0] : range[1];
    return size > PR_SOLVER_NOISE * fabs(range[1]) ? 0.1 * pr_box_diagonal(box) / size : 0;
}

pr_status pr_fitting_warp_scale(const pr_scene *scene, const char *name, double range[2], double *scale,
                                pr_error *error)
{
    warp_field field = {0};
    const pr_status status = find_field(scene, name, &field, error);
    *scale = status == PR_OK ? fitting_scale(scene, &field, range) : 0;
    free_field(&field);
    return status;
}

/* A vector field with no values yet. A stored scalar keeps its own rows, and so its jumps. A formula is taken at the
 * nodes. */
static pr_field blank_moves(const pr_cell_set *set, const pr_quantity *size, bool has_rows)
{
    const pr_field *like = size->field;
    if (!has_rows)
        return (pr_field){.name = like->name, .components = 3, .rows = set->nodes.count, .origins = like->origins};
    return (pr_field){.name = like->name,
                      .location = like->location,
                      .components = 3,
                      .scheme = like->scheme,
                      .rows = like->rows,
                      .origins = like->origins};
}

/* Free their values whether or not this succeeds. */
static pr_status compute_moves(const pr_mesh *mesh, const warp_field *field, size_t index, pr_field *moves,
                               pr_error *error)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    const pr_quantity *size = &field->sizes[index];
    const bool has_rows = field->is_scalar && !size->expression;
    *moves = blank_moves(set, size, has_rows);
    double *values = moves->values = pr_allocate_zeroed(moves->rows, 3 * sizeof *moves->values);
    bool done = values && (!field->is_scalar || has_rows || pr_node_values(set, size, values, 3));
    for (int axis = 0; axis < 3 && field->axes[axis] && done; axis++)
        done = pr_node_values(set, &field->axes[axis][index], values + axis, 3);
    if (!done)
        return PR_FAIL_MEMORY(error);
    if (!field->is_scalar)
        return PR_OK;
    pr_vec3 normal = {0};
    PR_TRY(find_lift(mesh, moves->name, &normal, error));
    for (size_t row = 0; row < moves->rows; row++) {
        const double height =
            has_rows ? pr_quantity_of_row(size, &size->field->values[row * size->field->components]) : values[3 * row];
        for (int axis = 0; axis < 3; axis++)
            values[3 * row + (size_t)axis] = height * pr_component(normal, axis);
    }
    return PR_OK;
}

static pr_status warp_mesh(pr_scene *scene, const warp_field *field, size_t index, pr_error *error)
{
    pr_mesh *unwarped = scene->meshes.items[index], *warped = NULL;
    const bool is_stored = !field->is_scalar && !field->axes[0];
    pr_field moves = {0};
    pr_status status = is_stored ? PR_OK : compute_moves(unwarped, field, index, &moves, error);
    if (status == PR_OK)
        status =
            pr_mesh_warp(unwarped, is_stored ? field->sizes[index].field : &moves, scene->warp.scale, &warped, error);
    free(moves.values);
    if (status == PR_OK) {
        scene->meshes.items[index] = warped;
        pr_mesh_free(unwarped);
    }
    return status;
}

static pr_status warp_meshes(pr_scene *scene, pr_error *error)
{
    const pr_warp *warp = &scene->settings.warp;
    warp_field field = {0};
    pr_status status = find_field(scene, warp->name, &field, error);
    const double fitting =
        status == PR_OK && warp->automatic ? fitting_scale(scene, &field, (double[]){INFINITY, -INFINITY}) : 0;
    scene->warp.scale = !warp->automatic ? warp->scale : fitting > 0 ? fitting : 1;
    scene->is_lifted = field.is_scalar;
    for (size_t i = 0; i < scene->meshes.count && status == PR_OK; i++)
        if (field.sizes[i].field && scene->meshes.items[i]->patch_count > 0)
            status = warp_mesh(scene, &field, i, error);
    free_field(&field);
    return status;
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
