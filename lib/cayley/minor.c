#include "lib/cayley/minor.h"

#define SWAP(type, a, b)                                                                                               \
    do {                                                                                                               \
        const type swapped = (a);                                                                                      \
        (a) = (b);                                                                                                     \
        (b) = swapped;                                                                                                 \
    } while (0)

static pr_linear add_multiple(pr_linear a, pr_linear b, double factor)
{
    return (pr_linear){pr_add_scaled(a.gradient, b.gradient, factor), a.constant + factor * b.constant};
}

/* Brings the largest entry outside the first `done` rows and columns to the next place on the diagonal. */
static double place_pivot(pr_linear *entries, int order, int done, pr_minor *minor)
{
    int row = done, column = done;
    double pivot = 0;
    for (int i = done; i < order; i++)
        for (int j = done; j < order; j++) {
            const double value = pr_linear_value(&entries[i * order + j], PR_GENERAL_POINT);
            if (fabs(value) > fabs(pivot))
                pivot = value, row = i, column = j;
        }
    for (int k = 0; k < order; k++)
        SWAP(pr_linear, entries[done * order + k], entries[row * order + k]);
    for (int k = 0; k < order; k++)
        SWAP(pr_linear, entries[k * order + done], entries[k * order + column]);
    SWAP(int, minor->rows[done], minor->rows[row]);
    SWAP(int, minor->columns[done], minor->columns[column]);
    return pivot;
}

/* Gauss-Jordan elimination with complete pivoting at the general point, applied to whole entries. */
pr_minor pr_reduce_to_minor(pr_linear *entries, int order, double threshold)
{
    pr_minor minor = {.determinant = 1};
    for (int i = 0; i < order; i++)
        minor.rows[i] = minor.columns[i] = i;
    for (double least = 0; minor.order < order; minor.order++) {
        const int k = minor.order;
        const double pivot = place_pivot(entries, order, k, &minor);
        if (!(fabs(pivot) > least))
            break;
        least = pr_max(least, threshold * fabs(pivot));
        minor.determinant *= pivot;
        for (int j = 0; j < order; j++)
            entries[k * order + j] = add_multiple((pr_linear){0}, entries[k * order + j], 1 / pivot);
        for (int i = 0; i < order; i++) {
            const double factor = -pr_linear_value(&entries[i * order + k], PR_GENERAL_POINT);
            for (int j = 0; j < order && i != k; j++)
                entries[i * order + j] = add_multiple(entries[i * order + j], entries[k * order + j], factor);
        }
    }
    for (int i = 0; i < minor.order; i++)
        for (int j = 0; j < minor.order; j++)
            entries[i * minor.order + j] = entries[i * order + j];
    return minor;
}
