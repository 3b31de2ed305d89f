/* Paths whose rays leave the scene. */
#pragma once

#include "renderer/transport/shading/ground.h"

typedef struct {
    path_batch paths;
    ground_batch ground;
    vfloat density; /* with which a material chose the ray */
    vint sight, meets_ground;
    vint is_refracted; /* its chain is PR_CHAIN_REFRACTED */
} escape_batch;

static inline void escape_batch_push(escape_batch *batch, pr_path *path, const pr_ray *ray, double ground_distance)
{
    const unsigned lane = batch_push(&batch->paths, path, ray);
    vset(&batch->density, lane, path->density);
    ((int32_t *)&batch->sight)[lane] = path->sight;
    ((int32_t *)&batch->is_refracted)[lane] = -(path->chain == PR_CHAIN_REFRACTED);
    ((int32_t *)&batch->meets_ground)[lane] = -(ground_distance < INFINITY);
    if (ground_distance < INFINITY) {
        ground_batch *ground = &batch->ground;
        ground->points[lane] = pr_add_scaled(ray->origin, ray->direction, ground_distance);
        set_place(&ground->box, &ground->places, lane, ground->points[lane]);
    }
}

/* Hands over the distant light that paths have reached through glass, where a search for caustics might find it too.
 * Returns the rest of the radiance. */
static inline vfloat3 without_caustics(pr_wavefront *wave, const escape_batch *batch, vfloat3 radiance, vfloat density)
{
    FOR_LANES (lane, batch_active(&batch->paths) & batch->is_refracted & (density > PR_SMALL_DENSITY) &
                         (v3_max(radiance) > 0)) {
        const vfloat3 carried = batch_carry(wave, &batch->paths, radiance, wave->depth);
        const pr_light_point point = {.place = pr_normalize(v3_vector(&batch->paths.direction, lane)),
                                      .density = density[lane],
                                      .object = PR_NO_OBJECT};
        if (pr_weigh_caustic(wave->renderer, &wave->caustics, batch->paths.paths[lane], &point,
                             v3_color(&carried, lane)))
            v3_set_color(&radiance, lane, pr_grey(0));
    }
    return radiance;
}

static inline vfloat3 lamp_radiance(pr_wavefront *wave, const escape_batch *batch)
{
    const pr_renderer *renderer = wave->renderer;
    vfloat3 sum = v3_grey(vsplat(0));
    for (size_t i = 0; i < renderer->prepared->lighting.lamps.count; i++) {
        const pr_lamp *lamp = &renderer->prepared->lighting.lamps.items[i];
        if (lamp->drop == 0)
            continue;
        const vfloat weight = material_weight(renderer, batch->density, vsplat(lamp_density(lamp)));
        const vfloat3 radiance = v3_scale(v3_of_color(lamp->radiance),
                                          vonly(lamp_covers(&renderer->studio, lamp, batch->paths.direction), weight));
        sum = v3_add(sum, without_caustics(wave, batch, radiance, vsplat(lamp_density(lamp))));
    }
    return sum;
}

/* The radiance less the lamps, and the density with which sampling the sources gives its direction. The camera sees
 * the backdrop through glass, and in a mirror as the colour of the ground. */
static inline vfloat3 background_radiance(const pr_renderer *renderer, const escape_batch *batch, vfloat *density)
{
    const pr_lighting *lighting = &renderer->prepared->lighting;
    const vint in_sight =
        (batch->sight == PR_SIGHT_DIRECT) | ((batch->sight == PR_SIGHT_MIRRORED) & batch->meets_ground);
    const vint sees_backdrop = renderer->has_backdrop ? in_sight : (vint){0};
    vfloat3 radiance = ambient_radiance(lighting, &renderer->studio, batch->paths.direction);
    *density = vsplat(0);
    if (lighting->images->environment.image.pixels)
        FOR_LANES (lane, batch_active(&batch->paths) & ~sees_backdrop) {
            double found;
            v3_set_color(&radiance, lane,
                         pr_background_radiance(lighting, v3_vector(&batch->paths.direction, lane), &found));
            vset(density, lane, (float)found);
        }
    return v3_select(sees_backdrop, v3_of_color(renderer->backdrop), radiance);
}

static inline void guide_by(pr_wavefront *wave, const escape_batch *batch, vfloat3 radiance)
{
    for (unsigned lane = 0; wave->renderer->settings.image.denoise && lane < batch->paths.count; lane++)
        pr_wave_guide(wave, batch->paths.paths[lane], v3_color(&radiance, lane),
                      pr_vec(0, 0, -batch->meets_ground[lane]));
}

/* Where a transparent picture shows through glass, it loses as much alpha as all three colours pass. The rest of what
 * passes is kept as colour, which is exact over a white page. */
static inline void clear_behind_glass(const escape_batch *batch, vresult *beyond)
{
    FOR_LANES (lane, batch_active(&batch->paths) & (batch->sight == PR_SIGHT_DIRECT)) {
        if (batch->paths.paths[lane]->has_met_opaque)
            continue;
        const pr_color passed = v3_color(&batch->paths.throughput, lane);
        const float least = fminf(fminf(passed.r, passed.g), passed.b);
        v3_set_color(&beyond->color, lane, pr_color_add(passed, pr_grey(-least)));
        vset(&beyond->alpha, lane, -least);
    }
}

/* What the results gain from beyond the ground. The camera itself doesn't see lamps. Sampling a source pays the ground
 * no heed, so its other half mustn't either: those lanes are taken from `crosses`. */
static inline vresult look_beyond(pr_wavefront *wave, const escape_batch *batch, vint *crosses)
{
    const pr_renderer *renderer = wave->renderer;
    if (wave->depth == 0 && renderer->settings.image.transparent) {
        guide_by(wave, batch, v3_grey(vsplat(1)));
        return (vresult){v3_grey(vsplat(0)), vsplat(-1)};
    }
    vfloat density;
    const vfloat3 radiance = background_radiance(renderer, batch, &density);
    if (wave->depth == 0) {
        guide_by(wave, batch, radiance);
        return (vresult){radiance, vsplat(0)};
    }
    const vfloat3 lamps = lamp_radiance(wave, batch);
    guide_by(wave, batch, v3_add(radiance, lamps));
    const vfloat3 carried = batch_carry(wave, &batch->paths, lamps, wave->depth);
    FOR_LANES (lane, batch_active(&batch->paths) & (v3_max(lamps) > 0))
        pr_wave_add(wave, batch->paths.paths[lane]->result, (pr_result){v3_color(&carried, lane), 0});
    *crosses &= ~((density > 0) & (batch->density > 0));
    const vfloat weight = material_weight(renderer, batch->density, density);
    const vfloat3 kept = without_caustics(wave, batch, v3_scale(radiance, weight), density);
    vresult beyond = {batch_carry(wave, &batch->paths, kept, wave->depth), vsplat(0)};
    if (renderer->settings.image.transparent)
        clear_behind_glass(batch, &beyond);
    return beyond;
}

static inline void shade_escapes(pr_wavefront *wave, escape_batch *batch)
{
    vint crosses = batch_active(&batch->paths) & batch->meets_ground;
    const vresult beyond = look_beyond(wave, batch, &crosses);
    if (vbits(crosses))
        add_through_ground(wave, &batch->paths, &batch->ground, crosses, batch->sight != PR_SIGHT_SCATTERED, &beyond);
    else
        batch_add(wave, &batch->paths, beyond.color, beyond.alpha);
    batch->paths.count = 0;
}
