#include "lib/patch/power_patch.h"

#include "lib/patch/rational.h"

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

static void find_terms(const pr_bezier *patch, pr_uv origin, double step, pr_vec3 c[3][3])
{
    const pr_vec3 *p = patch->points;
    if (patch->kind == PR_TRIANGLE) {
        c[1][2] = c[2][1] = c[2][2] = pr_vec(0, 0, 0);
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
}

/* X / W = centre + (X - centre W) / W */
static void find_rational_terms(const pr_bezier *patch, pr_uv origin, double step, pr_power_patch *power)
{
    const pr_vec3 centre = pr_bezier_point(patch, origin.u, origin.v);
    const pr_bezier around = pr_patch_relative(patch, centre);
    const pr_homogeneous parts = pr_homogeneous_of(&around);
    pr_vec3 weights[3][3];
    find_terms(&parts.numerator, origin, step, power->terms);
    find_terms(&parts.denominator, origin, step, weights);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            power->terms[i][j] = pr_scale(power->terms[i][j], 1 / weights[0][0].x);
            power->weights[i][j] = weights[i][j].x / weights[0][0].x;
        }
    power->terms[0][0] = centre;
}

pr_power_patch pr_power_patch_of(const pr_bezier *patch, pr_uv origin, double step)
{
    pr_power_patch power;
    power.kind = patch->kind, power.rational = patch->rational;
    if (patch->rational)
        find_rational_terms(patch, origin, step, &power);
    else
        find_terms(patch, origin, step, power.terms);
    return power;
}

/* W and its derivatives, each in x. */
static pr_jet weight_jet(const pr_power_patch *patch, double s, double t)
{
    pr_power_patch weights;
    for (int i = 0; i < 9; i++)
        weights.terms[i / 3][i % 3] = pr_vec(patch->weights[i / 3][i % 3], 0, 0);
    return pr_power_terms_jet(((const pr_power_patch *)&weights)->terms, s, t);
}

double pr_power_patch_weight(const pr_power_patch *patch, double s, double t)
{
    return patch->rational ? weight_jet(patch, s, t).position.x : 1;
}

pr_jet pr_power_patch_rational_jet(const pr_power_patch *patch, double s, double t)
{
    const pr_jet x = pr_power_terms_jet(patch->terms, s, t), w = weight_jet(patch, s, t);
    const double inverse = 1 / w.position.x;
    const pr_vec3 offset = pr_scale(pr_sub(x.position, patch->terms[0][0]), inverse);
    return (pr_jet){pr_add(patch->terms[0][0], offset), pr_scale(pr_add_scaled(x.du, offset, -w.du.x), inverse),
                    pr_scale(pr_add_scaled(x.dv, offset, -w.dv.x), inverse)};
}
