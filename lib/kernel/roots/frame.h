/* Bringing rays into their pieces' frames. This takes doubles, since a frame may magnify heights a millionfold. What
 * comes out is all near 1 in size, and so is safe in floats. */
#pragma once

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
INLINE void localize(ray_lanes ray, vdouble3 anchor, vdouble scale, local_rays *local)
{
    const vdouble3 far_origin = vd3_scale(vd3_sub(ray.origin, anchor), scale);
    local->t_min = ray.t_min * scale, local->t_max = ray.t_max * scale;
    local->start = -vd3_dot(far_origin, ray.direction) / vd3_dot(ray.direction, ray.direction);
    local->ray = (local_ray){vd3_add_scaled(far_origin, ray.direction, local->start), ray.direction,
                             PR_SLACK_OF_SIZE + PR_SLACK_OF_DISTANCE * vd3_sum_norm(far_origin)};
}

/* `low` and `high` are as in a pr_piece. */
typedef struct {
    vdouble low, high, bottom, top;
} frame_box;

/* Takes a ray in the frame, and leaves its stretch in the box. Says where there is one between the ray's limits. */
INLINE vdmask clip_to_box(pr_patch_kind kind, const frame_box *box, local_rays *local, vdouble3 *origin,
                          vdouble3 *direction)
{
    const vdouble3 o = *origin, d = *direction;
    const vdouble side = kind == PR_TRIANGLE ? box->high - box->low : box->high;
    interval span = {vd_splat(-INFINITY), vd_splat(INFINITY)};
    span = clip(span, o.x, inverse_slope(d.x), box->low, side);
    span = clip(span, o.y, inverse_slope(d.y), box->low, side);
    span = clip(span, o.z, inverse_slope(d.z), box->bottom, box->top);
    if (kind == PR_TRIANGLE)
        span = clip(span, o.x + o.y, inverse_slope(d.x + d.y), 2 * box->low, box->high);
    local->middle = 0.5 * (span.near + span.far);
    local->half = 0.5 * (span.far - span.near);
    *origin = vd3_add_scaled(o, d, local->middle), *direction = vd3_scale(d, local->half);
    return both(vd_less(span.near, span.far),
                both(vd_less(local->start + span.near, local->t_max), vd_less(local->t_min, local->start + span.far)));
}

/* Clips one half of the rays to their boxes, which have |z| < top. */
INLINE void to_frame(pr_patch_kind kind, const piece_group *pieces, double top, int half, ray_group *rays)
{
    const piece_lanes *piece = &pieces->head;
    local_rays *local = &rays->local[half];
    vdouble3 rows[3];
    rows_of(piece, half, rows);
    const frame_box box = {vhalf(&piece->low, half), vhalf(&piece->high, half), vd_splat(-top), vd_splat(top)};
    vdouble3 origin = vd3_apply(rows, vd3_sub(local->ray.origin, local_half(pieces, half)->surface.terms[0]));
    origin.z += vhalf(&piece->lift, half);
    vdouble3 direction = vd3_apply(rows, local->ray.direction);
    rays->active |= vdmask_bits(clip_to_box(kind, &box, local, &origin, &direction)) << VDLANES * half;

    vfloat3 *o = &rays->origin, *d = &rays->direction;
    v3_set_half(&o->x, &o->y, &o->z, half, origin);
    v3_set_half(&d->x, &d->y, &d->z, half, direction);
    vset_half(&rays->slack, half, local->ray.slack);
}
