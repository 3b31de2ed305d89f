/* Starting rays on their way through a tree: new ones from the batch, and those that have come to an object. */
#ifndef PR_TRAVERSAL_ENTER_H
#define PR_TRAVERSAL_ENTER_H

#include "lib/kernel/traversal/beam.h"

enum { PREFETCHED_RAYS = 128 };

static void set_off_in_beam(wave *all, const packet *rays, flight *const flights[PACKET], size_t count,
                            const beam *shared)
{
    pr_link links[PACKET];
    for (size_t first = 0; first < count; first += WIDTH)
        share_out(all, &rays->probes[first / WIDTH], rays->members >> first, shared, flights + first, links + first);
    queue *finishing = &all->waiting[PR_STEP_FINISH], *fetching = &all->waiting[PR_STEP_SUBDIVIDE];
    size_t finishes = finishing->count, fetches = fetching->count;
    for (size_t i = 0; i < count; i++) {
        flights[i]->now.link = links[i];
        finishing->items[finishes] = fetching->items[fetches] = flights[i];
        finishes += links[i] == 0, fetches += links[i] != 0;
    }
    finishing->count = finishes, fetching->count = fetches;
}

static void set_off_alone(wave *all, const packet *rays, flight *const flights[PACKET], size_t count)
{
    for (size_t first = 0; first < count; first += WIDTH)
        unpack_probes(&rays->probes[first / WIDTH], flights + first);
    sorter lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++) {
        walk *way = &flights[i]->now;
        way->nodes = way->entrance->bvh->nodes;
        way->rest = -1;
        sort(all, &lengths, flights[i], way->entrance->bvh->root & -(rays->members >> i & 1)); /* 0 finishes */
    }
    end_sorting(all, lengths);
}

/* Queues the first `count` flights, whose rays are in the packet. */
static void set_off(wave *all, const packet *rays, flight *const flights[PACKET], size_t count, const beam *shared)
{
    unpack_rays(rays, flights, count);
    if (shared->formed)
        set_off_in_beam(all, rays, flights, count, shared);
    else
        set_off_alone(all, rays, flights, count);
}

/* `flights` has PACKET entries, and those from `count` on are only read. */
static void enter_objects(wave *all, flight *const *flights, size_t count)
{
    flight *written[PACKET];
    for (size_t i = 0; i < PACKET; i++)
        written[i] = i < count ? flights[i] : &all->spare;
    packet rays;
    rays.members = 0;
    bool together = true;
    for (int group = 0; group < PACKET / LANES; group++) {
        const double *given[LANES], *entrances[LANES];
        lanes limit = {0};
        UNROLL
        for (int lane = 0; lane < LANES; lane++) {
            const flight *own = flights[LANES * group + lane];
            given[lane] = (const double *)&all->batch.rays[own->index];
            entrances[lane] = (const double *)own->now.entrance;
            limit[lane] = own->limit;
            together &= own->now.entrance == flights[0]->now.entrance;
        }
        ray_lanes ray;
        entrance_lanes tree;
        gather(given, 0, 8, ray.columns);
        gather(entrances, 0, ENTRANCE_DOUBLES, tree.columns);
        ray.t_max = limit;
        pack(ray, &tree, true, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    const pr_entrance *entrance = flights[0]->now.entrance;
    beam shared;
    shared.formed = false;
    if (together)
        form_beam(entrance, &rays, &shared);
    find_prisms(entrance->bvh, &shared, 1);
    set_off(all, &rays, written, count, &shared);
}

/* Packs `count` rays of the batch, from `first` on, and answers each with a miss for now. `tree` is the first entrance.
 */
INLINE void pack_new(const wave *all, const entrance_lanes *tree, size_t first, size_t count, packet *rays)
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
    for (int group = 0; group < PACKET / LANES; group++) {
        const double *given[LANES];
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            given[lane] = (const double *)&source[LANES * group + lane];
        ray_lanes ray;
        gather(given, 0, 8, ray.columns);
        pack(ray, tree, all->first_entrance->transform != NULL, group, rays);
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

INLINE void take_flights(wave *all, size_t first, size_t count, flight *flights[PACKET])
{
    const pr_ray *given = &all->batch.rays[first];
    const pr_entrance *entrance = all->first_entrance;
    flight *const *idle = &all->idle.items[all->idle.count -= count];
    for (size_t i = 0; i < count; i++) {
        flight *ray = flights[i] = idle[i];
        ray->index = first + i;
        ray->t_min = given[i].t_min, ray->limit = given[i].t_max;
        ray->rank = 0;
        ray->now.entrance = entrance;
        ray->now.stack = ray->first_stack;
    }
    for (size_t i = count; i < PACKET; i++)
        flights[i] = &all->spare;
}

/* Launches the batch's next `count` rays, for which there are idle flights. They are born in lanes, and a packet that
 * meets nothing takes no flights. Each step is a loop over the packets, so that they hide each other's latency. */
static __attribute__((noinline)) void launch_packets(wave *all, const entrance_lanes *tree, size_t count)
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
        form_beam(all->first_entrance, &rays[i], &beams[i]);
    find_prisms(all->first_entrance->bvh, beams, packets);
    for (size_t i = 0; i < packets; i++) {
        if (beams[i].formed ? beams[i].count == 0 : rays[i].members == 0)
            continue;
        flight *flights[PACKET];
        take_flights(all, first + i * PACKET, counts[i], flights);
        set_off(all, &rays[i], flights, counts[i], &beams[i]);
    }
    all->next += count;
}

#endif
