/* Rays that run close together stay in lanes from the batch to their hits. Their shaft finds the candidates: the
 * objects or pieces that they may meet. Each ray is then solved with its own nearest, until none is before its hit.
 * Rays that would leave a solver's lanes mostly empty go to the queues instead. */
#pragma once

#include "lib/kernel/queues.h"

enum { FEWEST_IN_PLACE = VLANES / 2 };

/* Gives the lanes' pieces to the row, and returns the lanes whose solver is the first one's. */
INLINE unsigned pair_with_pieces(const pr_patch_set *set, vint links, unsigned lanes, pair_row *row)
{
    const int first = __builtin_ctz(lanes);
    const pr_link *own = (const pr_link *)&links;
    for (int lane = 0; lane < VLANES; lane++)
        row->pieces[lane] = piece_at(set, own[lane]);
    const uint32_t solver = pr_piece_solver(row->pieces[first]);
    for (unsigned rest = lanes & vbits(links != links[first]); rest; rest &= rest - 1)
        lanes ^= (unsigned)(pr_piece_solver(row->pieces[__builtin_ctz(rest)]) != solver) << __builtin_ctz(rest);
    return lanes;
}

/* Meets the batch's `count` rays from `first` on with the pieces that their shaft has found. */
static void meet_pieces(wave *all, const pr_instance_view *view, size_t first, size_t count, const shaft *shared,
                        bool answered)
{
    packet rays;
    pack_from_batch(&all->batch, view, first, count, shared, answered, &rays);
    candidate_list found;
    list_candidates(view, &rays, shared, &found);
    for (int i = 0; i < PACKET_ROWS; i++, first += VLANES) {
        nearest_candidates next = next_candidates(&found, &rays, i, (vint){0});
        if (!next.lanes)
            continue;
        pair_row *row = &rays.rows[i];
        for (size_t lane = 0; lane < VLANES; lane++)
            row->indices[lane] = first + lane, row->views[lane] = view;
        int round = 0;
        do {
            if (__builtin_popcount(next.lanes) < FEWEST_IN_PLACE && count == PACKET) {
                queue_with_candidates(all, view, &rays, i, next.lanes, &found);
                break;
            }
            const unsigned alike = pair_with_pieces(view->set, next.links, next.lanes, row);
            solve_pairs(all, &all->packet_pieces[round++ > 0], row, alike);
            shorten_row(view, &rays, i);
            next = next_candidates(&found, &rays, i, next.links & (((int32_t)alike >> vnumbers() & 1) != 0));
        } while (next.lanes);
    }
}

/* The greatest t at which any of the rays may still find a hit. */
INLINE double furthest_limit(const pr_batch *batch, size_t first, size_t count)
{
    double limit = -INFINITY;
    for (size_t index = first; index < first + count; index++)
        limit = pr_max(nearest_so_far(batch, index), limit);
    return limit;
}

/* The packet enters the objects that its shaft has found, nearest first. If it is too wide for the pieces of one, its
 * rays go alone. */
static void meet_objects(wave *all, size_t first, size_t count, ray_bounds bounds, const shaft *outer)
{
    const pr_instance_view *views[SHAFT_PIECES];
    shaft shafts[outer->count];
    size_t order[SHAFT_PIECES], objects = 0;
    for (size_t i = 0; i < outer->count; i++) {
        views[i] = &all->batch.geometry->views[pr_link_target(link_of(prism_of(all->first_view, outer, i)))];
        form_shaft(views[i], bounds, &shafts[i]);
        if (shafts[i].state == GIVEN_UP) {
            queue_from_batch(all, all->first_view, first, count);
            return;
        }
        if (shafts[i].state == EMPTY)
            continue;
        size_t place = objects++;
        for (; place > 0 && shafts[order[place - 1]].near > shafts[i].near; place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    bool answered = false;
    for (size_t k = 0; k < objects; k++) {
        const pr_instance_view *view = views[order[k]];
        shaft *inner = &shafts[order[k]];
        if (answered && furthest_limit(&all->batch, first, count) < inner->near)
            return;
        find_prisms(view->bvh, inner);
        if (inner->state == GIVEN_UP)
            queue_from_batch(all, view, first, count);
        else if (inner->count > 0)
            meet_pieces(all, view, first, count, inner, answered), answered = true;
    }
}

/* Answers the batch's `count` rays from `first` on, or queues them. `count` is at most PACKET. */
INLINE void launch_packet(wave *all, size_t first, size_t count)
{
    const pr_instance_view *view = all->first_view;
    const pr_batch batch = all->batch;
    ray_bounds bounds;
    bound_rays(&batch.rays[first], count, &bounds);
    for (size_t index = first; index < first + count; index++)
        pr_batch_clear(&batch, index);
    shaft shared;
    form_shaft(view, bounds, &shared);
    if (shared.state == FORMED)
        find_prisms(view->bvh, &shared);
    if (shared.state == GIVEN_UP)
        queue_from_batch(all, view, first, count);
    else if (shared.count > 0 && view->set)
        meet_pieces(all, view, first, count, &shared, false);
    else if (shared.count > 0)
        meet_objects(all, first, count, bounds, &shared);
}
