/* What all formats share: node orders, the boundary, winding, groups and folds. */
#include "tests/formats/meshes.h"
#include "tests/support/patches.h"

#include <stdio.h>

static const char bend[] = MODELS "gmsh/bend_41.msh";

static void assert_is_bend(const char *path)
{
    pr_mesh *mesh = read_mesh(path, NULL), *reference = read_mesh(bend, NULL);
    assert_int_equal(mesh->patch_count, 18);
    assert_int_equal(open_edges(mesh), 0);
    assert_int_equal(mesh->dataset.warnings.count, 0);
    assert_null(mesh->true_faces.stand_ins);
    for (size_t i = 0; i < mesh->patch_count; i++) {
        double nearest = INFINITY;
        for (size_t k = 0; k < reference->patch_count; k++)
            nearest = pr_min(nearest, pr_distance(pr_patch_point(&mesh->patches[i], 0.2, 0.3),
                                                  pr_patch_point(&reference->patches[k], 0.2, 0.3)));
        assert_near(nearest, 0, 1e-9); /* legacy VTK text has 11 digits */
    }
    pr_mesh_free(mesh);
    pr_mesh_free(reference);
}

TEST(one_mesh_gives_the_same_patches_in_every_format)
{
    for_each_file(MODELS "?*/bend*", assert_is_bend);
}

/* By Pappus, the bar is a quarter turn at radius 2.5 of a section of area 1.5. The curved parts are only near that. */
TEST(the_boundary_faces_outward)
{
    const pr_mesh_options options = {.hidden = (const char *[]){"tip"}, .hidden_count = 1};
    pr_mesh *mesh = read_mesh(bend, &options);
    assert_near(mesh_volume(mesh), 1.5 * 2.5 * PR_PI / 2, 0.006);
    pr_mesh_free(mesh);
}

static void assert_has_groups(const char *path)
{
    pr_mesh *mesh = read_mesh(path, NULL);
    assert_int_equal(patches_in_group(mesh, "dome"), 1);
    assert_int_equal(patches_in_group(mesh, "tip"), 4);
    assert_int_equal(patches_in_group(mesh, "roof"), 6);
    assert_int_equal(patches_in_group(mesh, "BAR"), 14);
    pr_mesh_free(mesh);

    mesh = read_mesh(path, &(pr_mesh_options){.hidden = (const char *[]){"roof"}, .hidden_count = 1});
    assert_int_equal(patches_in_group(mesh, "bar"), 10);
    assert_int_equal(open_edges(mesh), 0);
    pr_mesh_free(mesh);

    mesh = read_mesh(path, &(pr_mesh_options){.hidden = (const char *[]){"dome"}, .hidden_count = 1});
    assert_int_equal(open_edges(mesh), 3);
    pr_mesh_free(mesh);
}

TEST(hiding_cells_uncovers_the_faces_behind_them)
{
    for_each_file(MODELS "gmsh/bend*", assert_has_groups);
    assert_has_groups(MODELS "abaqus/bend.inp");
}

TEST(an_unknown_group_lists_the_known_ones)
{
    pr_mesh *mesh;
    pr_error error;
    const pr_mesh_options options = {.hidden = (const char *[]){"rooof"}, .hidden_count = 1};
    assert_int_equal(pr_mesh_read(bend, &options, &mesh, &error), PR_BAD_INPUT);
    assert_holds(error.message, "'roof'");
}

/* One cell as a format's manual numbers it: each word is a node, at the mean of the corners that it lists. */
typedef struct {
    const char *extension, *type, *corners, *nodes;
    double volume;
} cell_case;

#define TET "000 100 010 001"
#define HEX "000 100 110 010 001 101 111 011"
#define WEDGE "000 100 010 001 101 011"
#define PYRAMID "000 100 110 010 001"
#define GMSH_HEX20 "0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67"
#define VTK_HEX20 "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 26 37"
#define VTK_HEX_FACES " 0374 1265 0154 2376 0123 4567 06"
#define VTK_WEDGE15 "0 1 2 3 4 5 01 12 02 34 45 35 03 14 25"

static const cell_case cells[] = {
    {"msh", "4", TET, "0 1 2 3", 1.0 / 6},
    {"msh", "11", TET, "0 1 2 3 01 12 02 03 23 13", 1.0 / 6},
    {"msh", "5", HEX, "0 1 2 3 4 5 6 7", 1},
    {"msh", "17", HEX, GMSH_HEX20, 1},
    {"msh", "12", HEX, GMSH_HEX20 " 0123 0154 0374 1265 2376 4567 06", 1},
    {"msh", "6", WEDGE, "0 1 2 3 4 5", 0.5},
    {"msh", "13", WEDGE, "0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0143 0253 1254", 0.5},
    {"msh", "7", PYRAMID, "0 1 2 3 4", 1.0 / 3},
    {"msh", "19", PYRAMID, "0 1 2 3 4 01 03 04 12 14 23 24 34", 1.0 / 3},
    {"msh", "14", PYRAMID, "0 1 2 3 4 01 03 04 12 14 23 24 34 0123", 1.0 / 3},
    {"vtk", "11", HEX, "0 1 3 2 4 5 7 6", 1},
    {"vtk", "13", WEDGE, "0 2 1 3 5 4", 0.5},
    {"vtk", "27", PYRAMID, "0 1 2 3 4 01 12 23 03 04 14 24 34", 1.0 / 3},
    {"vtk", "29", HEX, VTK_HEX20 VTK_HEX_FACES, 1},
    {"vtk", "31", WEDGE, "0 1 2 3 4 5 01 12 02 34 45 35", 0.5},
    {"vtk", "32", WEDGE, VTK_WEDGE15 " 0143 1254 0253", 0.5},
    {"vtk", "33", HEX, VTK_HEX20 " 0374 1265 0154 2376", 1},
    {"vtk", "71", TET, "0 1 2 3 01 12 02 03 13 23", 1.0 / 6},
    {"vtk", "72", HEX, VTK_HEX20 VTK_HEX_FACES, 1},
    {"vtk", "72", HEX, "0 1 2 3 4 5 6 7 01 12 23 03 45 56 67 47 04 15 37 26" VTK_HEX_FACES, 1}, /* before VTK 9 */
    {"vtk", "73", WEDGE, VTK_WEDGE15 " 0143 1254 0253", 0.5},
    {"vtk", "78", TET, "0 1 2 3 01 12 02 03 13 23", 1.0 / 6},
    {"vtk", "79", HEX, VTK_HEX20 VTK_HEX_FACES, 1},
    {"inp", "C3D10HS", TET, "0 1 2 3 01 12 02 03 13 23", 1.0 / 6},
    {"inp", "c3d27r", HEX, VTK_HEX20 " 06 0123 4567 0154 1265 2376 0374", 1},
    {"inp", "C3D27", HEX, VTK_HEX20 " 06", 1},
    {"inp", "C3D15V", WEDGE, VTK_WEDGE15 " 0143 1254 0253", 0.5},
    {"inp", "DC3D8", HEX, "0 1 2 3 4 5 6 7", 1},
    {"inp", "SC6R", WEDGE, "0 1 2 3 4 5", 0.5},
};

static int list_nodes(const cell_case *cell, double mirror, pr_vec3 nodes[27])
{
    int count = 0;
    for (const char *word = cell->nodes; *word; count++) {
        const size_t length = strcspn(word, " ");
        nodes[count] = pr_vec(0, 0, 0);
        for (size_t i = 0; i < length; i++) {
            const char *corner = &cell->corners[4 * (word[i] - '0')];
            nodes[count] = pr_add_scaled(
                nodes[count], pr_vec(mirror * (corner[0] - '0'), corner[1] - '0', corner[2] - '0'), 1 / (double)length);
        }
        word += length + (word[length] == ' ');
    }
    return count;
}

static pr_mesh *read_cell(const cell_case *cell, const pr_vec3 *nodes, int count)
{
    pr_bytes text;
    FILE *file = open_memstream(&text.data, &text.size);
    const bool vtk = cell->extension[0] == 'v', gmsh = cell->extension[0] == 'm';
    if (vtk)
        fprintf(file, "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS %d double\n", count);
    else
        fprintf(file, gmsh ? "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n" : "** %d\n*NODE\n", count);
    for (int i = 0; i < count; i++) {
        if (!vtk)
            fprintf(file, "%d ", i + 1);
        fprintf(file, "%.17g %.17g %.17g\n", nodes[i].x, nodes[i].y, nodes[i].z);
    }
    if (vtk)
        fprintf(file, "CELL_TYPES 1\n%s\nCELLS 1 %d\n%d", cell->type, count + 1, count);
    else
        fprintf(file, gmsh ? "$EndNodes\n$Elements\n1\n42 %s 0" : "*ELEMENT,TYPE=%s\n42", cell->type);
    for (int i = 0; i < count; i++)
        fprintf(file, " %d", i + !vtk);
    fputs(gmsh ? "\n$EndElements\n" : "\n", file);
    fclose(file);
    char name[16];
    snprintf(name, sizeof name, "cell.%s", cell->extension);
    pr_mesh *mesh = parse_mesh(name, text.data, NULL);
    free(text.data);
    return mesh;
}

/* A straight cell's patches are bilinear only if every node is in its place. */
static void assert_straight(const pr_patch *patch)
{
    const pr_jet jet = plain_jet(patch, 0, 0);
    assert_vec_near(pr_patch_point(patch, 0.2, 0.3),
                    pr_add_scaled(pr_add_scaled(jet.position, jet.du, 0.2), jet.dv, 0.3), 1e-14);
}

TEST(every_cell_has_its_nodes_in_place_and_faces_outward_even_if_mirrored)
{
    for (size_t i = 0; i < 2 * PR_COUNT_OF(cells); i++) {
        pr_vec3 nodes[27];
        pr_mesh *mesh = read_cell(&cells[i / 2], nodes, list_nodes(&cells[i / 2], i % 2 ? -1 : 1, nodes));
        assert_near(mesh_volume(mesh), cells[i / 2].volume, 1e-13);
        assert_int_equal(open_edges(mesh), 0);
        assert_int_equal(mesh->dataset.warnings.count, 0);
        for (size_t k = 0; k < mesh->patch_count; k++)
            assert_straight(&mesh->patches[k]);
        pr_mesh_free(mesh);
    }
}

static size_t warnings_with_node_at(pr_vec3 position)
{
    pr_vec3 nodes[27];
    const int count = list_nodes(&cells[1], 1, nodes);
    nodes[4] = position;
    pr_mesh *mesh = read_cell(&cells[1], nodes, count);
    const size_t warnings = mesh->dataset.warnings.count;
    if (warnings > 0)
        assert_holds(mesh->dataset.warnings.items[0], "cell.msh: element 42 is folded");
    pr_mesh_free(mesh);
    return warnings;
}

TEST(a_fold_is_warned_of_but_a_quarter_point_is_not)
{
    assert_int_equal(warnings_with_node_at(pr_vec(0.25, 0, 0)), 0);
    assert_int_equal(warnings_with_node_at(pr_vec(0.5, -0.3, -0.3)), 0);
    assert_int_equal(warnings_with_node_at(pr_vec(0.1, 0, 0)), 1);
    assert_int_equal(warnings_with_node_at(pr_vec(0.5, 0.4, 0.4)), 1);
    pr_mesh *mesh = read_changed(MODELS "gmsh/fields.msh", "4 1 0 0.25", "4 1 1.5 0");
    assert_int_equal(mesh->dataset.warnings.count, 1);
    assert_holds(mesh->dataset.warnings.items[0], "element 1 is folded");
    pr_mesh_free(mesh);
}

TEST(a_straight_edge_follows_its_curved_neighbour)
{
    pr_mesh *mesh = read_changed(MODELS "gmsh/fields.msh", "5 1 1 0\n6", "5 1 1 0.3\n6");
    assert_int_equal(open_edges(mesh), 4);
    pr_mesh_free(mesh);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_mesh_gives_the_same_patches_in_every_format),
        cmocka_unit_test(the_boundary_faces_outward),
        cmocka_unit_test(hiding_cells_uncovers_the_faces_behind_them),
        cmocka_unit_test(an_unknown_group_lists_the_known_ones),
        cmocka_unit_test(every_cell_has_its_nodes_in_place_and_faces_outward_even_if_mirrored),
        cmocka_unit_test(a_fold_is_warned_of_but_a_quarter_point_is_not),
        cmocka_unit_test(a_straight_edge_follows_its_curved_neighbour),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
