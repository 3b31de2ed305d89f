/* Polynomials by their Bernstein coefficients. These are inline so that, for a constant degree, their loops unroll. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* C(n,0) to C(n,n). */
static inline void pr_binomials(int n, double *row)
{
    row[0] = 1;
    for (int i = 0; i < n; i++)
        row[i + 1] = row[i] * (n - i) / (i + 1);
}

/* A line of `count` control points in an array of such points, each of `width` numbers. */
typedef struct {
    int count, width, step;
    const uint16_t *places; /* point i is at places[i step], or at i step if this is NULL */
} pr_control_line;

static inline int pr_control_offset(pr_control_line line, int i)
{
    return line.width * (line.places ? line.places[i * line.step] : i * line.step);
}

/* De Casteljau's algorithm. Leaves the first half of the line in `values`, and the second at the same places in
 * `second`, unless that is NULL. */
static inline void pr_halve_line(pr_control_line line, double *restrict values, double *restrict second)
{
    for (int round = 1, last = line.count - 1; round <= line.count; round++) {
        for (int k = 0; second && k < line.width; k++)
            second[pr_control_offset(line, line.count - round) + k] = values[pr_control_offset(line, last) + k];
        for (int i = last; i >= round; i--) {
            double *restrict point = &values[pr_control_offset(line, i)];
            const double *restrict before = &values[pr_control_offset(line, i - 1)];
            for (int k = 0; k < line.width; k++)
                point[k] = 0.5 * (point[k] + before[k]);
        }
    }
}

/* The same for one polynomial in one variable. */
static inline void pr_halve(int degree, double *restrict values, double *restrict second)
{
    pr_halve_line((pr_control_line){degree + 1, 1, 1, NULL}, values, second);
}

/* The basis of a degree of at least 2 at t, and its first and second derivatives. */
static inline void pr_bernstein_basis(int degree, double t, double *basis, double *slopes, double *bends)
{
    const double s = 1 - t;
    double lower[degree + 3]; /* of degree - 2, between two zeros on each side */
    for (int i = 0; i < degree + 3; i++)
        lower[i] = i == 2;
    for (int n = 1; n <= degree - 2; n++)
        for (int i = n + 2; i >= 2; i--)
            lower[i] = s * lower[i] + t * lower[i - 1];
    for (int i = 0; i <= degree; i++) {
        const double *q = &lower[i];
        basis[i] = t * t * q[0] + 2 * s * t * q[1] + s * s * q[2];
        slopes[i] = degree * (t * q[0] + (s - t) * q[1] - s * q[2]);
        bends[i] = degree * (degree - 1) * (q[0] - 2 * q[1] + q[2]);
    }
}
