/* Testing one ray against all the children of a node of the wide tree at once. */
#pragma once

#include "lib/simd/vfloat.h"
#include "lib/tree/bvh.h"

enum { BOX_BLOCK = PR_BOX_ROWS + 1 };

/* A ray in a tree's unit coordinates, from 0 to `far`. */
typedef struct {
    float origin[3], direction[3];
    float inverse[3], inverse_size[3], offset[3]; /* 1 / direction, its magnitude, and origin / direction */
    float far;
} node_ray;

INLINE const vfloat *node_at(const char *nodes, pr_link link)
{
    return (const vfloat *)(nodes + pr_link_target(link) * PR_NODE_UNIT);
}

/* Where a ray is inside each child; nowhere if near > far. */
typedef struct {
    vfloat near, far;
} spans;

INLINE spans narrow(spans inside, vfloat middle, vfloat half)
{
    return (spans){vmax(middle - half, inside.near), vmin(middle + half, inside.far)};
}

/* A `spread` widens the node ray into a shaft, by so much along each axis. */
INLINE spans meet_boxes(const vfloat *node, const node_ray *ray, const float *spread)
{
    spans inside = {vsplat(0), vsplat(ray->far)};
    UNROLL
    for (int axis = 0; axis < 3; axis++)
        inside = narrow(inside, node[axis] * ray->inverse[axis] - ray->offset[axis],
                        (spread ? node[3 + axis] + spread[axis] : node[3 + axis]) * ray->inverse_size[axis]);
    return inside;
}

/* Narrows to |n . (o + t d) + c| <= half_width, where `slab` is n and c. */
INLINE spans meet_slab(spans inside, const vfloat slab[4], const vfloat o[3], const vfloat d[3], vfloat half_width)
{
    const vfloat start = slab[3] + slab[0] * o[0] + slab[1] * o[1] + slab[2] * o[2];
    const vfloat inverse = -1 / (slab[0] * d[0] + slab[1] * d[1] + slab[2] * d[2] + 0x1p-80f); /* never of 0 */
    return narrow(inside, start * inverse, half_width * vabs(inverse));
}

/* The n and c of one slab, from the rows of a node of prisms, or from one of its columns in every lane. */
INLINE void unpack_slab(const vfloat rows[PR_PRISM_ROWS], int slab, vfloat form[4])
{
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const vfloat pair = rows[PR_SLABS + (PR_SLABS * axis + slab) / 2];
        form[axis] = slab % 2 ? (vfloat)((vuint)pair << 16) : pair;
    }
    form[3] = rows[slab];
}

INLINE spans meet_prisms(const vfloat *node, const node_ray *ray, const float *spread)
{
    const vfloat o[3] = {vsplat(ray->origin[0]), vsplat(ray->origin[1]), vsplat(ray->origin[2])};
    const vfloat d[3] = {vsplat(ray->direction[0]), vsplat(ray->direction[1]), vsplat(ray->direction[2])};
    spans inside = {vsplat(0), vsplat(ray->far)};
    UNROLL
    for (int i = 0; i < PR_SLABS; i++) {
        vfloat n[4];
        unpack_slab(node, i, n);
        const vfloat half_width =
            spread ? 1 + spread[0] * vabs(n[0]) + spread[1] * vabs(n[1]) + spread[2] * vabs(n[2]) : vsplat(1);
        inside = meet_slab(inside, n, o, d, half_width);
    }
    return inside;
}
