/* Carrying paths through glass, and back from it.
 *
 * A choice between the two ways would turn the faint reflection of a bright light into speckle. So a path that has met
 * nothing rough takes both, for as long as it has branches to spare. */
#pragma once

#include "renderer/transport/shading/direct_light.h"
#include "renderer/transport/shading/scatter.h"

/* The denoiser would keep the noise of its guides, so a way that is taken with less chance than this gives none. */
static const float GUIDING_CHANCE = 0.9f;

/* One of the two ways on. Its throughput is black where it isn't taken. */
typedef struct {
    vfloat3 direction, throughput;
    vint is_chancy;   /* it is not taken often enough to guide the denoiser */
    vint is_searched; /* a search for caustics would go this way too */
    bool crosses;
} glass_exit;

static inline pr_path *take_exit(pr_wavefront *wave, const vertex_batch *batch, unsigned lane, const glass_exit *way)
{
    const pr_color throughput = v3_color(&way->throughput, lane);
    if (!(pr_color_max(throughput) > 0))
        return NULL;
    pr_path *path = continue_path(wave, batch->paths.paths[lane], clear_point(batch, lane, way->crosses ? -1 : 1),
                                  v3_vector(&way->direction, lane), false);
    path->throughput = throughput;
    path->density = 0;
    if (way->crosses)
        path->inside = batch->beyond[lane];
    path->chain = path->chain != PR_CHAIN_NONE && way->is_searched[lane] ? PR_CHAIN_REFRACTED : PR_CHAIN_NONE;
    path->seeks_guide &= !way->is_chancy[lane];
    if (path->sight != PR_SIGHT_SCATTERED)
        path->sight = way->crosses ? PR_SIGHT_DIRECT : PR_SIGHT_MIRRORED;
    return path;
}

static inline void shade_smooth_glass(pr_wavefront *wave, const vertex_batch *batch)
{
    const vfloat eta = batch->material.eta;
    vfloat spare = vsplat(0);
    for (unsigned lane = 0; lane < batch->paths.count; lane++)
        vset(&spare, lane, batch->paths.paths[lane]->spare_branches);
    const vfresnel boundary = fresnel(batch->out.z, eta);
    const vsample sample = draw_sample(batch->paths.sampler, pr_wave_use(wave, PR_USE_MATERIAL));
    const vint was_scattered = has_been_scattered(&batch->paths);
    const vint splits = ~was_scattered & (spare > 0), is_dim = v3_max(batch->paths.throughput) < EARLY_THRESHOLD;
    /* Fast mode takes the likelier way. */
    const vfloat number = wave->renderer->settings.image.mode == PR_MODE_FAST ? vsplat(0.5f) : unit_of(sample.u);
    const vfloat share = vselect(splits, boundary.reflectance, vonly(number < boundary.reflectance, vsplat(1)));
    const vfloat3 throughput = after_roulette(wave, batch->paths.throughput, was_scattered, unit_of(sample.w));
    const glass_exit back = {kept_to_side(batch, reflected_direction(batch->out), 1), v3_scale(throughput, share),
                             is_dim | (~splits & (boundary.reflectance < GUIDING_CHANCE)), boundary.reflectance == 1,
                             false};
    const glass_exit through = {kept_to_side(batch, refracted_direction(batch->out, eta, &boundary), -1),
                                v3_multiply(v3_scale(throughput, 1 - share), batch->material.color),
                                is_dim | (~splits & (1 - boundary.reflectance < GUIDING_CHANCE)), ~(vint){0}, true};
    for (unsigned lane = 0; lane < batch->paths.count; lane++) {
        pr_path *reflected = take_exit(wave, batch, lane, &back);
        pr_path *refracted = take_exit(wave, batch, lane, &through);
        /* A reflection that goes into the air has most often left the glass for good. */
        if (reflected && refracted)
            pr_wave_branch(wave, refracted, reflected,
                           !pr_is_in_air(reflected->inside) ? (reflected->spare_branches + 1u) / 2 : 1);
    }
}

/* The camera sees the backdrop through rough glass too, unless that would hide an environment that was sampled here. */
static inline void shade_rough_glass(pr_wavefront *wave, vertex_batch *batch, vbsdf *bsdf)
{
    const vsample sample = draw_sample(batch->paths.sampler, pr_wave_use(wave, PR_USE_MATERIAL));
    vfloat3 in;
    batch->material.draws = bsdf->draws =
        sample_rough_glass(&bsdf->ggx, bsdf->eta, bsdf->out, sample, batch_active(&batch->paths), &in);
    add_sampled_light(wave, batch, bsdf);
    const vfloat density = rough_glass_density(&bsdf->ggx, bsdf->eta, bsdf->out, in);
    const vint crosses = in.z < 0;
    const vfloat3 direction = v3_select(crosses, kept_to_side(batch, in, -1), kept_to_side(batch, in, 1));
    const vfloat3 throughput = after_roulette(
        wave, v3_select(crosses, v3_multiply(batch->paths.throughput, bsdf->color), batch->paths.throughput),
        has_been_scattered(&batch->paths), unit_of(vhash(sample.w)));
    const bool shows_backdrop = !(wave->renderer->prepared->images.environment.mean > 0);
    FOR_LANES (lane, batch_active(&batch->paths) & (v3_max(throughput) > 0)) {
        pr_path *path = continue_path(wave, batch->paths.paths[lane], clear_point(batch, lane, crosses[lane] ? -1 : 1),
                                      v3_vector(&direction, lane), false);
        path->throughput = v3_color(&throughput, lane);
        path->density = density[lane];
        if (crosses[lane])
            path->inside = batch->beyond[lane];
        if (path->sight != PR_SIGHT_SCATTERED)
            path->sight = !shows_backdrop ? PR_SIGHT_SCATTERED : crosses[lane] ? PR_SIGHT_DIRECT : PR_SIGHT_MIRRORED;
        if (pr_has_caustics(wave->renderer))
            start_chain(wave, batch, lane, v3_vector(&direction, lane), path);
    }
}
