#include "renderer/light/lighting.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "renderer/core/sampling/sampler.h"
#include "renderer/image/texture.h"
#include "renderer/light/incident_light.h"

/* A key light from the upper left, a fill from the right, and a rim light from behind. Directions are the way the
 * light travels, with x to the right of the picture, y up it, and z toward the camera. */
static const pr_light studio_lights[] = {
    {PR_LIGHT_DISTANT, {2.45f, 2.36f, 2.24f}, .direction = {0.53, -0.63, -0.57}, .degrees = 28},
    {PR_LIGHT_DISTANT, {0.36f, 0.39f, 0.44f}, .direction = {-0.85, 0.05, -0.52}, .degrees = 45},
    {PR_LIGHT_DISTANT, {0.7f, 0.7f, 0.7f}, .direction = {-0.68, -0.4, 0.62}, .degrees = 35},
};

static bool add_lamps(const pr_scene *scene, pr_lighting *lighting)
{
    for (size_t i = 0; i < scene->lights.count; i++) {
        if (!PR_PUSH(&lighting->lamps, pr_lamp_of(&scene->lights.items[i])))
            return false;
        lighting->has_lamp_with_area |= lighting->lamps.items[i].area > 0;
    }
    for (size_t i = 0; scene->background.kind == PR_BACKGROUND_STUDIO && i < PR_COUNT_OF(studio_lights); i++) {
        pr_lamp lamp = pr_lamp_of(&studio_lights[i]);
        lamp.in_studio = true;
        lighting->minor_lamp_count += i > 0;
        if (!PR_PUSH(&lighting->lamps, lamp))
            return false;
    }
    return true;
}

static bool add_emitters(const pr_scene *scene, pr_lighting *lighting)
{
    lighting->first_emitters = pr_allocate(scene->objects.count, sizeof *lighting->first_emitters);
    for (uint32_t object = 0; lighting->first_emitters && object < scene->objects.count; object++) {
        const bool emits = pr_scene_object_emits(scene, object);
        lighting->first_emitters[object] = emits ? lighting->emitters.count : PR_NO_EMITTERS;
        for (uint32_t patch = 0; emits && patch < pr_scene_mesh(scene, object)->patch_count; patch++)
            if (!PR_PUSH(&lighting->emitters, (pr_emitter){object, patch}))
                return false;
    }
    return lighting->first_emitters != NULL;
}

static void set_background(const pr_background *background, pr_lighting *lighting)
{
    if (background->kind == PR_BACKGROUND_STUDIO) {
        lighting->ambient = (pr_color){0.29f, 0.3f, 0.32f};
        lighting->ambient_slope = (pr_color){0.11f, 0.12f, 0.13f};
        lighting->backdrop = (pr_color){0.86f, 0.87f, 0.89f};
    } else if (background->kind == PR_BACKGROUND_COLOR) {
        lighting->ambient = background->color;
    }
    lighting->has_backdrop = background->has_backdrop || background->kind == PR_BACKGROUND_STUDIO;
    if (background->has_backdrop)
        lighting->backdrop = background->backdrop;
}

/* Roughly the radiant intensity, from three points of the patch. */
static double emitter_weight(const pr_scene *scene, const pr_geometry *geometry, const pr_scene_images *images,
                             pr_emitter emitter)
{
    static const pr_uv places[] = {{0.17, 0.17}, {0.66, 0.17}, {0.17, 0.66}};
    const uint32_t number = pr_scene_patch_material(scene, emitter.object, emitter.patch);
    const pr_material *material = &scene->materials.items[number];
    const pr_mesh *mesh = pr_scene_mesh(scene, emitter.object);
    double sum = 0;
    for (size_t i = 0; material->kind == PR_EMITTER && i < PR_COUNT_OF(places); i++) {
        const pr_mesh_point at = {.mesh = mesh, .patch = emitter.patch, .u = places[i].u, .v = places[i].v};
        const pr_surface_point point = pr_geometry_point(geometry, emitter.object, emitter.patch, at.u, at.v);
        /* A texture may be dark at these points and bright elsewhere. */
        const double least = material->color.kind == PR_TEXTURE_CONSTANT ? 0 : 0.05 * material->intensity;
        const double radiance = pr_color_mean(pr_material_color(material, &images->textures.items[number], at));
        sum += pr_max(radiance, least) * pr_max_norm(pr_cross(point.du, point.dv));
    }
    return sum / (mesh->patches[emitter.patch].kind == PR_TRIANGLE ? 12 : 6);
}

/* Emitters are weighed by intensity and the environment by irradiance. To compare the two would take a distance, and
 * the scene's size is no guide to that, so each kind gets half of the samples. */
static void set_odds(pr_lighting *lighting)
{
    double *weights = lighting->odds.bounds + 1, sum = 0;
    for (size_t i = 0; i < lighting->emitters.count; i++)
        sum += weights[i];
    weights[pr_environment_source(lighting)] = lighting->images->environment.mean > 0 ? (sum > 0 ? sum : 1) : 0;
    lighting->has_wide_sources = pr_distribution_accumulate(lighting->odds) > 0;
}

static bool fix_points(const pr_scene *scene, const pr_geometry *geometry, pr_lighting *lighting)
{
    lighting->fixed_points = pr_allocate(PR_FIXED_POINTS, sizeof *lighting->fixed_points);
    for (uint32_t i = 0; lighting->fixed_points && i < PR_FIXED_POINTS; i++) {
        const vsample sample = draw_sample((vsampler){{0}, {i}}, 0);
        lighting->fixed_points[i] = pr_choose_wide_point(lighting, scene, geometry, sample_in_lane(&sample, 0));
    }
    return lighting->fixed_points != NULL;
}

pr_status pr_lighting_create(const pr_scene *scene, const pr_geometry *geometry, const pr_scene_images *images,
                             pr_lighting *lighting, pr_error *error)
{
    *lighting = (pr_lighting){.images = images};
    set_background(&scene->background, lighting);
    if (!add_lamps(scene, lighting) || !add_emitters(scene, lighting))
        return PR_FAIL_MEMORY(error);
    const size_t count = pr_environment_source(lighting) + 1;
    lighting->odds = (pr_distribution){pr_allocate(count + 1, sizeof(double)), count};
    if (!lighting->odds.bounds)
        return PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < lighting->emitters.count; i++)
        lighting->odds.bounds[i + 1] = emitter_weight(scene, geometry, images, lighting->emitters.items[i]);
    set_odds(lighting);
    return !lighting->has_wide_sources || fix_points(scene, geometry, lighting) ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_lighting_free(pr_lighting *lighting)
{
    free(lighting->emitters.items);
    free(lighting->first_emitters);
    free(lighting->lamps.items);
    free(lighting->odds.bounds);
    free(lighting->fixed_points);
}
