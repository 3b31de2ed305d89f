#include "lib/cayley/polynomial.h"

#include <string.h>

typedef double point_group __attribute__((vector_size(PR_POINT_GROUP * sizeof(double))));

void pr_polynomial_values(const pr_polynomial *f, const pr_vec3 points[PR_POINT_GROUP], double values[PR_POINT_GROUP])
{
    point_group x = {0}, y = {0}, z = {0}, in_x = {0};
    for (int n = 0; n < PR_POINT_GROUP; n++)
        x[n] = points[n].x, y[n] = points[n].y, z[n] = points[n].z;
    for (int i = f->degree; i >= 0; i--) {
        point_group in_y = {0};
        for (int j = f->degree - i; j >= 0; j--) {
            point_group in_z = {0};
            for (int k = f->degree - i - j; k >= 0; k--)
                in_z = in_z * z + f->terms[pr_term_index(i, j, k)];
            in_y = in_y * y + in_z;
        }
        in_x = in_x * x + in_y;
    }
    memcpy(values, &in_x, sizeof in_x);
}

double pr_polynomial_bound(const pr_polynomial *f, double side, double top)
{
    double powers[PR_MAX_DEGREE + 1] = {1}, sum = 0; /* side^(total - k) top^k */
    const double *term = f->terms;
    for (int total = 0; total <= f->degree; total++) {
        for (int in_yz = 0; in_yz <= total; in_yz++)
            for (int k = 0; k <= in_yz; k++)
                sum += fabs(*term++) * powers[k];
        if (total < PR_MAX_DEGREE)
            powers[total + 1] = powers[total] * top;
        for (int k = 0; k <= total; k++)
            powers[k] *= side;
    }
    return sum;
}

pr_polynomial pr_polynomial_z_derivative(const pr_polynomial *f)
{
    pr_polynomial derivative = {.degree = f->degree > 0 ? f->degree - 1 : 0};
    for (int i = 0; i < f->degree; i++)
        for (int j = 0; i + j < f->degree; j++)
            for (int k = 0; i + j + k < f->degree; k++)
                derivative.terms[pr_term_index(i, j, k)] = (k + 1) * f->terms[pr_term_index(i, j, k + 1)];
    return derivative;
}

/* Laplace's expansion of the minor on `columns` along its last row, given the minors one smaller. */
static void expand_minor(const pr_linear *row, unsigned columns, int order, double *const *minors, double *minor)
{
    typedef double pair __attribute__((vector_size(2 * sizeof(double))));
    pair x_and_y[PR_MAX_DEGREE], z_and_one[PR_MAX_DEGREE];
    const double *cofactors[PR_MAX_DEGREE];
    int count = 0;
    for (unsigned rest = columns; rest; rest &= rest - 1, count++) {
        const pr_linear *entry = &row[__builtin_ctz(rest)];
        const double sign = (order + count) % 2 ? 1 : -1;
        x_and_y[count] = sign * (pair){entry->gradient.x, entry->gradient.y};
        z_and_one[count] = sign * (pair){entry->gradient.z, entry->constant};
        cofactors[count] = minors[columns ^ (rest & -rest)];
    }
    minor[0] = 0;
    for (int total = 0, term = 0; total < order; total++) {
        double *times_x = minor + PR_TERM_COUNT(total);
        times_x[0] = 0;
        for (int in_yz = 0; in_yz <= total; in_yz++) {
            double from_z = 0; /* the term before this one, times z, is this one times y */
            for (int k = 0; k <= in_yz; k++, term++, times_x++) {
                pair first = {0, 0}, second = {0, 0};
                for (int i = 0; i < count; i++) {
                    first += x_and_y[i] * cofactors[i][term];
                    second += z_and_one[i] * cofactors[i][term];
                }
                minor[term] += second[1];
                times_x[0] += first[0];
                times_x[in_yz + 1] = first[1] + from_z;
                from_z = second[0];
            }
            times_x[in_yz + 1] = from_z;
        }
    }
}

/* The minor on the first n rows and a set of n columns is expanded once, and kept under that set's bits. */
pr_polynomial pr_polynomial_determinant(const pr_linear *entries, int order)
{
    enum { ALL_MINOR_TERMS = 10496 }; /* the sum over n of C(8,n) PR_TERM_COUNT(n) */
    double storage[ALL_MINOR_TERMS], *minors[1 << PR_MAX_DEGREE], *next = storage;
    minors[0] = next;
    *next++ = 1;
    const unsigned all = (1u << order) - 1;
    for (unsigned columns = 1; columns <= all; columns++) {
        const int size = __builtin_popcount(columns);
        minors[columns] = next;
        expand_minor(&entries[(size - 1) * order], columns, size, minors, next);
        next += PR_TERM_COUNT(size);
    }
    pr_polynomial determinant = {.degree = order};
    memcpy(determinant.terms, minors[all], (size_t)PR_TERM_COUNT(order) * sizeof(double));
    return determinant;
}
