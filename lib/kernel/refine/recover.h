/* From a root of the implicit equation to the (s,t) under it, in floats. */
#ifndef PR_REFINE_RECOVER_H
#define PR_REFINE_RECOVER_H

#include "lib/kernel/refine/polish.h"

enum { INVERSION_STEPS = 8 };

#define INVERSION_TOLERANCE 1e-2f /* on the last step, which leaves an error near its square */

/* Covers that error, and the rounding of a graph whose coefficients are near 1. */
#define LEAST_BLUR 1e-3f

/* A piece in its frame: for x, y and z, a coefficient for each s^i t^j, in order of i and then j.
 * With weights, all but the first are divided by w. */
typedef struct {
    wide x[PR_QUAD], y[PR_QUAD], z[PR_QUAD], w[PR_QUAD];
} graph;

typedef struct {
    wide s, t;
} estimate;

/* One coordinate, and its derivatives. */
typedef struct {
    wide value, ds, dt;
} coordinate;

INLINE coordinate coordinate_at(pr_patch_kind kind, const wide *c, estimate at)
{
    const wide s = at.s, t = at.t;
    if (kind == PR_TRIANGLE) {
        const wide by_t = c[1] + c[2] * t, by_s = c[3] + c[4] * t + c[5] * s;
        return (coordinate){c[0] + by_t * t + by_s * s, by_s + c[5] * s, by_t + c[2] * t + c[4] * s};
    }
    wide value[3], slope[3];
    UNROLL
    for (int i = 0; i < 3; i++) {
        const wide by_t = c[3 * i + 1] + c[3 * i + 2] * t;
        value[i] = c[3 * i] + by_t * t;
        slope[i] = by_t + c[3 * i + 2] * t;
    }
    const wide by_s = value[1] + value[2] * s;
    return (coordinate){value[0] + by_s * s, by_s + value[2] * s, slope[0] + (slope[1] + slope[2] * s) * s};
}

/* x or y, which are 0 at the origin, from its numerator. */
INLINE coordinate quotient(coordinate numerator, coordinate w, wide inverse)
{
    const wide value = numerator.value * inverse;
    return (coordinate){value, (numerator.ds - value * w.ds) * inverse, (numerator.dt - value * w.dt) * inverse};
}

INLINE wide height_at(patch_form form, const graph *piece, estimate at)
{
    const wide z = coordinate_at(form.kind, piece->z, at).value;
    return form.rational ? piece->z[0] + (z - piece->z[0]) / coordinate_at(form.kind, piece->w, at).value : z;
}

INLINE estimate into_padded_domain(pr_patch_kind kind, wide s, wide t)
{
    const float reach = (float)pr_padded_reach(kind);
    if (kind == PR_QUAD)
        return (estimate){wide_clamp(s, -reach, reach), wide_clamp(t, -reach, reach)};
    const wide over = 0.5f * wide_greater(s + t - reach, wide_splat(0));
    return (estimate){wide_clamp(s - over, -reach, 2 * reach), wide_clamp(t - over, -reach, 2 * reach)};
}

typedef struct {
    estimate at;
    unsigned candidates, failed;
} recovery;

/* Finds the (s,t) under a point of the frame, or the nearest in the padded domain, by Newton's method on x and y.
 * F = 0 runs on past the domain, and has other sheets, so only a point within `blur` of the piece is a candidate. */
INLINE recovery recover(patch_form form, const graph *piece, wide3 point, wide blur, unsigned active)
{
    const pr_patch_kind kind = form.kind;
    estimate at = into_padded_domain(kind, point.x, point.y);
    wide_mask moving = wide_mask_of(active);
    for (int step = 0; step < INVERSION_STEPS && wide_any(moving); step++) {
        coordinate x = coordinate_at(kind, piece->x, at), y = coordinate_at(kind, piece->y, at);
        if (form.rational) {
            const coordinate w = coordinate_at(kind, piece->w, at);
            x = quotient(x, w, 1 / w.value), y = quotient(y, w, 1 / w.value);
        }
        const wide gap_x = point.x - x.value, gap_y = point.y - y.value, inverse = 1 / (x.ds * y.dt - y.ds * x.dt);
        const estimate next = into_padded_domain(kind, at.s + (gap_x * y.dt - gap_y * x.dt) * inverse,
                                                 at.t + (gap_y * x.ds - gap_x * y.ds) * inverse);
        const wide move = wide_magnitude(next.s - at.s) + wide_magnitude(next.t - at.t);
        at = (estimate){wide_choose(moving, next.s, at.s), wide_choose(moving, next.t, at.t)};
        moving = unless(moving, wide_less(move, wide_splat(INVERSION_TOLERANCE)));
    }
    /* On a graph, these bound the change in (s,t), and in height, for a unit move in the frame. */
    const float parameter_gain = 8, height_gain = form.rational ? 64 : 32;
    const wide furthest = kind == PR_TRIANGLE ? wide_greater(at.s + at.t, -wide_lesser(at.s, at.t))
                                              : wide_greater(wide_magnitude(at.s), wide_magnitude(at.t));
    const wide height = point.z - height_at(form, piece, at);
    blur += LEAST_BLUR;
    const wide_mask elsewhere = either(wide_less(parameter_gain * blur, furthest - (float)pr_domain_reach(kind)),
                                       wide_less(height_gain * blur, wide_magnitude(height)));
    return (recovery){at, active & ~wide_mask_bits(either(elsewhere, moving)), wide_mask_bits(moving)};
}

#endif
