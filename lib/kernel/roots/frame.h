/* Bringing rays into their pieces' frames. This takes doubles, since a frame may magnify heights a millionfold. What
 * comes out is all near 1 in size, and so is safe in floats. */
#ifndef PR_ROOTS_FRAME_H
#define PR_ROOTS_FRAME_H

#include "lib/kernel/roots/pieces.h"
#include "lib/patch/slack.h"

/* LANES rays, in their pieces' local coordinates. */
typedef struct {
    local_ray ray;
    lanes start;        /* the local t of `ray.origin` */
    lanes t_min, t_max; /* local */
    lanes middle, half; /* the stretch of `ray` in the frame's box is t = middle + half r, for r in [-1,1] */
} local_rays;

typedef struct {
    local_rays local[2];
    wide3 origin, direction; /* in the frame, the stretch is origin + r direction */
    wide slack;
    unsigned active; /* the stretch is there, and is between the ray's limits */
} ray_group;

/* Starts from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
INLINE void localize(const double *const given[LANES], const local_pieces *piece, local_rays *local)
{
    ray_lanes ray;
    gather(given, 0, 8, ray.columns);
    const lanes3 far_origin = scale3(sub3(ray.origin, piece->anchor), piece->scale);
    local->t_min = ray.t_min * piece->scale, local->t_max = ray.t_max * piece->scale;
    local->start = -dot3(far_origin, ray.direction) / dot3(ray.direction, ray.direction);
    local->ray = (local_ray){add_scaled3(far_origin, ray.direction, local->start), ray.direction,
                             PR_SLACK_OF_SIZE + PR_SLACK_OF_DISTANCE * sum_norm3(far_origin)};
}

/* Clips one half of the rays to their boxes, which reach `top` above and below. */
INLINE void to_frame(pr_patch_kind kind, const piece_group *pieces, double top, int half, ray_group *rays)
{
    const piece_lanes *piece = &pieces->head;
    local_rays *local = &rays->local[half];
    lanes3 rows[3];
    rows_of(piece, half, rows);
    const lanes low = half_of(&piece->low, half), high = half_of(&piece->high, half);
    lanes3 origin = apply3(rows, sub3(local->ray.origin, pieces->local[half].surface.terms[0]));
    origin.z += half_of(&piece->lift, half);
    const lanes3 direction = apply3(rows, local->ray.direction);
    const lanes side = kind == PR_TRIANGLE ? high - low : high;
    interval span = {splat(-INFINITY), splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(direction.x), low, side);
    span = clip(span, origin.y, inverse_slope(direction.y), low, side);
    span = clip(span, origin.z, inverse_slope(direction.z), splat(-top), splat(top));
    if (kind == PR_TRIANGLE)
        span = clip(span, origin.x + origin.y, inverse_slope(direction.x + direction.y), 2 * low, high);
    local->middle = 0.5 * (span.near + span.far);
    local->half = 0.5 * (span.far - span.near);
    const mask in_range =
        both(less(local->start + span.near, local->t_max), less(local->t_min, local->start + span.far));
    rays->active |= mask_bits(both(less(span.near, span.far), in_range)) << LANES * half;

    wide3 *o = &rays->origin, *d = &rays->direction;
    set_half3(&o->x, &o->y, &o->z, half, add_scaled3(origin, direction, local->middle));
    set_half3(&d->x, &d->y, &d->z, half, scale3(direction, local->half));
    set_half(&rays->slack, half, local->ray.slack);
}

#endif
