/* Starting rays on their way through a tree: new ones from the batch, and those that have come to an object. */
#pragma once

#include "lib/kernel/traversal/beam.h"

enum { PREFETCHED_RAYS = 128 };

static void start_in_beam(wave *all, const packet *rays, ray_state *const states[PACKET], size_t count,
                          const beam *shared)
{
    pr_link links[PACKET];
    for (size_t first = 0; first < count; first += VLANES)
        distribute_candidates(all, &rays->node_rays[first / VLANES], rays->members >> first, shared, states + first,
                              links + first);
    queue *finishing = &all->waiting[PR_STEP_FINISH], *fetching = &all->waiting[PR_STEP_PIECE];
    size_t finishes = finishing->count, fetches = fetching->count;
    for (size_t i = 0; i < count; i++) {
        states[i]->now.link = links[i];
        finishing->items[finishes] = fetching->items[fetches] = states[i];
        finishes += links[i] == 0, fetches += links[i] != 0;
    }
    finishing->count = finishes, fetching->count = fetches;
}

static void start_alone(wave *all, const packet *rays, ray_state *const states[PACKET], size_t count)
{
    for (size_t first = 0; first < count; first += VLANES)
        unpack_node_rays(&rays->node_rays[first / VLANES], states + first);
    queue_lengths lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++) {
        walk *way = &states[i]->now;
        way->nodes = way->view->bvh->nodes;
        way->rest = -1;
        sort(all, &lengths, states[i], way->view->bvh->root & -(rays->members >> i & 1)); /* 0 finishes */
    }
    end_sorting(all, lengths);
}

/* Queues the first `count` ray states, whose rays are in the packet. */
static void start_traversal(wave *all, const packet *rays, ray_state *const states[PACKET], size_t count,
                            const beam *shared)
{
    unpack_rays(rays, states, count);
    if (shared->formed)
        start_in_beam(all, rays, states, count, shared);
    else
        start_alone(all, rays, states, count);
}

/* `states` has PACKET entries, and those from `count` on are only read. */
static void enter_objects(wave *all, ray_state *const *states, size_t count)
{
    ray_state *written[PACKET];
    for (size_t i = 0; i < PACKET; i++)
        written[i] = i < count ? states[i] : &all->spare;
    packet rays;
    rays.members = 0;
    bool together = true;
    for (int group = 0; group < PACKET / VDLANES; group++) {
        const double *given[VDLANES], *views[VDLANES];
        vdouble limit = {0};
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++) {
            const ray_state *own = states[VDLANES * group + lane];
            given[lane] = (const double *)&all->batch.rays[own->index];
            views[lane] = (const double *)own->now.view;
            limit[lane] = own->limit;
            together &= own->now.view == states[0]->now.view;
        }
        ray_lanes ray;
        view_lanes tree;
        vd_gather(given, 0, 8, ray.columns);
        vd_gather(views, 0, VIEW_DOUBLES, tree.columns);
        ray.t_max = limit;
        pack(ray, &tree, true, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    const pr_instance_view *view = states[0]->now.view;
    beam shared;
    shared.formed = false;
    if (together)
        form_beam(view, &rays, &shared);
    find_prisms(view->bvh, &shared, 1);
    start_traversal(all, &rays, written, count, &shared);
}

/* Packs `count` rays of the batch, from `first` on, and answers each with a miss for now. `tree` is the first view.
 */
INLINE void pack_new(const wave *all, const view_lanes *tree, size_t first, size_t count, packet *rays)
{
    const pr_batch batch = all->batch;
    const pr_ray *source = &batch.rays[first];
    pr_ray padded[PACKET];
    if (count < PACKET) {
        for (size_t i = 0; i < PACKET; i++)
            padded[i] = source[i < count ? i : 0];
        source = padded;
    }
    rays->members = 0;
    for (int group = 0; group < PACKET / VDLANES; group++) {
        const double *given[VDLANES];
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++)
            given[lane] = (const double *)&source[VDLANES * group + lane];
        ray_lanes ray;
        vd_gather(given, 0, 8, ray.columns);
        pack(ray, tree, all->first_view->transform != NULL, group, rays);
    }
    rays->members &= (unsigned)((1ull << count) - 1);
    const size_t ahead = first + count + PREFETCHED_RAYS <= all->end ? PREFETCHED_RAYS : 0;
    for (size_t index = first; index < first + count; index++) {
        pr_batch_clear(&batch, index);
        __builtin_prefetch(&batch.rays[index + ahead]);
        if (batch.hits)
            __builtin_prefetch(&batch.hits[index + ahead], 1);
    }
}

INLINE void take_states(wave *all, size_t first, size_t count, ray_state *states[PACKET])
{
    const pr_ray *given = &all->batch.rays[first];
    const pr_instance_view *view = all->first_view;
    ray_state *const *idle = &all->idle.items[all->idle.count -= count];
    for (size_t i = 0; i < count; i++) {
        ray_state *ray = states[i] = idle[i];
        ray->index = first + i;
        ray->t_min = given[i].t_min, ray->limit = given[i].t_max;
        ray->rank = 0;
        ray->now.view = view;
        ray->now.stack = ray->first_stack;
    }
    for (size_t i = count; i < PACKET; i++)
        states[i] = &all->spare;
}

/* Launches the batch's next `count` rays, for which there are idle ray states. They are born in lanes, and a packet
 * that meets nothing takes no ray states. Each step is a loop over the packets, so that they hide each other's latency.
 */
static __attribute__((noinline)) void launch_packets(wave *all, const view_lanes *tree, size_t count)
{
    const size_t first = all->next, packets = (count + PACKET - 1) / PACKET;
    packet rays[MOST_BEAMS];
    beam beams[MOST_BEAMS];
    size_t counts[MOST_BEAMS];
    for (size_t i = 0; i < packets; i++) {
        counts[i] = count - i * PACKET < PACKET ? count - i * PACKET : PACKET;
        pack_new(all, tree, first + i * PACKET, counts[i], &rays[i]);
    }
    for (size_t i = 0; i < packets; i++)
        form_beam(all->first_view, &rays[i], &beams[i]);
    find_prisms(all->first_view->bvh, beams, packets);
    for (size_t i = 0; i < packets; i++) {
        if (beams[i].formed ? beams[i].count == 0 : rays[i].members == 0)
            continue;
        ray_state *states[PACKET];
        take_states(all, first + i * PACKET, counts[i], states);
        start_traversal(all, &rays[i], states, counts[i], &beams[i]);
    }
    all->next += count;
}
