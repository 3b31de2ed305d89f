/* One patch's matrix, by way of the first lane. */
#include "lib/cayley/matrix.h"

#include "lib/cayley/entries.h"
#include "lib/cayley/minor.h"

static void take_first_lane(const linear_lanes *all, int order, pr_linear *entries)
{
    for (int i = 0; i < order * order; i++)
        entries[i] = linear_in(&all[i], 0);
}

void pr_tensor_cayley_entries(const pr_vec3 *terms, int m, int n, pr_linear *entries)
{
    vdouble3 terms_in_lanes[(PR_TENSOR_MAX_DEGREE + 1) * (PR_TENSOR_MAX_DEGREE + 1)];
    linear_lanes all[PR_MAX_MATRIX_ORDER * PR_MAX_MATRIX_ORDER];
    for (int i = 0; i < (m + 1) * (n + 1); i++)
        terms_in_lanes[i] = vd3_splat(terms[i]);
    tensor_entries(&(tensor_lanes){terms_in_lanes, m, n, m + n, all, NULL});
    take_first_lane(all, 2 * m * n, entries);
}

int pr_cayley_entries(const pr_power_patch *patch, pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER])
{
    vdouble3 terms[9] = {0};
    vdouble weights[9] = {0};
    linear_lanes all[PR_QUAD_ORDER * PR_QUAD_ORDER];
    set_terms(patch, 0, terms, weights);
    const int order = cayley_entries(patch->kind, terms, patch->rational ? weights : NULL, all);
    take_first_lane(all, order, entries);
    return order;
}
