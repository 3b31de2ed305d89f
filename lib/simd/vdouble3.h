/* Vectors, rays and intervals, one in each lane. */
#pragma once

#include "lib/simd/vdouble.h"
#include "lib/simd/vfloat3.h"

typedef struct {
    vdouble x, y, z;
} vdouble3;

INLINE vdouble3 vd3_splat(pr_vec3 a)
{
    return (vdouble3){vd_splat(a.x), vd_splat(a.y), vd_splat(a.z)};
}

INLINE vdouble3 v3_half(const vfloat3 *a, int half)
{
    return (vdouble3){vhalf(&a->x, half), vhalf(&a->y, half), vhalf(&a->z, half)};
}

INLINE void v3_set_half(vfloat *x, vfloat *y, vfloat *z, int half, vdouble3 a)
{
    vset_half(x, half, a.x), vset_half(y, half, a.y), vset_half(z, half, a.z);
}

INLINE vdouble3 vd3_add(vdouble3 a, vdouble3 b)
{
    return (vdouble3){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE vdouble3 vd3_sub(vdouble3 a, vdouble3 b)
{
    return (vdouble3){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE vdouble3 vd3_scale(vdouble3 a, vdouble s)
{
    return (vdouble3){a.x * s, a.y * s, a.z * s};
}

/* a + s b */
INLINE vdouble3 vd3_add_scaled(vdouble3 a, vdouble3 b, vdouble s)
{
    return (vdouble3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

INLINE vdouble3 vd3_blend(vdmask where, vdouble3 a, vdouble3 b)
{
    return (vdouble3){vd_blend(where, a.x, b.x), vd_blend(where, a.y, b.y), vd_blend(where, a.z, b.z)};
}

INLINE vdouble3 vd3_min(vdouble3 a, vdouble3 b)
{
    return (vdouble3){vd_min(a.x, b.x), vd_min(a.y, b.y), vd_min(a.z, b.z)};
}

INLINE vdouble3 vd3_max(vdouble3 a, vdouble3 b)
{
    return (vdouble3){vd_max(a.x, b.x), vd_max(a.y, b.y), vd_max(a.z, b.z)};
}

INLINE pr_vec3 vd3_lane(const vdouble3 *a, int lane)
{
    return (pr_vec3){a->x[lane], a->y[lane], a->z[lane]};
}

INLINE vdouble vd3_dot(vdouble3 a, vdouble3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE vdouble3 vd3_cross(vdouble3 a, vdouble3 b)
{
    return (vdouble3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE vdouble3 vd3_apply(const vdouble3 rows[3], vdouble3 a)
{
    return (vdouble3){vd3_dot(rows[0], a), vd3_dot(rows[1], a), vd3_dot(rows[2], a)};
}

/* |x| + |y| + |z|, which is NaN if any of them is. */
INLINE vdouble vd3_sum_norm(vdouble3 a)
{
    return vd_abs(a.x) + vd_abs(a.y) + vd_abs(a.z);
}

enum { RAY_DOUBLES = 8 };

/* A pr_ray in each lane. */
typedef union {
    struct {
        vdouble3 origin, direction;
        vdouble t_min, t_max;
    };
    vdouble columns[RAY_DOUBLES];
} ray_lanes;

typedef struct {
    vdouble near, far;
} interval;

/* 1 / slope. A zero slope is tilted by far less than a ray's rounding, so that clipping meets no NaN. */
INLINE vdouble inverse_slope(vdouble slope)
{
    return 1 / away_from_zero(slope, 0x1p-60);
}

/* The part of `span` where low <= start + t / inverse <= high. */
INLINE interval clip(interval span, vdouble start, vdouble inverse, vdouble low, vdouble high)
{
    const vdouble at_low = (low - start) * inverse, at_high = (high - start) * inverse;
    return (interval){vd_max(vd_min(at_low, at_high), span.near), vd_min(vd_max(at_low, at_high), span.far)};
}
