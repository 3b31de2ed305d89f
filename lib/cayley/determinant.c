/* Gaussian elimination with partial pivoting is a chain of steps that each wait for the last. Laplace's expansion has
 * no such chain, and is the quicker up to order 5, so it takes over for the last rows. */
#include "lib/cayley/determinant.h"

#include <string.h>

#define UNROLLED static inline __attribute__((always_inline))

enum { MOST_EXPANDED = 5 };

void pr_pair_entries(const pr_linear *entries, int order, pr_entry_pair *pairs)
{
    for (int i = 0; i < order * order; i += 2) {
        const pr_linear a = entries[i], b = i + 1 < order * order ? entries[i + 1] : a;
        pairs[i / 2] = (pr_entry_pair){{a.gradient.x, b.gradient.x},
                                       {a.gradient.y, b.gradient.y},
                                       {a.gradient.z, b.gradient.z},
                                       {a.constant, b.constant}};
    }
}

UNROLLED pr_twin load(const double *two)
{
    pr_twin both;
    memcpy(&both, two, sizeof both);
    return both;
}

/* The row, from k on, with the largest entry in column k. A branch on that would be guessed wrong, so each row's
 * number takes the place of its entry's last bits. */
UNROLLED int pivot_row(const double *values, int order, int k)
{
    const uint64_t row_bits = PR_MAX_MATRIX_ORDER - 1, size_bits = INT64_MAX & ~row_bits;
    _Static_assert((PR_MAX_MATRIX_ORDER & (PR_MAX_MATRIX_ORDER - 1)) == 0, "the rows' numbers must fill whole bits");
    uint64_t largest = 0;
#pragma GCC unroll 8
    for (int i = k; i < order; i++) {
        uint64_t key;
        memcpy(&key, &values[i * order + k], sizeof key);
        key = (key & size_bits) | (uint64_t)i;
        largest = key > largest ? key : largest;
    }
    return (int)(largest & row_bits);
}

/* Clears column k below the diagonal, and returns the factor that this takes out of the determinant. Rows are worked
 * on from an even column, so that pairs are loaded as they were stored. */
UNROLLED double eliminate_column(double *values, int order, int k)
{
    const int best = pivot_row(values, order, k), first = k & ~1;
    const double pivot = values[best * order + k], inverse = pivot == 0 ? 0 : 1 / pivot;
    double top[PR_MAX_MATRIX_ORDER];
#pragma GCC unroll 8
    for (int j = first; j < order; j++)
        top[j] = values[best * order + j];
    memmove(&values[best * order + first], &values[k * order + first], (size_t)(order - first) * sizeof *values);
#pragma GCC unroll 8
    for (int i = k + 1; i < order; i++) {
        double *row = &values[i * order];
        const double factor = row[k] * inverse;
        int j = (k + 1) & ~1;
#pragma GCC unroll 4
        for (; j + 1 < order; j += 2) {
            const pr_twin rest = load(&row[j]) - factor * load(&top[j]);
            memcpy(&row[j], &rest, sizeof rest);
        }
        if (j < order)
            row[j] -= factor * top[j];
    }
    return (1 - 2 * (best != k)) * pivot;
}

/* minors[s] is on the columns in the set s, and on as many rows from the top. Rows are `stride` apart. */
UNROLLED double expand(const double *values, int stride, int order)
{
    const unsigned all = (1u << order) - 1;
    double minors[1 << MOST_EXPANDED] = {1};
#pragma GCC unroll 32
    for (unsigned set = 1; set <= all; set++) {
        const double *row = &values[(__builtin_popcount(set) - 1) * stride];
        double sum = 0;
#pragma GCC unroll 5
        for (int column = 0; column < order; column++)
            if (set >> column & 1)
                sum = row[column] * minors[set ^ 1u << column] - sum;
        minors[set] = sum;
    }
    return minors[all];
}

UNROLLED double determinant(const pr_entry_pair *pairs, int order, int expanded, pr_vec3 p)
{
    double values[PR_MAX_MATRIX_ORDER * PR_MAX_MATRIX_ORDER], product = 1;
#pragma GCC unroll 32
    for (int i = 0; i < order * order; i += 2) {
        const pr_entry_pair *pair = &pairs[i / 2];
        const pr_twin both = pair->x * p.x + pair->y * p.y + pair->z * p.z + pair->constant;
        memcpy(&values[i], &both, sizeof both);
    }
    const int eliminated = order - expanded;
#pragma GCC unroll 4
    for (int k = 0; k < eliminated; k++)
        product *= eliminate_column(values, order, k);
    return expanded > 0 ? product * expand(&values[eliminated * (order + 1)], order, expanded) : product;
}

double pr_determinant_at(const pr_entry_pair *pairs, int order, pr_vec3 point)
{
    /* The orders of a general triangle and quad get straight code of their own. */
    if (order == 5)
        return determinant(pairs, 5, MOST_EXPANDED, point);
    return order == 8 ? determinant(pairs, 8, MOST_EXPANDED, point) : determinant(pairs, order, 0, point);
}
