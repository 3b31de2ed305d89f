#include "scene/skin/face.h"

#include <string.h>

size_t pr_corner_slot(pr_basis basis, int edge)
{
    const size_t along_u = (size_t)basis.degree_u * (basis.degree_v + 1u), along_v = basis.degree_v;
    const size_t triangle[3] = {0, along_u, along_v}, quad[4] = {0, along_u, along_u + along_v, along_v};
    return basis.kind == PR_TRIANGLE ? triangle[edge % 3] : quad[edge % 4];
}

unsigned pr_face_filled(pr_face face)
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
static double edge_control(pr_basis basis, unsigned filled, const double values[9], int start, int end)
{
    const int middle = (start + end) / 2;
    const double chord = 0.5 * (values[start] + values[end]);
    if (!(filled >> middle & 1))
        return chord;
    return basis.bezier ? values[middle] : 2 * values[middle] - chord;
}

void pr_face_controls(pr_basis basis, unsigned filled, const double values[9], double controls[9])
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

/* Both bases are products of one factor for each barycentric coordinate t, of degree i:
 *
 *     Lagrange (Silvester): prod (n t - k) / (k + 1)      Bernstein: prod t / (k + 1), over 0 <= k < i
 *
 * A Bernstein product has the further factor n!. */
static void basis_factors(int degree, bool bezier, double t, double factors[PR_MAX_CELL_DEGREE + 1])
{
    factors[0] = 1;
    for (int k = 0; k < degree; k++)
        factors[k + 1] = factors[k] * (bezier ? t : degree * t - k) / (k + 1);
}

static double basis_scale(int degree, bool bezier)
{
    double factorial = 1;
    for (int k = 2; bezier && k <= degree; k++)
        factorial *= k;
    return factorial;
}

static void line_weights(int degree, bool bezier, double t, double weights[PR_MAX_CELL_DEGREE + 1])
{
    double rising[PR_MAX_CELL_DEGREE + 1], falling[PR_MAX_CELL_DEGREE + 1];
    basis_factors(degree, bezier, t, rising);
    basis_factors(degree, bezier, 1 - t, falling);
    const double scale = basis_scale(degree, bezier);
    for (int i = 0; i <= degree; i++)
        weights[i] = scale * rising[i] * falling[degree - i];
}

static void quad_weights(pr_basis basis, pr_uv at, double *weights)
{
    double along_u[PR_MAX_CELL_DEGREE + 1], along_v[PR_MAX_CELL_DEGREE + 1];
    line_weights(basis.degree_u, basis.bezier, at.u, along_u);
    line_weights(basis.degree_v, basis.bezier, at.v, along_v);
    for (int i = 0; i <= basis.degree_u; i++)
        for (int j = 0; j <= basis.degree_v; j++)
            *weights++ = along_u[i] * along_v[j];
}

static void triangle_weights(pr_basis basis, pr_uv at, double *weights)
{
    const int degree = basis.degree_u;
    const double rest = 1 - at.u - at.v;
    double u[PR_MAX_CELL_DEGREE + 1], v[PR_MAX_CELL_DEGREE + 1], w[PR_MAX_CELL_DEGREE + 1];
    basis_factors(degree, basis.bezier, at.u, u);
    basis_factors(degree, basis.bezier, at.v, v);
    /* On the long edge, nodes off that edge must have no weight at all. */
    basis_factors(degree, basis.bezier, fabs(rest) < 1e-14 ? 0 : rest, w);
    const double scale = basis_scale(degree, basis.bezier);
    for (int i = 0; i <= degree; i++)
        for (int j = 0; j <= degree; j++)
            *weights++ = i + j <= degree ? scale * u[i] * v[j] * w[degree - i - j] : 0;
}

/* Passes the weight of a quad's empty inner slot to its border, as the Coons patch blends it. */
static void blend_inner_slot(pr_basis basis, int i, int j, double *weights)
{
    const int row = basis.degree_v + 1, far_u = basis.degree_u * row, far_v = basis.degree_v;
    const double weight = weights[i * row + j], u = (double)i / basis.degree_u, v = (double)j / basis.degree_v;
    weights[i * row + j] = 0;
    weights[j] += weight * (1 - u);
    weights[far_u + j] += weight * u;
    weights[i * row] += weight * (1 - v);
    weights[i * row + far_v] += weight * v;
    weights[0] -= weight * (1 - u) * (1 - v);
    weights[far_u] -= weight * u * (1 - v);
    weights[far_v] -= weight * (1 - u) * v;
    weights[far_u + far_v] -= weight * u * v;
}

/* The centre of a 9-node cubic triangle, such that quadratics are reproduced: edge nodes / 4 - corners / 6. */
static void blend_triangle_centre(double *weights)
{
    const double edge = 1.0 / 4, corner = -1.0 / 6, weight = weights[5];
    const double shares[13] = {corner, edge, edge, corner, edge, -1, edge, 0, edge, edge, 0, 0, corner};
    for (int i = 0; i < 13; i++)
        weights[i] += weight * shares[i];
}

static void blend_empty_slots(pr_face face, double *weights)
{
    const pr_basis basis = face.basis;
    if (basis.kind == PR_TRIANGLE && basis.degree_u == 3 && face.slots[5] == PR_NO_INDEX)
        blend_triangle_centre(weights);
    for (int i = 1; basis.kind == PR_QUAD && i < basis.degree_u; i++)
        for (int j = 1; j < basis.degree_v; j++)
            if (face.slots[i * (basis.degree_v + 1) + j] == PR_NO_INDEX)
                blend_inner_slot(basis, i, j, weights);
    for (int edge = 0; pr_basis_is_quadratic(basis) && edge < pr_edge_count(basis.kind); edge++) {
        const size_t middle = pr_middle_slot(basis, edge);
        if (face.slots[middle] == PR_NO_INDEX) {
            weights[pr_corner_slot(basis, edge)] += 0.5 * weights[middle];
            weights[pr_corner_slot(basis, edge + 1)] += 0.5 * weights[middle];
            weights[middle] = 0;
        }
    }
}

void pr_face_weights(pr_face face, pr_uv at, double weights[PR_MAX_SLOTS])
{
    memset(weights, 0, pr_slot_count(face.basis) * sizeof *weights);
    if (face.basis.kind == PR_TRIANGLE)
        triangle_weights(face.basis, at, weights);
    else
        quad_weights(face.basis, at, weights);
    blend_empty_slots(face, weights);
}

/* Sums offsets from a node that has weight, so that an edge collapsed to a point gives exactly that point. */
pr_vec3 pr_face_point(pr_face face, const pr_vec3 *nodes, pr_uv at)
{
    double weights[PR_MAX_SLOTS];
    pr_face_weights(face, at, weights);
    const pr_vec3 *origin = NULL;
    pr_vec3 offset = {0, 0, 0};
    for (size_t i = 0; i < pr_slot_count(face.basis); i++) {
        if (weights[i] == 0 || face.slots[i] == PR_NO_INDEX)
            continue;
        origin = origin ? origin : &nodes[face.slots[i]];
        offset = pr_add_scaled(offset, pr_sub(nodes[face.slots[i]], *origin), weights[i]);
    }
    return origin ? pr_add(*origin, offset) : offset;
}

pr_patch pr_face_patch(pr_face face, const pr_vec3 *nodes)
{
    const unsigned filled = pr_face_filled(face);
    double values[3][9], controls[3][9];
    for (int i = 0; i < 9; i++) {
        const pr_vec3 node = filled >> i & 1 ? nodes[face.slots[i]] : pr_vec(0, 0, 0);
        values[0][i] = node.x;
        values[1][i] = node.y;
        values[2][i] = node.z;
    }
    for (int axis = 0; axis < 3; axis++)
        pr_face_controls(face.basis, filled, values[axis], controls[axis]);
    pr_patch patch = {.kind = face.basis.kind};
    for (int i = 0; i < 9; i++)
        patch.points[i] = pr_vec(controls[0][i], controls[1][i], controls[2][i]);
    return patch;
}

pr_patch pr_face_fit(pr_face face, const pr_vec3 *nodes, const pr_region *region)
{
    static const uint32_t in_order[9] = {0, 1, 2, 3, 4, 5, 6, 7, 8};
    pr_vec3 samples[9] = {{0}};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (face.basis.kind == PR_TRIANGLE ? 3 - i : 3); j++)
            samples[3 * i + j] = pr_face_point(face, nodes, pr_region_map(region, 0.5 * i, 0.5 * j));
    return pr_face_patch((pr_face){{face.basis.kind, 2, 2, false}, in_order}, samples);
}
