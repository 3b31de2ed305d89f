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

/* Adds (cross a^a_power b^b_power) . f(a,b) to a column. `moment` is Wv Xu - Wu Xv. */
INLINE void add_product(const tensor_lanes *patch, vdouble3 cross, vdouble3 moment, int a_power, int b_power,
                        int column)
{
    const int m = patch->m, n = patch->n, order = 2 * m * n;
    if (b_power >= 2 * n)
        return;
    linear_lanes *first = &patch->entries[(2 * n * a_power + b_power) * order + column];
    if (!patch->weights)
        first->gradient = vd3_sub(first->gradient, cross);
    for (int r = 0; a_power + r < m; r++)
        for (int s = 0; s <= n && r + s <= patch->total && b_power + s < 2 * n; s++) {
            linear_lanes *entry = &first[(2 * n * r + s) * order];
            const int term = r * (n + 1) + s;
            entry->constant += vd3_dot(cross, patch->terms[term]);
            if (patch->weights)
                entry->gradient = vd3_sub(entry->gradient, vd3_add_scaled(vd3_cross(moment, patch->terms[term]), cross,
                                                                          patch->weights[term]));
        }
}

/* Adds all that the term c[i][j] of Dv gives. */
INLINE void add_term(const tensor_lanes *patch, int i, int j)
{
    const int n = patch->n;
    for (int p = 1; p <= patch->m; p++)
        for (int q = 0; q <= n && p + q <= patch->total; q++) {
            if (p == i && q == j)
                continue;
            const int of_v = i * (n + 1) + j, of_u = p * (n + 1) + q;
            const vdouble3 *x = patch->terms, cross = vd3_cross(x[of_v], x[of_u]);
            const vdouble *w = patch->weights;
            const vdouble3 moment = w ? vd3_sub(vd3_scale(x[of_u], w[of_v]), vd3_scale(x[of_v], w[of_u])) : cross;
            for (int k = 0; k < j; k++)
                for (int l = 0; l < p; l++)
                    add_product(patch, cross, moment, p - 1 - l, j - 1 - k + q, n * (i + l) + k);
        }
}

INLINE void tensor_entries(const tensor_lanes *patch)
{
    const size_t order = 2 * (size_t)patch->m * (size_t)patch->n;
    memset(patch->entries, 0, order * order * sizeof *patch->entries);
    for (int i = 0; i <= patch->m; i++)
        for (int j = 1; j <= patch->n && i + j <= patch->total; j++)
            add_term(patch, i, j);
}

/* Puts the terms of a patch in a lane: those of X and W, if it is rational. */
INLINE void set_terms(const pr_power_patch *patch, int lane, vdouble3 terms[9], vdouble weights[9])
{
    for (int i = 0; i < 9; i++) {
        pr_vec3 term = patch->terms[i / 3][i % 3];
        if (patch->rational) {
            weights[i][lane] = patch->weights[i / 3][i % 3];
            term = i > 0 ? pr_add_scaled(term, patch->terms[0][0], weights[i][lane]) : term;
        }
        terms[i].x[lane] = term.x, terms[i].y[lane] = term.y, terms[i].z[lane] = term.z;
    }
}

/* As pr_cayley_entries, where terms[3 i + j] goes with u^i v^j. */
INLINE int cayley_entries(pr_patch_kind kind, const vdouble3 terms[9], const vdouble *weights,
                          linear_lanes entries[PR_QUAD_ORDER * PR_QUAD_ORDER])
{
    if (kind == PR_QUAD) {
        tensor_entries(&(tensor_lanes){terms, 2, 2, 4, entries, weights});
        return PR_QUAD_ORDER;
    }
    /* The other rows and columns of a triangle's 8x8 matrix are zero. */
    static const int rows[PR_TRIANGLE_ORDER] = {0, 4, 1, 2, 5}, columns[PR_TRIANGLE_ORDER] = {0, 2, 1, 4, 3};
    linear_lanes full[PR_QUAD_ORDER * PR_QUAD_ORDER];
    tensor_entries(&(tensor_lanes){terms, 2, 2, 2, full, weights});
    for (int i = 0; i < PR_TRIANGLE_ORDER; i++)
        for (int j = 0; j < PR_TRIANGLE_ORDER; j++)
            entries[i * PR_TRIANGLE_ORDER + j] = full[rows[i] * PR_QUAD_ORDER + columns[j]];
    return PR_TRIANGLE_ORDER;
}
