#include "lib/cell/node_map.h"

/* How a point is blended along one direction: the sum of weights[i] times the value at the point plus offsets[i]. */
typedef struct {
    int count;
    pr_lattice_point offsets[9];
    double weights[9];
} stencil;

/* Linear, between the ends of the line that runs `back` steps behind the point and `ahead` steps before it. */
static stencil line_stencil(pr_lattice_point step, int back, int ahead)
{
    stencil line = {2, .weights = {(double)ahead / (back + ahead), (double)back / (back + ahead)}};
    for (int axis = 0; axis < 3; axis++) {
        line.offsets[0].at[axis] = -back * step.at[axis];
        line.offsets[1].at[axis] = ahead * step.at[axis];
    }
    return line;
}

/* From one barycentric coordinate of the simplex to another. Coordinate 3 is 1 less the others. */
static pr_lattice_point simplex_step(int from, int to)
{
    pr_lattice_point step;
    for (int axis = 0; axis < 3; axis++)
        step.at[axis] = (axis == to) - (axis == from);
    return step;
}

/* The centre of a cubic triangle, such that quadratics are reproduced: edge nodes / 4 - corners / 6. */
static stencil centre_stencil(const int coordinates[3])
{
    stencil centre = {.count = 9};
    for (int i = 0; i < 3; i++) {
        const pr_lattice_point a = simplex_step(coordinates[(i + 1) % 3], coordinates[i]);
        const pr_lattice_point b = simplex_step(coordinates[(i + 2) % 3], coordinates[i]);
        centre.offsets[3 * i] = a;
        centre.offsets[3 * i + 1] = b;
        centre.offsets[3 * i + 2] = (pr_lattice_point){{a.at[0] + b.at[0], a.at[1] + b.at[1], a.at[2] + b.at[2]}};
        centre.weights[3 * i] = centre.weights[3 * i + 1] = 1.0 / 4;
        centre.weights[3 * i + 2] = -1.0 / 6;
    }
    return centre;
}

/* Stores a stencil for the simplex and for each segment that the point is inside of, and returns their number. Also
 * gives the dimension of the edge, face or cell that it is inside of. */
static int find_stencils(pr_basis basis, pr_lattice_point point, stencil stencils[3], int *dimension)
{
    const int axes = pr_simplex_axes(basis.shape);
    int parts[4] = {0, 0, 0, basis.degrees[0]}, used[4], used_count = 0, count = 0;
    for (int axis = 0; axis < axes; axis++) {
        parts[axis] = point.at[axis];
        parts[3] -= point.at[axis];
    }
    for (int i = 0; i < 4; i++)
        if (parts[i] > 0)
            used[used_count++] = i;
    if (used_count == 2)
        stencils[count++] = line_stencil(simplex_step(used[0], used[1]), parts[used[1]], parts[used[0]]);
    else if (used_count == 3)
        stencils[count++] = centre_stencil(used);
    *dimension = used_count - 1;
    for (int axis = axes; axis < 3; axis++)
        if (point.at[axis] > 0 && point.at[axis] < basis.degrees[axis]) {
            stencils[count++] =
                line_stencil(simplex_step(3, axis), point.at[axis], basis.degrees[axis] - point.at[axis]);
            ++*dimension;
        }
    return count;
}

/* Adds the terms of -weight (1 - S1)(1 - S2)... for the stencils S. Less the point itself, that is their Boolean sum:
 * Coons's blend in a face, and Gordon and Hall's in a cell. */
static bool add_terms(pr_node_map *map, int target, pr_lattice_point point, double weight, const stencil *stencils,
                      int count)
{
    if (count == 0) {
        const int source = pr_lattice_index(map->basis, point);
        return source == target || PR_PUSH(&map->blends, (pr_blend_term){(uint16_t)target, (uint16_t)source, -weight});
    }
    bool done = add_terms(map, target, point, weight, stencils + 1, count - 1);
    for (int i = 0; i < stencils->count && done; i++) {
        const int *offset = stencils->offsets[i].at;
        const pr_lattice_point moved = {{point.at[0] + offset[0], point.at[1] + offset[1], point.at[2] + offset[2]}};
        done = add_terms(map, target, moved, -weight * stencils->weights[i], stencils + 1, count - 1);
    }
    return done;
}

/* Any node of a quadratic cell may be absent from one cell and not from the next. */
static bool list_blends(pr_node_map *map)
{
    const uint8_t *degrees = map->basis.degrees;
    const bool quadratic = degrees[0] <= 2 && degrees[1] <= 2 && degrees[2] <= 2;
    bool done = true;
    for (int wanted = 1; wanted <= 3; wanted++) {
        pr_lattice_point point = {{0}};
        for (int i = 0; i < map->size && done; i++, pr_lattice_next(map->basis, &point)) {
            if (map->nodes[i] >= 0 && !quadratic)
                continue;
            stencil stencils[3];
            int dimension;
            const int count = find_stencils(map->basis, point, stencils, &dimension);
            done = dimension != wanted || add_terms(map, i, point, 1, stencils, count);
        }
    }
    return done;
}

static void place_node(pr_node_map *map, pr_lattice_point point, int node)
{
    const int degree = map->basis.degrees[2], k = point.at[2];
    if (map->basis.shape != PR_SHAPE_PYRAMID)
        map->nodes[pr_lattice_index(map->basis, point)] = (int16_t)node;
    else if (k < degree)
        map->nodes[pr_lattice_index(map->basis, (pr_lattice_point){{point.at[0] * degree / (degree - k),
                                                                    point.at[1] * degree / (degree - k), k}})] =
            (int16_t)node;
    else
        for (int i = degree; i < map->size; i += degree + 1)
            map->nodes[i] = (int16_t)node;
}

bool pr_node_map_at(pr_basis basis, const pr_lattice_point *points, int node_count, pr_node_map *map)
{
    *map = (pr_node_map){.basis = basis, .size = pr_basis_size(basis), .node_count = node_count};
    map->nodes = pr_allocate((size_t)map->size, sizeof *map->nodes);
    if (!map->nodes)
        return false;
    memset(map->nodes, -1, (size_t)map->size * sizeof *map->nodes);
    for (int i = 0; i < node_count; i++)
        place_node(map, points[i], i);

    return list_blends(map);
}

bool pr_node_map_of_matrix(pr_basis basis, int node_count, pr_node_map *map)
{
    *map = (pr_node_map){.basis = basis, .size = pr_basis_size(basis), .node_count = node_count};
    map->matrix = pr_allocate_zeroed((size_t)map->size, (size_t)node_count * sizeof *map->matrix);
    return map->matrix != NULL;
}

void pr_node_map_free(pr_node_map *map)
{
    free(map->nodes);
    free(map->blends.items);
    free(map->matrix);
}

static inline uint32_t row_of(const uint32_t *rows, int node)
{
    return rows ? rows[node] : (uint32_t)node;
}

static void apply_matrix(const pr_node_map *map, const uint32_t *rows, const double *values, size_t stride,
                         double *coefficients, int spacing)
{
    const double *weight = map->matrix;
    for (int i = 0; i < map->size; i++) {
        double sum = 0;
        for (int node = 0; node < map->node_count; node++, weight++)
            sum += *weight != 0 ? *weight * values[stride * row_of(rows, node)] : 0;
        coefficients[i * spacing] = sum;
    }
}

static inline uint32_t row_at(const pr_node_map *map, const uint32_t *rows, int point)
{
    return map->nodes[point] < 0 ? UINT32_MAX : row_of(rows, map->nodes[point]);
}

void pr_node_map_apply(const pr_node_map *map, const uint32_t *rows, const double *values, size_t stride, int width,
                       double *coefficients, int spacing)
{
    if (map->matrix) {
        for (int k = 0; k < width; k++)
            apply_matrix(map, rows, values + k, stride, coefficients + k, spacing);
        return;
    }
    bool lacks_any = false;
    for (int i = 0; i < map->size; i++) {
        const uint32_t row = row_at(map, rows, i);
        lacks_any |= row == UINT32_MAX;
        for (int k = 0; k < width; k++)
            coefficients[i * spacing + k] = row == UINT32_MAX ? 0 : values[stride * row + (size_t)k];
    }
    for (size_t i = 0; lacks_any && i < map->blends.count; i++) {
        const pr_blend_term term = map->blends.items[i];
        if (row_at(map, rows, term.point) == UINT32_MAX)
            for (int k = 0; k < width; k++)
                coefficients[term.point * spacing + k] += term.weight * coefficients[term.source * spacing + k];
    }
}
