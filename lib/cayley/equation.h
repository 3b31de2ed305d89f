/* The implicit equation of a piece, in the piece's own frame. */
#ifndef PR_CAYLEY_EQUATION_H
#define PR_CAYLEY_EQUATION_H

#include "lib/cayley/polynomial.h"
#include "lib/patch/power_patch.h"

/* A piece's parameters (s,t) are centred: its (u,v) is pr_domain_centre + pr_parameter_step (s,t). */
static inline double pr_parameter_step(pr_patch_kind kind)
{
    return kind == PR_TRIANGLE ? 2.0 / 3 : 0.5;
}

/* A domain is s, t >= -reach, with s + t <= reach for a triangle, or s, t <= reach for a quad. */
static inline double pr_domain_reach(pr_patch_kind kind)
{
    return pr_domain_centre(kind).u / pr_parameter_step(kind);
}

/* The reach of the wider domain on which a piece is a graph. */
static inline double pr_padded_reach(pr_patch_kind kind)
{
    return pr_domain_reach(kind) + 0.2 / pr_parameter_step(kind);
}

typedef struct {
    pr_polynomial f; /* the magnitudes of its coefficients add up to 1 */
    double residual; /* bounds |f| on the piece, rounding included */
} pr_equation;

/* `graph` is a piece whose x and y are near s and t, and whose z fills [-1,1].
 * False if no equation tells the piece's two sides apart well enough to use. */
bool pr_equation_find(const pr_power_patch *graph, pr_equation *equation);

#endif
