/* A packet of rays in lanes, and its way into a tree's coordinates. */
#ifndef PR_TRAVERSAL_PACKET_H
#define PR_TRAVERSAL_PACKET_H

#include "lib/kernel/wave.h"
#include "lib/simd/lanes3.h"

enum { PACKET_ROWS = PACKET / WIDTH, ENTRANCE_DOUBLES = 24 };

/* The doubles of a pr_entrance in each lane. */
typedef union {
    struct {
        lanes3 inverse_rows[3], translation, origin, low, high;
        lanes scale;
    };
    lanes columns[ENTRANCE_DOUBLES];
} entrance_lanes;

/* The probes of WIDTH rays. */
typedef struct {
    wide origin[3], direction[3], far;
} probe_lanes;

/* Its fields are those of a flight and its walk. */
typedef struct {
    probe_lanes probes[PACKET_ROWS];
    ray_lanes rays[PACKET / LANES];
    lanes t_scale[PACKET / LANES], start[PACKET / LANES], scale[PACKET / LANES];
    unsigned members; /* a bit for each ray that is in the tree's box */
} packet;

/* The part of the ray in the tree's box, widened by the rounding of a far origin. */
INLINE interval span_in_box(const ray_lanes *ray, lanes3 origin, const entrance_lanes *tree)
{
    interval span = {splat(-INFINITY), splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(ray->direction.x), tree->low.x, tree->high.x);
    span = clip(span, origin.y, inverse_slope(ray->direction.y), tree->low.y, tree->high.y);
    span = clip(span, origin.z, inverse_slope(ray->direction.z), tree->low.z, tree->high.z);
    return (interval){greater(span.near - 0x1p-48 * magnitude(span.near), ray->t_min),
                      lesser(span.far + 0x1p-48 * magnitude(span.far), ray->t_max)};
}

/* Fills one group of LANES of a packet, from rays in the caller's coordinates. */
INLINE void pack(ray_lanes ray, const entrance_lanes *tree, bool transformed, int group, packet *rays)
{
    if (transformed) {
        ray.origin = apply3(tree->inverse_rows, sub3(ray.origin, tree->translation));
        ray.direction = apply3(tree->inverse_rows, ray.direction);
    }
    const lanes3 direction = ray.direction;
    const lanes length = sum_norm3(direction), unit = power_of_two_below(length), t_scale = power_of_two_inverse(unit);
    ray.direction = scale3(direction, t_scale);
    ray.t_min *= unit;
    ray.t_max *= unit;
    const lanes3 origin = sub3(ray.origin, tree->origin);
    const interval span = span_in_box(&ray, origin, tree);
    const mask valid =
        both(less(splat(0), length), less(sum_norm3(origin) + sum_norm3(ray.direction), splat(INFINITY)));
    rays->members |= mask_bits(both(valid, less(span.near, span.far))) << LANES * group;
    rays->rays[group] = ray;
    rays->t_scale[group] = t_scale;
    rays->start[group] = span.near * t_scale;
    rays->scale[group] = unit * tree->scale;

    /* A probe starts where the ray enters the box, so that its floats round at the tree's size. */
    const lanes3 entry = scale3(add_scaled3(origin, ray.direction, span.near), tree->scale);
    probe_lanes *row = &rays->probes[group / 2];
    set_half3(&row->origin[0], &row->origin[1], &row->origin[2], group % 2, entry);
    set_half3(&row->direction[0], &row->direction[1], &row->direction[2], group % 2, ray.direction);
    set_half(&row->far, group % 2, lesser((span.far - span.near) * tree->scale + PR_BVH_PAD, splat(0x1p100)));
}

/* 1 / slope, with a zero slope tilted as in inverse_slope. */
INLINE wide wide_inverse_slope(wide slope)
{
    const wide size = wide_greater(wide_magnitude(slope), wide_splat(0x1p-60f));
    return 1 / (wide)((wide_bits)size | ((wide_bits)slope & INT32_MIN));
}

/* Gives WIDTH flights the probes that they need to walk alone. */
INLINE void unpack_probes(const probe_lanes *row, flight *const flights[WIDTH])
{
    wide columns[sizeof(probe) / sizeof(float)];
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const wide inverse = wide_inverse_slope(row->direction[axis]);
        columns[axis] = row->origin[axis], columns[3 + axis] = row->direction[axis];
        columns[6 + axis] = inverse, columns[9 + axis] = wide_magnitude(inverse);
        columns[12 + axis] = row->origin[axis] * inverse;
    }
    columns[15] = row->far;
    float *probes[WIDTH];
    UNROLL
    for (int lane = 0; lane < WIDTH; lane++)
        probes[lane] = (float *)&flights[lane]->now.probe;
    wide_scatter(probes, PR_COUNT_OF(columns), columns);
}

/* Gives the first `count` flights their rays. */
INLINE void unpack_rays(const packet *rays, flight *const flights[PACKET], size_t count)
{
    for (size_t group = 0; group * LANES < count; group++) {
        double *own[LANES];
        UNROLL
        for (int lane = 0; lane < LANES; lane++) {
            flight *ray = flights[LANES * group + (size_t)lane];
            own[lane] = (double *)&ray->ray;
            ray->now.start = rays->start[group][lane];
            ray->now.scale = rays->scale[group][lane];
            ray->t_scale = rays->t_scale[group][lane];
        }
        scatter_four(own, 0, rays->rays[group].columns);
        scatter_four(own, 4, rays->rays[group].columns + 4);
    }
}

#endif
