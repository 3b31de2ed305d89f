/* Starting rays on their way through a tree: new ones from the batch, and those that have come to an object. */
#ifndef PR_TRAVERSAL_ENTER_H
#define PR_TRAVERSAL_ENTER_H

#include "lib/kernel/traversal/beam.h"

enum { PREFETCHED_RAYS = 64 };

static void set_off_in_beam(wave *all, const packet *rays, flight *const flights[PACKET], size_t count,
                            const prism_list *prisms)
{
    pr_link links[PACKET];
    for (size_t first = 0; first < count; first += WIDTH)
        share_out(all, &rays->probes[first / WIDTH], rays->members >> first, prisms, flights + first, links + first);
    for (size_t i = 0; i < count; i++) {
        flight *ray = flights[i];
        if (!links[i]) {
            enqueue(&all->waiting[PR_STEP_FINISH], ray);
            continue;
        }
        ray->now.link = links[i];
        find_record(ray);
        prefetch_lines((const char *)ray->piece + PR_LINE, 2);
        queue_for_piece(all, ray);
    }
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

/* Queues the first `count` flights, whose rays are in the packet. `prisms` is NULL unless a beam has found them. */
static void set_off(wave *all, const packet *rays, flight *const flights[PACKET], size_t count,
                    const prism_list *prisms)
{
    unpack_rays(rays, flights, count);
    if (prisms)
        set_off_in_beam(all, rays, flights, count, prisms);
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
        pack(ray, &tree, group, &rays);
    }
    rays.members &= (unsigned)((1ull << count) - 1);
    prism_list prisms;
    set_off(all, &rays, written, count,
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
        ray->t_min = batch.rays[first + i].t_min;
        ray->rank = 0;
        ray->now.entrance = all->first_entrance;
        ray->now.stack = ray->first_stack;
    }
    for (size_t i = count; i < PACKET; i++)
        flights[i] = &all->spare;
    set_off(all, &rays, flights, count, beamed ? &prisms : NULL);
}

#endif
