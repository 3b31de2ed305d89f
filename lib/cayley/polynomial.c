#include "lib/cayley/polynomial.h"

#include "lib/cayley/expansion.h"

/* Horner's rule in z, then y, then x. For a constant degree it unrolls into straight code. */
static inline __attribute__((always_inline)) double horner(const double *c, int degree, pr_vec3 p)
{
    double in_x = 0;
#pragma GCC unroll 9
    for (int i = degree; i >= 0; i--) {
        double in_y = 0;
#pragma GCC unroll 9
        for (int j = degree - i; j >= 0; j--) {
            double in_z = c[pr_term_index(i, j, degree - i - j)];
#pragma GCC unroll 8
            for (int k = degree - i - j - 1; k >= 0; k--)
                in_z = in_z * p.z + c[pr_term_index(i, j, k)];
            in_y = j == degree - i ? in_z : in_y * p.y + in_z;
        }
        in_x = i == degree ? in_y : in_x * p.x + in_y;
    }
    return in_x;
}

double pr_polynomial_value(const pr_polynomial *f, pr_vec3 p)
{
    return f->degree <= 4 ? horner(f->terms, 4, p) : horner(f->terms, PR_MAX_DEGREE, p);
}

pr_polynomial pr_polynomial_determinant(const pr_linear *entries, int order)
{
    linear_lanes matrix[PR_MAX_DEGREE * PR_MAX_DEGREE];
    for (int i = 0; i < order * order; i++)
        matrix[i] = linear_splat(entries[i]);
    polynomial_lanes expanded;
    expand_determinant(matrix, order, &expanded);
    pr_polynomial determinant = {.degree = order};
    for (int i = 0; i < PR_TERM_COUNT(order); i++)
        determinant.terms[i] = expanded.terms[i][0];
    return determinant;
}

/* Long division in homogeneous coordinates (x,y,z,1), by the one with the greatest coefficient, which is stable. */
pr_polynomial pr_polynomial_quotient(const pr_polynomial *f, const pr_linear *divisor)
{
    const double factors[4] = {divisor->gradient.x, divisor->gradient.y, divisor->gradient.z, divisor->constant};
    int lead = 0;
    for (int axis = 1; axis < 4; axis++)
        lead = fabs(factors[axis]) > fabs(factors[lead]) ? axis : lead;
    pr_polynomial rest = *f, quotient = {.degree = f->degree - 1};
    for (int a = quotient.degree; a >= 0; a--)
        for (int b = 0; a + b <= quotient.degree; b++)
            for (int c = 0; a + b + c <= quotient.degree; c++) {
                int e[4], times[4];
                e[lead] = a, e[(lead + 1) % 4] = b, e[(lead + 2) % 4] = c;
                e[(lead + 3) % 4] = quotient.degree - a - b - c;
                for (int axis = 0; axis < 4; axis++)
                    times[axis] = pr_term_index(e[0] + (axis == 0), e[1] + (axis == 1), e[2] + (axis == 2));
                const double term = quotient.terms[times[3]] = rest.terms[times[lead]] / factors[lead];
                for (int axis = 0; axis < 4; axis++)
                    rest.terms[times[axis]] -= term * factors[axis];
            }
    return quotient;
}
