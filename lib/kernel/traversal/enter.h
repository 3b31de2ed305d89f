/* Bringing rays into a tree's coordinates, WIDTH at a time. */
#ifndef PR_TRAVERSAL_ENTER_H
#define PR_TRAVERSAL_ENTER_H

#include "lib/kernel/lanes/lanes3.h"
#include "lib/kernel/traversal/beam.h"

/* The doubles of a pr_entrance in each lane. */
typedef union {
    struct {
        lanes3 inverse_rows[3], translation, origin, low, high;
        lanes scale;
    };
    lanes columns[24];
} entrance_lanes;

/* The part of the ray in the tree's box, widened by the rounding of a far origin. */
INLINE interval span_in_box(const ray_lanes *ray, lanes3 origin, lanes3 inverse, const entrance_lanes *tree)
{
    interval span = {splat(-INFINITY), splat(INFINITY)};
    span = clip(span, origin.x, inverse.x, tree->low.x, tree->high.x);
    span = clip(span, origin.y, inverse.y, tree->low.y, tree->high.y);
    span = clip(span, origin.z, inverse.z, tree->low.z, tree->high.z);
    return (interval){greater(span.near - 0x1p-48 * magnitude(span.near), ray->t_min),
                      lesser(span.far + 0x1p-48 * magnitude(span.far), ray->t_max)};
}

INLINE void store_probes(double *const probes[LANES], lanes3 origin, lanes3 direction, lanes3 inverse, lanes far)
{
    const lanes columns[8] = {
        float_pairs(origin.x, origin.y),
        float_pairs(origin.z, direction.x),
        float_pairs(direction.y, direction.z),
        float_pairs(inverse.x, inverse.y),
        float_pairs(inverse.z, magnitude(inverse.x)),
        float_pairs(magnitude(inverse.y), magnitude(inverse.z)),
        float_pairs(origin.x * inverse.x, origin.y * inverse.y),
        float_pairs(origin.z * inverse.z, far),
    };
    scatter_four(probes, 0, columns);
    scatter_four(probes, 4, columns + 4);
}

/* Fills lanes `first` on of `group`, and the same rays' own records. */
INLINE void enter_lanes(const wave *all, flight *const rays[LANES], int first, bundle *group)
{
    const double *given[LANES], *entrances[LANES];
    double *flights[LANES];
    lanes limit = {0};
    UNROLL
    for (int lane = 0; lane < LANES; lane++) {
        given[lane] = (const double *)&all->batch.rays[rays[lane]->index];
        entrances[lane] = (const double *)rays[lane]->now.entrance;
        flights[lane] = (double *)rays[lane];
        limit[lane] = rays[lane]->limit;
    }
    ray_lanes ray;
    entrance_lanes tree;
    gather(given, 0, 8, ray.columns);
    gather(entrances, 0, 24, tree.columns);

    const lanes3 direction = apply3(tree.inverse_rows, ray.direction);
    const lanes length = sum_norm3(direction), unit = power_of_two_below(length), t_scale = power_of_two_inverse(unit);
    ray.origin = apply3(tree.inverse_rows, sub3(ray.origin, tree.translation));
    ray.direction = scale3(direction, t_scale);
    ray.t_min *= unit;
    ray.t_max = limit * unit;

    const lanes3 origin = sub3(ray.origin, tree.origin);
    const lanes3 inverse = {inverse_slope(ray.direction.x), inverse_slope(ray.direction.y),
                            inverse_slope(ray.direction.z)};
    const interval span = span_in_box(&ray, origin, inverse, &tree);
    const mask valid =
        both(less(splat(0), length), less(sum_norm3(origin) + sum_norm3(ray.direction), splat(INFINITY)));
    const unsigned inside = mask_bits(both(valid, less(span.near, span.far)));
    if (!inside)
        return;

    /* A probe starts where the ray enters the box, so that its floats round at the tree's size. */
    const lanes3 entry = scale3(add_scaled3(origin, ray.direction, span.near), tree.scale);
    const lanes far = lesser((span.far - span.near) * tree.scale + PR_BVH_PAD, splat(0x1p100));
    const lanes values[BUNDLE_ROWS] = {entry.x,         entry.y,         entry.z, ray.direction.x,
                                       ray.direction.y, ray.direction.z, far};
    UNROLL
    for (int row = 0; row < BUNDLE_ROWS; row++)
        store_as_floats((float *)&group->rows[row] + first, values[row]);
    group->members |= inside << first;
    store_probes(flights, entry, ray.direction, inverse, far);
    scatter_four(flights, offsetof(flight, ray) / sizeof(double), ray.columns);
    scatter_four(flights, offsetof(flight, ray) / sizeof(double) + 4, ray.columns + 4);
    const lanes start = span.near * t_scale, scale = unit * tree.scale;
    UNROLL
    for (int lane = 0; lane < LANES; lane++) {
        flight *own = rays[lane];
        own->now.start = start[lane];
        own->now.scale = scale[lane];
        own->now.nodes = own->now.entrance->bvh->nodes;
        own->t_scale = t_scale[lane];
    }
}

/* `rays` has WIDTH entries; those from `count` on repeat an earlier one. */
static void enter(wave *all, flight *const *rays, size_t count)
{
    bundle group = {0};
    for (int first = 0; first < (int)count; first += LANES)
        enter_lanes(all, rays + first, first, &group);
    group.members &= (1u << count) - 1;
    const bool beamed = walk_as_beam(all, rays, &group);
    sorter lengths = start_sorting(all);
    for (size_t i = 0; i < count; i++) {
        const walk *way = &rays[i]->now;
        const pr_link first_link = beamed ? pr_link_to(way->top > 0 ? PR_STEP_POP : PR_STEP_FINISH, 0)
                                          : way->entrance->bvh->root & -(group.members >> i & 1); /* 0 finishes */
        sort(all, &lengths, rays[i], first_link);
    }
    end_sorting(all, lengths);
}

#endif
