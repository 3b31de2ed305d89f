/* A mesh that leaves its beams out warns of them. Lines that merely mark a cell's edge are no beams. */
#include "tests/formats/meshes.h"

/* `saying` is NULL if there must be no warning. */
static void assert_warns(const char *name, const char *text, const char *saying)
{
    pr_mesh *mesh = parse_mesh(name, text, NULL);
    assert_int_equal(mesh->dataset.warnings.count, saying != NULL);
    if (saying)
        assert_holds(mesh->dataset.warnings.items[0], saying);
    pr_mesh_free(mesh);
}

#define INP "*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n4,0,0,1\n*ELEMENT,TYPE=S3\n1,1,2,3\n"
#define MSH                                                                                                            \
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n$Elements\n"
#define VTK "# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1\n"
#define OBJ "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\n"

TEST(a_line_off_the_cells_is_warned_of)
{
    assert_warns("a.msh", MSH "2\n1 1 0 1 4\n2 2 0 1 2 3\n$EndElements\n", "1 line element is not drawn");
    assert_warns("a.vtk", VTK "LINES 1 5\n4 0 1 3 2\nPOLYGONS 1 4\n3 0 1 2\n", "2 line elements are not drawn");
    assert_warns("a.inp", INP "*ELEMENT,TYPE=T3D3\n2,1,2,4\n", "1 line element is not drawn");
    assert_warns("a.obj", OBJ "l 1 2 4\n", "1 line element is not drawn");
}

TEST(a_line_between_two_bodies_is_warned_of)
{
    assert_warns("a.obj", OBJ "v 1 0 1\nv 0 1 1\nf 4 5 6\nl 1 4\n", "1 line element is not drawn");
}

TEST(points_and_the_lines_of_a_boundary_are_not)
{
    assert_warns("a.msh", MSH "3\n1 1 0 2 1\n2 15 0 4\n3 2 0 1 2 3\n$EndElements\n", NULL);
    assert_warns("a.vtk", VTK "VERTICES 1 3\n2 3 0\nLINES 1 4\n3 0 1 2\nPOLYGONS 1 4\n3 0 1 2\n", NULL);
    assert_warns("a.inp", INP "*ELEMENT,TYPE=MASS\n2,4\n*ELEMENT,TYPE=T3D2\n3,1,2\n", NULL);
    assert_warns("a.inp", INP "*ELEMENT,TYPE=B31H\n2,1,2\n*ELEMENT,TYPE=B33H\n3,2,3,4\n", NULL);
}

TEST(a_beam_is_warned_of_even_along_an_edge)
{
    assert_warns("a.inp", INP "*ELEMENT,TYPE=B31\n2,1,4\n3,1,2\n", "2 line elements are not drawn");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_line_off_the_cells_is_warned_of),
        cmocka_unit_test(a_line_between_two_bodies_is_warned_of),
        cmocka_unit_test(points_and_the_lines_of_a_boundary_are_not),
        cmocka_unit_test(a_beam_is_warned_of_even_along_an_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
