/* Local axes in lanes, and maps from the unit square to directions about z. */
#pragma once

#include "lib/simd/vfloat3.h"

#define PI_F ((float)PR_PI)

/* Orthonormal and right-handed. */
typedef struct {
    vfloat3 x, y, z;
} vaxes;

/* Axes about the unit vector `z`, with no branch or root (Duff et al., "Building an orthonormal basis, revisited").
 * They jump just below the horizontal, not on it, where rounding would decide for each upright wall. */
static inline vaxes axes_about(vfloat3 z)
{
    const vfloat sign = vselect(z.z < -1e-4f, vsplat(-1), vsplat(1)), a = -1 / (sign + z.z), b = z.x * z.y * a;
    return (vaxes){{1 + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

static inline vfloat3 to_local(const vaxes *frame, vfloat3 world)
{
    return (vfloat3){v3_dot(frame->x, world), v3_dot(frame->y, world), v3_dot(frame->z, world)};
}

static inline vfloat3 to_world(const vaxes *frame, vfloat3 local)
{
    return v3_add_scaled(v3_add_scaled(v3_scale(frame->x, local.x), frame->y, local.y), frame->z, local.z);
}

/* The mirror image of `direction` about the unit vector `axis`. */
static inline vfloat3 mirror_about(vfloat3 direction, vfloat3 axis)
{
    return v3_sub(v3_scale(axis, 2 * v3_dot(direction, axis)), direction);
}

/* The point `turn` of the way round the circle of `radius` about z, from -x, at height `z`. The angle's half has its
 * sine and cosine from Taylor's series, to a float's precision. */
static inline vfloat3 on_circle(vfloat turn, vfloat radius, vfloat z)
{
    const vfloat x = PI_F * (turn - 0.5f), q = x * x, q2 = q * q;
    const vfloat sine = x * (1 - q * (1.0f / 6) + q2 * (1.0f / 120 - q * (1.0f / 5040)) +
                             q2 * q2 * (1.0f / 362880 - q * (1.0f / 39916800.0f)));
    const vfloat cosine = 1 - q * 0.5f + q2 * (1.0f / 24 - q * (1.0f / 720)) +
                          q2 * q2 * (1.0f / 40320 - q * (1.0f / 3628800) + q2 * (1.0f / 479001600.0f));
    return (vfloat3){radius * (cosine * cosine - sine * sine), 2 * radius * sine * cosine, z};
}

/* Its density is z / pi, and its x and y are uniform on the unit disc. */
static inline vfloat3 sample_cosine(vfloat u, vfloat v)
{
    return on_circle(v, vsqrt(u), vsqrt(1 - u));
}

/* Uniform on the cap 1 - z <= `drop`, whose solid angle is 2 pi drop. */
static inline vfloat3 sample_cap(vfloat u, vfloat v, vfloat drop)
{
    const vfloat fall = u * drop;
    return on_circle(v, vsqrt(vmax(fall * (2 - fall), vsplat(0))), 1 - fall);
}
