/* The numerical Cayley determinant of a tensor-product patch of higher degree. */
#include <patchray/implicit.h>

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/cayley/determinant.h"
#include "lib/query/implicit/patch_equation.h"

enum { MAX_CONTROLS = (PR_TENSOR_MAX_DEGREE + 1) * (PR_TENSOR_MAX_DEGREE + 1) };

typedef struct {
    pr_fitted_frame fit;
    int order; /* of the minor; 0 for a flat patch */
    pr_linear entries[PR_MAX_MATRIX_ORDER * PR_MAX_MATRIX_ORDER];
    pr_entry_pair pairs[PR_MAX_MATRIX_ORDER * PR_MAX_MATRIX_ORDER / 2];
} tensor_equation;

/* Turns the Bezier points of a curve, `stride` apart, into its terms in s, where t = origin + PR_ANCHOR_STEP s.
 * The k-th term is C(n,k) step^k times the k-th differences, evaluated at the origin by de Casteljau's algorithm. */
static void to_power_basis(pr_vec3 *points, int stride, int degree, double origin)
{
    pr_vec3 differences[PR_TENSOR_MAX_DEGREE + 1], mixed[PR_TENSOR_MAX_DEGREE + 1];
    for (int i = 0; i <= degree; i++)
        differences[i] = points[i * stride];
    for (int k = 0; k <= degree; k++) {
        for (int i = 0; i <= degree - k; i++)
            mixed[i] = differences[i];
        for (int last = degree - k; last > 0; last--)
            for (int i = 0; i < last; i++)
                mixed[i] = pr_add_scaled(mixed[i], pr_sub(mixed[i + 1], mixed[i]), origin);
        points[k * stride] = mixed[0];
        for (int i = 0; i < degree - k; i++)
            differences[i] =
                pr_scale(pr_sub(differences[i + 1], differences[i]), PR_ANCHOR_STEP * (degree - k) / (k + 1));
    }
}

static double value_at(const tensor_equation *equation, pr_vec3 local)
{
    return equation->order > 0 ? pr_determinant_at(equation->pairs, equation->order, local) : local.z;
}

/* Anchors the frame at `anchor`. Returns the growth along the normal there, or 0 if there is none. */
static double prepare(const pr_vec3 *controls, int m, int n, pr_uv anchor, tensor_equation *equation)
{
    pr_vec3 terms[MAX_CONTROLS] = {{0, 0, 0}};
    for (int i = 0; i < (m + 1) * (n + 1); i++)
        terms[i] = pr_sub(controls[i], controls[0]);
    for (int i = 0; i <= m; i++)
        to_power_basis(&terms[i * (n + 1)], 1, n, anchor.v);
    for (int j = 0; j <= n; j++)
        to_power_basis(&terms[j], n + 1, m, anchor.u);
    if (!pr_fit_frame(terms, m, n, controls[0], &equation->fit))
        return 0;
    equation->order = 0;
    if (!equation->fit.flat) {
        pr_tensor_cayley_entries(terms, m, n, equation->entries);
        equation->order = pr_reduce_to_minor(equation->entries, 2 * m * n, 4 * equation->fit.noise).order;
        pr_pair_entries(equation->entries, equation->order, equation->pairs);
    }
    const double step = 1e-6, above = value_at(equation, pr_vec(0, 0, step));
    const double below = value_at(equation, pr_vec(0, 0, -step));
    return (above > 0) == (below > 0) ? 0 : (above - below) / (2 * step) * pr_length(equation->fit.frame.map.rows[2]);
}

pr_status pr_tensor_determinant(const pr_vec3 *controls, unsigned m, unsigned n, const pr_vec3 *points, size_t count,
                                double *values, pr_error *error)
{
    if (m < 1 || n < 1 || m > PR_TENSOR_MAX_DEGREE || n > PR_TENSOR_MAX_DEGREE)
        return PR_FAIL(error, PR_BAD_CALL, "the degrees must be from 1 to %d, not %u and %u", PR_TENSOR_MAX_DEGREE, m,
                       n);
    for (unsigned i = 0; i < (m + 1) * (n + 1); i++)
        if (!pr_is_finite(controls[i]))
            return PR_FAIL(error, PR_BAD_INPUT, "control point %u is not finite", i);
    tensor_equation *equation = pr_allocate(1, sizeof *equation);
    if (!equation)
        return PR_FAIL_MEMORY(error);
    double growth = prepare(controls, (int)m, (int)n, pr_domain_centre(PR_QUAD), equation);
    for (int choice = 0; choice < PR_ANCHOR_COUNT && growth == 0; choice++)
        growth = prepare(controls, (int)m, (int)n, pr_anchor(PR_QUAD, choice), equation);
    for (size_t i = 0; i < count && growth != 0; i++)
        values[i] = value_at(equation, pr_into_frame(&equation->fit.frame, points[i])) / growth;
    free(equation);
    if (growth == 0)
        return PR_FAIL(error, PR_BAD_INPUT, "the determinant does not change sign across this degenerate patch");
    return PR_OK;
}
