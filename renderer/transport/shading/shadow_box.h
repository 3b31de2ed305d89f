/* Most rays that leave the ground or the floor pass wide of the model, and to find that in lanes is cheaper than to
 * trace them. */
#pragma once

#include "lib/simd/vfloat3.h"
#include "renderer/transport/renderer.h"

/* The renderer's shadow box. Lengths in floats are from its centre, and in its diagonals. */
typedef struct {
    pr_vec3 centre;
    double scale;
    float half_x, half_y, half_z;
} shadow_box;

static inline shadow_box shadow_box_of(const pr_renderer *renderer)
{
    const pr_vec3 centre = pr_box_centre(renderer->shadow_box);
    const double scale = 1 / pr_box_diagonal(renderer->shadow_box);
    const pr_vec3 half = pr_scale(pr_sub(renderer->shadow_box.max, centre), scale);
    return (shadow_box){centre, scale, (float)half.x, (float)half.y, (float)half.z};
}

/* Stores a point of the world in a lane, as a place by the box. */
static inline void set_place(const shadow_box *box, vfloat3 *places, unsigned lane, pr_vec3 point)
{
    v3_set_vector(places, lane, pr_scale(pr_sub(point, box->centre), box->scale));
}

static inline void clip_to_slab(vfloat place, vfloat slope, float half, vfloat *near, vfloat *far)
{
    const vfloat inverse = 1 / slope, low = (-half - place) * inverse, high = (half - place) * inverse;
    *near = vmax(vmin(low, high), *near);
    *far = vmin(vmax(low, high), *far);
}

/* The margin is for the rounding of a far place. */
static inline vint may_meet(const shadow_box *box, const vfloat3 *places, vfloat3 direction)
{
    vfloat near = vsplat(0), far = vsplat(INFINITY);
    clip_to_slab(places->x, direction.x, box->half_x, &near, &far);
    clip_to_slab(places->y, direction.y, box->half_y, &near, &far);
    clip_to_slab(places->z, direction.z, box->half_z, &near, &far);
    return near <= far * (1 + 1e-6f);
}
