/* Subtracting rows lets the division be done exactly, term by term. The quotient is (Dv x Du) . f(a,b), where
 *
 *     Dv = (P(u,v) - P(u,b)) / (v - b) = sum of c[i][j] u^i v^k b^(j-1-k)  over k < j
 *     Du = (P(u,b) - P(a,b)) / (u - a) = sum of c[p][q] u^l a^(p-1-l) b^q  over l < p
 *
 * Its terms past a^(m-1) or b^(2n-1) cancel, and are not formed. */
#include "lib/cayley/matrix.h"

#include <string.h>

typedef struct {
    const pr_vec3 *terms;
    int m, n;
    pr_linear *entries;
} tensor;

/* Adds (cross a^a_power b^b_power) . f(a,b) to a column. */
static void add_product(const tensor *patch, pr_vec3 cross, int a_power, int b_power, int column)
{
    const int m = patch->m, n = patch->n, order = 2 * m * n;
    if (b_power >= 2 * n)
        return;
    pr_linear *first = &patch->entries[(2 * n * a_power + b_power) * order + column];
    first->gradient = pr_sub(first->gradient, cross);
    for (int r = 0; a_power + r < m; r++)
        for (int s = 0; s <= n && b_power + s < 2 * n; s++)
            first[(2 * n * r + s) * order].constant += pr_dot(cross, patch->terms[r * (n + 1) + s]);
}

/* Adds all that the term c[i][j] of Dv gives. */
static void add_term(const tensor *patch, int i, int j)
{
    const int n = patch->n;
    for (int p = 1; p <= patch->m; p++)
        for (int q = 0; q <= n; q++) {
            const pr_vec3 cross = pr_cross(patch->terms[i * (n + 1) + j], patch->terms[p * (n + 1) + q]);
            if (pr_max_norm(cross) == 0)
                continue;
            for (int k = 0; k < j; k++)
                for (int l = 0; l < p; l++)
                    add_product(patch, cross, p - 1 - l, j - 1 - k + q, n * (i + l) + k);
        }
}

void pr_tensor_cayley_entries(const pr_vec3 *terms, int m, int n, pr_linear *entries)
{
    const size_t order = 2 * (size_t)m * (size_t)n;
    memset(entries, 0, order * order * sizeof *entries);
    const tensor patch = {terms, m, n, entries};
    for (int i = 0; i <= m; i++)
        for (int j = 1; j <= n; j++)
            add_term(&patch, i, j);
}

int pr_cayley_entries(const pr_power_patch *patch, pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER])
{
    pr_vec3 terms[9];
    memcpy(terms, patch->terms, sizeof terms);
    if (patch->kind == PR_QUAD) {
        pr_tensor_cayley_entries(terms, 2, 2, entries);
        return PR_QUAD_ORDER;
    }
    /* The other rows and columns of a triangle's 8x8 matrix are zero. */
    static const int rows[PR_TRIANGLE_ORDER] = {0, 4, 1, 2, 5}, columns[PR_TRIANGLE_ORDER] = {0, 2, 1, 4, 3};
    pr_linear full[PR_QUAD_ORDER * PR_QUAD_ORDER];
    pr_tensor_cayley_entries(terms, 2, 2, full);
    for (int i = 0; i < PR_TRIANGLE_ORDER; i++)
        for (int j = 0; j < PR_TRIANGLE_ORDER; j++)
            entries[i * PR_TRIANGLE_ORDER + j] = full[rows[i] * PR_QUAD_ORDER + columns[j]];
    return PR_TRIANGLE_ORDER;
}
