/* Polynomials of degree 4 in u and in v, by their Bernstein coefficients on a square cell. */
#ifndef PR_PATCH_QUARTIC_H
#define PR_PATCH_QUARTIC_H

#include "lib/patch/patch.h"

enum { PR_QUARTIC_ORDER = 5 };

typedef struct {
    double at[PR_QUARTIC_ORDER][PR_QUARTIC_ORDER];
} pr_quartic;

/* Halves along the first index, and swaps the indices: two passes quarter a cell. */
void pr_quartic_halve(const pr_quartic *whole, pr_quartic halves[2]);

/* Bounds on the differences of the coefficients, along u and along v. */
typedef struct {
    double least[2], most[2];
} pr_rises;

#define PR_NO_RISES ((pr_rises){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

void pr_quartic_add_rises(const pr_quartic *f, pr_rises *rises);

/* Whether the Hessian is positive definite throughout, so that there is at most one minimum. */
bool pr_quartic_is_convex(const pr_quartic *f);

/* Newton's method on the gradient, kept to the cell. True if it settles inside. */
bool pr_quartic_descend(const pr_quartic *f, pr_uv *at);

#endif
