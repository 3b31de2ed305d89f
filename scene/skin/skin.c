#include "scene/skin/skin.h"

#include "lib/patch/integrate.h"
#include "lib/query/solid/closure.h"
#include "scene/dataset/coincidence.h"
#include "scene/skin/face_shape.h"
#include "scene/skin/surface.h"
#include "scene/skin/swept_shape.h"

/* How far to go in joining cells that share no nodes. */
typedef enum { BY_NUMBER, BY_POSITION, WITH_HANGING_FACES } joining;

/* One attempt at a skin. */
typedef struct {
    pr_mesh *mesh;
    const pr_field *warp; /* or NULL */
    double scale;
    bool warns;
    joining joined; /* as far as it was of any use */
    pr_error *error;
} skin_attempt;

static void drop_patches(pr_mesh *mesh)
{
    pr_cell_set_free(&mesh->shape, &mesh->dataset.cell_set);
    free(mesh->patches);
    free(mesh->weights);
    free(mesh->origins);
    free(mesh->texture);
    free(mesh->normals);
    pr_true_faces_free(&mesh->true_faces);
    mesh->patches = NULL;
    mesh->weights = NULL;
    mesh->origins = NULL;
    mesh->texture = NULL;
    mesh->normals = NULL;
    mesh->patch_count = 0;
}

void pr_skin_free(pr_mesh *mesh)
{
    drop_patches(mesh);
    free(mesh->cell_states);
    free(mesh->faces.items);
    pr_strings_free(&mesh->hidden);
    pr_strings_free(&mesh->wanted);
}

/* A warp changes which faces these are only if it gives each cell nodes of its own. */
static pr_status find_faces_by_number(pr_mesh *mesh, bool is_warped, pr_boundary *boundary, pr_error *error)
{
    if (mesh->shape.connectivity.items != mesh->dataset.cell_set.connectivity.items)
        return pr_boundary_find(mesh, false, boundary, error);
    const pr_boundary *faces = is_warped && mesh->faces.count == 0 ? &mesh->unwarped->faces : &mesh->faces;
    return PR_APPEND(boundary, faces->items, faces->count) ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status find_faces(skin_attempt *attempt, joining most, pr_boundary *boundary)
{
    pr_mesh *mesh = attempt->mesh;
    pr_error *error = attempt->error;
    bool changed = false;
    attempt->joined = BY_NUMBER;
    PR_TRY(find_faces_by_number(mesh, attempt->warp != NULL, boundary, error));
    if (boundary->count == 0)
        return PR_OK;
    if (most >= BY_POSITION)
        PR_TRY(pr_weld_nodes(mesh, boundary, &changed, error));
    if (changed) {
        attempt->joined = BY_POSITION;
        PR_TRY(pr_boundary_find(mesh, true, boundary, error));
    }
    PR_TRY(pr_boundary_inspect(mesh, attempt->warns && !attempt->warp, boundary, error));
    const size_t count = boundary->count;
    if (most >= WITH_HANGING_FACES) {
        PR_TRY(pr_drop_split_faces(&mesh->shape, boundary, error));
        PR_TRY(pr_drop_hanging_faces(mesh, boundary, error));
    }
    if (boundary->count < count)
        attempt->joined = WITH_HANGING_FACES;
    return PR_OK;
}

/* Joining cells closes whatever gaps their file leaves between them, which are no part of any face. */
static double area_of_gaps(const pr_mesh *mesh, const pr_boundary *boundary)
{
    const pr_cell_set *given = &mesh->dataset.cell_set;
    double area = 0;
    for (size_t i = 0; i < boundary->count && mesh->shape.nodes.items != given->nodes.items; i++) {
        const pr_boundary_face *face = &boundary->items[i];
        const pr_bezier joined = pr_cell_face_patch(&mesh->shape, face->cell, face->face);
        const pr_bezier apart = pr_cell_face_patch(given, face->cell, face->face);
        bool moved = false;
        for (int k = 0; k < pr_point_count(&joined); k++)
            moved |= !pr_equal(joined.points[k], apart.points[k]);
        if (moved)
            area += pr_patch_content(&joined).area - pr_patch_content(&apart).area;
    }
    return area;
}

static pr_status refuse_empty(const pr_mesh *mesh, pr_error *error)
{
    bool hides = false;
    for (size_t cell = 0; cell < mesh->shape.cells.count; cell++)
        hides |= mesh->cell_states[cell] & PR_CELL_HIDDEN;
    return PR_FAIL(error, PR_BAD_INPUT, "%s, so there is nothing to draw",
                   hides ? "every face is hidden" : "its cells have no boundary");
}

static pr_status make_patches(skin_attempt *attempt, joining most, pr_swept_shape *swept, pr_boundary *boundary)
{
    pr_mesh *mesh = attempt->mesh;
    if (attempt->warp)
        PR_TRY(pr_displace_shape(mesh, attempt->warp, attempt->scale, attempt->warns, attempt->error));
    if (!pr_sweep_shape(mesh, swept) || !pr_raise_bulging_shape(mesh))
        return PR_FAIL_MEMORY(attempt->error);
    const bool is_as_given = mesh->shape.nodes.items == mesh->dataset.cell_set.nodes.items;
    PR_TRY(find_faces(attempt, most, boundary));
    mesh->gap_area = is_as_given ? area_of_gaps(mesh, boundary) : 0;
    if (!pr_add_swept_shape(swept, boundary))
        return PR_FAIL_MEMORY(attempt->error);
    return boundary->count > 0 ? pr_make_patches(mesh, boundary, attempt->error) : refuse_empty(mesh, attempt->error);
}

static pr_status build(skin_attempt *attempt, joining most)
{
    pr_swept_shape swept = {0};
    pr_boundary boundary = {0};
    drop_patches(attempt->mesh);
    const pr_status status = make_patches(attempt, most, &swept, &boundary);
    pr_swept_shape_free(&swept);
    free(boundary.items);
    attempt->warns = false;
    return status;
}

static pr_status examine(const pr_mesh *mesh, bool *closed, pr_error *error)
{
    pr_closure closure = {.hull = pr_mesh_hull(mesh),
                          .faces = &mesh->true_faces,
                          .shells = pr_allocate(mesh->patch_count, sizeof *closure.shells)};
    const bool done =
        closure.shells && pr_closure_examine(mesh->patches, mesh->weights, (uint32_t)mesh->patch_count, &closure);
    free(closure.shells);
    *closed = closure.state == PR_CLOSED;
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

static bool is_all_volume_faces(const pr_mesh *mesh)
{
    for (size_t i = 0; i < mesh->patch_count; i++)
        if (!pr_is_volume_cell(&mesh->shape, mesh->origins[i].cell))
            return false;
    return true;
}

/* Walls are better than cracks: if taking them out opens a skin that was closed, they go back in. */
static pr_status make_skin(skin_attempt *attempt)
{
    pr_mesh *mesh = attempt->mesh;
    PR_TRY(build(attempt, WITH_HANGING_FACES));
    if (attempt->joined == BY_NUMBER || !is_all_volume_faces(mesh))
        return PR_OK;
    bool closed;
    PR_TRY(examine(mesh, &closed, attempt->error));
    if (closed)
        return PR_OK;
    while (!closed && attempt->joined != BY_NUMBER) {
        PR_TRY(build(attempt, attempt->joined - 1));
        PR_TRY(examine(mesh, &closed, attempt->error));
    }
    if (!closed)
        return build(attempt, WITH_HANGING_FACES);
    return pr_dataset_warn(&mesh->dataset, attempt->error,
                           "some cells that share no nodes don't fit each other, so the walls between them are kept");
}

static pr_status mark_groups(pr_mesh *mesh, const char *const *names, size_t count, uint8_t state, pr_error *error)
{
    if (count == 0)
        return PR_OK;
    for (size_t i = 0; i < count; i++)
        if (!pr_keep_text(state == PR_CELL_HIDDEN ? &mesh->hidden : &mesh->wanted, names[i]))
            return PR_FAIL_MEMORY(error);
    bool *lists;
    const pr_status status =
        pr_groups_select(&mesh->dataset.groups, names, count, state == PR_CELL_HIDDEN, &lists, error);
    for (size_t i = 0; status == PR_OK && i < mesh->shape.cells.count; i++)
        if (lists[mesh->shape.cells.items[i].groups])
            mesh->cell_states[i] |= state;
    free(lists);
    return status;
}

/* Marks the cells that others stand in for, and finds the faces of the rest. `warp` may be NULL. */
static pr_status choose_cells(pr_mesh *mesh, const pr_field *warp, pr_error *error)
{
    for (size_t i = 0; warp && i < mesh->shape.cells.count; i++)
        mesh->cell_states[i] &= (uint8_t) ~(PR_CELL_REPEAT | PR_CELL_PROBED);
    mesh->shape = pr_file_cells(&mesh->dataset);
    for (size_t i = 0; i < mesh->dataset.repeats.count; i++)
        mesh->cell_states[mesh->dataset.repeats.items[i].repeat] |= PR_CELL_REPEAT;
    if (!pr_choose_meshes(&mesh->shape, warp, PR_CELL_HIDDEN, PR_CELL_REPEAT, mesh->cell_states))
        return PR_FAIL_MEMORY(error);
    if (pr_has_parts(&mesh->dataset))
        pr_mark_swept_cells(mesh);
    return pr_boundary_find(mesh, false, &mesh->faces, error);
}

/* Beams are left out until they are asked for, unless there is nothing else to show. */
static pr_status choose_sweeps(pr_mesh *mesh, pr_error *error)
{
    pr_dataset *dataset = &mesh->dataset;
    const pr_sweeps *sweeps = dataset->sweeps;
    size_t cell = 0;
    while (cell < sweeps->of_file.cells && mesh->cell_states[cell] & PR_CELL_HIDDEN)
        cell++;
    if (sweeps->is_always_shown || cell == sweeps->of_file.cells)
        dataset->cell_set = pr_all_cells(dataset);
    for (size_t i = 0; i < sweeps->warnings.count && pr_has_parts(dataset); i++)
        PR_TRY(pr_dataset_warn(dataset, error, "%s", sweeps->warnings.items[i]));
    if (!pr_has_parts(dataset) && sweeps->beams.count > sweeps->line_beams)
        PR_TRY(pr_dataset_warn(dataset, error,
                               "pipes, boxes and round beams are measured as the solid bars that CalculiX wrote; "
                               "--beams gives them their true sections"));
    if (pr_has_parts(dataset) || sweeps->line_beams == 0)
        return PR_OK;
    return pr_dataset_warn(dataset, error,
                           "%zu %s not drawn or measured without --beams, which pictures and probes imply",
                           sweeps->line_beams, sweeps->line_beams == 1 ? "line element is" : "line elements are");
}

pr_status pr_skin_create(pr_mesh *mesh, const pr_mesh_options *options, pr_error *error)
{
    mesh->shape = pr_all_cells(&mesh->dataset);
    mesh->tolerance = options->tolerance;
    mesh->fit_use = options->fit_use;
    mesh->threads = options->reading.threads;
    mesh->cell_states = pr_allocate_zeroed(mesh->shape.cells.count, sizeof *mesh->cell_states);
    if (!mesh->cell_states)
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; mesh->dataset.removed && i < mesh->shape.cells.count; i++)
        mesh->cell_states[i] |= mesh->dataset.removed[i] ? PR_CELL_HIDDEN : 0;
    PR_TRY(mark_groups(mesh, options->hidden, options->hidden_count, PR_CELL_HIDDEN, error));
    PR_TRY(mark_groups(mesh, options->wanted, options->wanted_count, PR_CELL_WANTED, error));
    if (mesh->dataset.sweeps)
        PR_TRY(choose_sweeps(mesh, error));
    PR_TRY(choose_cells(mesh, NULL, error));
    return make_skin(&(skin_attempt){.mesh = mesh, .warns = true, .error = error});
}

static pr_status inherit_choices(pr_mesh *mesh, pr_error *error)
{
    const pr_mesh *unwarped = mesh->unwarped;
    mesh->shape = mesh->dataset.cell_set;
    mesh->tolerance = unwarped->tolerance;
    mesh->fit_use = unwarped->fit_use;
    mesh->threads = unwarped->threads;
    mesh->cell_states = pr_allocate(mesh->shape.cells.count, sizeof *mesh->cell_states);
    if (!mesh->cell_states)
        return PR_FAIL_MEMORY(error);
    memcpy(mesh->cell_states, unwarped->cell_states, mesh->shape.cells.count * sizeof *mesh->cell_states);
    return PR_OK;
}

pr_status pr_skin_hide(pr_mesh *mesh, const bool *marks, pr_error *error)
{
    PR_TRY(inherit_choices(mesh, error));
    for (size_t i = 0; i < mesh->shape.cells.count; i++)
        mesh->cell_states[i] |= marks[i] ? PR_CELL_HIDDEN : 0;
    mesh->shape = pr_file_cells(&mesh->dataset);
    bool shows_parts = false;
    for (size_t i = mesh->shape.cells.count; i < mesh->dataset.cell_set.cells.count; i++)
        shows_parts |= pr_cell_is_shown(mesh, (uint32_t)i);
    PR_TRY(pr_boundary_find(mesh, false, &mesh->faces, error));
    mesh->shape = mesh->dataset.cell_set;
    return mesh->faces.count > 0 || shows_parts ? make_skin(&(skin_attempt){.mesh = mesh, .error = error}) : PR_OK;
}

pr_status pr_skin_warp(pr_mesh *mesh, const pr_field *field, double scale, pr_error *error)
{
    PR_TRY(inherit_choices(mesh, error));
    if (mesh->shape.coincidence)
        PR_TRY(choose_cells(mesh, field, error));
    return make_skin(&(skin_attempt){.mesh = mesh, .warp = field, .scale = scale, .warns = true, .error = error});
}
