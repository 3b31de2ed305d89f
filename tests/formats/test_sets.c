/* Named sets of nodes and of sides. */
#include "tests/formats/meshes.h"

#include <stdio.h>

#define CUBES                                                                                                          \
    "*NODE,NSET=Low\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n*NODE\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n"                  \
    "9,0,0,2\n10,1,0,2\n11,1,1,2\n12,0,1,2\n"                                                                          \
    "*ELEMENT,TYPE=C3D8,ELSET=All\n1,1,2,3,4,5,6,7,8\n2,5,6,7,8,9,10,11,12\n"

static const pr_named_set *find_set(const pr_mesh *mesh, const char *name, size_t nodes, size_t sides)
{
    const pr_named_set *set = pr_find_named_set(&mesh->dataset.sets, name);
    assert_non_null(set);
    assert_null(set->fault);
    assert_int_equal(set->nodes.count, nodes);
    assert_int_equal(set->sides.count, sides);
    return set;
}

static void assert_centre(const pr_mesh *mesh, const pr_named_set *set, pr_vec3 centre)
{
    pr_vec3 mean = {0};
    for (size_t i = 0; i < set->nodes.count; i++)
        mean = pr_add_scaled(mean, mesh->shape.nodes.items[set->nodes.items[i]], 1.0 / (double)set->nodes.count);
    assert_vec_near(mean, centre, 1e-14);
}

TEST(a_deck_has_sets_of_nodes)
{
    pr_mesh *mesh = parse_mesh(
        "a.inp",
        CUBES "*NSET,NSET=Top,GENERATE\n9,1000\n*Nset, nset=Ends\nlow, TOP, 9\n*SURFACE,NAME=S,TYPE=NODE\n7,0.5\n",
        NULL);
    assert_centre(mesh, find_set(mesh, "low", 4, 0), pr_vec(0.5, 0.5, 0));
    assert_centre(mesh, find_set(mesh, "Top", 4, 0), pr_vec(0.5, 0.5, 2));
    assert_centre(mesh, find_set(mesh, "Ends", 8, 0), pr_vec(0.5, 0.5, 1));
    assert_centre(mesh, find_set(mesh, "S", 1, 0), pr_vec(1, 1, 1));
    assert_int_equal(mesh->dataset.groups.names.count, 1);
    pr_mesh_free(mesh);
}

TEST(a_surface_has_the_faces_that_it_names_or_else_the_free_ones)
{
    pr_mesh *mesh = parse_mesh("a.inp",
                               CUBES "*SURFACE,NAME=1\n1,S1\n*SURFACE,NAME=2\n1,S2\n*SURFACE,NAME=3\n1,S3\n"
                                     "*SURFACE,NAME=4\n1,S4\n*SURFACE,NAME=5\n1,S5\n*SURFACE,NAME=6\n1,S6\n"
                                     "*SURFACE,NAME=Wall\nAll,S4\n*SURFACE,NAME=Free\nAll,\n",
                               NULL);
    const pr_vec3 centres[] = {{0.5, 0.5, 0}, {0.5, 0.5, 1}, {0.5, 0, 0.5},
                               {1, 0.5, 0.5}, {0.5, 1, 0.5}, {0, 0.5, 0.5}};
    for (int i = 0; i < 6; i++)
        assert_centre(mesh, find_set(mesh, (char[]){(char)('1' + i), '\0'}, 4, 1), centres[i]);
    assert_centre(mesh, find_set(mesh, "Wall", 6, 2), pr_vec(1, 0.5, 1));
    find_set(mesh, "Free", 12, 10);
    pr_mesh_free(mesh);
}

TEST(a_shell_has_two_faces_and_a_plane_element_only_edges)
{
    pr_mesh *mesh =
        parse_mesh("a.inp",
                   "*NODE\n1,0,0\n2,2,0\n3,0,2\n4,1,0\n5,1,1\n6,0,1\n*ELEMENT,TYPE=S6\n1,1,2,3,4,5,6\n"
                   "*ELEMENT,TYPE=CPS3\n2,1,2,3\n*SURFACE,NAME=Back\n1,SNEG\n*SURFACE,NAME=Rim\n1,E2\n1,S4\n"
                   "*SURFACE,NAME=Edge\n2,S3\n",
                   NULL);
    assert_int_equal(find_set(mesh, "Back", 6, 1)->sides.items->kind, PR_BACK_FACE);
    assert_centre(mesh, find_set(mesh, "Rim", 3, 1), pr_vec(1, 1, 0));
    assert_centre(mesh, find_set(mesh, "Edge", 2, 1), pr_vec(0, 1, 0));
    pr_mesh_free(mesh);
}

TEST(a_set_of_a_part_is_in_each_instance)
{
    pr_mesh *mesh = parse_mesh("a.inp",
                               "*PART,NAME=P\n" CUBES "*END PART\n*INSTANCE,NAME=A,PART=P\n*END INSTANCE\n"
                               "*INSTANCE,NAME=B,PART=P\n5,0,0\n*END INSTANCE\n*NSET,NSET=Tip,INSTANCE=B\n11\n"
                               "*ELSET,ELSET=_Lid,INTERNAL,INSTANCE=B\n2\n*SURFACE,NAME=Lid\n_Lid,S2\n",
                               NULL);
    find_set(mesh, "Low", 8, 0);
    assert_centre(mesh, find_set(mesh, "B.Low", 4, 0), pr_vec(5.5, 0.5, 0));
    assert_centre(mesh, find_set(mesh, "Tip", 1, 0), pr_vec(6, 1, 2));
    assert_centre(mesh, find_set(mesh, "Lid", 4, 1), pr_vec(5.5, 0.5, 2));
    pr_mesh_free(mesh);
}

TEST(a_fault_spoils_only_its_own_set)
{
    pr_mesh *mesh =
        parse_mesh("a.inp", CUBES "*NSET,NSET=A\n1,Lost\n*SURFACE,NAME=B\n1,SPOS\n*NSET,NSET=C,INPUT=lost.inp\n", NULL);
    assert_holds(pr_find_named_set(&mesh->dataset.sets, "A")->fault, "a.inp:19: the set 'Lost' is used before");
    assert_holds(pr_find_named_set(&mesh->dataset.sets, "B")->fault, "element 1 has no such side");
    assert_holds(pr_find_named_set(&mesh->dataset.sets, "C")->fault, "INPUT is missing");
    assert_int_equal(mesh->dataset.warnings.count, 0);
    find_set(mesh, "Low", 4, 0);
    pr_mesh_free(mesh);
}

/* Each side set of the file has one side, and the node set of its number has that side's nodes. */
TEST(exodus_counts_the_sides_of_each_shape_in_its_own_order)
{
    pr_mesh *mesh = read_mesh(RESULTS "exodus/sets.e", NULL);
    assert_int_equal(mesh->dataset.sets.items.count, 2 * 30);
    for (int i = 1; i <= 30; i++) {
        char name[32];
        snprintf(name, sizeof name, "nodeset %d", i);
        const pr_named_set *nodes = pr_find_named_set(&mesh->dataset.sets, name);
        snprintf(name, sizeof name, i == 1 ? "inlet" : "sideset %d", i);
        assert_memory_equal(find_set(mesh, name, nodes->nodes.count, 1)->nodes.items, nodes->nodes.items,
                            nodes->nodes.count * sizeof(uint32_t));
    }
    pr_mesh_free(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_deck_has_sets_of_nodes),
        cmocka_unit_test(a_surface_has_the_faces_that_it_names_or_else_the_free_ones),
        cmocka_unit_test(a_shell_has_two_faces_and_a_plane_element_only_edges),
        cmocka_unit_test(a_set_of_a_part_is_in_each_instance),
        cmocka_unit_test(a_fault_spoils_only_its_own_set),
        cmocka_unit_test(exodus_counts_the_sides_of_each_shape_in_its_own_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
