/* The rational shape functions of a pyramid of degree n. In the coordinates of the cube they are polynomials, spanned
 * by
 *
 *     B(i, n - k; x) B(j, n - k; y) B(k, n; z)
 *
 * with B the Bernstein polynomials (Chan and Warburton, 2016). Solving for those that are 1 at one node and 0 at the
 * others gives each node's weight at the cube's lattice points. */
#include "lib/cell/node_map.h"

static long double bernstein(int i, int degree, long double t)
{
    long double product = 1;
    for (int k = 0; k < degree; k++)
        product *= k < i ? t * (degree - k) / (k + 1) : 1 - t;
    return product;
}

/* Sets one column of a system that has a row for each spanning function. Each coordinate is steps / side. */
static void set_column(long double *column, size_t width, int degree, pr_lattice_point steps, int side)
{
    const long double x = (long double)steps.at[0] / side, y = (long double)steps.at[1] / side;
    for (int k = 0; k <= degree; k++)
        for (int i = 0; i <= degree - k; i++)
            for (int j = 0; j <= degree - k; j++, column += width)
                *column = bernstein(i, degree - k, x) * bernstein(j, degree - k, y) *
                          bernstein(k, degree, (long double)steps.at[2] / degree);
}

/* Gauss-Jordan elimination, which turns [A | B] into [I | inverse(A) B]. */
static void eliminate(long double *system, size_t count, size_t width)
{
    for (size_t step = 0; step < count; step++) {
        long double *row = &system[step * width], *largest = row;
        for (long double *other = row; other < system + count * width; other += width)
            largest = fabsl(other[step]) > fabsl(largest[step]) ? other : largest;
        const long double pivot = largest[step];
        for (size_t i = step; i < width; i++) {
            const long double entry = largest[i];
            largest[i] = row[i];
            row[i] = entry / pivot;
        }
        for (long double *other = system; other < system + count * width; other += width) {
            const long double factor = other == row ? 0 : other[step];
            for (size_t i = step; i < width && factor != 0; i++)
                other[i] -= factor * row[i];
        }
    }
}

/* The share that a node has in the centre of the base, where a 13-node pyramid has none: Coons's blend. */
static double share_in_centre(pr_lattice_point point)
{
    if (point.at[2] > 0)
        return 0;
    return point.at[0] == 1 || point.at[1] == 1 ? 0.5 : -0.25;
}

bool pr_node_map_of_pyramid(int degree, const pr_lattice_point *points, int node_count, pr_node_map *map)
{
    if (!pr_node_map_of_matrix(pr_uniform_basis(PR_SHAPE_PYRAMID, degree), node_count, map))
        return false;
    const size_t given = (size_t)node_count, count = (size_t)((degree + 1) * (degree + 2) * (2 * degree + 3) / 6);
    const size_t width = count + (size_t)map->size;
    long double *system = pr_allocate_zeroed(count * width, sizeof *system);
    if (!system)
        return false;
    for (size_t i = 0; i < count; i++) {
        const pr_lattice_point node = i < given ? points[i] : (pr_lattice_point){{1, 1, 0}};
        set_column(&system[i], width, degree, node, node.at[2] < degree ? degree - node.at[2] : 1);
    }
    pr_lattice_point point = {{0}};
    for (size_t i = count; i < width; i++, pr_lattice_next(map->basis, &point))
        set_column(&system[i], width, degree, point, degree);
    eliminate(system, count, width);

    double *weight = map->matrix;
    for (size_t i = count; i < width; i++)
        for (size_t node = 0; node < given; node++, weight++) {
            const long double centre = given < count ? system[given * width + i] * share_in_centre(points[node]) : 0;
            *weight = (double)(system[node * width + i] + centre);
            *weight = fabs(*weight) < 1e-14 ? 0 : *weight; /* so that a face depends on its own nodes alone */
        }
    free(system);
    return true;
}
