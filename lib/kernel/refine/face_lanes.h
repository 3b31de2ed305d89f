/* A face of any degree in each lane, and its point and derivatives there. The faces have one kind and one pair of
 * degrees. They are summed in Bernstein's basis, which loses no digits however high the degree. */
#pragma once

#include "lib/patch/face.h"
#include "lib/patch/patch_lanes.h"

typedef struct {
    int degree_u, degree_v;
    const vdouble3 *points;  /* less the first, and times their weights */
    const vdouble3 *weights; /* in x, so that one code serves for both */
    vdouble scale;           /* from those points to local coordinates */
    parameters centre, step; /* the face's (u,v) is centre + step (s,t) */
} face_lanes;

/* Room for the faces that a solver served last, up to degree 7. Neighbouring rays mostly meet the same ones again. */
enum { KEPT_CONTROLS = 64 };
typedef struct {
    const double *faces[VDLANES];
    vdouble3 points[KEPT_CONTROLS + 2], weights[KEPT_CONTROLS];
} kept_faces;

/* first x^i / i!, for i below `count`. A Bernstein polynomial of degree n is n! times a product of these. */
INLINE void list_powers(vdouble first, vdouble x, int count, vdouble *powers)
{
    static const double inverses[] = {0,       1,       1.0 / 2,  1.0 / 3,  1.0 / 4,  1.0 / 5,  1.0 / 6, 1.0 / 7,
                                      1.0 / 8, 1.0 / 9, 1.0 / 10, 1.0 / 11, 1.0 / 12, 1.0 / 13, 1.0 / 14};
    _Static_assert(sizeof inverses / sizeof *inverses == PR_MAX_FACE_DEGREE, "one for each power below the degree");
    powers[0] = first;
    for (int i = 1; i < count; i++)
        powers[i] = powers[i - 1] * (x * inverses[i]);
}

INLINE vdouble factorial(int n)
{
    double product = 1;
    for (int i = 2; i <= n; i++)
        product *= i;
    return vd_splat(product);
}

/* The basis of degree n - 1. */
INLINE void lower_basis(int n, vdouble x, vdouble basis[PR_MAX_FACE_DEGREE])
{
    vdouble rest[PR_MAX_FACE_DEGREE];
    list_powers(factorial(n - 1), x, n, basis);
    list_powers(vd_splat(1), 1 - x, n, rest);
    for (int i = 0; i < n; i++)
        basis[i] *= rest[n - 1 - i];
}

/* As a sum with no difference in it, so that unequal weights lose no digits. */
INLINE vdouble3 between(vdouble3 a, vdouble3 b, vdouble share)
{
    return vd3_add_scaled(vd3_scale(a, 1 - share), b, share);
}

/* In both kinds, the bases of one degree less give the points of de Casteljau's last step. */
INLINE jet quad_jet(int m, int n, const vdouble3 *points, vdouble u, vdouble v)
{
    vdouble along_u[PR_MAX_FACE_DEGREE], along_v[PR_MAX_FACE_DEGREE];
    lower_basis(m, u, along_u), lower_basis(n, v, along_v);
    vdouble3 corners[2][2] = {0};
    for (int i = 0; i <= m; i++, points += n + 1) {
        vdouble3 ends[2] = {vd3_scale(points[0], along_v[0]), vd3_scale(points[1], along_v[0])};
        for (int j = 1; j < n; j++)
            ends[0] = vd3_add_scaled(ends[0], points[j], along_v[j]),
            ends[1] = vd3_add_scaled(ends[1], points[j + 1], along_v[j]);
        UNROLL
        for (int k = 0; k < 2; k++) {
            if (i < m)
                corners[0][k] = vd3_add_scaled(corners[0][k], ends[k], along_u[i]);
            if (i > 0)
                corners[1][k] = vd3_add_scaled(corners[1][k], ends[k], along_u[i - 1]);
        }
    }
    const vdouble3 low = between(corners[0][0], corners[0][1], v), high = between(corners[1][0], corners[1][1], v);
    return (jet){between(low, high, u), vd3_sub(high, low),
                 between(vd3_sub(corners[0][1], corners[0][0]), vd3_sub(corners[1][1], corners[1][0]), u)};
}

INLINE jet triangle_jet(int n, const vdouble3 *points, vdouble u, vdouble v)
{
    vdouble of_u[PR_MAX_FACE_DEGREE], of_v[PR_MAX_FACE_DEGREE], of_w[PR_MAX_FACE_DEGREE];
    list_powers(factorial(n - 1), u, n, of_u), list_powers(vd_splat(1), v, n, of_v);
    list_powers(vd_splat(1), 1 - u - v, n, of_w);
    vdouble3 toward_u = {0}, toward_v = {0}, toward_w = {0};
    for (int i = 0; i < n; i++) {
        const vdouble3 *next = points + n + 1 - i;
        for (int j = 0; i + j < n; j++) {
            const vdouble share = of_u[i] * of_v[j] * of_w[n - 1 - i - j];
            toward_u = vd3_add_scaled(toward_u, next[j], share);
            toward_v = vd3_add_scaled(toward_v, points[j + 1], share);
            toward_w = vd3_add_scaled(toward_w, points[j], share);
        }
        points = next;
    }
    const vdouble3 point = vd3_add_scaled(vd3_add_scaled(vd3_scale(toward_w, 1 - u - v), toward_u, u), toward_v, v);
    return (jet){point, vd3_sub(toward_u, toward_w), vd3_sub(toward_v, toward_w)};
}

/* Its derivatives are by u and v, and are divided by the degrees. */
INLINE jet net_jet(pr_patch_kind kind, int m, int n, const vdouble3 *points, vdouble u, vdouble v)
{
    return kind == PR_TRIANGLE ? triangle_jet(n, points, u, v) : quad_jet(m, n, points, u, v);
}

INLINE jet jet_of_degrees(pr_patch_kind kind, bool rational, int m, int n, const face_lanes *face, parameters at)
{
    const vdouble u = face->centre.s + face->step.s * at.s, v = face->centre.t + face->step.t * at.t;
    jet x = net_jet(kind, m, n, face->points, u, v);
    vdouble scale = face->scale;
    if (rational) {
        const jet w = net_jet(kind, m, n, face->weights, u, v);
        const vdouble inverse = 1 / w.position.x;
        x.ds = vd3_add_scaled(x.ds, x.position, -w.ds.x * inverse),
        x.dt = vd3_add_scaled(x.dt, x.position, -w.dt.x * inverse);
        scale *= inverse;
    }
    return (jet){vd3_scale(x.position, scale), vd3_scale(x.ds, scale * face->step.s * (double)m),
                 vd3_scale(x.dt, scale * face->step.t * (double)n)};
}

/* The usual degrees get code without loops. */
INLINE jet face_jet(pr_patch_kind kind, bool rational, const face_lanes *face, parameters at)
{
    const int m = face->degree_u, n = face->degree_v;
    if (m == 3 && n == 3)
        return jet_of_degrees(kind, rational, 3, 3, face, at);
    return m == 4 && n == 4 ? jet_of_degrees(kind, rational, 4, 4, face, at)
                            : jet_of_degrees(kind, rational, m, n, face, at);
}
