/* Bringing rays into their pieces' frames. This takes doubles, since a frame may magnify heights a millionfold. What
 * comes out is all near 1 in size, and so is safe in floats. */
#ifndef PR_ROOTS_FRAME_H
#define PR_ROOTS_FRAME_H

#include "lib/kernel/trim/polish.h"
#include "lib/kernel/trim/recover.h"
#include "lib/kernel/trim/slack.h"
#include "lib/patch/piece.h"

enum { PIECE_FLOATS = sizeof(pr_piece) / sizeof(float) };

/* A pr_piece in each lane. */
typedef union {
    struct {
        wide3 rows[3];
        wide lift, low, high, residual, exponent;
        wide_bits patch, region;
    };
    wide columns[PIECE_FLOATS];
} piece_lanes;

_Static_assert(offsetof(piece_lanes, region) / WIDTH == offsetof(pr_piece, region), "must mirror pr_piece");

/* A pr_region in each lane: the patch's (u,v) is corner + extent times the piece's. */
typedef struct {
    wide u, v, extent;
} region_lanes;

INLINE wide region_field(wide_bits region, int field)
{
    return __builtin_convertvector(region >> 8 * field & 255, wide) * (1.0f / PR_REGION_STEPS);
}

INLINE region_lanes regions_of(const piece_lanes *piece)
{
    return (region_lanes){region_field(piece->region, 0), region_field(piece->region, 1),
                          region_field(piece->region, 2) - 1};
}

/* LANES rays and their pieces, in local coordinates. */
typedef struct {
    lanes3 surface[PR_QUAD]; /* P(s,t), as for jet_at */
    local_ray ray;
    lanes scale;
    lanes start;        /* the local t of `ray.origin` */
    lanes t_min, t_max; /* local */
    lanes middle, half; /* the stretch of `ray` in the frame's box is t = middle + half r, for r in [-1,1] */
} local_pair;

/* Rewrites the control points a, b and c of a curve as a + b s + c s^2, where its parameter is centre + step s. */
INLINE void curve_about(lanes3 *a, lanes3 *b, lanes3 *c, lanes centre, lanes step)
{
    const lanes3 first = sub3(*b, *a), bend = sub3(sub3(*c, *b), first), slope = add_scaled3(first, bend, centre);
    *a = add_scaled3(*a, add3(first, slope), centre);
    *b = scale3(slope, 2 * step);
    *c = scale3(bend, step * step);
}

/* P(s,t) from the local control points `p`, where (u,v) = centre + step (s,t). */
INLINE void surface_about(pr_patch_kind kind, lanes3 *p, parameters centre, lanes step, lanes3 *c)
{
    if (kind == PR_QUAD) {
        UNROLL
        for (int i = 0; i < 3; i++)
            curve_about(&p[3 * i], &p[3 * i + 1], &p[3 * i + 2], centre.t, step);
        UNROLL
        for (int j = 0; j < 3; j++) {
            curve_about(&p[j], &p[3 + j], &p[6 + j], centre.s, step);
            c[j] = p[j], c[3 + j] = p[3 + j], c[6 + j] = p[6 + j];
        }
        return;
    }
    /* P = b002 + 2 (a u + b v) + uu u^2 + 2 uv u v + vv v^2 */
    const lanes3 a = sub3(p[4], p[2]), b = sub3(p[5], p[2]);
    const lanes3 uu = sub3(sub3(p[0], p[4]), a), uv = sub3(sub3(p[3], p[4]), b), vv = sub3(sub3(p[1], p[5]), b);
    const lanes3 by_u = add_scaled3(add_scaled3(a, uu, centre.s), uv, centre.t);
    const lanes3 by_v = add_scaled3(add_scaled3(b, uv, centre.s), vv, centre.t);
    c[0] = add_scaled3(add_scaled3(p[2], add3(a, by_u), centre.s), add3(b, by_v), centre.t);
    c[1] = scale3(by_v, 2 * step), c[2] = scale3(vv, step * step);
    c[3] = scale3(by_u, 2 * step), c[4] = scale3(uv, 2 * step * step), c[5] = scale3(uu, step * step);
}

/* `patches` and `rays` are this half's control points and pr_rays. */
INLINE void localize(pr_patch_kind kind, const piece_lanes *piece, const region_lanes *region, int half,
                     const double *const patches[LANES], const double *const rays[LANES], local_pair *pair)
{
    union {
        lanes3 points[PR_QUAD];
        lanes columns[3 * PR_QUAD];
    } patch;
    gather(patches, 0, 3 * (size_t)kind, patch.columns);
    const lanes scale = pair->scale = power_of_two(half_of(&piece->exponent, half));
    const lanes3 anchor = patch.points[0];
    lanes3 points[PR_QUAD] = {0};
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        points[i] = scale3(sub3(patch.points[i], anchor), scale);
    const lanes extent = half_of(&region->extent, half), inset = extent * pr_domain_centre(kind).u;
    const parameters centre = {half_of(&region->u, half) + inset, half_of(&region->v, half) + inset};
    surface_about(kind, points, centre, extent * pr_parameter_step(kind), pair->surface);

    /* Start from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
    ray_lanes ray;
    gather(rays, 0, 8, ray.columns);
    const lanes3 far_origin = scale3(sub3(ray.origin, anchor), scale);
    pair->t_min = ray.t_min * scale, pair->t_max = ray.t_max * scale;
    pair->start = -dot3(far_origin, ray.direction) / dot3(ray.direction, ray.direction);
    pair->ray = (local_ray){add_scaled3(far_origin, ray.direction, pair->start), ray.direction,
                            PR_SLACK_OF_SIZE + PR_SLACK_OF_DISTANCE * sum_norm3(far_origin)};
}

/* WIDTH rays and their pieces, in the frames. */
typedef struct {
    wide3 origin, direction; /* the stretch in the box is origin + r direction */
    wide slack;
    graph piece;
    unsigned active; /* the stretch is there, and is between the ray's limits */
} framed_pairs;

/* Fills one half of `framed`. The box reaches `top` above and below. */
INLINE void to_frame(pr_patch_kind kind, const piece_lanes *piece, double top, int half, local_pair *pair,
                     framed_pairs *framed)
{
    const lanes3 rows[3] = {half_of3(&piece->rows[0], half), half_of3(&piece->rows[1], half),
                            half_of3(&piece->rows[2], half)};
    const lanes low = half_of(&piece->low, half), high = half_of(&piece->high, half);
    lanes3 origin = apply3(rows, sub3(pair->ray.origin, pair->surface[0]));
    origin.z += half_of(&piece->lift, half);
    const lanes3 direction = apply3(rows, pair->ray.direction);
    const lanes side = kind == PR_TRIANGLE ? high - low : high;
    interval span = {splat(-INFINITY), splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(direction.x), low, side);
    span = clip(span, origin.y, inverse_slope(direction.y), low, side);
    span = clip(span, origin.z, inverse_slope(direction.z), splat(-top), splat(top));
    if (kind == PR_TRIANGLE)
        span = clip(span, origin.x + origin.y, inverse_slope(direction.x + direction.y), 2 * low, high);
    pair->middle = 0.5 * (span.near + span.far);
    pair->half = 0.5 * (span.far - span.near);
    const mask in_range = both(less(pair->start + span.near, pair->t_max), less(pair->t_min, pair->start + span.far));
    framed->active |= mask_bits(both(less(span.near, span.far), in_range)) << LANES * half;

    wide3 *o = &framed->origin, *d = &framed->direction;
    set_half3(&o->x, &o->y, &o->z, half, add_scaled3(origin, direction, pair->middle));
    set_half3(&d->x, &d->y, &d->z, half, scale3(direction, pair->half));
    set_half(&framed->slack, half, pair->ray.slack);
    graph *own = &framed->piece;
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        set_half3(&own->x[i], &own->y[i], &own->z[i], half, apply3(rows, pair->surface[i]));
}

#endif
