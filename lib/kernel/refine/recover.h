/* From a root of the implicit equation to the (s,t) under it, in floats. */
#pragma once

#include "lib/kernel/refine/polish.h"

enum { INVERSION_STEPS = 8 };

#define INVERSION_TOLERANCE 1e-2f /* on the last step, which leaves an error near its square */

/* Covers that error, and the rounding of a graph whose coefficients are near 1. */
#define LEAST_ERROR 1e-3f

/* A piece in its frame: for x, y and z, a coefficient for each s^i t^j, in order of i and then j.
 * With weights, all but the first are divided by w. */
typedef struct {
    vfloat x[PR_QUAD], y[PR_QUAD], z[PR_QUAD], w[PR_QUAD];
} graph;

typedef struct {
    vfloat s, t;
} estimate;

/* One coordinate, and its derivatives. */
typedef struct {
    vfloat value, ds, dt;
} coordinate;

INLINE coordinate coordinate_at(pr_patch_kind kind, const vfloat *c, estimate at)
{
    const vfloat s = at.s, t = at.t;
    if (kind == PR_TRIANGLE) {
        const vfloat by_t = c[1] + c[2] * t, by_s = c[3] + c[4] * t + c[5] * s;
        return (coordinate){c[0] + by_t * t + by_s * s, by_s + c[5] * s, by_t + c[2] * t + c[4] * s};
    }
    vfloat value[3], slope[3];
    UNROLL
    for (int i = 0; i < 3; i++) {
        const vfloat by_t = c[3 * i + 1] + c[3 * i + 2] * t;
        value[i] = c[3 * i] + by_t * t;
        slope[i] = by_t + c[3 * i + 2] * t;
    }
    const vfloat by_s = value[1] + value[2] * s;
    return (coordinate){value[0] + by_s * s, by_s + value[2] * s, slope[0] + (slope[1] + slope[2] * s) * s};
}

/* x or y, which are 0 at the origin, from its numerator. */
INLINE coordinate quotient(coordinate numerator, coordinate w, vfloat inverse)
{
    const vfloat value = numerator.value * inverse;
    return (coordinate){value, (numerator.ds - value * w.ds) * inverse, (numerator.dt - value * w.dt) * inverse};
}

INLINE vfloat height_at(patch_form form, const graph *piece, estimate at)
{
    const vfloat z = coordinate_at(form.kind, piece->z, at).value;
    return form.rational ? piece->z[0] + (z - piece->z[0]) / coordinate_at(form.kind, piece->w, at).value : z;
}

INLINE estimate into_padded_domain(pr_patch_kind kind, vfloat s, vfloat t)
{
    const float half_width = (float)pr_padded_half_width(kind);
    if (kind == PR_QUAD)
        return (estimate){vclamp(s, -half_width, half_width), vclamp(t, -half_width, half_width)};
    const vfloat over = 0.5f * vmax(s + t - half_width, vsplat(0));
    return (estimate){vclamp(s - over, -half_width, 2 * half_width), vclamp(t - over, -half_width, 2 * half_width)};
}

typedef struct {
    estimate at;
    unsigned candidates, failed;
} recovery;

/* Finds the (s,t) under a point of the frame, or the nearest in the padded domain, by Newton's method on x and y.
 * F = 0 runs on past the domain, and has other sheets, so only a point within `error` of the piece is a candidate. */
INLINE recovery recover(patch_form form, const graph *piece, vfloat3 point, vfloat error, unsigned active)
{
    const pr_patch_kind kind = form.kind;
    estimate at = into_padded_domain(kind, point.x, point.y);
    vmask moving = vmask_of(active);
    for (int step = 0; step < INVERSION_STEPS && vany(moving); step++) {
        coordinate x = coordinate_at(kind, piece->x, at), y = coordinate_at(kind, piece->y, at);
        if (form.rational) {
            const coordinate w = coordinate_at(kind, piece->w, at);
            x = quotient(x, w, 1 / w.value), y = quotient(y, w, 1 / w.value);
        }
        const vfloat gap_x = point.x - x.value, gap_y = point.y - y.value, inverse = 1 / (x.ds * y.dt - y.ds * x.dt);
        const estimate next = into_padded_domain(kind, at.s + (gap_x * y.dt - gap_y * x.dt) * inverse,
                                                 at.t + (gap_y * x.ds - gap_x * y.ds) * inverse);
        const vfloat move = vabs(next.s - at.s) + vabs(next.t - at.t);
        at = (estimate){vblend(moving, next.s, at.s), vblend(moving, next.t, at.t)};
        moving = unless(moving, vless(move, vsplat(INVERSION_TOLERANCE)));
    }
    /* On a graph, these bound the change in (s,t), and in height, for a unit move in the frame. */
    const float parameter_gain = 8, height_gain = form.rational ? 64 : 32;
    const vfloat furthest = kind == PR_TRIANGLE ? vmax(at.s + at.t, -vmin(at.s, at.t)) : vmax(vabs(at.s), vabs(at.t));
    const vfloat height = point.z - height_at(form, piece, at);
    error += LEAST_ERROR;
    const vmask elsewhere = either(vless(parameter_gain * error, furthest - (float)pr_domain_half_width(kind)),
                                   vless(height_gain * error, vabs(height)));
    return (recovery){at, active & ~vmask_bits(either(elsewhere, moving)), vmask_bits(moving)};
}
