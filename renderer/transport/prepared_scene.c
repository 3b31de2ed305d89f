#include "renderer/transport/prepared_scene.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "renderer/transport/cutouts.h"
#include "scene/description/extent.h"

static pr_box placed_hull(const pr_geometry *geometry, uint32_t object)
{
    return pr_transform_box(&geometry->objects.items[object].transform, pr_object_patches(geometry, object)->hull);
}

/* Only an object that lies along two of its own axes is taken to be flat, since that can be told exactly. */
static bool is_flat(const pr_geometry *geometry, uint32_t object)
{
    const pr_box hull = pr_object_patches(geometry, object)->hull;
    return hull.min.x == hull.max.x || hull.min.y == hull.max.y || hull.min.z == hull.max.z;
}

static pr_floor find_floor(const pr_geometry *geometry)
{
    pr_floor found = {PR_NO_OBJECT, pr_box_empty()};
    double largest = 0;
    for (uint32_t object = 0; object < geometry->objects.count; object++) {
        if (pr_object_patches(geometry, object)->count == 0) /* it may show something that has no patches */
            return (pr_floor){PR_NO_OBJECT, pr_box_empty()};
        if (is_flat(geometry, object) && pr_box_diagonal(placed_hull(geometry, object)) > largest) {
            largest = pr_box_diagonal(placed_hull(geometry, object));
            found.object = object;
        }
    }
    for (uint32_t object = 0; object < geometry->objects.count; object++)
        if (object != found.object)
            found.others = pr_box_union(found.others, placed_hull(geometry, object));
    if (pr_box_is_empty(found.others) || !(pr_box_diagonal(found.others) > 0))
        found.object = PR_NO_OBJECT;
    return found;
}

static pr_box box_to_frame(pr_box box)
{
    if (pr_box_is_empty(box))
        return (pr_box){{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    return pr_box_diagonal(box) > 0 ? box : pr_box_pad(box, 0.5 + 1e-6 * pr_max_norm(box.max));
}

static pr_status prepare_materials(pr_prepared_scene *prepared, pr_error *error)
{
    const size_t count = prepared->scene->materials.count;
    prepared->finishes = pr_allocate_zeroed(count, sizeof *prepared->finishes);
    if (!prepared->finishes)
        return PR_FAIL_MEMORY(error);
    prepared->finish_count = count;
    prepared->field_finish = pr_finish_of(&(pr_material){.kind = PR_PLASTIC, .roughness = 0.3, .ior = 1.18});
    for (size_t i = 0; i < count; i++) {
        prepared->finishes[i] = pr_finish_of(&prepared->scene->materials.items[i]);
        if (!pr_finish_tabulate(&prepared->finishes[i]))
            return PR_FAIL_MEMORY(error);
    }
    return pr_media_create(prepared->scene, prepared->geometry, &prepared->media, error);
}

static pr_status read_images(void *owner, void *part, pr_error *error)
{
    const pr_scene *scene = ((const pr_source *)owner)->scene;
    pr_scene_images *images = part;
    PR_TRY(pr_texture_images_read(scene, &images->textures, error));
    if (scene->background.kind != PR_BACKGROUND_IMAGE)
        return PR_OK;
    return pr_environment_create(&scene->background, &images->environment, error);
}

static void free_images(void *part)
{
    pr_scene_images *images = part;
    pr_texture_images_free(&images->textures);
    pr_environment_free(&images->environment);
}

/* Fills in all that doesn't depend on the cutaway. */
static pr_status prepare_shading(void *owner, void *part, pr_error *error)
{
    static const pr_lazy_kind images = {sizeof(pr_scene_images), read_images, free_images};
    pr_state *state = owner;
    pr_prepared_scene *prepared = part;
    prepared->scene = &state->scene;
    PR_TRY(pr_state_geometry(state, &prepared->geometry, error));
    PR_TRY(pr_lazy_make(&state->source->images, &images, state->source, error));
    prepared->images = *(const pr_scene_images *)state->source->images.part;
    prepared->floor = find_floor(prepared->geometry);
    PR_TRY(prepare_materials(prepared, error));
    PR_TRY(pr_smoothing_create(prepared->scene, &prepared->smoothing, error));
    return pr_lighting_create(prepared->scene, prepared->geometry, &prepared->images, &prepared->lighting, error);
}

static void free_shading(void *part)
{
    pr_prepared_scene *prepared = part;
    for (size_t i = 0; i < prepared->finish_count; i++)
        pr_finish_free(&prepared->finishes[i]);
    free(prepared->finishes);
    pr_media_free(&prepared->media);
    pr_smoothing_free(&prepared->smoothing);
    pr_lighting_free(&prepared->lighting);
}

/* The search for a lone slice's box leaves it a little thick. */
static pr_box flatten_to_slice(const pr_prepared_scene *prepared, pr_box box)
{
    const pr_cutaway *cutaway = prepared->cutaway;
    const pr_plane *slice = cutaway->slices.items;
    if (cutaway->slices.count != 1 || pr_max_norm(slice->normal) < 1 || cutaway->shows_skin ||
        cutaway->interior->isosurfaces || prepared->frames_skin)
        return box;
    const pr_vec3 corner = pr_add_scaled(box.min, slice->normal, -pr_plane_height(slice, box.min));
    return pr_box_include((pr_box){corner, corner},
                          pr_add_scaled(box.max, slice->normal, -pr_plane_height(slice, box.max)));
}

static bool is_thinner(pr_box box, double share)
{
    const pr_vec3 sides = pr_sub(box.max, box.min);
    return pr_min(sides.x, pr_min(sides.y, sides.z)) <= share * pr_max_norm(sides);
}

/* A box that is flat stays so, for it to be seen face on, unless the glyphs stand well out from it. */
static void make_room_for_glyphs(pr_prepared_scene *prepared)
{
    const pr_glyphs *glyphs = &prepared->cutaway->flow->glyphs;
    const pr_box model = flatten_to_slice(prepared, prepared->box);
    pr_box all = model;
    for (size_t i = 0; i < glyphs->extent.count; i++)
        all = pr_box_include(all, glyphs->extent.items[i]);
    prepared->box = is_thinner(model, 1e-3) && is_thinner(all, 0.04) ? model : all;
    prepared->floor.object = PR_NO_OBJECT;
}

static pr_status prepare_view(void *owner, void *part, pr_error *error)
{
    static const pr_lazy_kind shading = {sizeof(pr_prepared_scene), prepare_shading, free_shading};
    const pr_view *view = owner;
    const pr_settings *settings = &view->settings;
    pr_state *state = view->state->same_patches;
    pr_prepared_scene *prepared = part;
    PR_TRY(pr_lazy_make(&state->shading, &shading, state, error));
    *prepared = *(const pr_prepared_scene *)state->shading.part;
    prepared->scene = view->scene;
    prepared->cutaway = view->shown;
    prepared->frames_skin = pr_cutaway_skin(view->shown, settings) != PR_SKIN_NONE;
    pr_box box = pr_cutaway_box(view->shown, prepared->frames_skin);
    if (view->undeformed) {
        prepared->undeformed_scene = &view->undeformed->scene;
        PR_TRY(pr_state_geometry(view->undeformed, &prepared->undeformed_geometry, error));
        box = pr_box_union(box, pr_scene_box(prepared->undeformed_scene));
    }
    prepared->box = box_to_frame(box);
    if (view->shown->flow)
        make_room_for_glyphs(prepared);
    pr_open_cutouts(prepared);
    return PR_OK;
}

pr_status pr_view_prepare(pr_view *view, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_prepared_scene), prepare_view, NULL};
    return pr_lazy_make(&view->prepared, &kind, view, error);
}
