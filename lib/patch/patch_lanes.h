/* A patch in each lane, in the power basis. The patches are of one kind. */
#pragma once

#include "lib/patch/patch.h"
#include "lib/simd/vdouble3.h"

/* A pr_uv, or a piece's own (s,t), in each lane. */
typedef struct {
    vdouble s, t;
} parameters;

typedef struct {
    vdouble3 position, ds, dt;
} jet;

/* `c` has a vector for each s^i t^j, in order of i and then j. */
INLINE jet polynomial_at(pr_patch_kind kind, const vdouble3 *c, parameters at)
{
    const vdouble s = at.s, t = at.t;
    if (kind == PR_TRIANGLE) {
        const vdouble3 by_t = vd3_add_scaled(c[1], c[2], t),
                       by_s = vd3_add_scaled(vd3_add_scaled(c[3], c[4], t), c[5], s);
        return (jet){vd3_add_scaled(vd3_add_scaled(c[0], by_t, t), by_s, s), vd3_add_scaled(by_s, c[5], s),
                     vd3_add_scaled(vd3_add_scaled(by_t, c[2], t), c[4], s)};
    }
    vdouble3 value[3], slope[3];
    UNROLL
    for (int i = 0; i < 3; i++) {
        const vdouble3 by_t = vd3_add_scaled(c[3 * i + 1], c[3 * i + 2], t);
        value[i] = vd3_add_scaled(c[3 * i], by_t, t);
        slope[i] = vd3_add_scaled(by_t, c[3 * i + 2], t);
    }
    const vdouble3 by_s = vd3_add_scaled(value[1], value[2], s);
    return (jet){vd3_add_scaled(value[0], by_s, s), vd3_add_scaled(by_s, value[2], s),
                 vd3_add_scaled(slope[0], vd3_add_scaled(slope[1], slope[2], s), s)};
}

/* The terms are as in a pr_power_patch. W is in the x of `weights`, so that one code serves for both. */
INLINE jet patch_jet(pr_patch_kind kind, bool rational, const vdouble3 *terms, const vdouble3 *weights, parameters at)
{
    const jet x = polynomial_at(kind, terms, at);
    if (!rational)
        return x;
    const jet w = polynomial_at(kind, weights, at);
    const vdouble inverse = 1 / w.position.x;
    const vdouble3 offset = vd3_scale(vd3_sub(x.position, terms[0]), inverse);
    return (jet){vd3_add(terms[0], offset), vd3_scale(vd3_add_scaled(x.ds, offset, -w.ds.x), inverse),
                 vd3_scale(vd3_add_scaled(x.dt, offset, -w.dt.x), inverse)};
}

/* Rewrites the control points a, b and c of a curve as a + b s + c s^2, where its parameter is centre + step s. */
INLINE void curve_about(vdouble3 *a, vdouble3 *b, vdouble3 *c, vdouble centre, vdouble step)
{
    const vdouble3 first = vd3_sub(*b, *a), bend = vd3_sub(vd3_sub(*c, *b), first),
                   slope = vd3_add_scaled(first, bend, centre);
    *a = vd3_add_scaled(*a, vd3_add(first, slope), centre);
    *b = vd3_scale(slope, 2 * step);
    *c = vd3_scale(bend, step * step);
}

/* P(s,t) from the local control points `p`, where (u,v) = centre + step (s,t). */
INLINE void surface_about(pr_patch_kind kind, vdouble3 *p, parameters centre, parameters step, vdouble3 *c)
{
    if (kind == PR_QUAD) {
        UNROLL
        for (int i = 0; i < 3; i++)
            curve_about(&p[3 * i], &p[3 * i + 1], &p[3 * i + 2], centre.t, step.t);
        UNROLL
        for (int j = 0; j < 3; j++) {
            curve_about(&p[j], &p[3 + j], &p[6 + j], centre.s, step.s);
            c[j] = p[j], c[3 + j] = p[3 + j], c[6 + j] = p[6 + j];
        }
        return;
    }
    /* P = b002 + 2 (a u + b v) + uu u^2 + 2 uv u v + vv v^2 */
    const vdouble3 a = vd3_sub(p[4], p[2]), b = vd3_sub(p[5], p[2]);
    const vdouble3 uu = vd3_sub(vd3_sub(p[0], p[4]), a), uv = vd3_sub(vd3_sub(p[3], p[4]), b),
                   vv = vd3_sub(vd3_sub(p[1], p[5]), b);
    const vdouble3 by_u = vd3_add_scaled(vd3_add_scaled(a, uu, centre.s), uv, centre.t);
    const vdouble3 by_v = vd3_add_scaled(vd3_add_scaled(b, uv, centre.s), vv, centre.t);
    c[0] = vd3_add_scaled(vd3_add_scaled(p[2], vd3_add(a, by_u), centre.s), vd3_add(b, by_v), centre.t);
    const vdouble twice = 2 * step.s, square = step.s * step.s; /* the steps are equal */
    c[1] = vd3_scale(by_v, twice), c[2] = vd3_scale(vv, square);
    c[3] = vd3_scale(by_u, twice), c[4] = vd3_scale(uv, 2 * square), c[5] = vd3_scale(uu, square);
}

/* As surface_about, for patches with the `given` weights. Returns the greatest of those, over W at the centre. */
INLINE vdouble rational_surface_about(pr_patch_kind kind, const vdouble *given, vdouble3 *p, parameters centre,
                                      parameters step, vdouble3 *terms, vdouble3 *weights)
{
    vdouble3 controls[PR_QUAD] = {0}, w[PR_QUAD], x[PR_QUAD];
    UNROLL
    for (int i = 0; i < (int)kind; i++)
        controls[i].x = given[i], p[i] = vd3_scale(p[i], given[i]);
    surface_about(kind, p, centre, step, x);
    surface_about(kind, controls, centre, step, w);
    const vdouble inverse = 1 / w[0].x;
    const vdouble3 middle = terms[0] = vd3_scale(x[0], inverse);
    weights[0].x = vd_splat(1);
    UNROLL
    for (int i = 1; i < (int)kind; i++) {
        terms[i] = vd3_scale(vd3_add_scaled(x[i], middle, -w[i].x), inverse);
        weights[i].x = w[i].x * inverse;
    }
    vdouble greatest = given[0];
    for (int i = 1; i < (int)kind; i++)
        greatest = vd_max(given[i], greatest);
    return greatest * inverse;
}

INLINE vdouble3 gather_point(const double *const rows[VDLANES])
{
    vdouble columns[4];
    vd_gather_four(rows, 0, columns);
    return (vdouble3){columns[0], columns[1], columns[2]};
}
