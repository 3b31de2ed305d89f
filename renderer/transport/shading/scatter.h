/* Sending paths on from an opaque surface. */
#pragma once

#include "renderer/transport/shading/vertex_batch.h"

/* Paths are left alone while they carry more than a threshold. It is low until they have been scattered by something
 * rough, since their light has no other noise to hide in. */
static const float LATE_THRESHOLD = 0.15f, EARLY_THRESHOLD = 0.01f;

/* A ray that was chosen with less density than this, as all diffuse ones are, shows no sharp image. */
static const float WIDE_DENSITY = 1;

/* Russian roulette: a dim path may be ended, and one that is spared stands for those that weren't. */
static inline vfloat3 after_roulette(const pr_wavefront *wave, vfloat3 throughput, vint was_scattered, vfloat number)
{
    if (wave->depth == 0 || wave->renderer->settings.image.mode != PR_MODE_PATH)
        return throughput;
    const vfloat threshold = vselect(was_scattered, vsplat(LATE_THRESHOLD), vsplat(EARLY_THRESHOLD));
    const vfloat chance = vmin(v3_max(throughput) / threshold, vsplat(1));
    return v3_only(number < chance, v3_scale(throughput, 1 / chance));
}

static inline vint has_been_scattered(const path_batch *batch)
{
    vint scattered = {0};
    for (unsigned lane = 0; lane < batch->count; lane++)
        ((int32_t *)&scattered)[lane] = -(batch->paths[lane]->sight == PR_SIGHT_SCATTERED);
    return scattered;
}

/* A shading normal may send a ray to the wrong side of the true surface, where its light would be lost or leak. So the
 * direction is mirrored back across that. `side` is as for clear_point. */
static inline vfloat3 kept_to_side(const vertex_batch *batch, vfloat3 local, float side)
{
    const vfloat3 direction = to_world(&batch->frame, local);
    const vfloat rise = v3_dot(direction, batch->facing);
    return v3_add_scaled(direction, batch->facing, vonly(side * rise < 0, -2 * rise));
}

/* Queues a copy of `path`, with a ray from `origin`, and returns the copy. */
static inline pr_path *continue_path(pr_wavefront *wave, const pr_path *path, pr_vec3 origin, pr_vec3 direction,
                                     bool escapes)
{
    const size_t place = escapes ? PR_MAX_PATHS - ++wave->next->escape_count : wave->next->count++;
    wave->next->paths[place] = *path;
    wave->next->rays[place] = (pr_ray){origin, direction, 0, INFINITY};
    return &wave->next->paths[place];
}

/* Notes where a path has left a surface that samples the lights, in case it reaches one through glass. */
static inline void start_chain(pr_wavefront *wave, const vertex_batch *batch, unsigned lane, pr_vec3 direction,
                               pr_path *path)
{
    path->chain = path->density > 0 ? PR_CHAIN_STARTED : PR_CHAIN_NONE;
    if (path->density > 0)
        wave->caustics.departures[path->result] =
            (pr_departure){receiver_at(wave, batch, lane), direction, path->density};
}

static inline void scatter(pr_wavefront *wave, const vertex_batch *batch, const vbsdf *bsdf)
{
    const vsample sample = draw_sample(batch->paths.sampler, pr_wave_use(wave, PR_USE_MATERIAL));
    const vscattering scattering = bsdf_sample(bsdf, unit_of(sample.u), unit_of(sample.v));
    const vint was_scattered = has_been_scattered(&batch->paths),
               is_scattered = was_scattered | (scattering.density > 0);
    const vfloat3 throughput =
        after_roulette(wave, v3_multiply(batch->paths.throughput, scattering.weight), was_scattered, unit_of(sample.w));
    const vfloat3 direction = kept_to_side(batch, scattering.in, 1);
    const vint escapes = is_sure_to_escape(batch, direction);
    const bool has_glass = pr_has_glass(&wave->renderer->prepared->media),
               has_caustics = pr_has_caustics(wave->renderer);
    FOR_LANES (lane, batch_active(&batch->paths) & (v3_max(throughput) > 0)) {
        pr_path *path = continue_path(wave, batch->paths.paths[lane], clear_point(batch, lane, 1),
                                      v3_vector(&direction, lane), escapes[lane]);
        path->throughput = v3_color(&throughput, lane);
        path->density = scattering.density[lane];
        path->sight = is_scattered[lane] ? PR_SIGHT_SCATTERED : PR_SIGHT_MIRRORED;
        if (has_glass) {
            path->has_met_opaque = true;
            path->is_diffused |= path->density > 0 && path->density < WIDE_DENSITY;
        }
        if (has_caustics)
            start_chain(wave, batch, lane, v3_vector(&direction, lane), path);
    }
}
