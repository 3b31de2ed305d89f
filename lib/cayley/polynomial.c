#include "lib/cayley/polynomial.h"

#include "lib/cayley/expansion.h"

double pr_polynomial_value(const pr_polynomial *f, pr_vec3 point)
{
    double in_x = 0;
    for (int i = f->degree; i >= 0; i--) {
        double in_y = 0;
        for (int j = f->degree - i; j >= 0; j--) {
            double in_z = 0;
            for (int k = f->degree - i - j; k >= 0; k--)
                in_z = in_z * point.z + f->terms[pr_term_index(i, j, k)];
            in_y = in_y * point.y + in_z;
        }
        in_x = in_x * point.x + in_y;
    }
    return in_x;
}

pr_polynomial pr_polynomial_determinant(const pr_linear *entries, int order)
{
    linear_lanes matrix[PR_MAX_DEGREE * PR_MAX_DEGREE] = {0};
    for (int i = 0; i < order * order; i++)
        set_linear(&matrix[i], 0, &entries[i]);
    polynomial_lanes expanded;
    expand_determinant(matrix, order, &expanded);
    pr_polynomial determinant = {.degree = order};
    for (int i = 0; i < PR_TERM_COUNT(order); i++)
        determinant.terms[i] = expanded.terms[i][0];
    return determinant;
}
