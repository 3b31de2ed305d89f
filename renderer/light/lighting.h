/* A scene's lights. */
#pragma once

#include <patchray/trace.h>

#include "renderer/image/texture_images.h"
#include "renderer/light/environment.h"
#include "renderer/light/light_point.h"
#include "scene/description/scene.h"

/* The image files that a scene's materials and its background name. They don't depend on its shapes. */
typedef struct {
    pr_texture_images textures;
    pr_environment environment; /* zero unless the background is an image */
} pr_scene_images;

typedef struct {
    uint32_t object, patch;
} pr_emitter;

#define PR_NO_EMITTERS SIZE_MAX

enum { PR_FIXED_POINTS = 4096 };

typedef struct {
    const pr_scene_images *images; /* borrowed */
    PR_ARRAY(pr_emitter) emitters; /* every patch of each object that has any that emit */
    size_t *first_emitters;        /* for each object, or PR_NO_EMITTERS */
    /* The wide sources, of which one is sampled at a time: the emitters, and then the environment, which may be absent.
     */
    pr_distribution odds;
    bool has_wide_sources;
    /* Points of those, which all pixels share in fast mode. The first 2^k are spread evenly, for any k. */
    pr_light_point *fixed_points;

    PR_ARRAY(pr_lamp) lamps;
    size_t minor_lamp_count; /* the last ones, which cast no shadow on the ground, nor any in fast mode */
    bool has_lamp_with_area;

    /* A background that isn't an image has the radiance ambient + ambient_slope * (the studio's up . direction). It
     * is so smooth that sampling the materials finds it best, and it is not a source. */
    pr_color ambient, ambient_slope;
    bool has_backdrop;
    pr_color backdrop;
} pr_lighting;

/* `images` must outlive the lighting. Free the lighting whether or not this succeeds. */
pr_status pr_lighting_create(const pr_scene *scene, const pr_geometry *geometry, const pr_scene_images *images,
                             pr_lighting *lighting, pr_error *error);
void pr_lighting_free(pr_lighting *lighting);

static inline size_t pr_environment_source(const pr_lighting *lighting)
{
    return lighting->emitters.count;
}
