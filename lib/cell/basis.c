/* Both kinds of basis are products of one factor for each barycentric coordinate t, of the degree m that the lattice
 * point has along it:
 *
 *     Lagrange (Silvester): prod (n t - k) / (k + 1)      Bernstein: prod t / (k + 1),      over 0 <= k < m
 *
 * A Bernstein product has the further factor n!. */
#include "lib/cell/basis.h"

#include <string.h>

pr_basis pr_uniform_basis(pr_shape shape, int degree)
{
    const uint8_t n = (uint8_t)degree;
    return (pr_basis){shape, {n, n, pr_shape_dimension(shape) == 3 ? n : 0}, false};
}

static bool are_equal(pr_basis a, pr_basis b)
{
    return a.shape == b.shape && a.bezier == b.bezier && memcmp(a.degrees, b.degrees, sizeof a.degrees) == 0;
}

pr_basis pr_common_basis(pr_basis a, pr_basis b)
{
    a.bezier &= are_equal(a, b);
    for (int axis = 0; axis < 3; axis++)
        a.degrees[axis] = a.degrees[axis] > b.degrees[axis] ? a.degrees[axis] : b.degrees[axis];
    return a;
}

/* The lattice points of a triangle, and of a tetrahedron, with `side` along an edge. */
static int triangular(int side)
{
    return side * (side + 1) / 2;
}

static int tetrahedral(int side)
{
    return side * (side + 1) * (side + 2) / 6;
}

int pr_basis_size(pr_basis basis)
{
    const int axes = pr_simplex_axes(basis.shape), side = basis.degrees[0] + 1;
    if (axes == 3)
        return tetrahedral(side);
    return (axes == 2 ? triangular(side) : side * (basis.degrees[1] + 1)) * (basis.degrees[2] + 1);
}

static bool is_in_lattice(pr_basis basis, pr_lattice_point point)
{
    int sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        if (point.at[axis] < 0 || point.at[axis] > basis.degrees[axis])
            return false;
        sum += axis < pr_simplex_axes(basis.shape) ? point.at[axis] : 0;
    }
    return sum <= basis.degrees[0];
}

int pr_lattice_index(pr_basis basis, pr_lattice_point point)
{
    const int axes = pr_simplex_axes(basis.shape), side = basis.degrees[0] + 1;
    const int i = point.at[0], j = point.at[1], k = point.at[2];
    if (!is_in_lattice(basis, point))
        return -1;
    if (axes == 3)
        return tetrahedral(side) - tetrahedral(side - i) + triangular(side - i) - triangular(side - i - j) + k;
    const int row = axes == 2 ? triangular(side) - triangular(side - i) : i * (basis.degrees[1] + 1);
    return (row + j) * (basis.degrees[2] + 1) + k;
}

bool pr_lattice_next(pr_basis basis, pr_lattice_point *point)
{
    for (int axis = 2; axis >= 0; axis--) {
        point->at[axis]++;
        if (is_in_lattice(basis, *point))
            return true;
        point->at[axis] = 0;
    }
    return false;
}

pr_vec3 pr_lattice_position(pr_basis basis, pr_lattice_point point)
{
    return pr_vec((double)point.at[0] / basis.degrees[0], (double)point.at[1] / basis.degrees[1],
                  basis.degrees[2] > 0 ? (double)point.at[2] / basis.degrees[2] : 0);
}

/* Functions of one variable, by their degree, with their derivatives. */
typedef struct {
    double value[PR_MAX_CELL_DEGREE + 1], slope[PR_MAX_CELL_DEGREE + 1];
} factor_table;

/* The weights are inlined once for each common degree, so that their loops unroll. */
#define INLINED static inline __attribute__((always_inline))

/* The factors of the coordinate t. The `last` of a simplex, which is 1 less the others, carries the n!. */
INLINED void find_factors(int degree, bool bezier, double t, bool last, factor_table *table)
{
    const double rate = bezier ? 1 : degree;
    if (last && fabs(t) < 1e-14) /* on a slanting face, to within rounding */
        t = 0;
    table->value[0] = 1;
    table->slope[0] = 0;
    for (int k = 2; last && bezier && k <= degree; k++)
        table->value[0] *= k;
    for (int k = 0; k < degree; k++) {
        const double share = 1.0 / (k + 1), factor = (bezier ? t : degree * t - k) * share;
        table->slope[k + 1] = table->slope[k] * factor + table->value[k] * (rate * share);
        table->value[k + 1] = table->value[k] * factor;
    }
}

INLINED void segment_weights(int degree, bool bezier, double t, factor_table *weights)
{
    factor_table rest;
    find_factors(degree, bezier, t, false, weights);
    find_factors(degree, bezier, 1 - t, true, &rest);
    for (int i = 0; i <= degree; i++) {
        weights->slope[i] = weights->slope[i] * rest.value[degree - i] - weights->value[i] * rest.slope[degree - i];
        weights->value[i] *= rest.value[degree - i];
    }
}

INLINED int tetrahedron_weights(int n, bool bezier, pr_vec3 xi, pr_scalar_jet *weights)
{
    factor_table x, y, z, w;
    find_factors(n, bezier, xi.x, false, &x);
    find_factors(n, bezier, xi.y, false, &y);
    find_factors(n, bezier, xi.z, false, &z);
    find_factors(n, bezier, 1 - xi.x - xi.y - xi.z, true, &w);
    int count = 0;
    for (int i = 0; i <= n; i++)
        for (int j = 0; j <= n - i; j++)
            for (int k = 0, m = n - i - j; m >= 0; k++, m--) {
                const double xy = x.value[i] * y.value[j], zw = z.value[k] * w.value[m];
                const double fall = xy * z.value[k] * w.slope[m];
                weights[count++] =
                    (pr_scalar_jet){xy * zw,
                                    {x.slope[i] * y.value[j] * zw - fall, x.value[i] * y.slope[j] * zw - fall,
                                     xy * z.slope[k] * w.value[m] - fall}};
            }
    return count;
}

/* A triangle or a quad, times a segment of degree `n_z`, which may be 0. */
INLINED int prism_weights(bool triangle, int n_x, int n_y, int n_z, bool bezier, pr_vec3 xi, pr_scalar_jet *weights)
{
    factor_table x, y, z, w;
    segment_weights(n_z, bezier, xi.z, &z);
    if (triangle) {
        find_factors(n_x, bezier, xi.x, false, &x);
        find_factors(n_x, bezier, xi.y, false, &y);
        find_factors(n_x, bezier, 1 - xi.x - xi.y, true, &w);
    } else {
        segment_weights(n_x, bezier, xi.x, &x);
        segment_weights(n_y, bezier, xi.y, &y);
    }
    int count = 0;
    for (int i = 0; i <= n_x; i++)
        for (int j = 0; j <= (triangle ? n_x - i : n_y); j++) {
            const double xy = x.value[i] * y.value[j], rest = triangle ? w.value[n_x - i - j] : 1;
            const double fall = triangle ? xy * w.slope[n_x - i - j] : 0, base = xy * rest;
            const double by_x = x.slope[i] * y.value[j] * rest - fall, by_y = x.value[i] * y.slope[j] * rest - fall;
            for (int k = 0; k <= n_z; k++)
                weights[count++] =
                    (pr_scalar_jet){base * z.value[k], {by_x * z.value[k], by_y * z.value[k], base * z.slope[k]}};
        }
    return count;
}

int pr_basis_weights(pr_basis basis, pr_vec3 xi, pr_scalar_jet *weights)
{
    const int axes = pr_simplex_axes(basis.shape), x = basis.degrees[0], y = basis.degrees[1], z = basis.degrees[2];
    const bool quadratic = x == 2 && y == 2 && !basis.bezier;
    if (axes == 3)
        return quadratic ? tetrahedron_weights(2, false, xi, weights)
                         : tetrahedron_weights(x, basis.bezier, xi, weights);
    if (quadratic && z == 0 && axes == 2)
        return prism_weights(true, 2, 2, 0, false, xi, weights);
    if (quadratic && z == 2 && axes == 1)
        return prism_weights(false, 2, 2, 2, false, xi, weights);
    return prism_weights(axes == 2, x, y, z, basis.bezier, xi, weights);
}

static inline pr_scalar_jet add_term(pr_scalar_jet sum, const pr_scalar_jet *weight, double coefficient)
{
    return (pr_scalar_jet){sum.value + weight->value * coefficient,
                           pr_add_scaled(sum.slope, weight->slope, coefficient)};
}

static pr_scalar_jet sum_of_finite(const pr_scalar_jet *weights, int count, const double *coefficients, int stride)
{
    pr_scalar_jet sum = {0};
    for (int i = 0; i < count; i++)
        if (isfinite(coefficients[i * stride]))
            sum = add_term(sum, &weights[i], coefficients[i * stride]);
        else if (weights[i].value != 0)
            sum.value = NAN;
    return sum;
}

void pr_make_rational(pr_rational_weights weights, int count, pr_scalar_jet *functions)
{
    pr_scalar_jet sum = {0};
    for (int i = 0; i < count; i++) {
        const double weight = weights.of_nodes[weights.nodes[i]];
        functions[i] = (pr_scalar_jet){functions[i].value * weight, pr_scale(functions[i].slope, weight)};
        sum = (pr_scalar_jet){sum.value + functions[i].value, pr_add(sum.slope, functions[i].slope)};
    }
    for (int i = 0; i < count; i++) {
        const double value = functions[i].value / sum.value;
        functions[i] =
            (pr_scalar_jet){value, pr_scale(pr_add_scaled(functions[i].slope, sum.slope, -value), 1 / sum.value)};
    }
}

/* The weights add up to 1, so the sum can be of differences from the coefficient of most weight. That leaves a constant
 * exact, and the value at a node. */
pr_scalar_jet pr_weighted_sum(const pr_scalar_jet *weights, int count, const double *coefficients, int stride)
{
    int heaviest = 0;
    for (int i = 1; i < count; i++)
        heaviest = weights[i].value > weights[heaviest].value ? i : heaviest;
    const double base = coefficients[heaviest * stride];
    pr_scalar_jet sum = {0};
    for (int i = 0; i < count; i++)
        sum = add_term(sum, &weights[i], coefficients[i * stride] - base);
    sum.value += base;
    return isfinite(sum.value) ? sum : sum_of_finite(weights, count, coefficients, stride);
}

void pr_basis_convert(pr_basis from, pr_basis to, double *coefficients, int stride)
{
    if (are_equal(from, to))
        return;
    pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
    double given[PR_MAX_BASIS_SIZE] = {0};
    for (int i = 0; i < pr_basis_size(from); i++)
        given[i] = coefficients[i * stride];
    pr_lattice_point point = {{0}};
    do {
        const int count = pr_basis_weights(from, pr_lattice_position(to, point), weights);
        *coefficients = pr_weighted_sum(weights, count, given, 1).value;
        coefficients += stride;
    } while (pr_lattice_next(to, &point));
}
