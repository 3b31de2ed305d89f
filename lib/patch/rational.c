#include "lib/patch/rational.h"

#include "lib/base/error.h"

pr_status pr_check_weights(const double *weights, int count, pr_error *error)
{
    double greatest = 0;
    for (int i = 0; i < count; i++) {
        if (!(weights[i] >= 1e-30 && weights[i] <= 1e30))
            return PR_FAIL(error, PR_BAD_INPUT,
                           "control point %d has the weight %g, but a weight must be positive, from 1e-30 to 1e30", i,
                           weights[i]);
        greatest = pr_max(greatest, weights[i]);
    }
    for (int i = 0; i < count; i++)
        if (weights[i] < 1e-8 * greatest)
            return PR_FAIL(error, PR_BAD_INPUT,
                           "control point %d has the weight %g, which is under 1e-8 of another, %g", i, weights[i],
                           greatest);
    return PR_OK;
}

pr_homogeneous pr_homogeneous_of(const pr_bezier *patch)
{
    pr_homogeneous parts; /* to zero it whole would be slow */
    parts.numerator.kind = parts.denominator.kind = patch->kind;
    parts.numerator.rational = parts.denominator.rational = false;
    for (int i = 0; i < pr_point_count(patch); i++) {
        parts.numerator.points[i] = pr_scale(patch->points[i], pr_weight(patch, i));
        parts.denominator.points[i] = pr_vec(pr_weight(patch, i), 0, 0);
    }
    return parts;
}

pr_bezier pr_quotient(const pr_homogeneous *parts)
{
    pr_bezier patch = {.kind = parts->numerator.kind, .rational = true};
    for (int i = 0; i < pr_point_count(&patch); i++) {
        patch.weights[i] = parts->denominator.points[i].x;
        patch.points[i] = pr_scale(parts->numerator.points[i], 1 / patch.weights[i]);
    }
    return patch;
}

/* The Bernstein polynomials, and half their derivatives. */
static inline void find_basis(pr_patch_kind kind, double u, double v, double basis[9], pr_uv slopes[9])
{
    if (kind == PR_TRIANGLE) {
        const double w = 1 - u - v;
        const pr_uv triangle[PR_TRIANGLE] = {{u, 0}, {0, v}, {-w, -w}, {v, u}, {w - u, -u}, {-v, w - v}};
        memcpy(slopes, triangle, sizeof triangle);
        pr_patch_basis(kind, u, v, basis);
        return;
    }
    const double along_u[3] = {(1 - u) * (1 - u), 2 * u * (1 - u), u * u}, by_u[3] = {u - 1, 1 - 2 * u, u};
    const double along_v[3] = {(1 - v) * (1 - v), 2 * v * (1 - v), v * v}, by_v[3] = {v - 1, 1 - 2 * v, v};
    for (int i = 0; i < PR_QUAD; i++) {
        basis[i] = along_u[i / 3] * along_v[i % 3];
        slopes[i] = (pr_uv){by_u[i / 3] * along_v[i % 3], along_u[i / 3] * by_v[i % 3]};
    }
}

/* P is a mean of the points, and Pu = sum of Bu_i w_i (p_i - P) / W. No digits cancel, however unequal the weights. */
static inline __attribute__((always_inline)) pr_jet jet_of(pr_patch_kind kind, const pr_bezier *patch, double u,
                                                           double v)
{
    double basis[9], total = 0;
    pr_uv slopes[9];
    find_basis(kind, u, v, basis, slopes);
    pr_vec3 local[9], mean = {0, 0, 0}, du = mean, dv = mean;
    for (int i = 0; i < (int)kind; i++) {
        local[i] = pr_sub(patch->points[i], patch->points[0]);
        total += basis[i] * patch->weights[i];
        mean = pr_add_scaled(mean, local[i], basis[i] * patch->weights[i]);
    }
    const double inverse = 1 / total;
    mean = pr_scale(mean, inverse);
    for (int i = 0; i < (int)kind; i++) {
        const pr_vec3 arm = pr_sub(local[i], mean);
        du = pr_add_scaled(du, arm, slopes[i].u * patch->weights[i]);
        dv = pr_add_scaled(dv, arm, slopes[i].v * patch->weights[i]);
    }
    return (pr_jet){pr_add(patch->points[0], mean), pr_scale(du, 2 * inverse), pr_scale(dv, 2 * inverse)};
}

/* With a constant kind, the loops unroll. */
pr_jet pr_rational_jet(const pr_bezier *patch, double u, double v)
{
    return patch->kind == PR_TRIANGLE ? jet_of(PR_TRIANGLE, patch, u, v) : jet_of(PR_QUAD, patch, u, v);
}
