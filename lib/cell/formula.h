/* The scalars that are derived from several interpolated numbers. */
#pragma once

#include "lib/cell/basis.h"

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

/* A scalar that varies by less than this share of its operands is constant but for a solver's rounding. It is well over
 * our own rounding, since halving could never tell apart values that are near to that. */
#define PR_SOLVER_NOISE 1e-11

/* The value, for operands of any size. Also stores its derivative by each of them, unless `partials` is NULL. */
double pr_formula_value(pr_formula formula, const double *operands, int count, double *partials);

/* Encloses the formula of polynomial operands in a polynomial. Each of `size` control points, `stride` apart, holds
 * `count` control values after one spare number, which gets the enclosing polynomial's. Returns how far from that
 * polynomial the true value can be. */
double pr_formula_enclose(pr_formula formula, int count, double *controls, int size, int stride);

/* For the same layout, whose spare numbers it leaves alone: a bound that `sign` times the formula does not pass. Given
 * the operands `nearby` at which that is greatest so far, it takes longer and is tighter. */
double pr_formula_bound(pr_formula formula, int count, const double *controls, int size, int stride, double sign,
                        const double *nearby);

/* In plane stress or plain bending, one direction has the same principal value all over a cell. The formula may
 * then rest at that level through a volume, whose border is where another value passes the level. This moves such
 * values far away, which makes the border an ordinary level set, and returns whether it found any. Of the middle
 * value's two borders, it keeps the one where the largest passes. The operands
 * are laid out as above, and are under 2 in size. */
bool pr_formula_deflate(pr_formula formula, double level, double *controls, int size, int stride);

/* The value with its slope, by the chain rule from those of the operands. `partials` is room for one number each. */
static inline pr_scalar_jet pr_formula_jet(pr_formula formula, const double *operands, const pr_vec3 *slopes, int count,
                                           double *partials)
{
    pr_scalar_jet result = {.value = pr_formula_value(formula, operands, count, partials)};
    for (int i = 0; i < count; i++)
        result.slope = pr_add_scaled(result.slope, slopes[i], partials[i]);
    return result;
}
