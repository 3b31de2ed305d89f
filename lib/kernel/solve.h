/* Meeting a ray with a piece through its implicit equation, for WIDTH pairs at once. Floats find the roots and the
 * (s,t) under them. Doubles, in two halves, bring the rays to the frames and polish. A pair whose answer is in any
 * doubt is left to subdivision. */
#ifndef PR_KERNEL_SOLVE_H
#define PR_KERNEL_SOLVE_H

#include "lib/kernel/roots/frame.h"
#include "lib/kernel/roots/roots.h"
#include "lib/kernel/wave.h"

typedef struct {
    flight *const *rays;
    const float *records[WIDTH];
    region_lanes region;
    local_pair local[2];
    framed_pairs framed;
} pairs;

typedef void root_finder(const pairs *group, wide error, root_list *list);

INLINE void find_roots(int degree, const pairs *group, wide error, root_list *list)
{
    wide terms[PR_MAX_TERMS + 3];
    wide_gather(group->records, PIECE_FLOATS, degree > 1 ? (size_t)PR_TERM_COUNT(degree) : 0, terms);
    const framed_pairs *framed = &group->framed;
    list_roots(substitute(terms, degree, framed->origin, framed->direction), degree, error, framed->active, list);
}

/* Offers one half's hits, and returns the lanes that need look no further in this piece. */
INLINE unsigned report(pr_patch_kind kind, const wave *all, const pairs *group, int half, const crossing *found,
                       mask hit)
{
    const local_pair *pair = &group->local[half];
    const lanes local_t = pair->start + found->t, t = local_t * power_of_two_inverse(pair->scale);
    const double centre = pr_domain_centre(kind).u, step = pr_parameter_step(kind);
    const lanes extent = half_of(&group->region.extent, half);
    const lanes u = clamp(half_of(&group->region.u, half) + extent * (centre + step * found->at.s), 0, 1);
    lanes v = clamp(half_of(&group->region.v, half) + extent * (centre + step * found->at.t), 0, 1);
    v = kind == PR_TRIANGLE ? lesser(v, 1 - u) : v;
    const lanes3 cross = cross3(found->surface.ds, found->surface.dt);
    const lanes3 normal = scale3(cross, 1 / square_root(dot3(cross, cross)));
    const mask ahead = both(hit, less(pair->t_min, local_t));
    unsigned refused = 0;
    for (unsigned rest = mask_bits(unless(ahead, less(pair->t_max, local_t))); rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        flight *ray = group->rays[LANES * half + lane];
        const pr_hit own = {t[lane],
                            u[lane],
                            v[lane],
                            {normal.x[lane], normal.y[lane], normal.z[lane]},
                            0,
                            ray->piece->patch,
                            pr_piece_degree(ray->piece),
                            0};
        refused |= (unsigned)!offer_hit(all, ray, own) << lane;
    }
    return mask_bits(ahead) & ~refused;
}

typedef struct {
    unsigned settled, failed;
} outcome;

/* Follows the `active` lanes' roots to the piece, and reports those that are points of it. */
INLINE outcome follow_root(pr_patch_kind kind, const wave *all, const pairs *group, const root *next, unsigned active)
{
    const wide3 o = group->framed.origin, d = group->framed.direction;
    const wide3 point = {o.x + d.x * next->at, o.y + d.y * next->at, o.z + d.z * next->at};
    const wide blur = next->error * (wide_magnitude(d.x) + wide_magnitude(d.y) + wide_magnitude(d.z));
    const recovery under = recover(kind, &group->framed.piece, point, blur, active);
    outcome result = {0, under.failed};
    crossing found[2];
    lanes first_t[2];
    for (int half = 0; under.candidates >> LANES * half; half++) {
        const local_pair *pair = &group->local[half];
        const parameters at = {half_of(&under.at.s, half), half_of(&under.at.t, half)};
        first_t[half] = pair->middle + pair->half * half_of(&next->at, half);
        found[half] =
            polish(kind, pair->surface, &pair->ray, at, first_t[half], mask_of(under.candidates >> LANES * half));
    }
    for (int half = 0; under.candidates >> LANES * half; half++) {
        const local_pair *pair = &group->local[half];
        crossing *own = &found[half];
        const mask candidates = mask_of(under.candidates >> LANES * half);
        const lanes reach = 0.125 * half_of(&next->isolation, half) * pair->half;
        own->failed = either(own->failed, unless(candidates, less(magnitude(own->t - first_t[half]), reach)));
        const mask hit = trim(kind, pair->surface, &pair->ray, own, unless(candidates, own->failed));
        result.settled |= report(kind, all, group, half, own, hit) << LANES * half;
        result.failed |= mask_bits(own->failed) << LANES * half;
    }
    return result;
}

/* Bounds the change in x, y and z together, for a unit move in local coordinates. */
INLINE wide gain_of(const piece_lanes *piece)
{
    wide sums[3];
    UNROLL
    for (int i = 0; i < 3; i++)
        sums[i] =
            wide_magnitude(piece->rows[i].x) + wide_magnitude(piece->rows[i].y) + wide_magnitude(piece->rows[i].z);
    return sums[0] + sums[1] + sums[2];
}

/* `rays` has WIDTH entries; those from `count` on repeat an earlier one. Returns the lanes that are in doubt. */
INLINE unsigned solve(pr_patch_kind kind, int degree, root_finder *find, const wave *all, flight *const rays[WIDTH],
                      size_t count)
{
    pairs group;
    group.rays = rays;
    const double *patches[WIDTH], *own_rays[WIDTH];
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++) {
        group.records[lane] = (const float *)rays[lane]->piece;
        patches[lane] = (const double *)rays[lane]->points;
        own_rays[lane] = (const double *)&rays[lane]->ray;
    }
    piece_lanes piece;
    wide_gather(group.records, 0, PIECE_FLOATS, piece.columns);
    group.region = regions_of(&piece);
    framed_pairs *framed = &group.framed;
    framed->active = 0;
    framed->piece.x[0] = framed->piece.y[0] = wide_splat(0), framed->piece.z[0] = piece.lift;
    for (int half = 0; half < 2; half++)
        localize(kind, &piece, &group.region, half, patches + LANES * half, own_rays + LANES * half,
                 &group.local[half]);
    for (int half = 0; half < 2; half++)
        to_frame(kind, &piece, pr_frame_top(degree), half, &group.local[half], framed);

    /* F changes by at most its degree for a unit move in the frame. The margin must cover the slack, which a ray from
     * very far away can outgrow. */
    const wide play = (float)degree * gain_of(&piece) * framed->slack;
    const unsigned given = (1u << count) - 1, near = wide_mask_bits(wide_less(play, wide_splat(PR_FRAME_MARGIN / 8)));
    unsigned open = framed->active &= given & near, doubtful = given & ~near;
    root_list list;
    find(&group, piece.residual + play, &list);
    for (const root *next = list.roots; next < list.roots + list.count && (open & next->found); next++) {
        const outcome result = follow_root(kind, all, &group, next, open & next->found);
        doubtful |= result.failed;
        open &= ~(result.settled | result.failed);
    }
    return doubtful | (open & list.doubtful);
}

#endif
