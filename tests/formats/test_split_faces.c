/* Inner faces where a warped quad meets two triangles. */
#include "tests/formats/meshes.h"

#include <stdio.h>

/* A box of 1 x 1 x 2, whose middle layer of nodes is far from flat. Each cell has its count of nodes in front. */
static pr_mesh *parse_box(int cell_count, int number_count, const char *cells, const char *types)
{
    char text[1000];
    snprintf(text, sizeof text,
             "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 12 double\n"
             "0 0 0 1 0 0 1 1 0 0 1 0  0 0 1 1 0 1 1 1 1.4 0 1 1  0 0 2 1 0 2 1 1 2 0 1 2\n"
             "CELLS %d %d\n%s\nCELL_TYPES %d\n%s\n",
             cell_count, number_count, cells, cell_count, types);
    return parse_mesh("box.vtk", text, NULL);
}

static void assert_is_whole_box(pr_mesh *mesh)
{
    assert_near(mesh_area(mesh), 10, 1e-12);
    assert_near(mesh_volume(mesh), 2, 1e-12);
    assert_int_equal(open_edges(mesh), 0);
    assert_int_equal(mesh->dataset.warnings.count, 0);
    pr_mesh_free(mesh);
}

TEST(no_wall_stays_along_either_diagonal_or_with_either_winding)
{
    assert_is_whole_box(parse_box(3, 23, "8 0 1 2 3 4 5 6 7  6 4 6 5 8 10 9  6 4 7 6 8 11 10", "12 13 13"));
    assert_is_whole_box(parse_box(3, 23, "8 0 1 2 3 4 5 6 7  6 4 7 5 8 11 9  6 5 7 6 9 11 10", "12 13 13"));
    assert_is_whole_box(parse_box(3, 23, "8 4 5 6 7 0 1 2 3  6 4 5 6 8 9 10  6 4 7 6 8 11 10", "12 13 13"));
}

TEST(a_collapsed_quad_counts_as_a_triangle)
{
    assert_is_whole_box(parse_box(3, 27, "8 0 1 2 3 4 5 6 7  8 4 5 6 6 8 9 10 10  8 4 6 7 7 8 10 11 11", "12 12 12"));
}

TEST(a_quad_that_is_half_bare_stays)
{
    pr_mesh *mesh = parse_box(2, 16, "8 0 1 2 3 4 5 6 7  6 4 6 5 8 10 9", "12 13");
    assert_int_equal(mesh->patch_count, 6 + 5);
    pr_mesh_free(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_wall_stays_along_either_diagonal_or_with_either_winding),
        cmocka_unit_test(a_collapsed_quad_counts_as_a_triangle),
        cmocka_unit_test(a_quad_that_is_half_bare_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
