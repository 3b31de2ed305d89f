/* A packet of rays in lanes, and its way into a tree's coordinates. */
#pragma once

#include "lib/kernel/traversal/wave.h"
#include "lib/simd/vdouble3.h"

enum { PACKET_ROWS = PACKET / VLANES, VIEW_DOUBLES = 24 };

/* The doubles of a pr_instance_view in each lane. */
typedef union {
    struct {
        vdouble3 inverse_rows[3], translation, origin, low, high;
        vdouble scale;
    };
    vdouble columns[VIEW_DOUBLES];
} view_lanes;

/* The node rays of VLANES rays. */
typedef struct {
    vfloat origin[3], direction[3], far;
} node_ray_lanes;

/* Its fields are those of a ray state and its walk. */
typedef struct {
    node_ray_lanes node_rays[PACKET_ROWS];
    pair_row rows[PACKET_ROWS];
    vdouble start[PACKET / VDLANES];
    unsigned members; /* a bit for each ray that is in the tree's box */
} packet;

/* The part of the ray in the tree's box, widened by the rounding of a far origin. */
INLINE interval span_in_box(const ray_lanes *ray, vdouble3 origin, const view_lanes *tree)
{
    interval span = {vd_splat(-INFINITY), vd_splat(INFINITY)};
    span = clip(span, origin.x, inverse_slope(ray->direction.x), tree->low.x, tree->high.x);
    span = clip(span, origin.y, inverse_slope(ray->direction.y), tree->low.y, tree->high.y);
    span = clip(span, origin.z, inverse_slope(ray->direction.z), tree->low.z, tree->high.z);
    return (interval){vd_max(span.near - 0x1p-48 * vd_abs(span.near), ray->t_min),
                      vd_min(span.far + 0x1p-48 * vd_abs(span.far), ray->t_max)};
}

/* It is compiled once, so that a ray rounds alike in a packet and alone. */
static __attribute__((noinline)) void transform_rays(const view_lanes *tree, ray_lanes *ray)
{
    ray->origin = vd3_apply(tree->inverse_rows, vd3_sub(ray->origin, tree->translation));
    ray->direction = vd3_apply(tree->inverse_rows, ray->direction);
}

/* Fills one group of VDLANES of a packet, from rays in the tree's axes. `known` is NULL, or else the caller's t at the
 * ends of a stretch that holds all that is in the tree's box, and little more. */
INLINE void pack(ray_lanes ray, const view_lanes *tree, const interval *known, int group, packet *rays)
{
    const vdouble3 direction = ray.direction;
    const vdouble length = vd3_sum_norm(direction), unit = power_of_two_below(length),
                  t_scale = power_of_two_inverse(unit);
    ray.direction = vd3_scale(direction, t_scale);
    ray.t_min *= unit;
    ray.t_max *= unit;
    const vdouble3 origin = vd3_sub(ray.origin, tree->origin);
    const interval span = known
                              ? (interval){vd_max(known->near * unit, ray.t_min), vd_min(known->far * unit, ray.t_max)}
                              : span_in_box(&ray, origin, tree);
    const vdmask valid = both(vd_less(vd_splat(0), length),
                              vd_less(vd3_sum_norm(origin) + vd3_sum_norm(ray.direction), vd_splat(INFINITY)));
    rays->members |= vdmask_bits(both(valid, vd_less(span.near, span.far))) << VDLANES * group;
    rays->rows[group / 2].rays[group % 2] = ray;
    rays->rows[group / 2].t_scale[group % 2] = t_scale;
    rays->start[group] = span.near;

    /* A node ray starts where the ray enters the box, so that its floats round at the tree's size. */
    const vdouble3 entry = vd3_scale(vd3_add_scaled(origin, ray.direction, span.near), tree->scale);
    node_ray_lanes *row = &rays->node_rays[group / 2];
    v3_set_half(&row->origin[0], &row->origin[1], &row->origin[2], group % 2, entry);
    v3_set_half(&row->direction[0], &row->direction[1], &row->direction[2], group % 2, ray.direction);
    vset_half(&row->far, group % 2, vd_min((span.far - span.near) * tree->scale + PR_BVH_PAD, vd_splat(0x1p100)));
}

/* As shorten, to the row's own limits. */
INLINE void shorten_row(const pr_instance_view *view, packet *rays, int row)
{
    vfloat far;
    for (int half = 0; half < 2; half++)
        vset_half(&far, half,
                  (rays->rows[row].rays[half].t_max - rays->start[2 * row + half]) * view->scale + PR_BVH_PAD);
    rays->node_rays[row].far = vmin(far, rays->node_rays[row].far);
}

/* 1 / slope, with a zero slope tilted as in inverse_slope. */
INLINE vfloat float_inverse_slope(vfloat slope)
{
    const vfloat size = vmax(vabs(slope), vsplat(0x1p-60f));
    return 1 / (vfloat)((vint)size | ((vint)slope & INT32_MIN));
}

/* Gives VLANES ray states the node rays that they need to walk alone. */
INLINE void unpack_node_rays(const node_ray_lanes *row, ray_state *const states[VLANES])
{
    vfloat columns[sizeof(node_ray) / sizeof(float)];
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const vfloat inverse = float_inverse_slope(row->direction[axis]);
        columns[axis] = row->origin[axis], columns[3 + axis] = row->direction[axis];
        columns[6 + axis] = inverse, columns[9 + axis] = vabs(inverse);
        columns[12 + axis] = row->origin[axis] * inverse;
    }
    columns[15] = row->far;
    float *node_rays[VLANES];
    UNROLL
    for (int lane = 0; lane < VLANES; lane++)
        node_rays[lane] = (float *)&states[lane]->now.node_ray;
    vscatter(node_rays, PR_COUNT_OF(columns), columns);
}

/* Gives the first `count` ray states their rays. */
INLINE void unpack_rays(const packet *rays, ray_state *const states[PACKET], size_t count)
{
    for (size_t group = 0; group * VDLANES < count; group++) {
        const pair_row *row = &rays->rows[group / 2];
        double *own[VDLANES];
        UNROLL
        for (int lane = 0; lane < VDLANES; lane++) {
            ray_state *ray = states[VDLANES * group + (size_t)lane];
            own[lane] = (double *)&ray->ray;
            ray->now.start = rays->start[group][lane];
            ray->now.t_scale = row->t_scale[group % 2][lane];
        }
        vd_scatter(own, RAY_DOUBLES, row->rays[group % 2].columns);
    }
}
