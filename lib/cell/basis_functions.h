/* The functions of a basis, written once for one point and for a point in each lane.
 *
 * Both kinds of basis are products of one factor for each barycentric coordinate t, of the degree m that the lattice
 * point has along it:
 *
 *     Lagrange (Silvester): prod (n t - k) / (k + 1)      Bernstein: prod t / (k + 1),      over 0 <= k < m
 *
 * A Bernstein product has the further factor n!.
 *
 * The file that includes this first defines the type `number`, and these for it:
 *
 *   snap_to_face     gives the last barycentric coordinate, which may be 0 but for rounding
 *   take_function    gives a `function_sink` the value and the three derivatives of each function in turn */
#pragma once

#include "lib/cell/basis.h"
#include "lib/simd/vfloat.h"

/* Functions of one variable, by their degree, with their derivatives. */
typedef struct {
    number value[PR_MAX_CELL_DEGREE + 1], slope[PR_MAX_CELL_DEGREE + 1];
} factor_table;

/* The factors of the coordinate t. The `last` of a simplex, which is 1 less the others, carries the n!. */
INLINE void find_factors(int degree, bool bezier, number t, bool last, factor_table *table)
{
    const double rate = bezier ? 1 : degree;
    t = last ? snap_to_face(t) : t;
    table->slope[0] = (number){0};
    table->value[0] = table->slope[0] + 1;
    for (int k = 2; last && bezier && k <= degree; k++)
        table->value[0] *= (double)k;
    for (int k = 0; k < degree; k++) {
        const double share = 1.0 / (k + 1);
        const number factor = (bezier ? t : rate * t - (double)k) * share;
        table->slope[k + 1] = table->slope[k] * factor + table->value[k] * (rate * share);
        table->value[k + 1] = table->value[k] * factor;
    }
}

INLINE void segment_functions(int degree, bool bezier, number t, factor_table *functions)
{
    factor_table rest;
    find_factors(degree, bezier, t, false, functions);
    find_factors(degree, bezier, 1 - t, true, &rest);
    for (int i = 0; i <= degree; i++) {
        functions->slope[i] =
            functions->slope[i] * rest.value[degree - i] - functions->value[i] * rest.slope[degree - i];
        functions->value[i] *= rest.value[degree - i];
    }
}

INLINE void tetrahedron_functions(int n, bool bezier, number u, number v, number t, function_sink *sink)
{
    factor_table x, y, z, w;
    find_factors(n, bezier, u, false, &x);
    find_factors(n, bezier, v, false, &y);
    find_factors(n, bezier, t, false, &z);
    find_factors(n, bezier, 1 - u - v - t, true, &w);
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= n - i; j++)
            for (int k = 0, m = n - i - j; m >= 0; k++, m--) {
                const number xy = x.value[i] * y.value[j], zw = z.value[k] * w.value[m];
                const number fall = xy * z.value[k] * w.slope[m];
                take_function(sink, xy * zw, x.slope[i] * y.value[j] * zw - fall, x.value[i] * y.slope[j] * zw - fall,
                              xy * z.slope[k] * w.value[m] - fall);
            }
}

/* A triangle or a quad, times a segment of degree `n_z`, which may be 0. */
INLINE void prism_functions(bool triangle, int n_x, int n_y, int n_z, bool bezier, number u, number v, number t,
                            function_sink *sink)
{
    const number zero = {0};
    factor_table x, y, z, w;
    segment_functions(n_z, bezier, t, &z);
    if (triangle) {
        find_factors(n_x, bezier, u, false, &x);
        find_factors(n_x, bezier, v, false, &y);
        find_factors(n_x, bezier, 1 - u - v, true, &w);
    } else {
        segment_functions(n_x, bezier, u, &x);
        segment_functions(n_y, bezier, v, &y);
    }
    for (int i = 0; i <= n_x; i++)
        for (int j = 0; j <= (triangle ? n_x - i : n_y); j++) {
            const number xy = x.value[i] * y.value[j], rest = triangle ? w.value[n_x - i - j] : zero + 1;
            const number fall = triangle ? xy * w.slope[n_x - i - j] : zero, base = xy * rest;
            const number by_x = x.slope[i] * y.value[j] * rest - fall, by_y = x.value[i] * y.slope[j] * rest - fall;
            for (int k = 0; k <= n_z; k++)
                take_function(sink, base * z.value[k], by_x * z.value[k], by_y * z.value[k], base * z.slope[k]);
        }
}

/* The common degrees are inlined by themselves, so that their loops unroll. */
INLINE void basis_functions(pr_basis basis, number u, number v, number t, function_sink *sink)
{
    const int axes = pr_simplex_axes(basis.shape), x = basis.degrees[0], y = basis.degrees[1], z = basis.degrees[2];
    const bool quadratic = x == 2 && y == 2 && !basis.bezier;
    if (axes == 3 && quadratic)
        tetrahedron_functions(2, false, u, v, t, sink);
    else if (axes == 3)
        tetrahedron_functions(x, basis.bezier, u, v, t, sink);
    else if (quadratic && z == 0 && axes == 2)
        prism_functions(true, 2, 2, 0, false, u, v, t, sink);
    else if (quadratic && z == 2 && axes == 1)
        prism_functions(false, 2, 2, 2, false, u, v, t, sink);
    else
        prism_functions(axes == 2, x, y, z, basis.bezier, u, v, t, sink);
}
