/* The implicit equation along a ray: p(r) = F(origin + r direction), in floats. */
#pragma once

#include "lib/cayley/polynomial.h"
#include "lib/simd/vdouble3.h"

/* c[i] multiplies r^i. */
typedef struct {
    vfloat c[PR_MAX_DEGREE + 1];
} univariate;

/* p = p (a + b r) + q, where q and the result have this degree. */
INLINE void horner_step(univariate *p, int degree, vfloat a, vfloat b, const univariate *q)
{
    p->c[degree] = degree > 0 ? p->c[degree - 1] * b + q->c[degree] : q->c[0];
    UNROLL
    for (int i = degree - 1; i > 0; i--)
        p->c[i] = p->c[i] * a + (p->c[i - 1] * b + q->c[i]);
    if (degree > 0)
        p->c[0] = p->c[0] * a + q->c[0];
}

/* p = p (a + b r) + constant. */
INLINE void horner_step_constant(univariate *p, int degree, vfloat a, vfloat b, vfloat constant)
{
    p->c[degree] = degree > 0 ? p->c[degree - 1] * b : constant;
    UNROLL
    for (int i = degree - 1; i > 0; i--)
        p->c[i] = p->c[i] * a + p->c[i - 1] * b;
    if (degree > 0)
        p->c[0] = p->c[0] * a + constant;
}

/* Horner's rule in z within y within x, on polynomials in r. Degree 1 is F = z, and has no terms. */
INLINE univariate substitute(const vfloat *terms, int degree, vfloat3 origin, vfloat3 direction)
{
    univariate in_x = {{origin.z, direction.z}}, in_y = in_x, in_z = in_x;
    if (degree == 1)
        return in_x;
    UNROLL
    for (int i = 0; i <= degree; i++) {
        UNROLL
        for (int j = 0; j <= i; j++) {
            UNROLL
            for (int k = 0; k <= j; k++)
                horner_step_constant(&in_z, k, origin.z, direction.z, terms[pr_term_index(degree - i, i - j, j - k)]);
            horner_step(&in_y, j, origin.y, direction.y, &in_z);
        }
        horner_step(&in_x, i, origin.x, direction.x, &in_y);
    }
    return in_x;
}
