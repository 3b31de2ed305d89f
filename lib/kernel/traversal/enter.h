/* Starting rays on their way through a tree: new ones from the batch, and those that have come to an object. */
#pragma once

#include "lib/kernel/traversal/shaft.h"

/* Queues the first `count` ray states, whose rays are in the packet. */
static void start_alone(wave *all, const packet *rays, ray_state *const states[PACKET], size_t count)
{
    unpack_rays(rays, states, count);
    for (size_t first = 0; first < count; first += VLANES)
        unpack_node_rays(&rays->node_rays[first / VLANES], states + first);
    queue_lengths lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++) {
        walk *way = &states[i]->now;
        way->nodes = way->view->bvh->nodes;
        sort(all, &lengths, states[i], way->view->bvh->root & -(rays->members >> i & 1)); /* 0 finishes */
    }
    end_sorting(all, lengths);
}

/* `states` has PACKET entries, and those from `count` on are only read. */
static void enter_objects(wave *all, ray_state *const *states, size_t count)
{
    ray_state *written[PACKET];
    for (size_t i = 0; i < PACKET; i++)
        written[i] = i < count ? states[i] : &all->spare;
    packet rays;
    rays.members = 0;
    for (int group = 0; group < PACKET / VDLANES; group++) {
        const double *given[VDLANES], *views[VDLANES];
        vdouble limit = {0};
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++) {
            const ray_state *own = states[VDLANES * group + lane];
            given[lane] = (const double *)&all->batch.rays[own->index];
            views[lane] = (const double *)own->now.view;
            limit[lane] = nearest_so_far(&all->batch, own->index);
        }
        ray_lanes ray;
        view_lanes tree;
        vd_gather(given, 0, RAY_DOUBLES, ray.columns);
        vd_gather(views, 0, VIEW_DOUBLES, tree.columns);
        ray.t_max = vd_min(limit, ray.t_max);
        transform_rays(&tree, &ray);
        pack(ray, &tree, NULL, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    start_alone(all, &rays, written, count);
}

/* Packs the batch's `count` rays from `first` on, for a shaft that they form or for none. `answered` is set if they may
 * have hits already. */
INLINE void pack_from_batch(const pr_batch *batch, const pr_instance_view *view, size_t first, size_t count,
                            const shaft *shared, bool answered, packet *rays)
{
    const pr_ray *source = &batch->rays[first];
    pr_ray own[PACKET];
    if (count < PACKET || answered) {
        for (size_t i = 0; i < PACKET; i++) {
            own[i] = source[i < count ? i : 0];
            if (answered && i < count)
                own[i].t_max = pr_min(nearest_so_far(batch, first + i), own[i].t_max);
        }
        source = own;
    }
    const view_lanes tree = {.origin = vd3_splat(view->origin),
                             .low = vd3_splat(view->box.min),
                             .high = vd3_splat(view->box.max),
                             .scale = vd_splat(view->scale)};
    const interval known = {vd_splat(shared ? shared->near : 0), vd_splat(shared ? shared->far : 0)};
    view_lanes placement;
    for (int i = 0; view->transform && i < 3; i++)
        placement.inverse_rows[i] = vd3_splat(view->inverse_rows[i]),
        placement.translation = vd3_splat(view->translation);
    rays->members = 0;
    for (int group = 0; group < PACKET / VDLANES; group++) {
        const double *given[VDLANES];
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++)
            given[lane] = (const double *)&source[VDLANES * group + lane];
        ray_lanes ray;
        vd_gather(given, 0, RAY_DOUBLES, ray.columns);
        if (view->transform) {
            ray_lanes moved = ray;
            transform_rays(&placement, &moved);
            ray = moved;
        }
        pack(ray, &tree, shared ? &known : NULL, group, rays);
    }
    rays->members &= (unsigned)((1ull << count) - 1);
}
