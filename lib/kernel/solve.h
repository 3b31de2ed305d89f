/* Meeting a ray with a piece through its implicit equation, for VLANES pairs at once. Floats find the roots and the
 * (s,t) under them. Doubles, in two halves, bring the rays to the frames and polish. A pair whose answer is in any
 * doubt is left to subdivision. */
#pragma once

#include "lib/kernel/roots/frame.h"
#include "lib/kernel/roots/roots.h"
#include "lib/kernel/traversal/wave.h"

typedef struct {
    pair_row *row;
    const piece_group *pieces;
    ray_group rays;
} pairs;

/* `fresh` is set if the pieces' terms are yet to be gathered. */
typedef void root_finder(piece_group *pieces, bool fresh, const ray_group *rays, vfloat error, root_list *list);

INLINE void find_roots(int degree, piece_group *pieces, bool fresh, const ray_group *rays, vfloat error,
                       root_list *list)
{
    if (fresh && degree > 1)
        gather_terms(degree, pieces);
    list_roots(substitute(pieces->terms, degree, rays->origin, rays->direction), degree, error, rays->active, list);
}

/* Offers one half's hits, and returns the lanes that need look no further in this piece. */
INLINE unsigned report(pr_patch_kind kind, const wave *all, pair_row *row, const local_rays *local, vdouble scale,
                       const region_lanes *region, int half, const crossing *found, vdmask hit)
{
    const vdouble local_t = local->start + found->t, t = local_t * power_of_two_inverse(scale);
    const double centre = pr_domain_centre(kind).u, step = pr_parameter_step(kind);
    const vdouble along_u = vhalf(&region->extent[0], half),
                  along_v = kind == PR_QUAD ? vhalf(&region->extent[1], half) : along_u;
    const vdouble u = vd_clamp(vhalf(&region->corner[0], half) + along_u * (centre + step * found->at.s), 0, 1);
    vdouble v = vd_clamp(vhalf(&region->corner[1], half) + along_v * (centre + step * found->at.t), 0, 1);
    v = kind == PR_TRIANGLE ? vd_min(v, 1 - u) : v;
    const vdouble3 cross = vd3_cross(found->surface.ds, found->surface.dt);
    const vdouble3 normal = vd3_scale(cross, 1 / vd_sqrt(vd3_dot(cross, cross)));
    const vdmask ahead = both(hit, vd_less(local->t_min, local_t));
    unsigned refused = 0;
    for (unsigned rest = vdmask_bits(unless(ahead, vd_less(local->t_max, local_t))); rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        const pr_piece_tag *piece = row->pieces[VDLANES * half + lane];
        const pr_intersection own = {t[lane],
                                     u[lane],
                                     v[lane],
                                     .normal = {normal.x[lane], normal.y[lane], normal.z[lane]},
                                     .patch = piece->patch,
                                     .degree = pr_piece_degree(piece)};
        refused |= (unsigned)!offer_hit(&all->batch, row, VDLANES * half + lane, own) << lane;
    }
    return vdmask_bits(ahead) & ~refused;
}

typedef struct {
    unsigned settled, failed;
} outcome;

/* Follows the `active` lanes' roots to the piece, and reports those that are points of it. */
INLINE outcome follow_root(patch_form form, const wave *all, const pairs *group, const root *next, unsigned active)
{
    const vfloat3 o = group->rays.origin, d = group->rays.direction;
    const vfloat3 point = {o.x + d.x * next->at, o.y + d.y * next->at, o.z + d.z * next->at};
    const vfloat root_error = next->error * (vabs(d.x) + vabs(d.y) + vabs(d.z));
    const recovery under = recover(form, &group->pieces->framed, point, root_error, active);
    outcome result = {0, under.failed};
    crossing found[2];
    vdouble first_t[2];
    for (int half = 0; under.candidates >> VDLANES * half; half++) {
        const local_rays *local = &group->rays.local[half];
        const parameters at = {vhalf(&under.at.s, half), vhalf(&under.at.t, half)};
        first_t[half] = local->middle + local->half * vhalf(&next->at, half);
        found[half] = polish(form, &local_half(group->pieces, half)->surface, &local->ray, at, first_t[half],
                             vdmask_of(under.candidates >> VDLANES * half));
    }
    for (int half = 0; under.candidates >> VDLANES * half; half++) {
        const local_rays *local = &group->rays.local[half];
        crossing *own = &found[half];
        const vdmask candidates = vdmask_of(under.candidates >> VDLANES * half);
        const vdouble radius = 0.125 * vhalf(&next->isolation, half) * local->half;
        own->failed = either(own->failed, unless(candidates, vd_less(vd_abs(own->t - first_t[half]), radius)));
        const vdmask hit =
            trim(form, &local_half(group->pieces, half)->surface, &local->ray, own, unless(candidates, own->failed));
        result.settled |= report(form.kind, all, group->row, local, local_half(group->pieces, half)->scale,
                                 &group->pieces->region, half, own, hit)
                          << VDLANES * half;
        result.failed |= vdmask_bits(own->failed) << VDLANES * half;
    }
    return result;
}

/* A bit for each of VLANES pairs of addresses that differ. */
INLINE unsigned unequal_addresses(const void *a, const void *b)
{
    unsigned bits = 0;
    UNROLL
    for (size_t half = 0; half < 2; half++) {
        const vlong unequal = (vlong)vload((const char *)a + half * sizeof(vlong)) !=
                              (vlong)vload((const char *)b + half * sizeof(vlong));
        bits |= vdmask_bits(vd_less(vd_splat(0), (vdouble)(unequal & (vlong)vd_splat(1)))) << VDLANES * half;
    }
    return bits;
}

/* Neighbouring rays often meet the very pieces that the group before them met, and then those are still in lanes.
 * Returns whether they had to be gathered. */
INLINE bool update_pieces(patch_form form, const pair_row *row, unsigned given, piece_group *pieces)
{
    if (!(unequal_addresses(pieces->records, row->pieces) & given))
        return false;
    const pr_patch_set *sets[VLANES];
    const int first = __builtin_ctz(given);
    const float *lead = (const float *)row->pieces[first], *records[VLANES];
    for (int lane = 0; lane < VLANES; lane++)
        records[lane] = lead;
    pieces->alike = !(unequal_addresses(records, row->pieces) & given);
    sets[0] = row->views[first]->set;
    if (!pieces->alike)
        for (int lane = 0; lane < VLANES; lane++) {
            const int from = given >> lane & 1 ? lane : first;
            records[lane] = (const float *)row->pieces[from];
            sets[lane] = row->views[from]->set;
        }
    memcpy(pieces->records, records, sizeof records);
    gather_pieces(form, sets, pieces);
    return true;
}

/* Solves the `given` lanes, and returns those that are in doubt. */
INLINE unsigned solve(patch_form form, int degree, root_finder *find, const wave *all, piece_group *pieces,
                      pair_row *row, unsigned given)
{
    const bool fresh = update_pieces(form, row, given, pieces);
    pairs group;
    group.row = row, group.pieces = pieces;
    ray_group *rays = &group.rays;
    rays->active = 0;
    if (!(given >> VDLANES))
        rays->origin = rays->direction = (vfloat3){0}, rays->slack = vsplat(0);
    for (int half = 0; given >> VDLANES * half; half++)
        localize(row->rays[half], local_half(pieces, half)->anchor, local_half(pieces, half)->scale,
                 &rays->local[half]);
    for (int half = 0; given >> VDLANES * half; half++)
        to_frame(form.kind, pieces, pr_frame_top(degree), half, rays);

    /* F changes by at most its degree for a unit move in the frame. The margin must cover the slack, which a ray from
     * very far away can outgrow. */
    const vfloat slack_error = (float)degree * pieces->gain * rays->slack;
    const unsigned near = vmask_bits(vless(slack_error, vsplat(PR_FRAME_MARGIN / 8)));
    unsigned open = rays->active &= given & near, doubtful = given & ~near;
    root_list list;
    find(pieces, fresh, rays, pieces->head.residual + slack_error, &list);
    for (const root *next = list.roots; next < list.roots + list.count && (open & next->found); next++) {
        const outcome result = follow_root(form, all, &group, next, open & next->found);
        doubtful |= result.failed;
        open &= ~(result.settled | result.failed);
    }
    return doubtful | (open & list.doubtful);
}
