/* Polynomials in x, y and z, one in each lane, and the expansion of determinants into them. */
#pragma once

#include "lib/cayley/polynomial.h"
#include "lib/simd/vdouble3.h"

/* A pr_polynomial in each lane. `degree` is at least that of every lane, and the terms past it are not set. */
typedef struct {
    int degree;
    vdouble terms[PR_MAX_TERMS];
} polynomial_lanes;

/* A pr_linear in each lane. */
typedef struct {
    vdouble3 gradient;
    vdouble constant;
} linear_lanes;

INLINE linear_lanes linear_splat(pr_linear one)
{
    return (linear_lanes){vd3_splat(one.gradient), vd_splat(one.constant)};
}

INLINE pr_linear linear_in(const linear_lanes *all, int lane)
{
    return (pr_linear){{all->gradient.x[lane], all->gradient.y[lane], all->gradient.z[lane]}, all->constant[lane]};
}

INLINE vdouble linear_at(const linear_lanes *form, vdouble3 point)
{
    return vd3_dot(form->gradient, point) + form->constant;
}

/* Horner's rule in z, then y, then x. For a constant degree it unrolls into straight code. */
INLINE vdouble value_at(const vdouble *terms, int degree, vdouble3 p)
{
    vdouble in_x = vd_splat(0);
    UNROLL
    for (int i = degree; i >= 0; i--) {
        vdouble in_y = vd_splat(0);
        UNROLL
        for (int j = degree - i; j >= 0; j--) {
            vdouble in_z = terms[pr_term_index(i, j, degree - i - j)];
            UNROLL
            for (int k = degree - i - j - 1; k >= 0; k--)
                in_z = in_z * p.z + terms[pr_term_index(i, j, k)];
            in_y = j == degree - i ? in_z : in_y * p.y + in_z;
        }
        in_x = i == degree ? in_y : in_x * p.x + in_y;
    }
    return in_x;
}

/* The most that these terms, which are those of one degree, can add up to, where |x|, |y| <= side and |z| <= top. */
INLINE vdouble size_of_degree(const vdouble *first, int total, vdouble side, vdouble top)
{
    vdouble size = vd_splat(0), power = vd_splat(1);
    for (int k = 0; k <= total; k++, power *= top) {
        vdouble sum = vd_splat(0);
        for (int in_yz = k; in_yz <= total; in_yz++)
            sum += vd_abs(first[in_yz * (in_yz + 1) / 2 + k]);
        size = size * side + sum * power;
    }
    return size;
}

/* minor = sum of entries[i] cofactors[i], where there are `order` of each and the cofactors have a degree less. */
INLINE void expand_minor(const linear_lanes *entries, const vdouble *const *cofactors, int order, vdouble *minor)
{
    minor[0] = vd_splat(0);
    for (int total = 0, term = 0; total < order; total++) {
        vdouble *times_x = minor + PR_TERM_COUNT(total);
        times_x[0] = vd_splat(0);
        for (int in_yz = 0; in_yz <= total; in_yz++) {
            vdouble from_z = vd_splat(0); /* the term before this one, times z, is this one times y */
            for (int k = 0; k <= in_yz; k++, term++, times_x++) {
                linear_lanes sum = {{times_x[0], from_z, vd_splat(0)}, minor[term]};
                UNROLL
                for (int i = 0; i < order; i++) {
                    sum.gradient = vd3_add_scaled(sum.gradient, entries[i].gradient, cofactors[i][term]);
                    sum.constant += entries[i].constant * cofactors[i][term];
                }
                minor[term] = sum.constant;
                times_x[0] = sum.gradient.x;
                times_x[in_yz + 1] = sum.gradient.y;
                from_z = sum.gradient.z;
            }
            times_x[in_yz + 1] = from_z;
        }
    }
}

/* Expands each minor on the first `size` rows along its last row. `places` says where in `smaller` or `minors` the one
 * on each set of columns is. */
INLINE void expand_minors(const linear_lanes *row, int order, int size, const vdouble *smaller, uint16_t *places,
                          vdouble *minors)
{
    int place = 0;
    for (unsigned columns = (1u << size) - 1; columns < 1u << order; place += PR_TERM_COUNT(size)) {
        linear_lanes entries[PR_MAX_DEGREE];
        const vdouble *cofactors[PR_MAX_DEGREE];
        unsigned rest = columns;
        UNROLL
        for (int i = 0; i < size; i++, rest &= rest - 1) {
            const linear_lanes *entry = &row[__builtin_ctz(rest)];
            const vdouble sign = vd_splat((size + i) % 2 ? 1 : -1);
            entries[i] = (linear_lanes){vd3_scale(entry->gradient, sign), entry->constant * sign};
            cofactors[i] = smaller + places[columns ^ (rest & -rest)];
        }
        expand_minor(entries, cofactors, size, minors + place);
        places[columns] = (uint16_t)place;
        const unsigned carried = columns + (columns & -columns); /* on to the next set of this size */
        columns = carried | (carried ^ columns) >> (2 + __builtin_ctz(columns));
    }
}

/* Laplace's expansion of an order x order matrix, given by rows. Each minor is expanded once. */
static inline void expand_determinant(const linear_lanes *entries, int order, polynomial_lanes *determinant)
{
    /* The most terms that the minors of one size have: C(order, size) PR_TERM_COUNT(size). */
    static const uint16_t room[PR_MAX_DEGREE + 1] = {1, 4, 10, 30, 80, 200, 525, 1225, 3136};
    vdouble minors[2][room[order]];
    uint16_t places[1 << order];
    memset(places, 0, sizeof places);
    minors[0][0] = vd_splat(1);
    UNROLL
    for (int size = 1; size <= PR_MAX_DEGREE; size++)
        if (size <= order)
            expand_minors(&entries[(size - 1) * order], order, size, minors[(size - 1) % 2], places, minors[size % 2]);
    determinant->degree = order;
    memcpy(determinant->terms, minors[order % 2], (size_t)PR_TERM_COUNT(order) * sizeof(vdouble));
}
