#include "scene/skin/mesh.h"

#include <stdatomic.h>

#include "lib/base/box.h"
#include "scene/dataset/coincidence.h"
#include "scene/dataset/evaluate.h"
#include "scene/formats/read.h"
#include "scene/skin/skin.h"
#include "scene/skin/volume.h"

/* Gmsh fills these in by monomials that depend on the order of their corners. Ours don't. */
static pr_status warn_of_incomplete_cubics(pr_dataset *dataset, pr_error *error)
{
    const pr_type_array *types = &dataset->cell_set.types;
    for (size_t i = 0; i < types->count; i++) {
        const pr_element *element = &types->items[i].element;
        const bool differs = element->shape != PR_SHAPE_QUAD && element->shape != PR_SHAPE_HEXAHEDRON;
        if (differs && element->degree == 3 && element->node_count < pr_complete_element(element->shape, 3).node_count)
            return pr_dataset_warn(dataset, error,
                                   "it has cubic elements with nodes on their edges only; away from those, "
                                   "shapes and values are blended, and may differ from the solver's");
    }
    return PR_OK;
}

/* Takes the dataset and zeroes it, even on failure. */
static pr_status start_mesh(pr_dataset *dataset, pr_mesh **mesh, pr_error *error)
{
    pr_mesh *made = *mesh = pr_allocate_zeroed(1, sizeof *made);
    if (!made) {
        pr_dataset_free(dataset);
        return PR_FAIL_MEMORY(error);
    }
    made->skin_owner = pr_mesh_hold(made);
    made->dataset = *dataset;
    made->file_warnings = dataset->warnings.count;
    *dataset = (pr_dataset){0};
    return PR_OK;
}

static pr_status keep_if_made(pr_status status, pr_mesh **mesh)
{
    if (status != PR_OK) {
        pr_mesh_free(*mesh);
        *mesh = NULL;
    }
    return status;
}

pr_status pr_mesh_from_dataset(pr_dataset *dataset, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    static const pr_mesh_options defaults = {0};
    PR_TRY(start_mesh(dataset, mesh, error));
    pr_mesh *made = *mesh;
    made->first_warning = made->dataset.warnings.count;
    pr_status status = warn_of_incomplete_cubics(&made->dataset, error);
    if (status == PR_OK)
        status = pr_name_place(pr_skin_create(made, options ? options : &defaults, error), made->dataset.name, error);
    if (status == PR_OK)
        made->hull = pr_mesh_hull(made);
    return keep_if_made(status, mesh);
}

pr_status pr_mesh_open(const char *path, pr_bytes *bytes, const pr_mesh_options *options, pr_mesh **mesh,
                       pr_error *error)
{
    pr_dataset dataset;
    *mesh = NULL;
    PR_TRY(pr_dataset_open(path, bytes, &options->reading, &dataset, error));
    return pr_mesh_from_dataset(&dataset, options, mesh, error);
}

static bool has_same_cells(const pr_dataset *a, const pr_dataset *b)
{
    if (a->shared_cells != b->shared_cells || !a->removed != !b->removed)
        return false;
    return !a->removed || memcmp(a->removed, b->removed, pr_all_cells(a).cells.count * sizeof *a->removed) == 0;
}

static pr_status borrow_skin(pr_mesh *mesh, pr_mesh *owner, pr_error *error)
{
    const size_t start = offsetof(pr_mesh, shape);
    mesh->skin_owner = pr_mesh_hold(owner);
    memcpy((char *)mesh + start, (const char *)owner + start, sizeof *mesh - start);
    mesh->dataset.cell_set = owner->dataset.cell_set;
    for (size_t i = owner->first_warning; i < owner->dataset.warnings.count; i++)
        if (!pr_keep_text(&mesh->dataset.warnings, owner->dataset.warnings.items[i]))
            return PR_FAIL_MEMORY(error);
    pr_groups_free(&mesh->dataset.groups);
    mesh->dataset.groups = (pr_groups){0};
    return pr_groups_copy(&owner->dataset.groups, &mesh->dataset.groups, error);
}

static pr_mesh_options same_options(const pr_mesh *other, pr_dataset_options reading)
{
    return (pr_mesh_options){.reading = reading,
                             .tolerance = other->tolerance,
                             .fit_use = other->fit_use,
                             .hidden = (const char *const *)other->hidden.items,
                             .hidden_count = other->hidden.count,
                             .wanted = (const char *const *)other->wanted.items,
                             .wanted_count = other->wanted.count};
}

pr_status pr_mesh_read_step(const pr_mesh *other, const pr_dataset_options *options, pr_mesh **mesh, pr_error *error)
{
    pr_dataset dataset;
    *mesh = NULL;
    PR_TRY(pr_dataset_read_step(&other->dataset, options, &dataset, error));
    if (has_same_cells(&dataset, &other->dataset)) {
        PR_TRY(start_mesh(&dataset, mesh, error));
        return keep_if_made(borrow_skin(*mesh, other->skin_owner, error), mesh);
    }
    const pr_mesh_options same = same_options(other, *options);
    return pr_mesh_from_dataset(&dataset, &same, mesh, error);
}

/* Starts a mesh that has another's dataset, with as many of its warnings. Free it even on failure. */
static pr_status borrow_dataset(pr_mesh *lender, bool holds, size_t warnings, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(start_mesh(&(pr_dataset){0}, mesh, error));
    pr_mesh *made = *mesh;
    made->lender = holds ? pr_mesh_hold(lender) : lender;
    made->holds_lender = holds;
    made->dataset = lender->dataset;
    made->dataset.groups = (pr_groups){0};
    made->dataset.warnings = (pr_strings){0};
    PR_TRY(pr_groups_copy(&lender->dataset.groups, &made->dataset.groups, error));
    return pr_strings_append(&made->dataset.warnings, &(pr_strings){lender->dataset.warnings.items, warnings, 0},
                             error);
}

static pr_status start_variant(pr_mesh *unwarped, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(keep_if_made(borrow_dataset(unwarped, true, unwarped->dataset.warnings.count, mesh, error), mesh));
    (*mesh)->unwarped = unwarped;
    return PR_OK;
}

pr_status pr_mesh_warp(pr_mesh *unwarped, const pr_field *field, double scale, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(start_variant(unwarped, mesh, error));
    return keep_if_made(pr_skin_warp(*mesh, field, scale, error), mesh);
}

static pr_status make_skin_with_beams(pr_mesh *owner, pr_mesh **mesh, pr_error *error)
{
    const pr_mesh_options options = same_options(owner, (pr_dataset_options){.threads = owner->threads});
    PR_TRY(borrow_dataset(owner, false, 0, mesh, error));
    (*mesh)->dataset.cell_set = pr_all_cells(&owner->dataset);
    PR_TRY(warn_of_incomplete_cubics(&(*mesh)->dataset, error));
    return pr_name_place(pr_skin_create(*mesh, &options, error), owner->dataset.name, error);
}

pr_status pr_mesh_show_beams(pr_mesh *plain, pr_mesh **mesh, pr_error *error)
{
    if (!pr_leaves_beams_out(&plain->dataset)) {
        *mesh = pr_mesh_hold(plain);
        return PR_OK;
    }
    pr_mesh *owner = plain->skin_owner, *known = atomic_load(&owner->with_beams), *made;
    *mesh = NULL;
    if (!known) {
        PR_TRY(keep_if_made(make_skin_with_beams(owner, &made, error), &made));
        if (atomic_compare_exchange_strong(&owner->with_beams, &known, made))
            known = made;
        else /* another thread was quicker */
            pr_mesh_free(made);
    }
    const pr_status status = borrow_dataset(plain, true, plain->file_warnings, mesh, error);
    return keep_if_made(status == PR_OK ? borrow_skin(*mesh, known, error) : status, mesh);
}

pr_status pr_mesh_hide(pr_mesh *whole, const bool *marks, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(start_variant(whole, mesh, error));
    return keep_if_made(pr_skin_hide(*mesh, marks, error), mesh);
}

static pr_status allocate_patches(size_t count, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(start_mesh(&(pr_dataset){.format = "patches"}, mesh, error));
    pr_mesh *made = *mesh;
    made->patches = pr_allocate(count, sizeof *made->patches);
    made->origins = pr_allocate(count, sizeof *made->origins);
    made->patch_count = count;
    return keep_if_made(made->patches && made->origins ? PR_OK : PR_FAIL_MEMORY(error), mesh);
}

static pr_patch_origin lone_origin(size_t number, pr_patch_kind kind)
{
    return (pr_patch_origin){.element = (int64_t)number,
                             .face_number = (uint32_t)number,
                             .cell = PR_NO_INDEX,
                             .surface_cell = PR_NO_INDEX,
                             .edges = (uint8_t)((1 << pr_edge_count(kind)) - 1)};
}

pr_status pr_mesh_from_patches(const pr_patch *patches, size_t count, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(allocate_patches(count, mesh, error));
    for (size_t i = 0; i < count; i++) {
        (*mesh)->patches[i] = patches[i];
        (*mesh)->origins[i] = lone_origin(i, patches[i].kind);
    }
    (*mesh)->hull = pr_mesh_hull(*mesh);
    return PR_OK;
}

pr_status pr_mesh_from_faces(const pr_face_list *list, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    PR_TRY(allocate_patches(list->faces.count, mesh, error));
    pr_mesh *made = *mesh;
    made->tolerance = options->tolerance;
    made->fit_use = options->fit_use;
    made->threads = options->reading.threads;
    made->dataset.name = strdup("patches");
    if (!made->dataset.name)
        return keep_if_made(PR_FAIL_MEMORY(error), mesh);
    for (size_t i = 0; i < made->patch_count; i++) {
        made->origins[i] = lone_origin(i, list->faces.items[i].kind);
        if (!pr_mesh_set_face(made, i, &list->faces.items[i]))
            return keep_if_made(PR_FAIL_MEMORY(error), mesh);
    }
    made->hull = pr_mesh_hull(made);
    return keep_if_made(pr_mesh_fit(made, made->hull, error), mesh);
}

bool pr_mesh_set_patch(pr_mesh *mesh, size_t index, const pr_bezier *patch)
{
    mesh->patches[index] = pr_without_weights(patch);
    if (patch->rational && !mesh->weights) {
        mesh->weights = pr_allocate(mesh->patch_count, 9 * sizeof *mesh->weights);
        if (!mesh->weights)
            return false;
        for (size_t i = 0; i < 9 * mesh->patch_count; i++)
            mesh->weights[i] = 1;
    }
    for (int i = 0; mesh->weights && i < pr_point_count(patch); i++)
        mesh->weights[9 * index + (size_t)i] = pr_weight(patch, i);
    return true;
}

bool pr_mesh_set_face(pr_mesh *mesh, size_t index, const pr_face *face)
{
    if (pr_face_is_patch(face)) {
        const pr_bezier patch = pr_face_as_patch(face);
        return pr_mesh_set_patch(mesh, index, &patch);
    }
    pr_true_faces *faces = &mesh->true_faces;
    if (!faces->stand_ins) {
        faces->stand_ins = pr_allocate(mesh->patch_count, sizeof *faces->stand_ins);
        if (!faces->stand_ins)
            return false;
        for (size_t i = 0; i < mesh->patch_count; i++)
            faces->stand_ins[i] = pr_tile_stand_in(PR_NO_FACE, PR_WHOLE_FACE);
    }
    faces->stand_ins[index].face = (uint32_t)faces->list.faces.count;
    return pr_face_list_add(&faces->list, face);
}

pr_box pr_mesh_hull(const pr_mesh *mesh)
{
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < mesh->patch_count; i++) {
        const pr_face *face = pr_true_face(&mesh->true_faces, i);
        if (pr_starts_face(&mesh->true_faces, i))
            box = pr_box_union(box, face ? pr_face_hull_box(face) : pr_patch_hull_box(&mesh->patches[i]));
    }
    return box;
}

pr_mesh *pr_mesh_hold(pr_mesh *mesh)
{
    mesh->holders++;
    return mesh;
}

void pr_mesh_free(pr_mesh *mesh)
{
    if (!mesh || --mesh->holders > 0)
        return;
    pr_volume_destroy(mesh->volume);
    pr_mesh_free(mesh->with_beams);
    if (mesh->skin_owner == mesh)
        pr_skin_free(mesh);
    else
        pr_mesh_free(mesh->skin_owner);
    if (mesh->lender) {
        pr_groups_free(&mesh->dataset.groups);
        pr_strings_free(&mesh->dataset.warnings);
        pr_mesh_free(mesh->holds_lender ? mesh->lender : NULL);
    } else {
        pr_dataset_free(&mesh->dataset);
    }
    free(mesh);
}

pr_vec3 pr_mesh_position(const pr_mesh *mesh, size_t patch, double u, double v)
{
    if (pr_true_face(&mesh->true_faces, patch))
        return pr_stand_in_jet(&mesh->true_faces, patch, (pr_uv){u, v}).position;
    if (!mesh->weights)
        return pr_patch_point(&mesh->patches[patch], u, v);
    const pr_bezier whole = pr_mesh_patch(mesh, patch);
    return pr_bezier_point(&whole, u, v);
}

pr_vec3 pr_mesh_geometric_normal(const pr_mesh *mesh, size_t patch, double u, double v)
{
    const pr_face *face = pr_true_face(&mesh->true_faces, patch);
    if (face)
        return pr_face_normal(face, pr_mesh_face_uv(mesh, patch, (pr_uv){u, v}));
    const pr_bezier whole = pr_mesh_patch(mesh, patch);
    return pr_bezier_normal(&whole, u, v);
}

pr_vec3 pr_mesh_normal(const pr_mesh *mesh, size_t patch, double u, double v)
{
    const pr_vec3 geometric = pr_mesh_geometric_normal(mesh, patch, u, v);
    if (!mesh->normals)
        return geometric;
    const pr_vec3 *corners = &mesh->normals[3 * patch];
    const pr_vec3 blend = pr_add_scaled(pr_add_scaled(pr_scale(corners[0], 1 - u - v), corners[1], u), corners[2], v);
    /* A normal that is missing, or lies nearly in the surface, is of no use. */
    const double agreement = pr_dot(blend, geometric);
    return fabs(agreement) > 0.1 ? pr_normalize(pr_scale(blend, agreement)) : geometric;
}

/* The same point in the surface cell, whose corners may be in another order. */
static pr_cell_point on_surface_cell(const pr_cell_set *set, const pr_patch_origin *source, pr_patch_kind kind,
                                     pr_uv at)
{
    const pr_vec3 *corners = pr_type_of(set, source->surface_cell)->node_positions;
    const double both = kind == PR_QUAD ? at.u * at.v : 0;
    const double weights[4] = {1 - at.u - at.v + both, at.u - both, both, at.v - both};
    pr_cell_point point = {.cell = source->surface_cell};
    for (int k = 0; k < 4; k++)
        point.xi = pr_add_scaled(point.xi, corners[source->surface_corners >> 2 * k & 3], weights[k]);
    return point;
}

pr_scalar_jet pr_mesh_value(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, pr_uv at,
                            pr_cell_point *point)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    const pr_patch_origin *source = &mesh->origins[patch];
    at = pr_mesh_face_uv(mesh, patch, at);
    *point = (pr_cell_point){source->cell,
                             pr_face_position(pr_type_of(set, source->cell), source->face, source->flipped, at)};
    const pr_scalar_jet inner = pr_quantity_at(set, quantity, *point);
    if (source->surface_cell == PR_NO_INDEX || (quantity->field->location == PR_FIELD_POINT && !isnan(inner.value)))
        return inner;
    const pr_cell_point on_surface = on_surface_cell(set, source, mesh->patches[patch].kind, at);
    const pr_scalar_jet own = pr_quantity_at(set, quantity, on_surface);
    *point = isnan(own.value) ? *point : on_surface;
    return isnan(own.value) ? inner : own;
}

void pr_visit_shown_values(const pr_mesh *mesh, const pr_quantity *quantity, pr_value_visitor *visit, void *context)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    const pr_field *field = quantity->field;
    /* A node is in many cells. Without the memory to tell, it is only visited more often. */
    bool *seen = field->location == PR_FIELD_POINT ? pr_allocate_zeroed(set->nodes.count, sizeof *seen) : NULL;
    for (uint32_t cell = 0; cell < set->cells.count; cell++) {
        const pr_element *element = &pr_type_of(set, cell)->element;
        /* Where another mesh is drawn in place of the field's own, its nodes may miss the extremes. */
        const bool is_original = field->origins.count > 0 && pr_origin_in(set, field, cell) == PR_FROM_FILE &&
                                 !(mesh->cell_states[cell] & PR_CELL_HIDDEN);
        if (!pr_cell_is_shown(mesh, cell) && !is_original)
            continue;
        if (!seen || element->bezier) {
            pr_visit_node_values(set, quantity, cell, -1, visit, context);
            continue;
        }
        for (const uint32_t *node = pr_nodes_of(set, cell); node < pr_nodes_of(set, cell) + element->node_count; node++)
            if (*node != PR_NO_INDEX && !seen[*node]) {
                seen[*node] = true;
                visit(context, pr_quantity_of_row(quantity, &field->values[*node * field->components]));
            }
    }
    free(seen);
}
