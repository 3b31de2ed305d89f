/* The implicit equation of a piece, in the piece's own frame. */
#pragma once

#include "lib/cayley/polynomial.h"
#include "lib/patch/power_patch.h"
#include "lib/simd/dispatch.h"

/* A piece's parameters (s,t) are centred: its (u,v) is pr_domain_centre + pr_parameter_step (s,t). */
static inline double pr_parameter_step(pr_patch_kind kind)
{
    return kind == PR_TRIANGLE ? 2.0 / 3 : 0.5;
}

/* A domain is s, t >= -h, with s + t <= h for a triangle, or s, t <= h for a quad. */
static inline double pr_domain_half_width(pr_patch_kind kind)
{
    return pr_domain_centre(kind).u / pr_parameter_step(kind);
}

/* The same of the wider domain on which a piece is a graph. */
static inline double pr_padded_half_width(pr_patch_kind kind)
{
    return pr_domain_half_width(kind) + 0.2 / pr_parameter_step(kind);
}

/* A piece whose x and y are near s and t, and whose z fills [-1,1]. */
typedef struct {
    pr_power_patch surface;
    double negligible; /* the share of F's size that its top degrees may have, and be dropped */
    double side, top;  /* F will be used where |x|, |y| <= side and |z| <= top; each is at least 1 */
} pr_graph;

typedef struct {
    /* The magnitudes of its terms add up to at most 1 where it will be used. The terms past its degree are not set.
     * The degree is 0 if no equation tells the piece's two sides apart well enough. */
    pr_polynomial f;
    double residual; /* bounds |f| on the piece */
    double rounding; /* bounds what floats add to that */
} pr_equation;

/* Bounds the relative error that the kernel's floats give a term of F of this degree, k. Since |origin| + |direction|
 * is in the box and a cell is in [-1,1], no step makes a term larger than it is at the box's corner. So it is enough to
 * count the roundings that it meets, with no fused multiply-add:
 *
 *     its coefficient 1, the ray k, Horner's rule 3k + 5, Taylor's shift 2k + 1, the cell's scale k, its sums k + 1 */
static inline double pr_term_rounding(int degree)
{
    return (8 * degree + 8) * 0x1.001p-24;
}

/* Finds the equations of graphs of one kind, all with weights or all without, several at once.
 * It is compiled for each instruction set. */
typedef void pr_equation_finder(const pr_graph *graphs, size_t count, pr_equation *equations);

PR_DECLARE_FOR_EACH_ISA(pr_equation_finder, pr_find_equations);
