#include "lib/cell/basis.h"

typedef double number;
typedef pr_scalar_jet *function_sink;

static inline double snap_to_face(double t)
{
    return fabs(t) < 1e-14 ? 0 : t;
}

static inline void take_function(function_sink *next, double value, double by_x, double by_y, double by_z)
{
    *(*next)++ = (pr_scalar_jet){value, {by_x, by_y, by_z}};
}

#include "lib/cell/basis_functions.h"

pr_basis pr_uniform_basis(pr_shape shape, int degree)
{
    const uint8_t n = (uint8_t)degree;
    return (pr_basis){shape, {n, n, pr_shape_dimension(shape) == 3 ? n : 0}, false};
}

pr_basis pr_common_basis(pr_basis a, pr_basis b)
{
    a.bezier &= pr_same_basis(a, b);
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

int pr_basis_weights(pr_basis basis, pr_vec3 xi, pr_scalar_jet *weights)
{
    function_sink next = weights;
    basis_functions(basis, xi.x, xi.y, xi.z, &next);
    return (int)(next - weights);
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
    if (pr_same_basis(from, to))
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
