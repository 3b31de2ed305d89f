#include "tests/formats/meshes.h"

#include <sys/stat.h>

static const char assembly[] = MODELS "abaqus/assembly.inp";

TEST(an_instance_is_moved_and_then_turned)
{
    pr_mesh *mesh = read_mesh(assembly, NULL);
    assert_int_equal(mesh->patch_count, 5);
    assert_vec_near(pr_patch_point(&mesh->patches[1], 1, 0), pr_vec(2, 0, 0), 0);
    assert_vec_near(pr_patch_point(&mesh->patches[3], 1, 0), pr_vec(11, 3, 0), 1e-15);
    pr_mesh_free(mesh);
}

TEST(nodes_may_be_cylindrical_in_a_local_system)
{
    pr_mesh *mesh = read_mesh(assembly, NULL);
    assert_vec_near(pr_patch_point(&mesh->patches[4], 1, 0), pr_vec(0, 2, 4), 1e-15);
    assert_vec_near(pr_patch_point(&mesh->patches[4], 0, 1), pr_vec(-2, 0, 4), 1e-15);
    pr_mesh_free(mesh);
}

TEST(sets_parts_and_instances_are_groups_with_the_smallest_first)
{
    pr_mesh *mesh = read_mesh(assembly, NULL);
    assert_int_equal(patches_in_group(mesh, "Flat-plate"), 4);
    assert_int_equal(patches_in_group(mesh, "Right"), 2);
    assert_int_equal(patches_in_group(mesh, "All"), 4);
    assert_int_equal(patches_in_group(mesh, "Nose"), 2);
    assert_int_equal(patches_in_group(mesh, "Right.Nose"), 1);
    assert_int_equal(patches_in_group(mesh, "Mixed"), 3);
    assert_string_equal(
        mesh->dataset.groups.names.items[mesh->dataset.groups.links.items[mesh->origins[2].groups].group], "Loaded");
    pr_mesh_free(mesh);
}

TEST(a_middle_node_may_be_left_out_and_nodes_may_come_last)
{
    pr_mesh *mesh =
        parse_mesh("a.inp", "*element, type=S6\n1,1,2,3,4,0,0\n*node\n1,0,0\n2,2,0\n3,0,2\n4,1,-.3D0\n", NULL);
    assert_near(mesh_area(mesh), 2 + 0.4, 1e-13);
    pr_mesh_free(mesh);
}

TEST(spare_nodes_of_a_first_order_element_are_warned_of)
{
    pr_mesh *mesh = read_changed(assembly, "7, 2, 5, 3", "7, 2, 5, 3, 4,");
    assert_near(mesh_area(mesh), 5, 1e-13);
    assert_holds(mesh->dataset.warnings.items[0], "1 cells have more nodes");
    pr_mesh_free(mesh);
}

TEST(spare_nodes_on_a_further_line_are_not_taken_for_an_element)
{
    assert_change_refused(assembly, "7, 2, 5, 3", "7, 2, 5, 3, 4,\n1, 2, 3, 4",
                          ":16: element 7 does not have the 3 nodes");
    pr_mesh *mesh = read_changed(assembly, "7, 2, 5, 3", "7, 2, 5, 3, 4,\n8, 1, 2, 3, 4,");
    assert_int_equal(mesh->patch_count, 7);
    pr_mesh_free(mesh);
}

TEST(gaskets_are_not_taken_for_other_cells_with_as_many_nodes)
{
    assert_change_refused(assembly, "STRI3", "GKPS6", "GKPS6 is not supported");
    pr_mesh *mesh = read_changed(assembly, "*Step", "*Element, type=GK3D4L\n9, 1, 2, 3, 4\n*Step");
    assert_int_equal(mesh->patch_count, 5);
    pr_mesh_free(mesh);
}

TEST(an_include_may_hold_data_lines_or_more_includes)
{
    assert_int_equal(mkdir("mesh", 0700), 0);
    write_text("deck.inp",
               "*NODE\n1,0,0,0\n*INCLUDE, INPUT=mesh\\Nodes.txt\n*ELEMENT,TYPE=S3,INPUT=\"mesh/a, b.txt\"\n");
    write_text("mesh/Nodes.txt", "*include,input=beside.txt\r\n*include,input=mesh/by_deck.txt");
    write_text("mesh/beside.txt", "2,3,0,0\n");
    write_text("mesh/by_deck.txt", "3,0,4,0\n");
    write_text("mesh/a, b.txt", "1,1,2,3\n");
    pr_mesh *mesh = read_mesh("deck.inp", NULL);
    assert_near(mesh_area(mesh), 6, 1e-13);
    assert_int_equal(mesh->dataset.files.count, 5);
    pr_mesh_free(mesh);

    write_text("mesh/a, b.txt", "\n1,1,2,4\n");
    assert_file_refused("deck.inp", "mesh/a, b.txt:2: element 1 uses node 4");
    write_text("mesh/beside.txt", "*include,input=absent.txt");
    assert_file_refused("deck.inp", "mesh/beside.txt:1: absent.txt: can't open");
}

TEST(a_deck_is_known_by_its_content)
{
    pr_mesh *mesh = parse_mesh("all.msh", "*Node, NSET=Nall\n1,0,0\n2,2,0\n3,0,2\n*ELEMENT, TYPE=S3\n1,1,2,3\n", NULL);
    assert_string_equal(mesh->dataset.format, "Abaqus");
    pr_mesh_free(mesh);
    assert_refused("ucd.inp", "3 1 0 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n1 0 tri 1 2 3\n", "no keyword such as *NODE");
}

TEST(faults_are_named_with_their_line)
{
    assert_change_refused(assembly, "STRI3", "U17", ":14: the element type U17 is not supported");
    assert_change_refused(assembly, "*Step", "*Ngen", "*Ngen is not supported");
    assert_change_refused(assembly, "7, 2, 5, 3", "7, 2, 6, 3", ":15: element 7 uses node 6");
    assert_change_refused(assembly, "7, 2, 5, 3", "7, 2, 5", "element 7 ends before it has the 3 nodes");
    assert_change_refused(assembly, "7, 2, 5, 3", "7, 2, 5\n8, 2, 5, 3", ":16: element 7 does not have the 3 nodes");
    assert_change_refused(assembly, "3, 1., 1.", "3, 1,5, 1,0, 0,0", ":7: node 3 has a decimal comma");
    assert_change_refused(assembly, "part=Lid", "part=Top", "no part is called 'Top'");
    assert_change_refused(assembly, "10., 1., 5., 90.", "10., 1., 0., 90.", "axis");
}

#define SQUARES "*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n5,2,0\n6,2,1\n"

static void assert_area(const char *text, double area)
{
    pr_mesh *mesh = parse_mesh("a.inp", text, NULL);
    assert_near(mesh_area(mesh), area, 1e-13);
    pr_mesh_free(mesh);
}

TEST(keywords_and_parameters_may_be_shortened)
{
    pr_mesh *mesh = parse_mesh("a.inp",
                               SQUARES "*ELEM, TY=S4, ELS=All\n1,1,2,3,4\n3,2,5,6,3\n*ELSE, EL=A, GEN\n2,4,1\n"
                                       "*EL PRINT, ELSET=A\nS\n*ELASTIC\n1.,0.3\n*NODE FILE\nU\n*PARAMETER\n",
                               NULL);
    assert_int_equal(patches_in_group(mesh, "All"), 2);
    assert_int_equal(patches_in_group(mesh, "A"), 1);
    pr_mesh_free(mesh);
    assert_refused("a.inp", SQUARES "*ELG\n", "*ELG is not supported");
}

TEST(letter_case_and_blanks_outside_quotes_mean_nothing_in_a_name)
{
    pr_mesh *mesh = parse_mesh("a.inp",
                               "*PART,NAME=P\n" SQUARES "*ELEMENT,TYPE=S4,ELSET=My Set\n1,1,2,3,4\n*END PART\n"
                               "*PART,NAME=Q\n" SQUARES "*ELEMENT,TYPE=S4,ELSET=MYSET\n1,2,5,6,3\n"
                               "*ELSET,ELSET=\"M yset\"\n1\n*END PART\n",
                               NULL);
    assert_int_equal(patches_in_group(mesh, "My Set"), 2);
    assert_int_equal(patches_in_group(mesh, "myset"), 2);
    assert_int_equal(patches_in_group(mesh, "M yset"), 1);
    pr_mesh_free(mesh);
}

TEST(blanks_within_a_number_mean_nothing_between_commas)
{
    assert_area("*NODE\n1, 0., 0.\n2, 0.3E 01, 0.\n1 3, 0., - 2.\n*ELEMENT,TYPE=S3\n1, 1, 2, 13\n", 3);
    assert_area("*NODE\n1, 0 0\n2, 3 0\n3 0 2\n*ELEMENT,TYPE=S3\n1, 1 2 3\n", 3);
}

TEST(a_normal_in_whole_numbers_is_no_decimal_comma)
{
    assert_area("*NODE\n1,0,0,0,0,0,1\n2,3.,0,0\n3,0,2,0,0,3,4\n*ELEMENT,TYPE=S3\n1,1,2,3\n", 3);
    assert_refused("a.inp", "*NODE\n1, 0,0, 0,0, 0,1\n", "decimal comma");
    assert_refused("a.inp", "*NODE\n1,0,0,0,0,0,0\n", "decimal comma");
}

TEST(an_element_number_has_one_meaning)
{
    assert_refused("a.inp", SQUARES "*ELEMENT,TYPE=S4\n1,1,2,3,4\n1,2,5,6,3\n",
                   "a.inp:10: element 1 is defined already, at a.inp:9");
    assert_area(SQUARES "*ELEMENT,TYPE=S4\n1,1,2,3,4\n1,1,2,3,4\n", 1);
}

TEST(f3d4_is_a_quad_or_a_tetrahedron_by_its_shape)
{
    assert_area(SQUARES "*ELEMENT,TYPE=F3D4\n1,1,2,3,4\n*ELEMENT,TYPE=F3D3\n2,2,5,6\n", 1.5);
    assert_area(SQUARES "7,0,0,1\n*ELEMENT,TYPE=F3D4\n1,1,2,4,7\n", 1.5 + sqrt(0.75));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_instance_is_moved_and_then_turned),
        cmocka_unit_test(nodes_may_be_cylindrical_in_a_local_system),
        cmocka_unit_test(sets_parts_and_instances_are_groups_with_the_smallest_first),
        cmocka_unit_test(a_middle_node_may_be_left_out_and_nodes_may_come_last),
        cmocka_unit_test(spare_nodes_of_a_first_order_element_are_warned_of),
        cmocka_unit_test(spare_nodes_on_a_further_line_are_not_taken_for_an_element),
        cmocka_unit_test(gaskets_are_not_taken_for_other_cells_with_as_many_nodes),
        cmocka_unit_test(an_include_may_hold_data_lines_or_more_includes),
        cmocka_unit_test(a_deck_is_known_by_its_content),
        cmocka_unit_test(faults_are_named_with_their_line),
        cmocka_unit_test(keywords_and_parameters_may_be_shortened),
        cmocka_unit_test(letter_case_and_blanks_outside_quotes_mean_nothing_in_a_name),
        cmocka_unit_test(blanks_within_a_number_mean_nothing_between_commas),
        cmocka_unit_test(a_normal_in_whole_numbers_is_no_decimal_comma),
        cmocka_unit_test(an_element_number_has_one_meaning),
        cmocka_unit_test(f3d4_is_a_quad_or_a_tetrahedron_by_its_shape),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, NULL);
}
