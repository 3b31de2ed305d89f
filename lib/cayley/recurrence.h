/* The determinant of a matrix that is the identity at a point of the z axis, as det(I + N), where N is linear in the
 * offset from that point. Its part e[k] of degree k is a coefficient of N's characteristic polynomial. Samuelson's
 * recurrence finds those a row and a column at a time. If A is N's leading block, bordered by the column c, the row r
 * and the corner d,
 *
 *     v[0] = c,    v[k] = e[k] c - A v[k-1],    e'[k+1] = e[k+1] + e[k] d - r v[k-1]
 *
 * At order 8 this is a quarter of the work of Laplace's expansion. But it cancels badly if the determinant has a zero
 * near the point, so its result must be checked. */
#pragma once

#include "lib/cayley/expansion.h"

enum { MOST_OF_A_DEGREE = (PR_MAX_DEGREE + 1) * (PR_MAX_DEGREE + 2) / 2 };

/* The terms of one degree alone. */
typedef vdouble homogeneous[MOST_OF_A_DEGREE];

/* product = sum of row[i] column[i], where the column's `count` polynomials have this degree. */
INLINE void row_times_column(const linear_lanes *row, homogeneous *column, int count, int degree, vdouble *product)
{
    product[0] = vd_splat(0);
    for (int in_yz = 0, term = 0; in_yz <= degree; in_yz++) {
        vdouble from_z = vd_splat(0); /* the term before this one, times z, is this one times y */
        for (int k = 0; k <= in_yz; k++, term++) {
            vdouble3 sum = {product[term], vd_splat(0), vd_splat(0)};
            UNROLL
            for (int i = 0; i < count; i++)
                sum = vd3_add_scaled(sum, row[i].gradient, column[i][term]);
            product[term] = sum.x;
            product[term + in_yz + 1] = sum.y + from_z;
            from_z = sum.z;
        }
        product[term + in_yz + 1] = from_z;
    }
}

/* Takes `f` from the leading block of `size` rows to the next. The column holds v[k-1], and then e[k]; each has the
 * sign that lets the bordered block's rows give the next by multiplication alone. */
INLINE void add_border(const linear_lanes *entries, int order, int size, vdouble *f)
{
    homogeneous columns[2][PR_MAX_DEGREE];
    for (int i = 0; i <= size; i++)
        columns[0][i][0] = vd_splat(i == size);
    for (int i = PR_TERM_COUNT(size); i < PR_TERM_COUNT(size + 1); i++)
        f[i] = vd_splat(0);
    for (int k = 0; k <= size; k++) {
        homogeneous *column = columns[k % 2], *next = columns[(k + 1) % 2];
        for (int i = k < size ? 0 : size; i <= size; i++)
            row_times_column(&entries[i * order], column, size + 1, k, next[i]);
        const double sign = k % 2 ? -1 : 1;
        vdouble *e = &f[PR_TERM_COUNT(k)];
        for (int i = 0; i < (k + 2) * (k + 3) / 2; i++) {
            const vdouble old = e[i];
            e[i] += sign * next[size][i], next[size][i] = -sign * old;
        }
    }
}

/* f(x,y,z) becomes f(x, y, z - offset), by Taylor's shift. */
INLINE void shift_z(polynomial_lanes *f, vdouble offset)
{
    for (int lowest = 0; lowest < f->degree; lowest++)
        for (int total = f->degree; total > lowest; total--)
            for (int in_yz = lowest + 1; in_yz <= total; in_yz++) {
                const vdouble *from = &f->terms[pr_term_index(total - in_yz, in_yz, 0)];
                vdouble *to = &f->terms[pr_term_index(total - in_yz, in_yz - 1, 0)];
                for (int k = lowest; k < in_yz; k++)
                    to[k] -= offset * from[k + 1];
            }
}

static inline void expand_by_recurrence(const linear_lanes *entries, int order, vdouble z, polynomial_lanes *f)
{
    f->degree = order, f->terms[0] = vd_splat(1);
    UNROLL
    for (int size = 0; size < PR_MAX_DEGREE; size++)
        if (size < order)
            add_border(entries, order, size, f->terms);
    shift_z(f, z);
}
