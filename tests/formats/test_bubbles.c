/* Cells with nodes at the centres of their triangles, or at their own. */
#include "scene/dataset/bubbles.h"
#include "tests/formats/meshes.h"

static const struct {
    pr_shape shape;
    size_t node_count;
} kinds[] = {{PR_SHAPE_TRIANGLE, 4},     {PR_SHAPE_TRIANGLE, 7},     {PR_SHAPE_QUAD, 5},
             {PR_SHAPE_TETRAHEDRON, 5},  {PR_SHAPE_TETRAHEDRON, 8},  {PR_SHAPE_TETRAHEDRON, 11},
             {PR_SHAPE_TETRAHEDRON, 14}, {PR_SHAPE_TETRAHEDRON, 15}, {PR_SHAPE_HEXAHEDRON, 9},
             {PR_SHAPE_WEDGE, 16},       {PR_SHAPE_WEDGE, 20},       {PR_SHAPE_WEDGE, 21},
             {PR_SHAPE_PYRAMID, 18},     {PR_SHAPE_PYRAMID, 19}};

static pr_cell_type make_type(pr_shape shape, size_t node_count, pr_node_order order)
{
    pr_element element;
    pr_cell_type type;
    assert_true(pr_find_bubble_element(shape, node_count, order, &element));
    assert_true(pr_cell_type_init(&type, &element));
    return type;
}

static double shape_function(const pr_cell_type *type, int node, pr_vec3 xi)
{
    const pr_node_map *map = &type->shape_functions;
    pr_scalar_jet weights[64];
    return pr_weighted_sum(weights, pr_basis_weights(map->basis, xi, weights), map->matrix + node, map->node_count)
        .value;
}

static pr_vec3 in_space(pr_shape shape, pr_vec3 xi)
{
    return shape == PR_SHAPE_PYRAMID ? pr_vec(xi.x * (1 - xi.z), xi.y * (1 - xi.z), xi.z) : xi;
}

TEST(each_function_is_1_at_its_node_alone_and_together_they_hold_the_cells_polynomials)
{
    for (size_t k = 0; k < 2 * PR_COUNT_OF(kinds); k++) {
        const pr_shape shape = kinds[k / 2].shape;
        pr_cell_type type = make_type(shape, kinds[k / 2].node_count, k % 2 ? PR_ORDER_VTK : PR_ORDER_EXODUS);
        const pr_vec3 xi = {0.11, 0.23, pr_shape_dimension(shape) == 3 ? 0.37 : 0}, slope = {1, 2, 3};
        double sum = 0;
        for (int i = 0; i < type.element.node_count; i++) {
            for (int j = 0; j < type.element.node_count; j++)
                assert_near(shape_function(&type, i, type.node_positions[j]), i == j, 1e-13);
            sum += shape_function(&type, i, xi) *
                   pow(1 + pr_dot(slope, in_space(shape, type.node_positions[i])), type.element.degree);
        }
        assert_near(sum, pow(1 + pr_dot(slope, in_space(shape, xi)), type.element.degree), 1e-12);
        pr_cell_type_free(&type);
    }
}

/* So a field is continuous between cells of any shapes. */
TEST(on_a_triangle_only_its_own_bubble_has_a_say)
{
    for (size_t k = 0; k < PR_COUNT_OF(kinds); k++) {
        pr_cell_type type = make_type(kinds[k].shape, kinds[k].node_count, PR_ORDER_EXODUS);
        for (int i = 0; i < type.face_count; i++)
            for (int j = 0; j < type.face_count; j++)
                if (type.faces[j].bubble >= 0 && type.faces[j].basis.kind == PR_TRIANGLE)
                    assert_near(shape_function(&type, type.faces[j].bubble,
                                               pr_face_position(&type, i, false, (pr_uv){0.2, 0.3})),
                                i == j ? 27 * 0.2 * 0.3 * 0.5 : 0, 1e-13);
        pr_cell_type_free(&type);
    }
}

/* From the side sets of SEACAS, as libMesh has them too. */
TEST(exodus_has_its_own_order)
{
    const double third = 1.0 / 3;
    pr_cell_type tetrahedron = make_type(PR_SHAPE_TETRAHEDRON, 14, PR_ORDER_EXODUS);
    pr_cell_type wedge = make_type(PR_SHAPE_WEDGE, 21, PR_ORDER_EXODUS);
    assert_vec_near(tetrahedron.node_positions[11], pr_vec(third, third, third), 1e-15);
    assert_vec_near(tetrahedron.node_positions[13], pr_vec(third, 0, third), 1e-15);
    assert_vec_near(wedge.node_positions[15], pr_vec(third, third, 0.5), 1e-15);
    assert_vec_near(wedge.node_positions[20], pr_vec(0.5, 0, 0.5), 1e-15);
    assert_int_equal(wedge.faces[2].nodes[4], 20);
    pr_cell_type_free(&tetrahedron);
    pr_cell_type_free(&wedge);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_function_is_1_at_its_node_alone_and_together_they_hold_the_cells_polynomials),
        cmocka_unit_test(on_a_triangle_only_its_own_bubble_has_a_say),
        cmocka_unit_test(exodus_has_its_own_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
