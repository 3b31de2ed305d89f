#include "lib/cayley/minor.h"

#ifdef __clang__ /* the order is not a constant here, so the pivoting's loops stay loops */
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

#include "lib/cayley/pivoting.h"

static pr_linear add_multiple(pr_linear a, pr_linear b, double factor)
{
    return (pr_linear){pr_add_scaled(a.gradient, b.gradient, factor), a.constant + factor * b.constant};
}

/* The pivots are chosen in the first lane. Then Gauss-Jordan elimination is applied to whole entries. */
pr_minor pr_reduce_to_minor(pr_linear *entries, int order, double threshold)
{
    linear_lanes whole[order * order];
    vdouble values[order * order];
    for (int i = 0; i < order * order; i++)
        whole[i] = (linear_lanes){vd3_splat(entries[i].gradient), vd_splat(entries[i].constant)};
    pivoting chosen;
    eliminate_at(whole, order, PR_GENERAL_POINT, values, &chosen);
    const int rank = rank_above(&chosen, 0, threshold);
    pr_minor minor = {.order = rank, .determinant = 1};
    for (int i = 0; i < rank; i++)
        minor.rows[i] = (int)chosen.rows[i][0], minor.columns[i] = (int)chosen.columns[i][0];
    for (int i = 0; i < rank * rank; i++)
        entries[i] = linear_in(&whole[minor.rows[i / rank] * order + minor.columns[i % rank]], 0);
    for (int k = 0; k < rank; k++) {
        const double pivot = pr_linear_value(&entries[k * rank + k], PR_GENERAL_POINT);
        minor.determinant *= pivot;
        for (int j = 0; j < rank; j++)
            entries[k * rank + j] = add_multiple((pr_linear){0}, entries[k * rank + j], 1 / pivot);
        for (int i = 0; i < rank; i++) {
            const double factor = -pr_linear_value(&entries[i * rank + k], PR_GENERAL_POINT);
            for (int j = 0; j < rank && i != k; j++)
                entries[i * rank + j] = add_multiple(entries[i * rank + j], entries[k * rank + j], factor);
        }
    }
    return minor;
}
