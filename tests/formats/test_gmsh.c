#include "tests/formats/meshes.h"

#include <stdio.h>

static const char fields[] = MODELS "gmsh/fields.msh";

TEST(node_data_is_quadratic_and_has_time_steps)
{
    pr_mesh *mesh = read_mesh(fields, &(pr_mesh_options){.reading = {.has_step = true, .step = 0}});
    assert_int_equal(find_field(mesh, "heat")->step_count, 2);
    assert_near(mesh->dataset.times.items[1], 1.5, 0);
    assert_near(field_value(mesh, "heat", 0, 0, (pr_uv){0.3, 0.2}), 0.6 * 0.6, 1e-15); /* it is x^2 */
    pr_mesh_free(mesh);
    mesh = read_mesh(fields, NULL);
    assert_true(isnan(field_value(mesh, "heat", 0, 0, (pr_uv){0.3, 0.2})));
    pr_mesh_free(mesh);
}

TEST(element_data_follows_the_element_numbers)
{
    pr_mesh *mesh = read_mesh(fields, NULL);
    assert_near(field_value(mesh, "flow", 2, 0, (pr_uv){0.3, 0.2}), 3, 1e-15);
    assert_near(field_value(mesh, "flow", 0, 1, (pr_uv){0.3, 0.2}), 4, 1e-15);
    assert_near(field_value(mesh, "stress", 0, 0, (pr_uv){0.25, 0.5}), 2.5, 1e-15);
    assert_near(field_value(mesh, "stress", 0, 1, (pr_uv){0.25, 0.5}), 7, 1e-15);
    pr_mesh_free(mesh);
}

TEST(tags_may_be_huge_and_shuffled)
{
    pr_mesh *mesh = parse_mesh("tags.msh",
                               "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Unknown\n$Nodes\n$EndUnknown\n"
                               "$Nodes\n1 3 5 9000000000000000000\n2 1 1 3\n9000000000000000000\n5\n4000000000\n"
                               "3 0 0 9 9\n0 0 0 9 9\n0 2 0 9 9\n$EndNodes\n"
                               "$Elements\n1 1 7000000000 7000000000\n2 1 2 1\n"
                               "7000000000 5 9000000000000000000 4000000000\n$EndElements\n",
                               NULL);
    assert_vec_near(pr_patch_point(&mesh->patches[0], 0.5, 0.25), pr_vec(1.5, 0.5, 0), 0);
    assert_int_equal(mesh->origins[0].element, 7000000000);
    pr_mesh_free(mesh);
}

TEST(a_group_without_a_name_has_its_number)
{
    pr_mesh *mesh = read_changed(fields, "2 2 2 1 1", "2 2 2 8 1");
    assert_int_equal(patches_in_group(mesh, "surface 8"), 1);
    pr_mesh_free(mesh);
}

TEST(faults_are_named_with_their_line)
{
    assert_change_refused(fields, "1 2 7 3", "1 2 8 3", ":21: element 2 uses node 8");
    assert_change_refused(fields, "2 2 2 1 1", "2 79 2 1 1", ":21: Gmsh element type 79 is not supported");
    assert_change_refused(fields, "0.25", "0,25", ":13: '0,25' has a decimal comma");
    assert_change_refused(fields, "0.25", "nan", ":13: a coordinate is NaN");
    assert_change_refused(fields, "$Nodes\n7", "$Nodes\n7000000000000", ":9: the file ends too soon");
    assert_change_refused(fields, "2.2 0 8", "3 0 8", ":2: MSH version 3");
    assert_refused("fluent.msh", "(0 \"Grid\")", "Fluent");
    assert_refused("lfs.msh", "version https://git-lfs.github.com/spec/v1", "Git LFS");
}

TEST(the_cells_of_a_ghost_entity_are_left_out)
{
    pr_mesh *mesh = read_mesh(MODELS "gmsh/ghosts.msh", NULL);
    assert_near(mesh_volume(mesh), 1, 1e-13);
    assert_near(mesh_area(mesh), 6, 1e-13);
    pr_mesh_free(mesh);
}

#define TRIANGLE                                                                                                       \
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n$Elements\n1\n1 2 0 1 2 "  \
    "3\n$EndElements\n"
#define VALUES(entries) "$NodeData\n1\n\"U\"\n1\n0\n3\n0\n1\n" entries "$EndNodeData\n"

TEST(a_second_view_of_one_name_is_a_second_field_but_parts_are_joined)
{
    pr_mesh *mesh =
        parse_mesh("a.msh", TRIANGLE VALUES("2\n1 1\n2 1\n") VALUES("1\n3 1\n") VALUES("3\n1 2\n2 2\n3 2\n"), NULL);
    assert_int_equal(mesh->dataset.fields.count, 2);
    assert_near(field_value(mesh, "U", 0, 0, (pr_uv){0.25, 0.25}), 1, 1e-15);
    assert_near(field_value(mesh, "U (2)", 0, 0, (pr_uv){0.25, 0.25}), 2, 1e-15);
    pr_mesh_free(mesh);
}

/* Three steps over 400 nodes, in which every value is the step's number. */
static pr_bytes long_steps(void)
{
    pr_bytes file;
    FILE *stream = open_memstream(&file.data, &file.size);
    fprintf(stream, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n400\n");
    for (int node = 1; node <= 400; node++)
        fprintf(stream, "%d %d %d 0\n", node, node, node * node);
    fprintf(stream, "$EndNodes\n$Elements\n1\n1 2 0 1 2 400\n$EndElements\n");
    for (int step = 0; step < 3; step++) {
        fprintf(stream, "$NodeData\n1\n\"T\"\n1\n%d\n3\n%d\n1\n400\n", step, step);
        for (int node = 1; node <= 400; node++)
            fprintf(stream, "%d %d.0\n", node, step);
        fprintf(stream, "$EndNodeData\n");
    }
    fclose(stream);
    return file;
}

static void assert_step(pr_mesh *mesh, double value, size_t warnings)
{
    assert_near(field_value(mesh, "T", 0, 0, (pr_uv){0.25, 0.25}), value, 1e-15);
    assert_int_equal(mesh->dataset.warnings.count, warnings);
    pr_mesh_free(mesh);
}

TEST(only_the_wanted_step_is_read_and_an_unfinished_one_is_left_out)
{
    pr_bytes file = long_steps();
    assert_step(read_mesh(scratch_file("a.msh", file.data, file.size), NULL), 2, 0);
    assert_step(read_mesh(scratch_file("a.msh", file.data, file.size - 100), NULL), 1, 1);
    replace(&file, "\n400 2.0", "\n400 two");
    const char *path = scratch_file("a.msh", file.data, file.size);
    assert_step(read_mesh(path, &(pr_mesh_options){.reading = {.has_step = true, .step = 1}}), 1, 0);
    assert_file_refused(path, "a.msh:1639: expected a number");
    free(file.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(node_data_is_quadratic_and_has_time_steps),
        cmocka_unit_test(element_data_follows_the_element_numbers),
        cmocka_unit_test(tags_may_be_huge_and_shuffled),
        cmocka_unit_test(a_group_without_a_name_has_its_number),
        cmocka_unit_test(faults_are_named_with_their_line),
        cmocka_unit_test(the_cells_of_a_ghost_entity_are_left_out),
        cmocka_unit_test(a_second_view_of_one_name_is_a_second_field_but_parts_are_joined),
        cmocka_unit_test(only_the_wanted_step_is_read_and_an_unfinished_one_is_left_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
