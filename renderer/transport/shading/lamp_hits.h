/* The local lights that a path's own ray meets. */
#pragma once

#include "renderer/transport/shading/path_batch.h"

/* Adds the radiance of a point that lies `distance` along the path's ray. */
static inline void add_met_light(pr_wavefront *wave, const pr_path *path, pr_color radiance,
                                 const pr_light_point *point, const pr_ray *ray, double distance)
{
    const pr_renderer *renderer = wave->renderer;
    pr_color gain = pr_color_multiply(path->throughput, radiance);
    if (renderer->settings.image.mode == PR_MODE_PATH) {
        const float density = (float)pr_light_along(point, ray->direction, distance * distance).density;
        gain = pr_color_scale(gain, material_weight(renderer, vsplat(path->density), vsplat(density))[0]);
        if (wave->depth > 1)
            gain = pr_color_limit(gain, (float)renderer->settings.image.clamp);
    }
    if (path->chain != PR_CHAIN_REFRACTED || !pr_weigh_caustic(renderer, &wave->caustics, path, point, gain))
        pr_wave_add(wave, path->result, (pr_result){gain, 0});
}

static inline bool lamps_may_be_met(const pr_renderer *renderer)
{
    const pr_mode mode = renderer->settings.image.mode;
    return renderer->prepared->lighting.has_lamp_with_area && (mode == PR_MODE_PATH || mode == PR_MODE_FAST);
}

/* Adds the lamps that the ray meets before `limit`. It goes on through them, as shadow rays do, unless it is the
 * camera's. Returns whether the path has ended. */
static inline bool add_met_lamps(pr_wavefront *wave, pr_path *path, const pr_ray *ray, double limit)
{
    const pr_lighting *lighting = &wave->renderer->prepared->lighting;
    bool has_ended = false;
    for (size_t i = 0; i < lighting->lamps.count; i++) {
        const pr_lamp *lamp = &lighting->lamps.items[i];
        const bool shows = lamp->area > 0 && !(wave->depth == 0 && lamp->is_hidden);
        const double distance = shows ? pr_lamp_distance(lamp, ray) : INFINITY;
        if (!(distance < limit))
            continue;
        const double cosine = -pr_dot(ray->direction, lamp->axes.z), share = pr_lamp_profile(lamp, cosine);
        if (!(share > 0))
            continue;
        const pr_color radiance =
            pr_color_scale(lamp->strength, (float)(share / (lamp->area * cosine)) *
                                               pr_lamp_share_within(wave->renderer->prepared, path->inside));
        pr_light_point point = pr_lamp_point(lamp, (pr_uv){0, 0});
        point.place = pr_add_scaled(ray->origin, ray->direction, distance);
        add_met_light(wave, path, pr_absorb(wave->renderer->prepared, path->inside, distance, radiance), &point, ray,
                      distance);
        pr_wave_guide(wave, path, radiance, lamp->axes.z);
        has_ended = wave->depth == 0;
    }
    return has_ended;
}
