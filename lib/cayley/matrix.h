/* The Cayley matrix of a patch (Borchardt and Kato, arXiv 2301.01318, after Dixon). With f = P - (x,y,z),
 *
 *     det[f(u,v); f(u,b); f(a,b)] / ((u - a)(v - b)) = (monomials in a,b) M (monomials in u,v)
 *
 * The left side vanishes for all a and b when P(u,v) = (x,y,z), so M is singular on the surface. */
#pragma once

#include "lib/cayley/polynomial.h"
#include "lib/patch/power_patch.h"

enum { PR_TRIANGLE_ORDER = 5, PR_QUAD_ORDER = 8 };

/* Stores M by rows, and returns its order. A triangle's rows go with 1, a, b, b^2, ab and its columns with
 * 1, u, v, u^2, uv. A quad's are as for pr_tensor_cayley_entries. */
int pr_cayley_entries(const pr_power_patch *patch, pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER]);

/* For P = sum of terms[i (n + 1) + j] u^i v^j with i <= m and j <= n, M has order 2mn.
 * Row 2n i + j goes with a^i b^j, and column n i + j with u^i v^j. */
void pr_tensor_cayley_entries(const pr_vec3 *terms, int m, int n, pr_linear *entries);
