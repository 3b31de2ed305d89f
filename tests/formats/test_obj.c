#include "tests/formats/meshes.h"

static const char can[] = MODELS "obj/can.obj";

/* Its flat faces would hold 5.66 and come within 0.924 of the axis. */
static void assert_is_round_can(const pr_mesh *mesh)
{
    assert_int_equal(mesh->patch_count, 28);
    assert_int_equal(open_edges(mesh), 0);
    assert_near(mesh_volume(mesh), 2 * PR_PI, 0.08);
    for (size_t i = 0; i < mesh->patch_count; i++) {
        const pr_vec3 p = pr_patch_point(&mesh->patches[i], 0.3, 0.3);
        if (i < 16)
            assert_near(hypot(p.x, p.y), 1, 0.01);
        else
            assert_near(p.z, i < 22 ? 0 : 2, 1e-15);
    }
}

TEST(normals_bend_faces_and_creases_stay_closed)
{
    pr_mesh *mesh = read_mesh(can, NULL);
    assert_is_round_can(mesh);
    pr_mesh_free(mesh);
}

TEST(faces_without_normals_are_flat_unless_smoothed)
{
    pr_bytes text = file_bytes(can);
    replace(&text, "vn ", "# ");
    for (int degrees = 0; degrees <= 60; degrees += 30) { /* the side turns by 45 */
        pr_mesh *mesh = parse_mesh("can.obj", text.data, &(pr_mesh_options){.reading.smooth_degrees = degrees});
        if (degrees > 45)
            assert_is_round_can(mesh);
        else
            assert_near(mesh_volume(mesh), 4 * sqrt(2), 1e-8);
        pr_mesh_free(mesh);
    }
    free(text.data);
}

TEST(the_normals_are_kept_for_shading)
{
    pr_mesh *mesh = read_mesh(can, NULL);
    assert_vec_near(pr_mesh_normal(mesh, 0, 1, 0), pr_vec(sqrt(0.5), sqrt(0.5), 0), 1e-9);
    assert_vec_near(pr_mesh_normal(mesh, 27, 0.2, 0.2), pr_vec(0, 0, 1), 1e-15);
    pr_mesh_free(mesh);
}

TEST(smoothing_replaces_the_normals_of_flat_faces)
{
    static const char roof[] =
        "v 0 0 1\nv 0 1 1\nv 3 0 0\nv -3 0 0\nvn 1 0 3\nvn -1 0 3\nf 1//1 3//1 2//1\nf 1//2 2//2 4//2";
    pr_mesh *mesh = parse_mesh("roof.obj", roof, &(pr_mesh_options){.reading.smooth_degrees = 45});
    assert_vec_near(pr_mesh_normal(mesh, 0, 0, 0), pr_vec(0, 0, 1), 1e-15);
    assert_true(pr_patch_point(&mesh->patches[0], 0.5, 0).z > 0.55);
    pr_mesh_free(mesh);
}

TEST(one_normal_for_a_face_leaves_it_flat)
{
    pr_mesh *mesh = parse_mesh("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0.01 0 1\nf 1//1 2//1 3//1\n", NULL);
    assert_near(pr_patch_point(&mesh->patches[0], 0.3, 0.3).z, 0, 0);
    assert_null(mesh->normals);
    pr_mesh_free(mesh);
}

TEST(repeated_positions_with_other_normals_open_no_crack)
{
    pr_mesh *mesh = parse_mesh("a.obj",
                               "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 0 1 0\nv 1 1 0\n"
                               "vn 0 0 1\nvn .3 0 1\nvn 0 .3 1\nvn .4 -.6 1\nvn 0 .35 1\n"
                               "f 1//1 2//2 3//3\nf 4//4 6//1 5//5\n",
                               NULL);
    assert_int_equal(open_edges(mesh), 4);
    assert_true(pr_patch_point(&mesh->patches[0], 0.5, 0.5).z > 0.01);
    pr_mesh_free(mesh);
}

TEST(texture_coordinates_groups_and_polygon_edges_are_kept)
{
    pr_mesh *mesh = read_mesh(can, NULL);
    assert_near(pr_mesh_texture(mesh, 0, 0.25, 0.5).u, 0.625, 1e-15);
    assert_near(pr_mesh_texture(mesh, 0, 0.25, 0.5).v, 1, 1e-15);
    assert_int_equal(mesh->origins[0].edges, 3);
    assert_int_equal(patches_in_group(mesh, "tin plate"), 28);
    assert_int_equal(patches_in_group(mesh, "ends"), 12);
    assert_int_equal(patches_in_group(mesh, "lid"), 6);
    pr_mesh_free(mesh);
}

TEST(a_concave_polygon_keeps_its_shape)
{
    pr_mesh *mesh = parse_mesh("u.obj",
                               "v 0 0 0\nv 3 0 0\nv 3 3 0\nv 2 3 0\nv 2 1 0\nv 1 1 0\nv 1 3 0\nv 0 3 0\nv 0 2 0\n"
                               "f 1 2 3 4 5 6 7 8 9\n",
                               NULL);
    assert_near(mesh_area(mesh), 7, 1e-13);
    pr_mesh_free(mesh);
}

TEST(nan_as_windows_writes_it_is_no_comment)
{
    pr_mesh *mesh = parse_mesh(
        "a.obj", "v 0 0 0#a\nv 2 0 0\nv 0 0 1.# b\nvn -1.#IND00 1.#QNAN0e+000 1.#INF # c\nf 1//1 2//1 3//1\n", NULL);
    assert_near(mesh_area(mesh), 1, 1e-13);
    pr_mesh_free(mesh);
    assert_refused("a.obj", "v 0 0 1.#QNAN0\n", ":1: expected a finite number, but found '1.#QNAN0'");
}

TEST(faults_are_named_with_their_line)
{
    assert_refused("a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", ":3: the index 3 is out of range");
    assert_refused("a.obj", "v 0 0 0\nf 1 0 -1\n", "index 0");
    assert_refused("a.obj", "v 0 0 0\nf 1 1 -2\n", "index -2");
    assert_refused("a.obj", "v 0 0 0\nf 1 1\n", ":2: a face has 2 corners");
    assert_refused("a.obj", "v 0 0,5 0\n", ":1: '0,5' has a decimal comma");
    assert_refused("a.obj", "cstype bezier\nsurf 0 1 0 1 1 2 3 4\n", ":2: a free-form surface needs");
    assert_refused("a.obj", "bzp 1 2 3 4\n", ":1: the superseded free-form statement 'bzp'");
    assert_refused("a.obj", "v 0 0 0\nl 1 1\n", "nothing to draw");
    assert_change_refused(can, "8//9", "8//11", "10 normals");
}

TEST(a_face_may_come_before_its_vertices_and_normals)
{
    pr_mesh *early = parse_mesh("a.obj", "v 0 0 0\nf -1//1 2//2 3//2\nv 1 0 0\nv 0 1 0\nvn -1 -1 2\nvn 0 0 1\n", NULL);
    pr_mesh *late = parse_mesh("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn -1 -1 2\nvn 0 0 1\nf 1//1 2//2 3//2\n", NULL);
    assert_same_mesh(early, late, 0);
    assert_true(mesh_area(early) > 0.501);
    pr_mesh_free(early);
    pr_mesh_free(late);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(normals_bend_faces_and_creases_stay_closed),
        cmocka_unit_test(faces_without_normals_are_flat_unless_smoothed),
        cmocka_unit_test(the_normals_are_kept_for_shading),
        cmocka_unit_test(smoothing_replaces_the_normals_of_flat_faces),
        cmocka_unit_test(one_normal_for_a_face_leaves_it_flat),
        cmocka_unit_test(repeated_positions_with_other_normals_open_no_crack),
        cmocka_unit_test(texture_coordinates_groups_and_polygon_edges_are_kept),
        cmocka_unit_test(a_concave_polygon_keeps_its_shape),
        cmocka_unit_test(nan_as_windows_writes_it_is_no_comment),
        cmocka_unit_test(faults_are_named_with_their_line),
        cmocka_unit_test(a_face_may_come_before_its_vertices_and_normals),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
