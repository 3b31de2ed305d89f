/* Starting rays on their way through a tree: new ones from the batch, and those that have come to an object. */
#ifndef PR_TRAVERSAL_ENTER_H
#define PR_TRAVERSAL_ENTER_H

#include "lib/kernel/traversal/beam.h"

enum { PREFETCHED_RAYS = 64 };

/* Queues the first `count` flights, whose rays are in the packet. `prisms` is NULL unless a beam has found them. */
static void set_off(wave *all, const packet *rays, flight *const flights[PACKET], size_t count,
                    const prism_list *prisms)
{
    pr_link links[PACKET];
    unpack_rays(rays, flights, count);
    for (size_t first = 0; first < count; first += WIDTH) {
        const probe_lanes *row = &rays->probes[first / WIDTH];
        if (prisms) {
            share_out(all, row, rays->members >> first, prisms, flights + first, links + first);
            UNROLL
            for (size_t lane = 0; lane < WIDTH; lane++)
                flights[first + lane]->now.probe.far = row->far[lane];
            continue;
        }
        unpack_probes(row, flights + first);
        for (size_t i = first; i < first + WIDTH; i++) {
            const pr_bvh *bvh = flights[i]->now.entrance->bvh;
            flights[i]->now.nodes = bvh->nodes;
            links[i] = bvh->root & -(rays->members >> i & 1); /* 0 finishes */
        }
    }
    sorter lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++)
        sort(all, &lengths, flights[i], links[i]);
    end_sorting(all, lengths);
}

/* `flights` has PACKET entries; those from `count` on repeat the first. */
static void enter_objects(wave *all, flight *const *flights, size_t count)
{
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
        pack(ray, &tree, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    prism_list prisms;
    set_off(all, &rays, flights, count,
            together && walk_as_beam(flights[0]->now.entrance, &rays, &prisms) ? &prisms : NULL);
}

/* Launches the batch's next `count` rays, which is at most PACKET and at most the idle flights. They are born in lanes,
 * and a packet that meets nothing takes no flights. `tree` is the first entrance. */
static void launch_packet(wave *all, const entrance_lanes *tree, size_t count)
{
    const pr_batch batch = all->batch;
    const size_t first = all->next;
    packet rays;
    rays.members = 0;
    for (int group = 0; group < PACKET / LANES; group++) {
        const double *given[LANES];
        UNROLL
        for (int lane = 0; lane < LANES; lane++) {
            const size_t i = (size_t)(LANES * group + lane);
            given[lane] = (const double *)&batch.rays[first + (i < count ? i : 0)];
        }
        ray_lanes ray;
        gather(given, 0, 8, ray.columns);
        pack(ray, tree, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    for (size_t index = first; index < first + count; index++) {
        pr_batch_clear(&batch, index);
        const size_t soon = index + PREFETCHED_RAYS < all->end ? index + PREFETCHED_RAYS : index;
        __builtin_prefetch(&batch.rays[soon]);
        if (batch.hits)
            __builtin_prefetch(&batch.hits[soon], 1);
    }
    all->next += count;
    prism_list prisms;
    const bool beamed = walk_as_beam(all->first_entrance, &rays, &prisms);
    if (beamed ? prisms.count == 0 : rays.members == 0)
        return;
    all->idle.count -= count;
    flight **flights = &all->idle.items[all->idle.count];
    for (size_t i = 0; i < count; i++) {
        flight *ray = flights[i];
        ray->index = first + i;
        ray->limit = batch.rays[first + i].t_max;
        ray->rank = 0;
        ray->now.entrance = all->first_entrance;
        ray->now.stack = ray->first_stack;
    }
    for (size_t i = count; i < PACKET; i++)
        flights[i] = flights[0];
    set_off(all, &rays, flights, count, beamed ? &prisms : NULL);
}

#endif
