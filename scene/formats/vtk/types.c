#include "scene/formats/vtk/types.h"

#include "lib/base/error.h"

#include <string.h>

/* A degree of 0 follows from the node count. A negative one marks a type that is only named. */
typedef struct {
    const char *name;
    pr_shape shape;
    int degree, node_count;
} vtk_type;

static const vtk_type types[] = {
    [0] = {"empty cell", PR_SHAPE_UNDRAWN, 0, 0},
    [1] = {"vertex", PR_SHAPE_UNDRAWN, 0, 0},
    [2] = {"poly-vertex", PR_SHAPE_UNDRAWN, 0, 0},
    [3] = {"line", PR_SHAPE_UNDRAWN, 0, 0},
    [4] = {"poly-line", PR_SHAPE_UNDRAWN, 0, 0},
    [5] = {"triangle", PR_SHAPE_TRIANGLE, 1, 3},
    [8] = {"pixel", PR_SHAPE_QUAD, 1, 4},
    [9] = {"quad", PR_SHAPE_QUAD, 1, 4},
    [10] = {"tetrahedron", PR_SHAPE_TETRAHEDRON, 1, 4},
    [11] = {"voxel", PR_SHAPE_HEXAHEDRON, 1, 8},
    [12] = {"hexahedron", PR_SHAPE_HEXAHEDRON, 1, 8},
    [13] = {"wedge", PR_SHAPE_WEDGE, 1, 6},
    [14] = {"pyramid", PR_SHAPE_PYRAMID, 1, 5},
    [15] = {"pentagonal prism", .degree = -1},
    [16] = {"hexagonal prism", .degree = -1},
    [21] = {"quadratic edge", PR_SHAPE_UNDRAWN, 0, 0},
    [22] = {"quadratic triangle", PR_SHAPE_TRIANGLE, 2, 6},
    [23] = {"quadratic quad", PR_SHAPE_QUAD, 2, 8},
    [24] = {"quadratic tetrahedron", PR_SHAPE_TETRAHEDRON, 2, 10},
    [25] = {"quadratic hexahedron", PR_SHAPE_HEXAHEDRON, 2, 20},
    [26] = {"quadratic wedge", PR_SHAPE_WEDGE, 2, 15},
    [27] = {"quadratic pyramid", PR_SHAPE_PYRAMID, 2, 13},
    [28] = {"biquadratic quad", PR_SHAPE_QUAD, 2, 9},
    [29] = {"triquadratic hexahedron", PR_SHAPE_HEXAHEDRON, 2, 27},
    [30] = {"quadratic-linear quad", PR_SHAPE_QUAD, 2, 6},
    [31] = {"quadratic-linear wedge", PR_SHAPE_WEDGE, 2, 12},
    [32] = {"biquadratic-quadratic wedge", PR_SHAPE_WEDGE, 2, 18},
    [33] = {"biquadratic-quadratic hexahedron", PR_SHAPE_HEXAHEDRON, 2, 24},
    [34] = {"biquadratic triangle", .degree = -1},
    [35] = {"cubic line", PR_SHAPE_UNDRAWN, 0, 0},
    [36] = {"quadratic polygon", .degree = -1},
    [37] = {"triquadratic pyramid", .degree = -1},
    [41] = {"convex point set", .degree = -1},
    [42] = {"polyhedron", .degree = -1},
    [68] = {"Lagrange curve", PR_SHAPE_UNDRAWN, 0, 0},
    [69] = {"Lagrange triangle", PR_SHAPE_TRIANGLE, 0, 0},
    [70] = {"Lagrange quad", PR_SHAPE_QUAD, 0, 0},
    [71] = {"Lagrange tetrahedron", PR_SHAPE_TETRAHEDRON, 0, 0},
    [72] = {"Lagrange hexahedron", PR_SHAPE_HEXAHEDRON, 0, 0},
    [73] = {"Lagrange wedge", PR_SHAPE_WEDGE, 0, 0},
    [74] = {"Lagrange pyramid", .degree = -1},
    [75] = {"Bezier curve", PR_SHAPE_UNDRAWN, 0, 0},
    [76] = {"Bezier triangle", PR_SHAPE_TRIANGLE, 0, 0},
    [77] = {"Bezier quad", PR_SHAPE_QUAD, 0, 0},
    [78] = {"Bezier tetrahedron", PR_SHAPE_TETRAHEDRON, 0, 0},
    [79] = {"Bezier hexahedron", PR_SHAPE_HEXAHEDRON, 0, 0},
    [80] = {"Bezier wedge", PR_SHAPE_WEDGE, 0, 0},
    [81] = {"Bezier pyramid", .degree = -1},
};

static size_t complete_node_count(pr_shape shape, size_t degree)
{
    const size_t side = degree + 1, triangle = side * (side + 1) / 2;
    const size_t counts[] = {[PR_SHAPE_TRIANGLE] = triangle,
                             [PR_SHAPE_QUAD] = side * side,
                             [PR_SHAPE_TETRAHEDRON] = triangle * (side + 2) / 3,
                             [PR_SHAPE_HEXAHEDRON] = side * side * side,
                             [PR_SHAPE_WEDGE] = triangle * side};
    return counts[shape];
}

static pr_status find_degree(size_t type, size_t node_count, const size_t degrees[3], pr_element *element,
                             pr_error *error)
{
    const pr_shape shape = element->shape;
    size_t u = 1;
    while (u < PR_MAX_CELL_DEGREE && complete_node_count(shape, u) < node_count)
        u++;
    bool valid = complete_node_count(shape, u) == node_count && node_count <= PR_MAX_CELL_NODES;
    size_t v = u;
    if (shape == PR_SHAPE_QUAD && degrees[0] > 0) {
        u = degrees[0];
        v = degrees[1];
        valid = u <= PR_MAX_CELL_DEGREE && v >= 1 && v <= PR_MAX_CELL_DEGREE && (u + 1) * (v + 1) == node_count;
    } else if ((shape == PR_SHAPE_HEXAHEDRON || shape == PR_SHAPE_WEDGE) &&
               (degrees[0] != degrees[1] || degrees[0] != degrees[2])) {
        return PR_FAIL(error, PR_UNSUPPORTED, "a %s (VTK type %zu) of unequal degrees %zu, %zu, %zu is not supported",
                       types[type].name, type, degrees[0], degrees[1], degrees[2]);
    }
    if (!valid)
        return PR_FAIL(error, PR_UNSUPPORTED, "a %s (VTK type %zu) with %zu nodes is not supported", types[type].name,
                       type, node_count);
    const bool grid = shape == PR_SHAPE_QUAD;
    *element = (pr_element){shape,
                            (int)u,
                            (int)node_count,
                            grid ? PR_ORDER_GRID : PR_ORDER_VTK,
                            type >= PR_VTK_BEZIER_TRIANGLE,
                            grid ? (int)v : 0};
    return PR_OK;
}

pr_status pr_vtk_element(size_t type, size_t node_count, const size_t degrees[3], pr_element *element, pr_error *error)
{
    if (type >= PR_COUNT_OF(types) || !types[type].name)
        return PR_FAIL(error, PR_UNSUPPORTED, "VTK cell type %zu is not supported", type);
    const vtk_type *entry = &types[type];
    if (entry->degree < 0)
        return PR_FAIL(error, PR_UNSUPPORTED, "VTK cell type %zu (%s) is not supported", type, entry->name);
    const bool partial = entry->shape == PR_SHAPE_QUAD && entry->node_count == 6;
    *element = (pr_element){
        entry->shape, entry->degree, entry->node_count, partial ? PR_ORDER_VTK_PARTIAL : PR_ORDER_VTK, false, 0};
    if (entry->shape == PR_SHAPE_UNDRAWN)
        return PR_OK;
    if (entry->degree == 0)
        return find_degree(type, node_count, degrees, element, error);
    const size_t wanted = (size_t)entry->node_count;
    if (node_count < wanted || (node_count > wanted && entry->degree > 1))
        return PR_FAIL(error, PR_BAD_INPUT, "a %s (VTK type %zu) has %zu nodes, not %zu", entry->name, type, wanted,
                       node_count);
    return PR_OK;
}

/* The place of node (i, j) in a Lagrange quad: corners, the edges v = 0, u = 1, v = 1 and u = 0, then the rows. */
static int quad_place(int i, int j, int degree_u, int degree_v)
{
    const int inner_u = degree_u - 1, inner_v = degree_v - 1;
    const bool end_u = i % degree_u == 0, end_v = j % degree_v == 0;
    if (end_u && end_v)
        return j ? 3 - (i > 0) : i > 0;
    if (end_v)
        return 4 + (j ? inner_u + inner_v : 0) + i - 1;
    if (end_u)
        return 4 + (i ? inner_u : 2 * inner_u + inner_v) + j - 1;
    return 4 + 2 * (inner_u + inner_v) + (j - 1) * inner_u + i - 1;
}

void pr_vtk_order_nodes(size_t type, const pr_element *element, uint32_t *nodes)
{
    if (type == PR_VTK_PIXEL || type == PR_VTK_VOXEL)
        for (int i = 2; i < element->node_count; i += 4)
            pr_swap_nodes(&nodes[i], &nodes[i + 1]);
    if (element->order != PR_ORDER_GRID)
        return;
    uint32_t given[PR_MAX_CELL_NODES];
    memcpy(given, nodes, (size_t)element->node_count * sizeof *nodes);
    for (int i = 0; i <= element->degree; i++)
        for (int j = 0; j <= element->degree_v; j++)
            *nodes++ = given[quad_place(i, j, element->degree, element->degree_v)];
}

void pr_vtk_settle_hexahedron(const pr_element *element, const pr_vec3 *positions, uint32_t *nodes)
{
    const int inner = element->degree - 1;
    uint32_t *edge_26 = &nodes[8 + 10 * inner], *edge_37 = edge_26 + inner;
    const pr_vec3 across =
        pr_sub(pr_add(positions[nodes[3]], positions[nodes[7]]), pr_add(positions[nodes[2]], positions[nodes[6]]));
    double agreement = 0;
    for (int i = 0; i < inner; i++)
        agreement += pr_dot(across, pr_sub(positions[edge_37[i]], positions[edge_26[i]]));
    for (int i = 0; i < inner && agreement < 0; i++)
        pr_swap_nodes(&edge_26[i], &edge_37[i]);
}
