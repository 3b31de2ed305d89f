/* Local axes, and maps from the unit square to directions about z. */
#ifndef PR_TRANSPORT_DIRECTIONS_H
#define PR_TRANSPORT_DIRECTIONS_H

#include "lib/patch/patch.h"

/* Orthonormal and right-handed. */
typedef struct {
    pr_vec3 x, y, z;
} pr_axes;

/* Axes about the unit vector `z`, with no branch or root (Duff et al., "Building an orthonormal basis, revisited").
 * They jump just below the horizontal, not on it, where rounding would decide for each upright wall. */
static inline pr_axes pr_axes_about(pr_vec3 z)
{
    const double sign = copysign(1, z.z + 1e-4), a = -1 / (sign + z.z), b = z.x * z.y * a;
    return (pr_axes){{1 + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

static inline pr_vec3 pr_to_local(const pr_axes *frame, pr_vec3 world)
{
    return pr_vec(pr_dot(frame->x, world), pr_dot(frame->y, world), pr_dot(frame->z, world));
}

static inline pr_vec3 pr_to_world(const pr_axes *frame, pr_vec3 local)
{
    return pr_add_scaled(pr_add_scaled(pr_scale(frame->x, local.x), frame->y, local.y), frame->z, local.z);
}

/* The mirror image of `direction` about the unit vector `axis`. */
static inline pr_vec3 pr_mirror(pr_vec3 direction, pr_vec3 axis)
{
    return pr_sub(pr_scale(axis, 2 * pr_dot(direction, axis)), direction);
}

/* The point `turn` of the way round the circle of `radius` about z, at height `z`. The angle's half has its sine and
 * cosine from Taylor's series, to 1e-9: several times faster than libm, and the same on every machine. */
static inline pr_vec3 pr_on_circle(double turn, double radius, double z)
{
    const double x = PR_PI * (turn - 0.5), q = x * x, q2 = q * q;
    const double sine = x * (1 - q * (1.0 / 6) + q2 * (1.0 / 120 - q * (1.0 / 5040)) +
                             q2 * q2 * (1.0 / 362880 - q * (1.0 / 39916800) + q2 * (1.0 / 6227020800)));
    const double cosine = 1 - q * 0.5 + q2 * (1.0 / 24 - q * (1.0 / 720)) +
                          q2 * q2 * (1.0 / 40320 - q * (1.0 / 3628800) + q2 * (1.0 / 479001600 - q / 87178291200));
    return pr_vec(radius * (cosine * cosine - sine * sine), 2 * radius * sine * cosine, z);
}

static inline pr_vec3 pr_sample_disc(pr_uv at)
{
    return pr_on_circle(at.v, sqrt(at.u), 0);
}

/* Its density is z / pi. */
static inline pr_vec3 pr_sample_cosine(pr_uv at)
{
    return pr_on_circle(at.v, sqrt(at.u), sqrt(1 - at.u));
}

/* Uniform on the cap 1 - z <= `drop`, whose solid angle is 2 pi drop. */
static inline pr_vec3 pr_sample_cap(pr_uv at, double drop)
{
    const double fall = at.u * drop;
    return pr_on_circle(at.v, sqrt(fall * (2 - fall)), 1 - fall);
}

#endif
