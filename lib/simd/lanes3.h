/* Vectors, rays and intervals, one in each lane. */
#ifndef PR_SIMD_LANES3_H
#define PR_SIMD_LANES3_H

#include "lib/simd/lanes.h"

typedef struct {
    lanes x, y, z;
} lanes3;

typedef struct {
    wide x, y, z;
} wide3;

INLINE lanes3 half_of3(const wide3 *a, int half)
{
    return (lanes3){half_of(&a->x, half), half_of(&a->y, half), half_of(&a->z, half)};
}

INLINE void set_half3(wide *x, wide *y, wide *z, int half, lanes3 a)
{
    set_half(x, half, a.x), set_half(y, half, a.y), set_half(z, half, a.z);
}

INLINE lanes3 add3(lanes3 a, lanes3 b)
{
    return (lanes3){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE lanes3 sub3(lanes3 a, lanes3 b)
{
    return (lanes3){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE lanes3 scale3(lanes3 a, lanes s)
{
    return (lanes3){a.x * s, a.y * s, a.z * s};
}

/* a + s b */
INLINE lanes3 add_scaled3(lanes3 a, lanes3 b, lanes s)
{
    return (lanes3){a.x + b.x * s, a.y + b.y * s, a.z + b.z * s};
}

INLINE lanes3 choose3(mask where, lanes3 a, lanes3 b)
{
    return (lanes3){choose(where, a.x, b.x), choose(where, a.y, b.y), choose(where, a.z, b.z)};
}

INLINE lanes dot3(lanes3 a, lanes3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE lanes3 cross3(lanes3 a, lanes3 b)
{
    return (lanes3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE lanes3 apply3(const lanes3 rows[3], lanes3 a)
{
    return (lanes3){dot3(rows[0], a), dot3(rows[1], a), dot3(rows[2], a)};
}

/* |x| + |y| + |z|, which is NaN if any of them is. */
INLINE lanes sum_norm3(lanes3 a)
{
    return magnitude(a.x) + magnitude(a.y) + magnitude(a.z);
}

/* A pr_ray in each lane. */
typedef union {
    struct {
        lanes3 origin, direction;
        lanes t_min, t_max;
    };
    lanes columns[8];
} ray_lanes;

typedef struct {
    lanes near, far;
} interval;

/* 1 / slope. A zero slope is tilted by far less than a ray's rounding, so that clipping meets no NaN. */
INLINE lanes inverse_slope(lanes slope)
{
    return 1 / away_from_zero(slope, 0x1p-60);
}

/* The part of `span` where low <= start + t / inverse <= high. */
INLINE interval clip(interval span, lanes start, lanes inverse, lanes low, lanes high)
{
    const lanes at_low = (low - start) * inverse, at_high = (high - start) * inverse;
    return (interval){greater(lesser(at_low, at_high), span.near), lesser(greater(at_low, at_high), span.far)};
}

#endif
