/* Patches in the power basis, which is the form that elimination and Newton's method work on. */
#ifndef PR_PATCH_POWER_PATCH_H
#define PR_PATCH_POWER_PATCH_H

#include "lib/patch/patch.h"

/* P(s,t) = sum of terms[i][j] s^i t^j. A triangle's terms with i + j > 2 are zero. */
typedef struct {
    pr_patch_kind kind;
    pr_vec3 terms[3][3];
} pr_power_patch;

/* `patch` in the parameters (s,t) for which (u,v) = origin + step (s,t). */
pr_power_patch pr_power_patch_of(const pr_patch *patch, pr_uv origin, double step);

static inline pr_jet pr_power_patch_jet(const pr_power_patch *patch, double s, double t)
{
    pr_jet jet = {{0, 0, 0}, {0, 0, 0}, {0, 0, 0}};
    for (int i = 2; i >= 0; i--) {
        const pr_vec3 *row = patch->terms[i];
        const pr_vec3 inner = pr_add_scaled(row[1], row[2], t);
        jet.du = pr_add_scaled(jet.position, jet.du, s);
        jet.dv = pr_add_scaled(pr_add_scaled(inner, row[2], t), jet.dv, s);
        jet.position = pr_add_scaled(pr_add_scaled(row[0], inner, t), jet.position, s);
    }
    return jet;
}

#endif
