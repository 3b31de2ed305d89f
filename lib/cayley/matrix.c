/* One patch's matrix, by way of the first lane. */
#include "lib/cayley/matrix.h"

#include "lib/cayley/minor.h"
#include "lib/simd/vfloat.h"

#undef UNROLL /* the degrees are not constants here */
#define UNROLL
#include "lib/cayley/entries.h"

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
    vdouble3 terms[9];
    vdouble weights[9];
    linear_lanes all[PR_QUAD_ORDER * PR_QUAD_ORDER];
    for (int i = 0; i < 9; i++) {
        const double weight = patch->rational && i > 0 ? patch->weights[i / 3][i % 3] : 0;
        terms[i] = vd3_splat(pr_add_scaled(patch->terms[i / 3][i % 3], patch->terms[0][0], weight));
        weights[i] = vd_splat(i > 0 ? weight : 1);
    }
    const int order = cayley_entries(patch->kind, terms, patch->rational ? weights : NULL, all);
    take_first_lane(all, order, entries);
    return order;
}
