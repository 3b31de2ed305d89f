#include "lib/cayley/minor.h"

#include "lib/simd/vfloat.h"

#undef UNROLL /* the order is not a constant here */
#define UNROLL
#include "lib/cayley/pivoting.h"

/* By way of the first lane. */
pr_minor pr_reduce_to_minor(pr_linear *entries, int order, double threshold)
{
    linear_lanes whole[order * order], chosen_entries[order * order];
    vdouble values[order * order];
    for (int i = 0; i < order * order; i++)
        whole[i] = linear_splat(entries[i]);
    pivoting chosen;
    eliminate_at(whole, order, vd3_splat(PR_GENERAL_POINT), threshold, 1, values, &chosen);
    const int rank = rank_above(&chosen, 0, threshold);
    pr_minor minor = {.order = rank};
    for (int i = 0; i < rank; i++)
        minor.rows[i] = (int)chosen.rows[i][0], minor.columns[i] = (int)chosen.columns[i][0];
    for (int i = 0; i < rank * rank; i++)
        chosen_entries[i] = whole[minor.rows[i / rank] * order + minor.columns[i % rank]];
    minor.determinant = normalize_minor(chosen_entries, rank, vd3_splat(PR_GENERAL_POINT))[0];
    for (int i = 0; i < rank * rank; i++)
        entries[i] = linear_in(&chosen_entries[i], 0);
    return minor;
}
