#include "scene/dataset/face.h"

#include <string.h>

size_t pr_corner_slot(pr_face_basis basis, int edge)
{
    const size_t along_u = (size_t)basis.degree_u * (basis.degree_v + 1u), along_v = basis.degree_v;
    const size_t triangle[3] = {0, along_u, along_v}, quad[4] = {0, along_u, along_u + along_v, along_v};
    return basis.kind == PR_TRIANGLE ? triangle[edge % 3] : quad[edge % 4];
}

static unsigned filled_slots(pr_face_nodes face)
{
    unsigned filled = 0;
    for (unsigned i = 0; i < 9; i++)
        filled |= (unsigned)(face.slots[i] != PR_NO_INDEX) << i;
    return filled;
}

/* The control value of the edge between two slots, with ends a, c and middle node m:
 *
 *     B(1/2) = (a + 2b + c) / 4 = m   =>   b = 2m - (a + c) / 2
 *
 * The ends are summed first, so that two faces that walk an edge in opposite directions get the same bits. */
static double edge_control(pr_face_basis basis, unsigned filled, const double values[9], int start, int end)
{
    const int middle = (start + end) / 2;
    const double chord = 0.5 * (values[start] + values[end]);
    if (!(filled >> middle & 1))
        return chord;
    return basis.bezier ? values[middle] : 2 * values[middle] - chord;
}

void pr_face_controls(pr_face_basis basis, unsigned filled, const double values[9], double controls[9])
{
    if (basis.kind == PR_TRIANGLE) {
        const double triangle[9] = {values[6],
                                    values[2],
                                    values[0],
                                    edge_control(basis, filled, values, 6, 2),
                                    edge_control(basis, filled, values, 0, 6),
                                    edge_control(basis, filled, values, 0, 2)};
        memcpy(controls, triangle, sizeof triangle);
        return;
    }
    memcpy(controls, values, 9 * sizeof *values);
    controls[1] = edge_control(basis, filled, values, 0, 2);
    controls[3] = edge_control(basis, filled, values, 0, 6);
    controls[5] = edge_control(basis, filled, values, 2, 8);
    controls[7] = edge_control(basis, filled, values, 6, 8);
    /* With E and C the sums of the edge and corner controls, B(1/2, 1/2) = (C + 2E + 4b) / 16. Without a centre node,
     * b = E/2 - C/4 gives the Coons patch of the edges, which is the 8-node element. */
    const double edges = (controls[1] + controls[7]) + (controls[3] + controls[5]);
    const double corners = (values[0] + values[8]) + (values[2] + values[6]);
    if (!(filled >> 4 & 1))
        controls[4] = 0.5 * edges - 0.25 * corners;
    else if (!basis.bezier)
        controls[4] = (4 * values[4] - 0.5 * edges) - 0.25 * corners;
}

/* Empty slots are filled in homogeneous coordinates, which raises the degree and keeps the surface. */
static pr_bezier rational_patch(pr_face_nodes face, const pr_vec3 *nodes)
{
    static const int slot_of[2][9] = {{6, 2, 0, 4, 3, 1}, {0, 1, 2, 3, 4, 5, 6, 7, 8}};
    const unsigned filled = filled_slots(face);
    double values[4][9], controls[4][9];
    for (int i = 0; i < 9; i++) {
        const pr_vec3 node = filled >> i & 1 ? nodes[face.slots[i]] : pr_vec(0, 0, 0);
        for (int axis = 0; axis < 4; axis++)
            values[axis][i] = face.weights[i] * (axis < 3 ? pr_component(node, axis) : 1);
    }
    for (int axis = 0; axis < 4; axis++)
        pr_face_controls(face.basis, filled, values[axis], controls[axis]);
    pr_bezier patch = {.kind = face.basis.kind};
    for (int i = 0; i < pr_point_count(&patch); i++) {
        const uint32_t node = face.slots[slot_of[patch.kind == PR_QUAD][i]];
        const double weight = controls[3][i];
        patch.points[i] = node != PR_NO_INDEX
                              ? nodes[node]
                              : pr_vec(controls[0][i] / weight, controls[1][i] / weight, controls[2][i] / weight);
    }
    pr_set_weights(&patch, controls[3]);
    return patch;
}

pr_bezier pr_face_patch(pr_face_nodes face, const pr_vec3 *nodes)
{
    if (pr_face_is_rational(face))
        return rational_patch(face, nodes);
    const unsigned filled = filled_slots(face);
    double values[3][9], controls[3][9];
    for (int i = 0; i < 9; i++) {
        const pr_vec3 node = filled >> i & 1 ? nodes[face.slots[i]] : pr_vec(0, 0, 0);
        values[0][i] = node.x;
        values[1][i] = node.y;
        values[2][i] = node.z;
    }
    for (int axis = 0; axis < 3; axis++)
        pr_face_controls(face.basis, filled, values[axis], controls[axis]);
    pr_bezier patch;
    patch.kind = face.basis.kind, patch.rational = false;
    for (int i = 0; i < 9; i++)
        patch.points[i] = pr_vec(controls[0][i], controls[1][i], controls[2][i]);
    return patch;
}
