/* The implicit equation of a piece, in the piece's own frame. */
#pragma once

#include "lib/cayley/expansion.h"
#include "lib/patch/patch_lanes.h"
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

/* In each lane, a piece whose x and y are near s and t, and whose z fills [-1,1]. */
typedef struct {
    vdouble3 terms[PR_QUAD], weights[PR_QUAD]; /* as patch_jet takes them */
    vdouble reach;                             /* bounds |x| and |y| on the piece */
    vdouble side, top;  /* F will be used where |x|, |y| <= side and |z| <= top; each is at least 1 */
    vdouble negligible; /* the share of F's size by which it may change on the piece, to lose its top degrees */
    /* NULL, or for each degree of F, the degree above which its terms are best held in the upper half of a float. */
    const int *float_degrees;
    pr_patch_kind kind;
    bool rational;
} graph_lanes;

typedef struct {
    polynomial_lanes f; /* the magnitudes of its terms add up to at most 1 where it will be used */
    vdouble degree;     /* 0 if no equation tells the piece's two sides apart well enough */
    vdouble residual;   /* bounds |f| on the piece */
    vdouble rounding;   /* bounds what floats add to that */
    unsigned precise;   /* the lanes where half a float would not do */
} equation_lanes;

/* Bounds the relative error that the kernel's floats give a term of F of this degree, k. Since |origin| + |direction|
 * is in the box and a cell is in [-1,1], no step makes a term larger than it is at the box's corner. So it is enough to
 * count the roundings that it meets, with no fused multiply-add:
 *
 *     its coefficient 1, the ray k, Horner's rule 3k + 5, Taylor's shift 2k + 1, the cell's scale k, its sums k + 1 */
static inline double pr_term_rounding(int degree)
{
    return (8 * degree + 8) * 0x1.001p-24;
}

/* Finds the equations of the lanes whose bits are set. */
void PR_FOR_THIS_ISA(pr_find_equations)(const graph_lanes *graphs, unsigned lanes, equation_lanes *equations);
