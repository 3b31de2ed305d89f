#include "lib/patch/quartic.h"

enum { ORDER = PR_QUARTIC_ORDER, NEWTON_STEPS = 15 };

void pr_quartic_halve(const pr_quartic *whole, pr_quartic halves[2])
{
    pr_quartic rest = *whole;
    for (int level = 0; level < ORDER; level++) {
        const int last = ORDER - 1 - level;
        for (int j = 0; j < ORDER; j++) {
            halves[0].at[j][level] = rest.at[0][j];
            halves[1].at[j][last] = rest.at[last][j];
        }
        for (int i = 0; i < last; i++)
            for (int j = 0; j < ORDER; j++)
                rest.at[i][j] = 0.5 * (rest.at[i][j] + rest.at[i + 1][j]);
    }
}

void pr_quartic_add_rises(const pr_quartic *f, pr_rises *rises)
{
    pr_rises all = *rises;
    for (int i = 0; i + 1 < ORDER; i++)
        for (int j = 0; j < ORDER; j++) {
            const double here[2] = {f->at[i + 1][j] - f->at[i][j], f->at[j][i + 1] - f->at[j][i]};
            for (int k = 0; k < 2; k++) {
                all.least[k] = pr_min(all.least[k], here[k]);
                all.most[k] = pr_max(all.most[k], here[k]);
            }
        }
    *rises = all;
}

bool pr_quartic_is_convex(const pr_quartic *f)
{
    double uu = INFINITY, vv = INFINITY, uv = 0;
    for (int i = 0; i + 2 < ORDER; i++)
        for (int j = 0; j < ORDER; j++) {
            uu = pr_min(uu, f->at[i][j] - 2 * f->at[i + 1][j] + f->at[i + 2][j]);
            vv = pr_min(vv, f->at[j][i] - 2 * f->at[j][i + 1] + f->at[j][i + 2]);
        }
    for (int i = 0; i + 1 < ORDER; i++)
        for (int j = 0; j + 1 < ORDER; j++)
            uv = pr_max(uv, fabs(f->at[i][j] - f->at[i + 1][j] - f->at[i][j + 1] + f->at[i + 1][j + 1]));
    return uu > 0 && (12 * uu) * (12 * vv) > (16 * uv) * (16 * uv);
}

/* The quartic Bernstein basis at t, with its first and second derivatives. */
static void basis_at(double t, double basis[3][ORDER])
{
    const double s = 1 - t, ss = s * s, st = s * t, tt = t * t;
    const double quadratic[ORDER + 2] = {0, 0, ss, 2 * st, tt, 0, 0};
    for (int i = 0; i < ORDER; i++) {
        const double *q = &quadratic[i];
        basis[0][i] = tt * q[0] + 2 * st * q[1] + ss * q[2];
        basis[1][i] = 4 * (t * q[0] + (s - t) * q[1] - s * q[2]);
        basis[2][i] = 12 * (q[0] - 2 * q[1] + q[2]);
    }
}

bool pr_quartic_descend(const pr_quartic *f, pr_uv *at)
{
    *at = (pr_uv){0.5, 0.5};
    for (int step = 0, times_outside = 0; step < NEWTON_STEPS && times_outside < 2; step++) {
        double along_u[3][ORDER], along_v[3][ORDER], fu = 0, fv = 0, uu = 0, uv = 0, vv = 0;
        basis_at(at->u, along_u);
        basis_at(at->v, along_v);
        for (int i = 0; i < ORDER; i++) {
            double row[3] = {0};
            for (int j = 0; j < ORDER; j++)
                for (int k = 0; k < 3; k++)
                    row[k] += along_v[k][j] * f->at[i][j];
            fu += along_u[1][i] * row[0];
            fv += along_u[0][i] * row[1];
            uu += along_u[2][i] * row[0];
            uv += along_u[1][i] * row[1];
            vv += along_u[0][i] * row[2];
        }
        const double determinant = uu * vv - uv * uv;
        const double du = (uv * fv - vv * fu) / determinant, dv = (uv * fu - uu * fv) / determinant;
        const bool outside = !(pr_domain_margin(PR_QUAD, at->u + du, at->v + dv) >= 0);
        *at = pr_domain_clamp(PR_QUAD, (pr_uv){at->u + du, at->v + dv});
        if (fabs(du) + fabs(dv) < 1e-9)
            return true;
        times_outside += outside;
    }
    return false;
}
