#include "scene/world/state.h"

#include <stdlib.h>

#include "lib/base/transform.h"
#include "scene/description/assemble.h"
#include "scene/description/extent.h"
#include "scene/description/fields.h"
#include "scene/description/step_name.h"
#include "scene/interior/planes.h"
#include "scene/skin/trims.h"
#include "scene/world/threshold.h"
#include "scene/world/warp.h"

/* Fills a zeroed scene, but for its meshes and objects. */
static pr_status copy_scene(const pr_scene *from, pr_scene *scene, pr_error *error)
{
    memcpy(scene, from, offsetof(pr_scene, meshes));
    scene->file_steps = pr_allocate(from->meshes.count, sizeof *scene->file_steps);
    if (!scene->file_steps || !PR_APPEND(&scene->solids, from->solids.items, from->solids.count) ||
        !PR_APPEND(&scene->cuts, from->cuts.items, from->cuts.count))
        return PR_FAIL_MEMORY(error);
    return pr_strings_append(&scene->warnings, &from->warnings, error);
}

static pr_status spoil_timed_fields(const pr_scene *scene, pr_dataset *dataset, pr_error *error)
{
    for (size_t i = 0; i < dataset->fields.count; i++)
        if (dataset->fields.items[i].step_count > 1)
            PR_TRY(pr_field_spoil(&dataset->fields.items[i], error,
                                  "it has no step %u, at time %g; in %s its times are from %g to %g",
                                  scene->settings.step, scene->time, dataset->name, dataset->times.items[0],
                                  dataset->times.items[dataset->times.count - 1]));
    return PR_OK;
}

/* Reads one of the source's meshes at the state's step, unless the source or `previous` has it so. */
static pr_status take_mesh(pr_state *state, size_t index, const pr_state *previous, pr_error *error)
{
    const pr_scene *opened = state->source->scene;
    const pr_file_step wanted = state->scene.file_steps[index] =
        pr_timeline_file_step(&state->source->timeline, opened, index, state->scene.settings.step);
    const pr_file_step *had = previous ? &previous->scene.file_steps[index] : NULL;
    pr_mesh *first = opened->meshes.items[index], *latest = previous ? previous->unwarped[index] : first;
    const pr_dataset_options reading = pr_reading_at(opened, wanted.step);
    pr_mesh **mesh = &state->unwarped[index];
    if (had && had->step == wanted.step && !had->is_out_of_range && !wanted.is_out_of_range)
        *mesh = pr_mesh_hold(latest);
    else if (first->dataset.times.count <= 1 || (wanted.step == opened->settings.step && !wanted.is_out_of_range))
        *mesh = pr_mesh_hold(first);
    else
        PR_TRY(pr_mesh_read_step(latest, &reading, mesh, error));
    return wanted.is_out_of_range ? spoil_timed_fields(&state->scene, &(*mesh)->dataset, error) : PR_OK;
}

/* Another step may have other groups, so their materials go by name. */
static pr_status take_object(pr_scene *scene, const pr_scene *opened, uint32_t index, pr_error *error)
{
    const pr_object *given = &opened->objects.items[index];
    if (!PR_PUSH(&scene->objects, *given))
        return PR_FAIL_MEMORY(error);
    if (!given->group_materials)
        return PR_OK;
    const pr_strings *names = &pr_scene_mesh(opened, index)->dataset.groups.names;
    const pr_groups *groups = &pr_scene_mesh(scene, index)->dataset.groups;
    uint32_t *materials = scene->objects.items[index].group_materials = pr_no_group_materials(groups);
    uint32_t group;
    for (size_t i = 0; materials && i < names->count; i++)
        if (given->group_materials[i] != PR_NO_MATERIAL &&
            pr_groups_find(groups, names->items[i], &group, NULL) == PR_OK)
            materials[group] = given->group_materials[i];
    return materials ? PR_OK : PR_FAIL_MEMORY(error);
}

static bool wants_beams(const pr_settings *settings)
{
    return settings->beams || settings->implies_beams;
}

static pr_status show_mesh(pr_scene *scene, pr_mesh *plain, pr_error *error)
{
    uint32_t number;
    pr_mesh *mesh = wants_beams(&scene->settings) ? NULL : pr_mesh_hold(plain);
    PR_TRY(mesh ? PR_OK : pr_mesh_show_beams(plain, &mesh, error));
    return pr_scene_add_mesh(scene, mesh, &number, error);
}

static pr_status take_step(pr_state *state, const pr_state *previous, pr_error *error)
{
    const pr_scene *opened = state->source->scene;
    pr_scene *scene = &state->scene;
    /* With one step, a later one only matters once a field is used. */
    if (scene->step_count > 1)
        PR_TRY(pr_name_place(pr_scene_check_step(scene, error), scene->step_place, error));
    scene->time = pr_timeline_time(&state->source->timeline, scene->settings.step);
    state->unwarped = pr_allocate_zeroed(opened->meshes.count, sizeof(pr_mesh *));
    if (!state->unwarped)
        return PR_FAIL_MEMORY(error);
    bool has_beams = false;
    for (size_t i = 0; i < opened->meshes.count; i++) {
        PR_TRY(pr_scene_go_on(scene, error));
        PR_TRY(take_mesh(state, i, previous, error));
        PR_TRY(show_mesh(scene, state->unwarped[i], error));
        has_beams |= state->unwarped[i]->dataset.sweeps != NULL;
    }
    if (scene->settings.beams && !has_beams)
        PR_TRY(pr_scene_warn(scene, &scene->warnings, error, "--beams has no effect, since no line element is a beam"));
    for (uint32_t i = 0; i < opened->objects.count; i++)
        PR_TRY(take_object(scene, opened, i, error));
    return PR_OK;
}

static bool is_same_warp(const pr_warp *a, const pr_warp *b)
{
    if (!a->name || !b->name)
        return a->name == b->name;
    return strcmp(a->name, b->name) == 0 && a->automatic == b->automatic && (a->automatic || a->scale == b->scale);
}

static bool has_same_patches(const pr_state *a, const pr_state *b)
{
    for (size_t i = 0; i < a->source->scene->meshes.count; i++)
        if (a->scene.meshes.items[i]->patches != b->scene.meshes.items[i]->patches)
            return false;
    return true;
}

static pr_status add_square(pr_scene *scene, uint32_t *number, pr_error *error)
{
    pr_patch square = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            square.points[3 * i + j] = pr_vec(i - 1, j - 1, 0);
    pr_mesh *mesh;
    PR_TRY(pr_mesh_from_patches(&square, 1, &mesh, error));
    return pr_scene_add_mesh(scene, mesh, number, error);
}

static pr_transform place_square(const pr_scene *scene, const pr_box *hulls, const pr_clip_plane *cut)
{
    pr_box box = pr_box_empty();
    for (uint32_t i = cut->first_object; i < cut->end_object; i++) {
        const pr_object *object = &scene->objects.items[i];
        if (!pr_box_is_empty(hulls[object->mesh]))
            box = pr_box_union(box, pr_transform_box(&object->transform, hulls[object->mesh]));
    }
    if (pr_box_is_empty(box) || pr_box_diagonal(box) == 0)
        box = pr_box_pad((pr_box){cut->plane.point, cut->plane.point}, 1);
    const double radius = 0.51 * pr_box_diagonal(box);
    const pr_vec3 centre = pr_box_centre(box), z = pr_scale(cut->plane.normal, radius);
    pr_vec3 x, y;
    pr_complete_basis(cut->plane.normal, &x, &y);
    x = pr_scale(x, radius);
    y = pr_scale(y, radius);
    /* Moving within the plane, and not toward it, leaves a plane that is square to an axis exactly where it was. */
    const pr_vec3 offset = pr_sub(centre, cut->plane.point);
    const pr_vec3 along = pr_add_scaled(offset, cut->plane.normal, -pr_dot(offset, cut->plane.normal));
    return (pr_transform){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, pr_add(cut->plane.point, along)};
}

/* A scene's own plane is repeated for each of its objects, and judging it takes a pass over them all. */
static bool is_repeated(const pr_scene *scene, const pr_clip_plane *cut)
{
    const pr_clip_plane *other = scene->cuts.items;
    while (other < cut &&
           !(pr_equal(other->plane.point, cut->plane.point) && pr_equal(other->plane.normal, cut->plane.normal)))
        other++;
    return other < cut;
}

/* Adds an object for each of the scene's cuts: a square in its plane, wider than what it cuts. Call it once, when the
 * meshes have their final shape. */
static pr_status add_caps(pr_scene *scene, pr_error *error)
{
    if (scene->cuts.count == 0)
        return PR_OK;
    const pr_vec3 centre = pr_scene_centre(scene);
    for (pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++) {
        cut->plane.point = cut->plane.through_centre ? centre : cut->plane.point;
        if (!is_repeated(scene, cut))
            PR_TRY(pr_warn_of_plane(scene, &cut->plane, false, &scene->warnings, error));
    }
    for (pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++) {
        pr_plane *plane = &cut->plane;
        /* A plane that runs through rounded nodes goes behind them all, or it would leave shreds of what it cuts. */
        const double behind = pr_find_scatter(scene, plane, cut->first_object, cut->end_object).behind;
        plane->point = pr_add_scaled(plane->point, plane->normal, -2 * behind);
    }
    uint32_t square;
    PR_TRY(add_square(scene, &square, error));
    pr_box *hulls = pr_allocate(scene->meshes.count, sizeof *hulls);
    bool done = hulls != NULL;
    for (size_t i = 0; done && i < scene->meshes.count; i++)
        hulls[i] = pr_mesh_hull(scene->meshes.items[i]);
    for (size_t i = 0; done && i < scene->cuts.count; i++) {
        const pr_clip_plane *cut = &scene->cuts.items[i];
        const pr_object cap = {
            .mesh = square, .transform = place_square(scene, hulls, cut), .material = cut->material, .in_solid = true};
        scene->solids.items[cut->node].value = (uint32_t)scene->objects.count;
        done = PR_PUSH(&scene->objects, cap);
    }
    free(hulls);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status fill(pr_state *state, const pr_settings *settings, const pr_state *previous, pr_error *error)
{
    pr_scene *scene = &state->scene;
    PR_TRY(copy_scene(state->source->scene, scene, error));
    scene->settings.step = settings->step;
    scene->settings.beams = settings->beams;
    scene->settings.implies_beams = settings->implies_beams;
    PR_TRY(pr_copy_quantity_settings(&settings->quantities, &scene->strings, &scene->settings.quantities, error));
    PR_TRY(take_step(state, previous, error));
    PR_TRY(pr_scene_threshold(scene, &settings->threshold, error));
    PR_TRY(pr_scene_warp(scene, &settings->warp, error));
    for (size_t i = 0; i < scene->meshes.count; i++)
        PR_TRY(pr_strings_append(&scene->warnings, &scene->meshes.items[i]->dataset.warnings, error));
    if (previous && has_same_patches(state, previous)) {
        state->same_patches = previous->same_patches;
        state->same_patches->holders++;
    }
    PR_TRY(pr_warn_of_last_mode(scene, &scene->warnings, error));
    return add_caps(scene, error);
}

static pr_status create(pr_source *source, const pr_settings *settings, const pr_state *previous, pr_state **state,
                        pr_error *error)
{
    pr_state *made = *state = pr_allocate(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    source->holders++;
    *made = (pr_state){.holders = 1,
                       .source = source,
                       .prober = PR_LAZY_START,
                       .summary = PR_LAZY_START,
                       .with_beams = PR_LAZY_START,
                       .same_patches = made,
                       .geometry = PR_LAZY_START,
                       .shading = PR_LAZY_START};
    const pr_status status = fill(made, settings, previous, error);
    if (status != PR_OK) {
        pr_state_release(made);
        *state = NULL;
    }
    return status;
}

static bool can_leave_beams_out(const pr_state *state)
{
    bool can = false;
    for (size_t i = 0; i < state->source->scene->meshes.count; i++)
        can |= pr_leaves_beams_out(&state->unwarped[i]->dataset);
    return can;
}

static pr_status create_with_beams(void *owner, void *part, pr_error *error)
{
    const pr_state *state = owner;
    pr_settings settings = state->scene.settings;
    settings.implies_beams = true;
    return create(state->source, &settings, state, part, error);
}

static void release_with_beams(void *part)
{
    pr_state_release(*(pr_state **)part);
}

/* What it gives lasts as long as `state`. */
static pr_status find_with_beams(pr_state *state, pr_state **found, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_state *), create_with_beams, release_with_beams};
    const bool has_them = wants_beams(&state->scene.settings) || !can_leave_beams_out(state);
    PR_TRY(has_them ? PR_OK : pr_lazy_make(&state->with_beams, &kind, state, error));
    *found = has_them ? state : *(pr_state **)state->with_beams.part;
    return PR_OK;
}

pr_status pr_state_create(pr_source *source, const pr_settings *settings, pr_state *previous, pr_state **state,
                          pr_error *error)
{
    const bool is_same = previous && previous->scene.settings.step == settings->step &&
                         pr_same_quantity_settings(&previous->scene.settings.quantities, &settings->quantities) &&
                         pr_same_threshold(&previous->scene.settings.threshold, &settings->threshold) &&
                         is_same_warp(&previous->scene.settings.warp, &settings->warp);
    if (!is_same || (wants_beams(&previous->scene.settings) && !wants_beams(settings) && can_leave_beams_out(previous)))
        return create(source, settings, previous, state, error);
    *state = NULL;
    PR_TRY(wants_beams(settings) ? find_with_beams(previous, &previous, error) : PR_OK);
    previous->holders++;
    *state = previous;
    return PR_OK;
}

pr_status pr_state_load(const pr_source_input *input, const pr_read_options *options, pr_state **state, pr_error *error)
{
    pr_source *source;
    *state = NULL;
    PR_TRY(pr_source_open(input, options, &source, error));
    const pr_status status = pr_state_create(source, &source->scene->settings, NULL, state, error);
    pr_source_release(source);
    return status;
}

void pr_state_release(pr_state *state)
{
    if (!state || --state->holders > 0)
        return;
    pr_lazy_free(&state->shading);
    pr_lazy_free(&state->geometry);
    pr_lazy_free(&state->summary);
    pr_lazy_free(&state->prober);
    pr_lazy_free(&state->with_beams);
    for (size_t i = 0; state->unwarped && i < state->source->scene->meshes.count; i++)
        pr_mesh_free(state->unwarped[i]);
    free(state->unwarped);
    pr_scene_free_state(&state->scene);
    if (state->same_patches != state)
        pr_state_release(state->same_patches);
    pr_source_release(state->source);
    free(state);
}

static pr_status list_dataset_files(const pr_dataset *dataset, pr_strings *paths, pr_error *error)
{
    const size_t first = paths->count;
    PR_TRY(pr_strings_append(paths, &dataset->files, error));
    for (size_t k = 0; k < dataset->fields.count; k++) {
        const pr_field *field = &dataset->fields.items[k];
        for (size_t i = 0; field->is_read && i < field->files.count; i++) {
            const pr_strings listed = {paths->items + first, paths->count - first, 0};
            if (!pr_strings_have(&listed, field->files.items[i]) && !pr_keep_text(paths, field->files.items[i]))
                return PR_FAIL_MEMORY(error);
        }
    }
    return PR_OK;
}

pr_status pr_state_list_files(const pr_state *state, pr_strings *paths, pr_error *error)
{
    PR_TRY(pr_strings_append(paths, &state->source->scene->files, error));
    for (size_t i = 0; i < state->scene.meshes.count; i++)
        PR_TRY(list_dataset_files(&state->scene.meshes.items[i]->dataset, paths, error));
    return PR_OK;
}

static pr_status commit_geometry(void *owner, void *part, pr_error *error)
{
    const pr_state *state = owner;
    const pr_scene *scene = &state->scene;
    PR_TRY(pr_scene_go_on(scene, error));
    PR_TRY(pr_geometry_create(part, error));
    pr_geometry *geometry = *(pr_geometry **)part;
    for (size_t i = 0; i < scene->meshes.count; i++)
        PR_TRY(pr_geometry_add_skin(geometry, scene->meshes.items[i], error));
    for (size_t i = 0; i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        PR_TRY(pr_geometry_add_object(geometry, object->mesh, &object->transform, NULL, error));
    }
    PR_TRY(pr_geometry_commit(geometry, &state->source->commit, error));
    return pr_geometry_set_solids(geometry, scene->solids.items, scene->solids.count, error);
}

static void destroy_geometry(void *part)
{
    pr_geometry_destroy(*(pr_geometry **)part);
}

pr_status pr_state_geometry(pr_state *state, const pr_geometry **geometry, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_geometry *), commit_geometry, destroy_geometry};
    pr_state *owner = state->same_patches;
    const pr_status status = pr_lazy_make(&owner->geometry, &kind, owner, error);
    *geometry = status == PR_OK ? *(pr_geometry **)owner->geometry.part : NULL;
    return status == PR_BAD_INPUT ? pr_name_place(status, state->scene.name, error) : status;
}

static pr_status create_prober(void *owner, void *part, pr_error *error)
{
    return pr_prober_create(&((pr_state *)owner)->scene, PR_CELLS_WITH_FIELDS, part, error);
}

static void free_prober(void *part)
{
    pr_prober_free(part);
}

pr_status pr_state_prober(pr_state *state, const pr_prober **prober, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_prober), create_prober, free_prober};
    PR_TRY(find_with_beams(state, &state, error));
    PR_TRY(pr_name_place(pr_lazy_make(&state->prober, &kind, state, error), state->scene.name, error));
    *prober = state->prober.part;
    return PR_OK;
}
