/* The entries of the matrix of matrix.h, for a patch in each lane.
 *
 * Subtracting rows lets the division be done exactly, term by term. The quotient is (Dv x Du) . f(a,b), where
 *
 *     Dv = (P(u,v) - P(u,b)) / (v - b) = sum of c[i][j] u^i v^k b^(j-1-k)  over k < j
 *     Du = (P(u,b) - P(a,b)) / (u - a) = sum of c[p][q] u^l a^(p-1-l) b^q  over l < p
 *
 * With weights, f = X - (x,y,z) W. Dv and Du then hold (x,y,z) too, but its products with itself cancel:
 *
 *     (Dv x Du) . f = (Xv x Xu) . X - (x,y,z) . (W Xv x Xu + (Wv Xu - Wu Xv) x X)
 *
 * The terms past a^(m-1) or b^(2n-1) cancel, and are not formed. */
#pragma once

#include "lib/cayley/expansion.h"
#include "lib/cayley/matrix.h"

typedef struct {
    const vdouble3 *terms;
    int m, n;
    int total; /* the terms of a higher degree in u and v together are zero */
    linear_lanes *entries;
    const vdouble *weights; /* the terms of W, when `terms` are those of X; or NULL */
} tensor_lanes;

/* A triangle keeps five of a quad's rows and columns. The others add up to zero, and go to a spare entry after the
 * last. */
INLINE linear_lanes *entry_at(const tensor_lanes *patch, int row, int column)
{
    static const int rows[PR_QUAD_ORDER] = {0, 2, 3, -1, 1, 4, -1, -1},
                     columns[PR_QUAD_ORDER] = {0, 2, 1, 4, 3, -1, -1, -1};
    if (patch->total == patch->m + patch->n)
        return &patch->entries[row * 2 * patch->m * patch->n + column];
    const bool kept = rows[row] >= 0 && columns[column] >= 0;
    return &patch->entries[kept ? rows[row] * PR_TRIANGLE_ORDER + columns[column]
                                : PR_TRIANGLE_ORDER * PR_TRIANGLE_ORDER];
}

/* Adds (cross a^a_power b^b_power) . f(a,b) to a column. `moment` is Wv Xu - Wu Xv. */
INLINE void add_product(const tensor_lanes *patch, vdouble3 cross, vdouble3 moment, int a_power, int b_power,
                        int column)
{
    const int m = patch->m, n = patch->n, row = 2 * n * a_power + b_power;
    if (b_power >= 2 * n)
        return;
    linear_lanes *first = entry_at(patch, row, column);
    if (!patch->weights)
        first->gradient = vd3_sub(first->gradient, cross);
    UNROLL
    for (int term = 0; term < (m - a_power) * (n + 1); term++) {
        const int r = term / (n + 1), s = term % (n + 1);
        if (r + s > patch->total || b_power + s >= 2 * n)
            continue;
        linear_lanes *entry = entry_at(patch, row + 2 * n * r + s, column);
        entry->constant += vd3_dot(cross, patch->terms[term]);
        if (patch->weights)
            entry->gradient = vd3_sub(
                entry->gradient, vd3_add_scaled(vd3_cross(moment, patch->terms[term]), cross, patch->weights[term]));
    }
}

/* Adds all that the term c[i][j] of Dv gives. */
INLINE void add_term(const tensor_lanes *patch, int i, int j)
{
    const int n = patch->n, of_v = i * (n + 1) + j, count = (patch->m + 1) * (n + 1);
    UNROLL
    for (int of_u = n + 1; of_u < count; of_u++) {
        const int p = of_u / (n + 1), q = of_u % (n + 1);
        if (p + q > patch->total || of_u == of_v)
            continue;
        const vdouble3 *x = patch->terms, cross = vd3_cross(x[of_v], x[of_u]);
        const vdouble *w = patch->weights;
        const vdouble3 moment = w ? vd3_sub(vd3_scale(x[of_u], w[of_v]), vd3_scale(x[of_v], w[of_u])) : cross;
        UNROLL
        for (int product = 0; product < j * p; product++) {
            const int k = product / p, l = product % p;
            add_product(patch, cross, moment, p - 1 - l, j - 1 - k + q, n * (i + l) + k);
        }
    }
}

INLINE void tensor_entries(const tensor_lanes *patch)
{
    const int order = 2 * patch->m * patch->n;
    const int count = patch->total == patch->m + patch->n ? order * order : PR_TRIANGLE_ORDER * PR_TRIANGLE_ORDER + 1;
    UNROLL
    for (int i = 0; i < count; i++)
        patch->entries[i] = (linear_lanes){0};
    const int n = patch->n, terms = (patch->m + 1) * (n + 1);
    UNROLL
    for (int term = 0; term < terms; term++)
        if (term % (n + 1) > 0 && term / (n + 1) + term % (n + 1) <= patch->total)
            add_term(patch, term / (n + 1), term % (n + 1));
}

/* As pr_cayley_entries, where terms[3 i + j] goes with u^i v^j. */
INLINE int cayley_entries(pr_patch_kind kind, const vdouble3 terms[9], const vdouble *weights,
                          linear_lanes entries[PR_QUAD_ORDER * PR_QUAD_ORDER])
{
    tensor_entries(&(tensor_lanes){terms, 2, 2, kind == PR_QUAD ? 4 : 2, entries, weights});
    return kind == PR_QUAD ? PR_QUAD_ORDER : PR_TRIANGLE_ORDER;
}
