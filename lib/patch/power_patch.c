#include "lib/patch/power_patch.h"

/* a (1-u)^2 + 2 b u (1-u) + c u^2 = a + 2 (b - a) u + (c - 2b + a) u^2 */
static void bernstein_to_power(pr_vec3 *a, pr_vec3 *b, pr_vec3 *c)
{
    const pr_vec3 first = pr_sub(*b, *a);
    *c = pr_sub(pr_sub(*c, *b), first);
    *b = pr_scale(first, 2);
}

/* Rewrites a + b u + c u^2 in s, where u = origin + step s. */
static void shift(pr_vec3 *a, pr_vec3 *b, pr_vec3 *c, double origin, double step)
{
    const pr_vec3 inner = pr_add_scaled(*b, *c, origin);
    *a = pr_add_scaled(*a, inner, origin);
    *b = pr_scale(pr_add_scaled(inner, *c, origin), step);
    *c = pr_scale(*c, step * step);
}

pr_power_patch pr_power_patch_of(const pr_patch *patch, pr_uv origin, double step)
{
    const pr_vec3 *p = patch->points;
    pr_power_patch power = {.kind = patch->kind};
    pr_vec3(*c)[3] = power.terms;
    if (patch->kind == PR_TRIANGLE) {
        c[0][0] = p[2], c[1][0] = p[4], c[2][0] = p[0], c[0][1] = p[5], c[0][2] = p[1];
        bernstein_to_power(&c[0][0], &c[1][0], &c[2][0]);
        bernstein_to_power(&c[0][0], &c[0][1], &c[0][2]);
        c[1][1] = pr_scale(pr_sub(pr_sub(p[3], p[4]), pr_sub(p[5], p[2])), 2);
    } else {
        for (int i = 0; i < 3; i++) {
            c[i][0] = p[3 * i], c[i][1] = p[3 * i + 1], c[i][2] = p[3 * i + 2];
            bernstein_to_power(&c[i][0], &c[i][1], &c[i][2]);
        }
        for (int j = 0; j < 3; j++)
            bernstein_to_power(&c[0][j], &c[1][j], &c[2][j]);
    }
    for (int i = 0; i < 3; i++)
        shift(&c[i][0], &c[i][1], &c[i][2], origin.v, step);
    for (int j = 0; j < 3; j++)
        shift(&c[0][j], &c[1][j], &c[2][j], origin.u, step);
    return power;
}
