/* Polynomials in x, y and z. */
#pragma once

#include "lib/base/vec3.h"

/* The number of terms of degree up to `degree`. */
#define PR_TERM_COUNT(degree) (((degree) + 1) * ((degree) + 2) * ((degree) + 3) / 6)

enum { PR_MAX_DEGREE = 8, PR_MAX_TERMS = PR_TERM_COUNT(PR_MAX_DEGREE) };

/* Terms are in order of degree, so a polynomial of lower degree is a prefix. Those past `degree` are zero. */
typedef struct {
    int degree;
    double terms[PR_MAX_TERMS];
} pr_polynomial;

/* gradient . (x,y,z) + constant */
typedef struct {
    pr_vec3 gradient;
    double constant;
} pr_linear;

/* The place of the coefficient of x^i y^j z^k. */
static inline int pr_term_index(int i, int j, int k)
{
    return PR_TERM_COUNT(i + j + k - 1) + (j + k) * (j + k + 1) / 2 + k;
}

double pr_polynomial_value(const pr_polynomial *f, pr_vec3 point);

/* f / divisor, for a divisor that is known to be a factor. Any remainder is dropped. */
pr_polynomial pr_polynomial_quotient(const pr_polynomial *f, const pr_linear *divisor);

/* Expands the determinant of an order x order matrix, given by rows. `order` is from 1 to PR_MAX_DEGREE. */
pr_polynomial pr_polynomial_determinant(const pr_linear *entries, int order);
