/* Rays paired with pieces, and offering their hits to the batch. The batch's answers hold each ray's nearest hit so
 * far, so its pieces may be solved in any order, and by a packet and a ray state alike. */
#pragma once

#include "lib/base/transform.h"
#include "lib/kernel/geometry/batch.h"
#include "lib/kernel/pieces/piece.h"
#include "lib/simd/vdouble3.h"

/* A ray and a piece in each lane. */
typedef struct {
    /* In the mesh's coordinates, with directions of length near 1. t_max falls with each hit, and is -INFINITY once an
     * occlusion ray has one. */
    ray_lanes rays[2];
    vdouble t_scale[2];     /* the caller's t over the t of `rays`; a power of two */
    size_t indices[VLANES]; /* in the batch */
    const pr_instance_view *views[VLANES];
    const pr_piece_tag *pieces[VLANES];
} pair_row;

/* One double of a row, from the first of two vectors that are `stride` apart. */
INLINE double *lane_in(const vdouble *first, size_t stride, int lane)
{
    return (double *)(first + (size_t)lane / VDLANES * stride) + (size_t)lane % VDLANES;
}

INLINE pr_ray ray_in(const pair_row *row, int lane)
{
    union {
        pr_ray ray;
        double columns[RAY_DOUBLES];
    } own;
    UNROLL
    for (size_t i = 0; i < RAY_DOUBLES; i++)
        own.columns[i] = *lane_in(&row->rays->columns[i], RAY_DOUBLES, lane);
    return own.ray;
}

/* The caller's t of a ray's nearest hit so far, or INFINITY. An occluded ray has -INFINITY. */
INLINE double nearest_so_far(const pr_batch *batch, size_t index)
{
    if (batch->occluded)
        return batch->occluded[index] ? -INFINITY : INFINITY;
    return batch->hits ? batch->hits[index].t : batch->intersections[index].t;
}

/* Of two hits at one distance the same one wins, whichever came first. */
static __attribute__((noinline)) bool wins_tie(const pr_batch *batch, size_t index, pr_intersection found)
{
    const pr_hit own = pr_public_hit(&found);
    const pr_hit other = batch->hits ? batch->hits[index] : pr_public_hit(&batch->intersections[index]);
    const double keys[][2] = {{own.object, other.object},
                              {own.patch, other.patch},
                              {own.u, other.u},
                              {own.v, other.v},
                              {own.normal.x, other.normal.x},
                              {own.normal.y, other.normal.y},
                              {own.normal.z, other.normal.z},
                              {own.degree, other.degree}};
    for (size_t i = 0; i < PR_COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1];
    return false;
}

/* Takes a hit in the coordinates and the t of the lane's ray. Returns false if the ray must look further. */
INLINE bool offer_hit(const pr_batch *batch, pair_row *row, int lane, pr_intersection hit)
{
    const size_t index = row->indices[lane];
    const pr_instance_view *view = row->views[lane];
    const pr_ray *given = &batch->rays[index];
    const double t_scale = *lane_in(row->t_scale, 1, lane), nearest = nearest_so_far(batch, index);
    double own_t = hit.t;
    hit.t *= t_scale;
    hit.object = view->object;
    if (!(hit.t <= nearest && hit.t < given->t_max))
        return true;
    if (!(hit.t > given->t_min)) /* the scaling may have underflowed or overflowed */
        return false;
    if (view->trimmed && pr_side_of_patch_point(view->trimmed, hit.patch, (pr_uv){hit.u, hit.v}) == PR_OUTSIDE_TRIM)
        return false;
    if (view->transform)
        hit.normal = pr_transform_normal(view->transform, hit.normal);
    if (batch->keep) {
        pr_intersection shown = hit;
        if (!batch->keep(batch->context, index, &shown) ||
            !(shown.t > given->t_min && shown.t <= nearest && shown.t < given->t_max))
            return false;
        own_t = shown.t == hit.t ? own_t : shown.t / t_scale;
        hit = shown;
    }
    if (__builtin_expect(hit.t == nearest, 0) && !wins_tie(batch, index, hit))
        return true;
    if (batch->occluded)
        batch->occluded[index] = true, own_t = -INFINITY;
    else if (batch->hits)
        batch->hits[index] = pr_public_hit(&hit);
    else
        batch->intersections[index] = hit;
    *lane_in(&row->rays->t_max, RAY_DOUBLES, lane) = own_t;
    return true;
}
