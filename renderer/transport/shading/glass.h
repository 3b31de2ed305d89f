/* Carrying paths through glass, and back from it.
 *
 * A path keeps a list of the glasses that it is in: it leaves one that is on the list, and enters any other. So the
 * way that patches are wound doesn't matter, and one glass may lie within another.
 *
 * A choice between the two ways would turn the faint reflection of a bright light into speckle. So a path that has met
 * nothing rough takes both, for as long as it has branches to spare. */
#pragma once

#include "renderer/transport/shading/scatter.h"

/* The denoiser would keep the noise of its guides, so a way that is taken with less chance than this gives none. */
static const float GUIDING_CHANCE = 0.9f;

static inline float innermost_ior(const pr_prepared_scene *prepared, const pr_path *path)
{
    return path->glass_count > 0 ? prepared->finishes[path->glasses[path->glass_count - 1]].ior : 1;
}

static inline void cross_glass(pr_path *path, uint32_t material)
{
    uint8_t kept = 0;
    for (uint8_t i = 0; i < path->glass_count; i++)
        if (path->glasses[i] != material)
            path->glasses[kept++] = path->glasses[i];
    if (kept == path->glass_count && kept < PR_MAX_NESTING)
        path->glasses[kept++] = material;
    path->glass_count = kept;
}

/* One of the two ways on. Its throughput is black where it isn't taken. */
typedef struct {
    vfloat3 direction, throughput;
    vint is_chancy; /* it is not taken often enough to guide the denoiser */
    bool crosses;
} glass_exit;

static inline pr_path *take_exit(pr_wavefront *wave, const vertex_batch *batch, unsigned lane, const pr_path *from,
                                 const glass_exit *way)
{
    const pr_color throughput = v3_color(&way->throughput, lane);
    if (!(pr_color_max(throughput) > 0))
        return NULL;
    pr_path *path = continue_path(wave, from, clear_point(batch, lane, way->crosses ? -1 : 1),
                                  v3_vector(&way->direction, lane), false);
    path->throughput = throughput;
    path->density = 0;
    path->seeks_guide &= !way->is_chancy[lane];
    if (path->sight != PR_SIGHT_SCATTERED)
        path->sight = way->crosses ? PR_SIGHT_DIRECT : PR_SIGHT_MIRRORED;
    return path;
}

/* Shading normals can trap light in glass for good, so in two cases the true normal takes their place. One that leans
 * away from a grazing ray reflects it flatter still, until it creeps along the surface. And since they can't be
 * retraced, they may lead a path into an orbit, which is broken by mixing the two kinds late in a path. */
static inline void avoid_traps(vertex_batch *batch, unsigned depth)
{
    enum { LATE_DEPTH = 16 };
    const vfloat3 direction = batch->paths.direction;
    const vint halves_angle = v3_dot(batch->normal, direction) > 0.75f * v3_dot(batch->facing, direction);
    batch->normal =
        depth >= LATE_DEPTH && depth % 2 == 0 ? batch->facing : v3_select(halves_angle, batch->facing, batch->normal);
}

static inline void shade_glass(pr_wavefront *wave, const vertex_batch *batch)
{
    const pr_prepared_scene *prepared = wave->renderer->prepared;
    pr_path beyond[VLANES];
    vfloat eta = vsplat(1), spare = vsplat(0);
    for (unsigned lane = 0; lane < batch->paths.count; lane++) {
        const pr_path *path = batch->paths.paths[lane];
        beyond[lane] = *path;
        cross_glass(&beyond[lane], batch->materials[lane]);
        vset(&eta, lane, innermost_ior(prepared, &beyond[lane]) / innermost_ior(prepared, path));
        vset(&spare, lane, path->spare_branches);
    }
    const vfresnel boundary = fresnel(batch->out.z, eta);
    const vsample sample = draw_sample(batch->paths.sampler, pr_wave_use(wave, PR_USE_MATERIAL));
    const vint was_scattered = has_been_scattered(&batch->paths);
    const vint splits = ~was_scattered & (spare > 0), is_dim = v3_max(batch->paths.throughput) < EARLY_THRESHOLD;
    /* Fast mode takes the likelier way. */
    const vfloat number = wave->renderer->settings.image.mode == PR_MODE_FAST ? vsplat(0.5f) : unit_of(sample.u);
    const vfloat share = vselect(splits, boundary.reflectance, vonly(number < boundary.reflectance, vsplat(1)));
    const vfloat3 throughput = after_roulette(wave, batch->paths.throughput, was_scattered, unit_of(sample.w));
    const glass_exit back = {kept_to_side(batch, reflected_direction(batch->out), 1), v3_scale(throughput, share),
                             is_dim | (~splits & (boundary.reflectance < GUIDING_CHANCE)), false};
    const glass_exit through = {kept_to_side(batch, refracted_direction(batch->out, eta, &boundary), -1),
                                v3_multiply(v3_scale(throughput, 1 - share), batch->color),
                                is_dim | (~splits & (1 - boundary.reflectance < GUIDING_CHANCE)), true};
    for (unsigned lane = 0; lane < batch->paths.count; lane++) {
        pr_path *reflected = take_exit(wave, batch, lane, batch->paths.paths[lane], &back);
        pr_path *refracted = take_exit(wave, batch, lane, &beyond[lane], &through);
        /* A reflection that goes into the air has most often left the glass for good. */
        if (reflected && refracted)
            pr_wave_branch(wave, refracted, reflected,
                           reflected->glass_count > 0 ? (reflected->spare_branches + 1u) / 2 : 1);
    }
}
