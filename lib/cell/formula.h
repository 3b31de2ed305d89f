/* The scalars that are derived from several interpolated numbers. */
#ifndef PR_CELL_FORMULA_H
#define PR_CELL_FORMULA_H

/* The operands of all but the first two are a symmetric tensor: xx yy zz xy yz xz. */
typedef enum {
    PR_AS_IT_IS, /* one operand */
    PR_MAGNITUDE,
    PR_MISES,
    PR_TRESCA,
    PR_PRINCIPAL_1, /* the largest */
    PR_PRINCIPAL_2,
    PR_PRINCIPAL_3,
} pr_formula;

enum { PR_TENSOR_OPERANDS = 6, PR_MAX_ENCLOSED_OPERANDS = 12 };

/* The value, for operands of any size. Also stores its derivative by each of them, unless `partials` is NULL. */
double pr_formula_value(pr_formula formula, const double *operands, int count, double *partials);

/* Encloses the formula of polynomial operands in a polynomial. Each of `size` control points, `stride` apart, holds
 * `count` control values after one spare number, which gets the enclosing polynomial's. Returns how far from that
 * polynomial the true value can be. */
double pr_formula_enclose(pr_formula formula, int count, double *controls, int size, int stride);

#endif
