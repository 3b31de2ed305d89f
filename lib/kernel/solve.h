/* Meeting a ray with a piece through its implicit equation, for WIDTH pairs at once. Floats find the roots and the
 * (s,t) under them. Doubles, in two halves, bring the rays to the frames and polish. A pair whose answer is in any
 * doubt is left to subdivision. */
#ifndef PR_KERNEL_SOLVE_H
#define PR_KERNEL_SOLVE_H

#include "lib/kernel/roots/frame.h"
#include "lib/kernel/roots/roots.h"
#include "lib/kernel/wave.h"

typedef struct {
    flight *const *flights;
    const piece_group *pieces;
    ray_group rays;
} pairs;

/* `fresh` is set if the pieces' terms are yet to be gathered. */
typedef void root_finder(piece_group *pieces, bool fresh, const ray_group *rays, wide error, root_list *list);

INLINE void find_roots(int degree, piece_group *pieces, bool fresh, const ray_group *rays, wide error, root_list *list)
{
    if (fresh && degree > 1)
        wide_gather(pieces->records, PIECE_FLOATS, (size_t)PR_TERM_COUNT(degree), pieces->terms);
    list_roots(substitute(pieces->terms, degree, rays->origin, rays->direction), degree, error, rays->active, list);
}

/* Offers one half's hits, and returns the lanes that need look no further in this piece. */
INLINE unsigned report(pr_patch_kind kind, const wave *all, const pairs *group, int half, const crossing *found,
                       mask hit)
{
    const local_rays *local = &group->rays.local[half];
    const lanes local_t = local->start + found->t, t = local_t * power_of_two_inverse(group->pieces->local[half].scale);
    const double centre = pr_domain_centre(kind).u, step = pr_parameter_step(kind);
    const lanes extent = half_of(&group->pieces->region.extent, half);
    const lanes u = clamp(half_of(&group->pieces->region.u, half) + extent * (centre + step * found->at.s), 0, 1);
    lanes v = clamp(half_of(&group->pieces->region.v, half) + extent * (centre + step * found->at.t), 0, 1);
    v = kind == PR_TRIANGLE ? lesser(v, 1 - u) : v;
    const lanes3 cross = cross3(found->surface.ds, found->surface.dt);
    const lanes3 normal = scale3(cross, 1 / square_root(dot3(cross, cross)));
    const mask ahead = both(hit, less(local->t_min, local_t));
    unsigned refused = 0;
    for (unsigned rest = mask_bits(unless(ahead, less(local->t_max, local_t))); rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        flight *ray = group->flights[LANES * half + lane];
        const pr_intersection own = {t[lane],
                                     u[lane],
                                     v[lane],
                                     .normal = {normal.x[lane], normal.y[lane], normal.z[lane]},
                                     .patch = ray->piece->patch,
                                     .degree = pr_piece_degree(ray->piece)};
        refused |= (unsigned)!offer_hit(all, ray, own) << lane;
    }
    return mask_bits(ahead) & ~refused;
}

typedef struct {
    unsigned settled, failed;
} outcome;

/* Follows the `active` lanes' roots to the piece, and reports those that are points of it. */
INLINE outcome follow_root(patch_form form, const wave *all, const pairs *group, const root *next, unsigned active)
{
    const wide3 o = group->rays.origin, d = group->rays.direction;
    const wide3 point = {o.x + d.x * next->at, o.y + d.y * next->at, o.z + d.z * next->at};
    const wide blur = next->error * (wide_magnitude(d.x) + wide_magnitude(d.y) + wide_magnitude(d.z));
    const recovery under = recover(form, &group->pieces->framed, point, blur, active);
    outcome result = {0, under.failed};
    crossing found[2];
    lanes first_t[2];
    for (int half = 0; under.candidates >> LANES * half; half++) {
        const local_rays *local = &group->rays.local[half];
        const parameters at = {half_of(&under.at.s, half), half_of(&under.at.t, half)};
        first_t[half] = local->middle + local->half * half_of(&next->at, half);
        found[half] = polish(form, &group->pieces->local[half].surface, &local->ray, at, first_t[half],
                             mask_of(under.candidates >> LANES * half));
    }
    for (int half = 0; under.candidates >> LANES * half; half++) {
        const local_rays *local = &group->rays.local[half];
        crossing *own = &found[half];
        const mask candidates = mask_of(under.candidates >> LANES * half);
        const lanes reach = 0.125 * half_of(&next->isolation, half) * local->half;
        own->failed = either(own->failed, unless(candidates, less(magnitude(own->t - first_t[half]), reach)));
        const mask hit =
            trim(form, &group->pieces->local[half].surface, &local->ray, own, unless(candidates, own->failed));
        result.settled |= report(form.kind, all, group, half, own, hit) << LANES * half;
        result.failed |= mask_bits(own->failed) << LANES * half;
    }
    return result;
}

/* Neighbouring rays often meet the very pieces that the group before them met, and then those are still in lanes.
 * Returns whether they had to be gathered. */
INLINE bool update_pieces(patch_form form, flight *const flights[WIDTH], piece_group *pieces)
{
    const double *patches[WIDTH];
    uintptr_t changes = 0;
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        changes |= (uintptr_t)pieces->records[lane] ^ (uintptr_t)flights[lane]->piece;
    if (!changes)
        return false;
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++) {
        pieces->records[lane] = (const float *)flights[lane]->piece;
        patches[lane] = (const double *)flights[lane]->points;
    }
    gather_pieces(form, patches, pieces);
    return true;
}

/* `flights` has WIDTH entries; those from `count` on repeat an earlier one. Returns the lanes that are in doubt. */
INLINE unsigned solve(patch_form form, int degree, root_finder *find, wave *all, flight *const flights[WIDTH],
                      size_t count)
{
    piece_group *pieces = &all->pieces;
    const bool fresh = update_pieces(form, flights, pieces);
    pairs group;
    group.flights = flights, group.pieces = pieces;
    ray_group *rays = &group.rays;
    rays->active = 0;
    for (int half = 0; half < 2; half++) {
        const double *given[LANES];
        UNROLL
        for (int lane = 0; lane < LANES; lane++)
            given[lane] = (const double *)&flights[LANES * half + lane]->ray;
        localize(given, &pieces->local[half], &rays->local[half]);
    }
    for (int half = 0; half < 2; half++)
        to_frame(form.kind, pieces, pr_frame_top(degree), half, rays);

    /* F changes by at most its degree for a unit move in the frame. The margin must cover the slack, which a ray from
     * very far away can outgrow. */
    const wide play = (float)degree * pieces->gain * rays->slack;
    const unsigned given = (1u << count) - 1, near = wide_mask_bits(wide_less(play, wide_splat(PR_FRAME_MARGIN / 8)));
    unsigned open = rays->active &= given & near, doubtful = given & ~near;
    root_list list;
    find(pieces, fresh, rays, pieces->head.residual + play, &list);
    for (const root *next = list.roots; next < list.roots + list.count && (open & next->found); next++) {
        const outcome result = follow_root(form, all, &group, next, open & next->found);
        doubtful |= result.failed;
        open &= ~(result.settled | result.failed);
    }
    return doubtful | (open & list.doubtful);
}

#endif
