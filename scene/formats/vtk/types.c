#include "scene/formats/vtk/types.h"

#include "lib/base/error.h"
#include "scene/dataset/bubbles.h"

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
    [34] = {"biquadratic triangle", PR_SHAPE_TRIANGLE, 2, 7},
    [35] = {"cubic line", PR_SHAPE_UNDRAWN, 0, 0},
    [36] = {"quadratic polygon", .degree = -1},
    [37] = {"triquadratic pyramid", PR_SHAPE_PYRAMID, 2, 19},
    [41] = {"convex point set", .degree = -1},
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

/* A simplex's degree follows from its node count, and so does any other cell's where the file gives none. */
static pr_status find_degree(size_t type, size_t node_count, const size_t degrees[3], pr_element *element,
                             pr_error *error)
{
    const pr_shape shape = element->shape;
    const bool given = degrees[0] > 0 && shape != PR_SHAPE_TRIANGLE && shape != PR_SHAPE_TETRAHEDRON;
    size_t found[3] = {1, 1, 1};
    while (found[0] < PR_MAX_CELL_DEGREE && (size_t)pr_basis_size(pr_uniform_basis(shape, (int)found[0])) < node_count)
        found[1] = found[2] = ++found[0];
    bool valid = node_count <= PR_MAX_CELL_NODES;
    for (int axis = 0; given && axis < pr_shape_dimension(shape); axis++) {
        found[axis] = degrees[axis];
        valid &= degrees[axis] >= 1 && degrees[axis] <= PR_MAX_CELL_DEGREE;
    }
    *element = (pr_element){shape,
                            (int)found[0],
                            (int)node_count,
                            PR_ORDER_VTK,
                            type >= PR_VTK_BEZIER_TRIANGLE,
                            (int)found[1],
                            pr_shape_dimension(shape) == 3 ? (int)found[2] : 0};
    if (valid && (shape != PR_SHAPE_WEDGE || found[0] == found[1]) &&
        (size_t)pr_basis_size(pr_element_basis(element)) == node_count)
        return PR_OK;
    return PR_FAIL(error, PR_UNSUPPORTED, "a %s (VTK type %zu) with %zu nodes%s is not supported", types[type].name,
                   type, node_count, given ? " and its HigherOrderDegrees" : "");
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
        entry->shape, entry->degree, entry->node_count, partial ? PR_ORDER_VTK_PARTIAL : PR_ORDER_VTK, false, 0, 0};
    if (entry->shape == PR_SHAPE_UNDRAWN)
        return PR_OK;
    const bool is_lagrange = entry->degree == 0 && type < PR_VTK_BEZIER_TRIANGLE;
    if (is_lagrange &&
        node_count == (entry->shape == PR_SHAPE_TRIANGLE ? 7
                       : entry->shape == PR_SHAPE_WEDGE  ? 21
                                                         : 15) &&
        pr_find_bubble_element(entry->shape, node_count, PR_ORDER_VTK, element))
        return PR_OK;
    if (entry->degree == 0)
        return find_degree(type, node_count, degrees, element, error);
    const size_t wanted = (size_t)entry->node_count;
    if (node_count < wanted || (node_count > wanted && entry->degree > 1))
        return PR_FAIL(error, PR_BAD_INPUT, "a %s (VTK type %zu) has %zu nodes, not %zu", entry->name, type, wanted,
                       node_count);
    return PR_OK;
}

void pr_vtk_settle_hexahedron(const pr_element *element, const pr_vec3 *positions, uint32_t *nodes)
{
    const int inner = element->degree_w - 1, level = 4 * (element->degree + element->degree_v - 2);
    uint32_t *edge_26 = &nodes[8 + level + 2 * inner], *edge_37 = edge_26 + inner;
    const pr_vec3 across =
        pr_sub(pr_add(positions[nodes[3]], positions[nodes[7]]), pr_add(positions[nodes[2]], positions[nodes[6]]));
    double agreement = 0;
    for (int i = 0; i < inner; i++)
        agreement += pr_dot(across, pr_sub(positions[edge_37[i]], positions[edge_26[i]]));
    for (int i = 0; i < inner && agreement < 0; i++)
        pr_swap_nodes(&edge_26[i], &edge_37[i]);
}
