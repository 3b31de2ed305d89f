/* Bringing rays into their pieces' frames. This takes doubles, since a frame may magnify heights a millionfold. What
 * comes out is all near 1 in size, and so is safe in floats. */
#ifndef PR_ROOTS_FRAME_H
#define PR_ROOTS_FRAME_H

#include "lib/kernel/roots/piece_group.h"
#include "lib/patch/slack.h"

/* VDLANES rays, in their pieces' local coordinates. */
typedef struct {
    local_ray ray;
    vdouble start;        /* the local t of `ray.origin` */
    vdouble t_min, t_max; /* local */
    vdouble middle, half; /* the stretch of `ray` in the frame's box is t = middle + half r, for r in [-1,1] */
} local_rays;

typedef struct {
    local_rays local[2];
    vfloat3 origin, direction; /* in the frame, the stretch is origin + r direction */
    vfloat slack;
    unsigned active; /* the stretch is there, and is between the ray's limits */
} ray_group;

/* Starts from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
INLINE void localize(const double *const given[VDLANES], const local_pieces *piece, local_rays *local)
{
    ray_lanes ray;
    vd_gather(given, 0, 8, ray.columns);
    const vdouble3 far_origin = vd3_scale(vd3_sub(ray.origin, piece->anchor), piece->scale);
    local->t_min = ray.t_min * piece->scale, local->t_max = ray.t_max * piece->scale;
    local->start = -vd3_dot(far_origin, ray.direction) / vd3_dot(ray.direction, ray.direction);
    local->ray = (local_ray){vd3_add_scaled(far_origin, ray.direction, local->start), ray.direction,
                             PR_SLACK_OF_SIZE + PR_SLACK_OF_DISTANCE * vd3_sum_norm(far_origin)};
}

/* Clips one half of the rays to their boxes, which reach `top` above and below. */
INLINE void to_frame(pr_patch_kind kind, const piece_group *pieces, double top, int half, ray_group *rays)
{
    const piece_lanes *piece = &pieces->head;
    local_rays *local = &rays->local[half];
    vdouble3 rows[3];
    rows_of(piece, half, rows);
    const vdouble low = vhalf(&piece->low, half), high = vhalf(&piece->high, half);
    vdouble3 origin = vd3_apply(rows, vd3_sub(local->ray.origin, pieces->local[half].surface.terms[0]));
    origin.z += vhalf(&piece->lift, half);
    const vdouble3 direction = vd3_apply(rows, local->ray.direction);
    const vdouble side = kind == PR_TRIANGLE ? high - low : high;
    interval span = {vd_splat(-INFINITY), vd_splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(direction.x), low, side);
    span = clip(span, origin.y, inverse_slope(direction.y), low, side);
    span = clip(span, origin.z, inverse_slope(direction.z), vd_splat(-top), vd_splat(top));
    if (kind == PR_TRIANGLE)
        span = clip(span, origin.x + origin.y, inverse_slope(direction.x + direction.y), 2 * low, high);
    local->middle = 0.5 * (span.near + span.far);
    local->half = 0.5 * (span.far - span.near);
    const vdmask in_range =
        both(vd_less(local->start + span.near, local->t_max), vd_less(local->t_min, local->start + span.far));
    rays->active |= vdmask_bits(both(vd_less(span.near, span.far), in_range)) << VDLANES * half;

    vfloat3 *o = &rays->origin, *d = &rays->direction;
    v3_set_half(&o->x, &o->y, &o->z, half, vd3_add_scaled(origin, direction, local->middle));
    v3_set_half(&d->x, &d->y, &d->z, half, vd3_scale(direction, local->half));
    vset_half(&rays->slack, half, local->ray.slack);
}

#endif
