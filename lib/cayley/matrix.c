/* One patch's matrix, by way of the first lane. */
#include "lib/cayley/matrix.h"

#include "lib/cayley/entries.h"
#include "lib/cayley/minor.h"

static lanes3 splat3(pr_vec3 a)
{
    return (lanes3){splat(a.x), splat(a.y), splat(a.z)};
}

static void take_first_lane(const linear_lanes *all, int order, pr_linear *entries)
{
    for (int i = 0; i < order * order; i++)
        entries[i] = linear_in(&all[i], 0);
}

void pr_tensor_cayley_entries(const pr_vec3 *terms, int m, int n, pr_linear *entries)
{
    lanes3 wide_terms[(PR_TENSOR_MAX_DEGREE + 1) * (PR_TENSOR_MAX_DEGREE + 1)];
    linear_lanes all[PR_MAX_MATRIX_ORDER * PR_MAX_MATRIX_ORDER];
    for (int i = 0; i < (m + 1) * (n + 1); i++)
        wide_terms[i] = splat3(terms[i]);
    tensor_entries(&(tensor_lanes){wide_terms, m, n, m + n, all, NULL});
    take_first_lane(all, 2 * m * n, entries);
}

int pr_cayley_entries(const pr_power_patch *patch, pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER])
{
    lanes3 terms[9] = {0};
    lanes weights[9] = {0};
    linear_lanes all[PR_QUAD_ORDER * PR_QUAD_ORDER];
    set_terms(patch, 0, terms, weights);
    const int order = cayley_entries(patch->kind, terms, patch->rational ? weights : NULL, all);
    take_first_lane(all, order, entries);
    return order;
}
