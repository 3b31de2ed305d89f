#include "renderer/prepared_scene.h"

#include <patchray/measure.h>

#include <stdlib.h>

#include "lib/base/error.h"
#include "scene/extent.h"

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
    prepared->texture_images = pr_allocate_zeroed(count, sizeof *prepared->texture_images);
    if (!prepared->finishes || !prepared->texture_images)
        return PR_FAIL_MEMORY(error);
    prepared->field_finish = pr_finish_of(&(pr_material){.kind = PR_PLASTIC, .roughness = 0.3, .ior = 1.18});
    for (size_t i = 0; i < count; i++) {
        const pr_material *material = &prepared->scene->materials.items[i];
        prepared->finishes[i] = pr_finish_of(material);
        prepared->has_specular = prepared->has_specular || pr_finish_is_specular(&prepared->finishes[i]);
        if (material->color.kind == PR_TEXTURE_IMAGE)
            PR_TRY(pr_image_read_named(&material->color.image, &prepared->texture_images[i], error));
    }
    return PR_OK;
}

static pr_status prepare(pr_prepared_scene *prepared, pr_error *error)
{
    if (prepared->scene->solids.count > 0)
        PR_TRY(pr_measure_bounds(prepared->geometry, 0, &prepared->box, error));
    else
        prepared->box = pr_scene_box(prepared->scene);
    prepared->box = box_to_frame(prepared->box);
    prepared->floor = pr_find_floor(prepared->geometry);
    PR_TRY(prepare_materials(prepared, error));
    PR_TRY(pr_smoothing_create(prepared->scene, &prepared->smoothing, error));
    return pr_lighting_create(prepared->scene, prepared->geometry, prepared->texture_images, &prepared->lighting,
                              error);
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

void pr_prepared_scene_destroy(pr_prepared_scene *prepared)
{
    if (!prepared)
        return;
    for (size_t i = 0; prepared->texture_images && i < prepared->scene->materials.count; i++)
        pr_image_free(&prepared->texture_images[i]);
    free(prepared->texture_images);
    free(prepared->finishes);
    pr_smoothing_free(&prepared->smoothing);
    pr_lighting_free(&prepared->lighting);
    free(prepared);
}

void pr_prepared_scene_trace(const pr_prepared_scene *prepared, const pr_ray *rays, size_t count, pr_hit *hits)
{
    pr_trace_batch(prepared->geometry, rays, count, hits, 1);
}

void pr_prepared_scene_occluded(const pr_prepared_scene *prepared, const pr_ray *rays, size_t count, bool *occluded)
{
    pr_occluded_batch(prepared->geometry, rays, count, occluded, 1);
}
