/* The complete polynomial bases on a cell.
 *
 * A basis has a function for each point (i,j,k) of a lattice, which lies at xi = (i,j,k) / degrees. They are numbered
 * with i slowest and k fastest. */
#pragma once

#include "lib/cell/shape.h"

#include <stdint.h>

/* The second allows a hexahedron of degree 10. */
enum { PR_MAX_CELL_DEGREE = 15, PR_MAX_BASIS_SIZE = 11 * 11 * 11 };

typedef struct {
    pr_shape shape;
    uint8_t degrees[3]; /* equal within the simplex; the last is 0 for a surface cell */
    bool bezier;        /* the coefficients are Bernstein control values, not values at the lattice points */
} pr_basis;

typedef struct {
    int at[3];
} pr_lattice_point;

/* The Lagrange basis of one degree in all directions. */
pr_basis pr_uniform_basis(pr_shape shape, int degree);

static inline bool pr_same_basis(pr_basis a, pr_basis b)
{
    return a.shape == b.shape && a.bezier == b.bezier && a.degrees[0] == b.degrees[0] && a.degrees[1] == b.degrees[1] &&
           a.degrees[2] == b.degrees[2];
}

/* A basis that holds the functions of two on one shape: either if they are equal, and else a Lagrange basis. */
pr_basis pr_common_basis(pr_basis a, pr_basis b);

int pr_basis_size(pr_basis basis);

/* The number of a lattice point, or -1 if it is outside the cell. */
int pr_lattice_index(pr_basis basis, pr_lattice_point point);

/* Steps to the point with the next number. False after the last. */
bool pr_lattice_next(pr_basis basis, pr_lattice_point *point);

pr_vec3 pr_lattice_position(pr_basis basis, pr_lattice_point point);

/* A value, and its derivatives by the reference coordinates. */
typedef struct {
    double value;
    pr_vec3 slope;
} pr_scalar_jet;

/* Stores each function of the basis at xi, and returns their number. On a face, those of other points are exactly 0. */
int pr_basis_weights(pr_basis basis, pr_vec3 xi, pr_scalar_jet *weights);

/* The weights of a rational cell. That of lattice point i is of_nodes[nodes[i]]. */
typedef struct {
    const double *of_nodes; /* NULL if the cell has none */
    const int16_t *nodes;
} pr_rational_weights;

/* Turns each of a basis's functions N_i into N_i w_i / sum of N_j w_j. */
void pr_make_rational(pr_rational_weights weights, int count, pr_scalar_jet *functions);

/* The function whose coefficients are `stride` apart. One that is not finite makes it NaN, unless it has no weight. */
pr_scalar_jet pr_weighted_sum(const pr_scalar_jet *weights, int count, const double *coefficients, int stride);

/* Rewrites a function, whose coefficients are `stride` apart, in a Lagrange basis that holds it. A function of degree 1
 * may go to any basis. */
void pr_basis_convert(pr_basis from, pr_basis to, double *coefficients, int stride);
