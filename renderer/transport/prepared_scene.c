#include "renderer/transport/prepared_scene.h"

#include <stdlib.h>

#include "lib/base/box.h"

static pr_box box_to_frame(pr_box box)
{
    if (pr_box_is_empty(box))
        return (pr_box){{-0.5, -0.5, -0.5}, {0.5, 0.5, 0.5}};
    return pr_box_diagonal(box) > 0 ? box : pr_box_pad(box, 0.5 + 1e-6 * pr_max_norm(box.max));
}

static pr_status prepare_materials(pr_prepared_scene *prepared, pr_error *error)
{
    const size_t count = prepared->scene->materials.count;
    prepared->finishes = pr_allocate(count, sizeof *prepared->finishes);
    if (!prepared->finishes)
        return PR_FAIL_MEMORY(error);
    prepared->field_finish = pr_finish_of(&(pr_material){.kind = PR_PLASTIC, .roughness = 0.3, .ior = 1.18});
    for (size_t i = 0; i < count; i++) {
        prepared->finishes[i] = pr_finish_of(&prepared->scene->materials.items[i]);
        prepared->has_specular = prepared->has_specular || pr_finish_is_specular(&prepared->finishes[i]);
    }
    return PR_OK;
}

static pr_status cut(pr_prepared_scene *prepared, const pr_settings *settings, const pr_cutaway *previous,
                     pr_error *error)
{
    const pr_status status =
        pr_cutaway_create(prepared->scene, prepared->geometry, settings, previous, &prepared->cutaway, error);
    if (status != PR_OK) {
        pr_error_prefix(error, "%s", prepared->scene->name);
        return status;
    }
    prepared->frames_skin = settings->skin != PR_SKIN_NONE;
    pr_box box = prepared->cutaway->box;
    if (settings->cutaway.clips.count + settings->cutaway.slices.count > 0) {
        static const pr_vec3 axes[] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
        double support[6];
        pr_cutaway_support(prepared->cutaway, prepared->frames_skin, axes, 6, support);
        box = pr_box_overlap(box,
                             (pr_box){{-support[0], -support[1], -support[2]}, {support[3], support[4], support[5]}});
    }
    prepared->box = box_to_frame(box);
    return PR_OK;
}

static pr_status prepare(pr_prepared_scene *prepared, pr_error *error)
{
    PR_TRY(cut(prepared, &prepared->scene->settings, NULL, error));
    prepared->floor = pr_find_floor(prepared->geometry);
    PR_TRY(prepare_materials(prepared, error));
    PR_TRY(pr_scene_images_read(prepared->scene, &prepared->images, error));
    PR_TRY(pr_smoothing_create(prepared->scene, &prepared->smoothing, error));
    return pr_lighting_create(prepared->scene, prepared->geometry, &prepared->images, &prepared->lighting, error);
}

pr_status pr_prepared_scene_create(const pr_scene *scene, const pr_geometry *geometry, pr_prepared_scene **prepared,
                                   pr_error *error)
{
    *prepared = pr_allocate_zeroed(1, sizeof **prepared);
    if (!*prepared)
        return PR_FAIL_MEMORY(error);
    (*prepared)->scene = scene;
    (*prepared)->geometry = geometry;
    const pr_status status = prepare(*prepared, error);
    if (status != PR_OK) {
        pr_prepared_scene_destroy(*prepared);
        *prepared = NULL;
    }
    return status;
}

pr_status pr_prepared_scene_recut(const pr_prepared_scene *base, const pr_settings *settings,
                                  pr_prepared_scene **prepared, pr_error *error)
{
    *prepared = pr_allocate(1, sizeof **prepared);
    if (!*prepared)
        return PR_FAIL_MEMORY(error);
    **prepared = *base;
    (*prepared)->is_borrowed = true;
    const pr_status status = cut(*prepared, settings, base->cutaway, error);
    if (status != PR_OK) {
        pr_prepared_scene_destroy(*prepared);
        *prepared = NULL;
    }
    return status;
}

static void free_shading(pr_prepared_scene *prepared)
{
    pr_scene_images_free(&prepared->images);
    free(prepared->finishes);
    pr_smoothing_free(&prepared->smoothing);
    pr_lighting_free(&prepared->lighting);
}

void pr_prepared_scene_destroy(pr_prepared_scene *prepared)
{
    if (!prepared)
        return;
    if (!prepared->is_borrowed)
        free_shading(prepared);
    pr_cutaway_destroy(prepared->cutaway);
    free(prepared);
}
