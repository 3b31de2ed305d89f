/* A colour in each lane, as a vfloat3. */
#pragma once

#include "lib/simd/vfloat3.h"
#include "scene/io/color.h"

static inline vfloat3 v3_of_color(pr_color a)
{
    return (vfloat3){vsplat(a.r), vsplat(a.g), vsplat(a.b)};
}

static inline pr_color v3_color(const vfloat3 *a, unsigned lane)
{
    return (pr_color){a->x[lane], a->y[lane], a->z[lane]};
}

static inline void v3_set_color(vfloat3 *a, unsigned lane, pr_color value)
{
    v3_set_vector(a, lane, pr_vec(value.r, value.g, value.b));
}
