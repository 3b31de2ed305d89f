/* Polynomials in u and v, by their Bernstein coefficients on the unit square. */
#pragma once

#include "lib/patch/bernstein.h"
#include "lib/patch/patch.h"

/* The coefficient of B_i(u) B_j(v) is at i (n + 1) + j. Both degrees are at least 2. */
typedef struct {
    int m, n;
} pr_square;

static inline int pr_square_size(pr_square shape)
{
    return (shape.m + 1) * (shape.n + 1);
}

/* As pr_halve_line, along u for axis 0 and along v for axis 1. */
static inline void pr_square_halve(pr_square shape, int axis, double *f, double *second)
{
    if (axis == 0)
        pr_halve_line((pr_control_line){shape.m + 1, shape.n + 1, 1, NULL}, f, second);
    for (int i = 0; axis == 1 && i <= shape.m; i++)
        pr_halve(shape.n, &f[i * (shape.n + 1)], &second[i * (shape.n + 1)]);
}

/* Bounds on the differences of the coefficients, along u and along v. */
typedef struct {
    double least[2], most[2];
} pr_rises;

#define PR_NO_RISES ((pr_rises){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

static inline pr_rises pr_square_add_rises(pr_square shape, const double *f, pr_rises rises)
{
    const int row = shape.n + 1;
    for (int k = 0; k < shape.m * row; k++) {
        rises.least[0] = pr_min(rises.least[0], f[k + row] - f[k]);
        rises.most[0] = pr_max(rises.most[0], f[k + row] - f[k]);
    }
    for (int i = 0; i <= shape.m; i++)
        for (int k = i * row, j = 0; j < shape.n; j++, k++) {
            rises.least[1] = pr_min(rises.least[1], f[k + 1] - f[k]);
            rises.most[1] = pr_max(rises.most[1], f[k + 1] - f[k]);
        }
    return rises;
}

/* Whether the Hessian is positive definite throughout, so that there is at most one minimum. */
static inline bool pr_square_is_convex(pr_square shape, const double *f)
{
    const int m = shape.m, n = shape.n, row = n + 1;
    double uu = INFINITY, vv = INFINITY, uv = 0;
    for (int k = 0; k < (m - 1) * row; k++)
        uu = pr_min(uu, f[k] - 2 * f[k + row] + f[k + 2 * row]);
    for (int i = 0; i <= m; i++)
        for (int k = i * row, j = 0; j < n - 1; j++, k++)
            vv = pr_min(vv, f[k] - 2 * f[k + 1] + f[k + 2]);
    for (int i = 0; i < m; i++)
        for (int k = i * row, j = 0; j < n; j++, k++)
            uv = pr_max(uv, fabs(f[k] - f[k + row] - f[k + 1] + f[k + row + 1]));
    return uu > 0 && (m - 1) * (n - 1) * uu * vv > m * n * uv * uv;
}

typedef enum { PR_UNSETTLED, PR_LEAST_INSIDE, PR_LEAST_ON_BORDER } pr_descent;

/* Newton's method for the least point of a convex f. Each step goes to that of f's quadratic model on the square. */
static inline pr_descent pr_square_descend(pr_square shape, const double *f, pr_uv *at)
{
    enum { NEWTON_STEPS = 15 };
    for (int step = 0; step < NEWTON_STEPS; step++) {
        /* NOLINTNEXTLINE(clang-analyzer-core.VLASize): degrees are positive */
        double along_u[3][shape.m + 1], along_v[3][shape.n + 1], fu = 0, fv = 0, uu = 0, uv = 0, vv = 0;
        pr_bernstein_basis(shape.m, at->u, along_u[0], along_u[1], along_u[2]);
        pr_bernstein_basis(shape.n, at->v, along_v[0], along_v[1], along_v[2]);
        for (int i = 0; i <= shape.m; i++) {
            double row[3] = {0};
            for (int j = 0; j <= shape.n; j++)
                for (int k = 0; k < 3; k++)
                    row[k] += along_v[k][j] * f[i * (shape.n + 1) + j];
            fu += along_u[1][i] * row[0];
            fv += along_u[0][i] * row[1];
            uu += along_u[2][i] * row[0];
            uv += along_u[1][i] * row[1];
            vv += along_u[0][i] * row[2];
        }
        const double determinant = uu * vv - uv * uv;
        pr_uv next = {at->u + (uv * fv - vv * fu) / determinant, at->v + (uv * fu - uu * fv) / determinant};
        const double overshoot = -pr_domain_margin(PR_QUAD, next.u, next.v);
        if (!(overshoot <= 0)) {
            next.v = pr_clamp(at->v - (fv + uv * (pr_clamp(next.u, 0, 1) - at->u)) / vv, 0, 1);
            next.u = pr_clamp(at->u - (fu + uv * (next.v - at->v)) / uu, 0, 1);
        }
        const double move = fabs(next.u - at->u) + fabs(next.v - at->v);
        *at = next;
        if (move < 1e-9 + 0.01 * pr_clamp(overshoot, 0, 1))
            return overshoot < 1e-9 ? PR_LEAST_INSIDE : PR_LEAST_ON_BORDER;
    }
    return PR_UNSETTLED;
}
