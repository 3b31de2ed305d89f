/* Arithmetic on vectors and boxes. */
#pragma once

#include <patchray/base.h>

#include <math.h>

#define PR_PI 3.14159265358979323846

/* Unlike fmin and fmax these are one instruction; they return `b` if either is NaN. */
static inline double pr_min(double a, double b)
{
    return a < b ? a : b;
}

static inline double pr_max(double a, double b)
{
    return a > b ? a : b;
}

/* NaN becomes `low`. */
static inline double pr_clamp(double value, double low, double high)
{
    return pr_min(pr_max(value, low), high);
}

/* The power of two that brings a positive `size` into [1/2, 1). */
static inline double pr_unit_scale(double size)
{
    return ldexp(0.5, -ilogb(size));
}

static inline pr_vec3 pr_vec(double x, double y, double z)
{
    return (pr_vec3){x, y, z};
}

static inline double pr_component(pr_vec3 a, int axis)
{
    const double components[3] = {a.x, a.y, a.z};
    return components[axis];
}

static inline pr_vec3 pr_add(pr_vec3 a, pr_vec3 b)
{
    return pr_vec(a.x + b.x, a.y + b.y, a.z + b.z);
}

static inline pr_vec3 pr_sub(pr_vec3 a, pr_vec3 b)
{
    return pr_vec(a.x - b.x, a.y - b.y, a.z - b.z);
}

static inline pr_vec3 pr_scale(pr_vec3 a, double s)
{
    return pr_vec(a.x * s, a.y * s, a.z * s);
}

/* a + s b */
static inline pr_vec3 pr_add_scaled(pr_vec3 a, pr_vec3 b, double s)
{
    return pr_add(a, pr_scale(b, s));
}

static inline pr_vec3 pr_midpoint(pr_vec3 a, pr_vec3 b)
{
    return pr_scale(pr_add(a, b), 0.5);
}

static inline pr_vec3 pr_abs(pr_vec3 a)
{
    return pr_vec(fabs(a.x), fabs(a.y), fabs(a.z));
}

static inline double pr_dot(pr_vec3 a, pr_vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline pr_vec3 pr_cross(pr_vec3 a, pr_vec3 b)
{
    return pr_vec(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}

static inline double pr_length(pr_vec3 a)
{
    return sqrt(pr_dot(a, a));
}

static inline double pr_distance(pr_vec3 a, pr_vec3 b)
{
    return pr_length(pr_sub(a, b));
}

/* The largest magnitude among the components. */
static inline double pr_max_norm(pr_vec3 a)
{
    return pr_max(fabs(a.x), pr_max(fabs(a.y), fabs(a.z)));
}

/* `a` at unit length, without overflow or underflow on the way; zero stays zero. */
static inline pr_vec3 pr_normalize(pr_vec3 a)
{
    const double squared = pr_dot(a, a);
    if (squared > 1e-280 && squared < 1e280)
        return pr_scale(a, 1 / sqrt(squared));
    const double largest = pr_max_norm(a);
    if (largest == 0)
        return a;
    const pr_vec3 moderate = pr_vec(a.x / largest, a.y / largest, a.z / largest);
    return pr_scale(moderate, 1 / pr_length(moderate));
}

static inline bool pr_is_finite(pr_vec3 a)
{
    return isfinite(a.x) && isfinite(a.y) && isfinite(a.z);
}

static inline bool pr_equal(pr_vec3 a, pr_vec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

/* Completes the unit vector `n` to the right-handed orthonormal basis (tangent, bitangent, n). */
static inline void pr_complete_basis(pr_vec3 n, pr_vec3 *tangent, pr_vec3 *bitangent)
{
    *tangent = pr_normalize(fabs(n.x) > fabs(n.z) ? pr_vec(-n.y, n.x, 0) : pr_vec(0, -n.z, n.y));
    *bitangent = pr_cross(n, *tangent);
}

static inline pr_box pr_box_empty(void)
{
    return (pr_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline bool pr_box_is_empty(pr_box box)
{
    return !(box.min.x <= box.max.x);
}

static inline pr_box pr_box_union(pr_box a, pr_box b)
{
    return (pr_box){{pr_min(a.min.x, b.min.x), pr_min(a.min.y, b.min.y), pr_min(a.min.z, b.min.z)},
                    {pr_max(a.max.x, b.max.x), pr_max(a.max.y, b.max.y), pr_max(a.max.z, b.max.z)}};
}

static inline pr_box pr_box_include(pr_box box, pr_vec3 point)
{
    return pr_box_union(box, (pr_box){point, point});
}

static inline pr_box pr_box_pad(pr_box box, double margin)
{
    const pr_vec3 pad = pr_vec(margin, margin, margin);
    return (pr_box){pr_sub(box.min, pad), pr_add(box.max, pad)};
}

static inline pr_vec3 pr_box_centre(pr_box box)
{
    return pr_midpoint(box.min, box.max);
}

static inline double pr_box_half_area(pr_box box)
{
    const pr_vec3 side = pr_sub(box.max, box.min);
    return side.x * side.y + side.y * side.z + side.z * side.x;
}

static inline double pr_box_diagonal(pr_box box)
{
    return pr_distance(box.min, box.max);
}
