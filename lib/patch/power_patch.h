/* Patches in the power basis, which is the form that elimination and Newton's method work on. */
#pragma once

#include "lib/patch/patch.h"

/* P(s,t) = sum of terms[i][j] s^i t^j. A triangle's terms with i + j > 2 are zero.
 *
 * For a rational patch, all but the first term are divided by W = sum of weights[i][j] s^i t^j, which is 1 at the
 * origin. So the first terms are still the position and tangents there, and an affine map acts on the terms alike. */
typedef struct {
    pr_patch_kind kind;
    bool rational; /* if not, the weights are not set */
    pr_vec3 terms[3][3];
    double weights[3][3];
} pr_power_patch;

/* `patch` in the parameters (s,t) for which (u,v) = origin + step (s,t). */
pr_power_patch pr_power_patch_of(const pr_bezier *patch, pr_uv origin, double step);

/* W(s,t), which may fall to zero outside the domain. */
double pr_power_patch_weight(const pr_power_patch *patch, double s, double t);

pr_jet pr_power_patch_rational_jet(const pr_power_patch *patch, double s, double t);

static inline pr_jet pr_power_terms_jet(const pr_vec3 terms[3][3], double s, double t)
{
    pr_jet sum = {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
    for (int i = 2; i >= 0; i--) {
        const pr_vec3 *row = terms[i];
        const pr_vec3 inner = pr_add_scaled(row[1], row[2], t);
        sum.du = pr_add_scaled(sum.position, sum.du, s);
        sum.dv = pr_add_scaled(pr_add_scaled(inner, row[2], t), sum.dv, s);
        sum.position = pr_add_scaled(pr_add_scaled(row[0], inner, t), sum.position, s);
    }
    return sum;
}

static inline pr_jet pr_power_patch_jet(const pr_power_patch *patch, double s, double t)
{
    return patch->rational ? pr_power_patch_rational_jet(patch, s, t) : pr_power_terms_jet(patch->terms, s, t);
}
