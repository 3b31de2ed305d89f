/* What the queries do with polynomials, beyond what the kernel needs. */
#pragma once

#include "lib/cayley/polynomial.h"

/* Walks the terms in order: `for (pr_powers p = {0}; p.index < PR_TERM_COUNT(degree); pr_next_powers(&p))`. */
typedef struct {
    int index, i, j, k;
} pr_powers;

static inline void pr_next_powers(pr_powers *p)
{
    if (p->j > 0)
        *p = (pr_powers){p->index + 1, p->i, p->j - 1, p->k + 1};
    else if (p->i > 0)
        *p = (pr_powers){p->index + 1, p->i - 1, p->k + 1, 0};
    else
        *p = (pr_powers){p->index + 1, p->k + 1, 0, 0};
}

pr_vec3 pr_polynomial_gradient(const pr_polynomial *f, pr_vec3 p);

/* The polynomial p -> f(map(p)). */
pr_polynomial pr_polynomial_after(const pr_polynomial *f, const pr_transform *map);
