/* Both of VTK's formats. */
#include "tests/formats/meshes.h"

static const char legacy[] = MODELS "vtk/bend_42.vtk", polygons[] = MODELS "vtk/polygons.vtk";
static const char pieces[] = MODELS "vtu/pieces.vtu";

static void assert_has_fields(const char *path)
{
    pr_mesh *mesh = read_mesh(path, NULL);
    assert_int_equal(mesh->dataset.fields.count, 3);
    assert_int_equal(find_field(mesh, "CellEntityIds")->location, PR_FIELD_CELL);
    assert_int_equal(find_field(mesh, "plan")->component_names.count, 2);
    assert_string_equal(find_field(mesh, "plan")->component_names.items[1], "north");
    for (size_t i = 0; i < mesh->patch_count; i++) {
        const pr_vec3 p = pr_patch_point(&mesh->patches[i], 0.2, 0.3);
        /* The files have single precision, and six digits in text. */
        assert_near(field_value(mesh, "heat flux", 0, i, (pr_uv){0.2, 0.3}), 1 + p.x + 2 * p.y + 3 * p.z, 1e-4);
        assert_near(field_value(mesh, "plan", 1, i, (pr_uv){0.2, 0.3}), p.y, 1e-5);
    }
    pr_mesh_free(mesh);
}

TEST(every_layout_has_the_same_fields)
{
    for_each_file(MODELS "vt?/bend*", assert_has_fields);
}

TEST(polygons_and_strips_keep_their_shape_and_winding)
{
    pr_mesh *mesh = read_mesh(polygons, NULL);
    assert_near(mesh_area(mesh), 6, 1e-13);
    for (size_t i = 0; i < mesh->patch_count; i++)
        assert_vec_near(pr_patch_normal(&mesh->patches[i], 0.2, 0.2), pr_vec(0, 0, 1), 1e-15);
    assert_near(field_value(mesh, "material", 0, 0, (pr_uv){0, 0}), 1, 0); /* the line is cell 0 */
    assert_int_equal(patches_in_group(mesh, "material 3"), 2);
    pr_mesh_free(mesh);
}

TEST(bezier_nodes_are_control_points_and_lagrange_nodes_are_not)
{
    pr_mesh *mesh = read_mesh(pieces, NULL);
    assert_vec_near(pr_patch_point(&mesh->patches[0], 0.5, 0.25), pr_vec(1, 0.25, 1), 1e-15);
    assert_vec_near(pr_patch_point(&mesh->patches[1], 0.5, 0), pr_vec(6, 0, 2), 1e-15);
    assert_int_equal(mesh->dataset.fields.count, 1);
    assert_true(isnan(field_value(mesh, "rank", 0, 0, (pr_uv){0, 0})));
    assert_near(field_value(mesh, "rank", 0, 1, (pr_uv){0, 0}), 1, 0);
    pr_mesh_free(mesh);
}

TEST(ghost_cells_are_left_out)
{
    pr_mesh *mesh = read_changed(pieces, "\"rank\"", "\"vtkGhostType\"");
    assert_int_equal(mesh->patch_count, 1);
    pr_mesh_free(mesh);
}

TEST(spare_nodes_of_a_first_order_cell_are_warned_of)
{
    pr_mesh *mesh = read_changed(pieces, ">69<", ">5<");
    assert_vec_near(pr_patch_point(&mesh->patches[1], 0.5, 0), pr_vec(6, 0, 0), 0);
    assert_int_equal(mesh->dataset.warnings.count, 1);
    pr_mesh_free(mesh);
}

TEST(spare_values_are_warned_of_and_padding_is_ignored)
{
    pr_mesh *mesh = read_changed(pieces, "\"rank\">1", "\"rank\">1 2");
    assert_int_equal(mesh->dataset.warnings.count, 1);
    assert_holds(mesh->dataset.warnings.items[0], "'rank' holds 2 numbers");
    pr_mesh_free(mesh);
    pr_mesh_free(read_changed(pieces, "</VTKFile>\n", "</VTKFile>\n\x1a"));
}

TEST(the_content_overrules_the_extension)
{
    pr_bytes text = file_bytes(pieces);
    pr_mesh *mesh = parse_mesh("xml.vtk", text.data, NULL);
    assert_string_equal(mesh->dataset.format, "VTK XML");
    pr_mesh_free(mesh);
    free(text.data);
}

TEST(what_is_not_supported_is_named)
{
    assert_change_refused(pieces, ">69<", ">41<", "cell 1: VTK cell type 41 (convex point set) is not supported");
    assert_change_refused(pieces, ">69<", ">200<", "type 200");
    assert_change_refused(pieces, ">69<", ">71<", "Lagrange tetrahedron (VTK type 71) with 6 nodes");
    assert_change_refused(pieces, "2 2 2 2 2 2", "2 2 2 2 0 2", "cell 0: control point 4 has the weight 0");
    assert_change_refused(pieces, "\"UnstructuredGrid\"", "\"Table\"", "'Table' is not supported");
    assert_change_refused(MODELS "vtu/bend_zlib_base64.vtu", "vtkZLib", "vtkZstd", "'vtkZstdDataCompressor'");
    assert_change_refused(legacy, "UNSTRUCTURED_GRID", "TREE", "'TREE' is not supported");
}

TEST(faults_are_named_with_their_place)
{
    assert_change_refused(pieces, ">69<", ">24<", "has 10 nodes, not 6");
    assert_change_refused(pieces, "3 4 5<", "3 4 6<", "cell 0: the point index 6 is out of range");
    assert_change_refused(pieces, "3 4 5<", "3 4 -1<", "index -1");
    assert_change_refused(pieces, ">6<", ">7<", "outside the 6 numbers");
    assert_change_refused(pieces, "\"offsets\"", "\"starts\"", "'offsets' is missing");
    assert_change_refused(pieces, "Points=\"6\"", "Points=\"2000000000\"", "holds 18 numbers");
    assert_change_refused(pieces, "5 0 0 7", "5,5 0 0 7", ":15: '5,5' has a decimal comma");
    assert_change_refused(pieces, "</Cells>", "</Cell>", ":11: bad XML");
    assert_change_refused(polygons, "POINTS 8", "POINTS 8000000000", ":5: the file ends too soon");
    assert_change_refused(polygons, "4 2 1 6 3", "9 2 1 6 3", "cell 2");
    assert_change_refused(polygons, "POINT_DATA 8", "POINT_DATA 9", "data for 9 points");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_has_the_same_fields),
        cmocka_unit_test(polygons_and_strips_keep_their_shape_and_winding),
        cmocka_unit_test(bezier_nodes_are_control_points_and_lagrange_nodes_are_not),
        cmocka_unit_test(ghost_cells_are_left_out),
        cmocka_unit_test(spare_nodes_of_a_first_order_cell_are_warned_of),
        cmocka_unit_test(spare_values_are_warned_of_and_padding_is_ignored),
        cmocka_unit_test(the_content_overrules_the_extension),
        cmocka_unit_test(what_is_not_supported_is_named),
        cmocka_unit_test(faults_are_named_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
