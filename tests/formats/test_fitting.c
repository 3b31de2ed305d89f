/* BPT files, and fitting faces of degree 3. */
#include "tests/formats/meshes.h"

#include <stdio.h>

static const char arch[] = MODELS "bpt/arch.bpt", cushion[] = MODELS "bpt/cushion.bpt";

TEST(degrees_up_to_two_are_exact)
{
    pr_mesh *mesh = read_mesh(arch, NULL);
    assert_null(mesh->true_faces.stand_ins);
    assert_int_equal(mesh->patch_count, 1);
    assert_vec_near(pr_patch_point(&mesh->patches[0], 0.25, 0.75), pr_vec(0.5, 0.75, 0.75), 1e-15);
    pr_mesh_free(mesh);
}

static pr_vec3 bicubic_point(const pr_vec3 net[16], pr_uv at)
{
    const double binomials[4] = {1, 3, 3, 1};
    pr_vec3 sum = {0, 0, 0};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            sum = pr_add_scaled(sum, net[4 * i + j],
                                binomials[i] * pow(at.u, i) * pow(1 - at.u, 3 - i) * binomials[j] * pow(at.v, j) *
                                    pow(1 - at.v, 3 - j));
    return sum;
}

/* The largest distance from the patches to the file's own two, at the same parameters. */
static double distance_from_cushion(const pr_mesh *mesh)
{
    pr_bytes text = file_bytes(cushion);
    pr_vec3 nets[2][16];
    char *at = strchr(text.data, '\n');
    for (int i = 0; i < 32; i++) {
        at += i % 16 == 0 ? strlen("\n3 3") : 0;
        const double x = strtod(at, &at), y = strtod(at, &at);
        nets[i / 16][i % 16] = pr_vec(x, y, strtod(at, &at));
    }
    free(text.data);
    double largest = 0;
    for (size_t patch = 0; patch < mesh->patch_count; patch++)
        for (int i = 0; i <= 9; i++)
            for (int j = 0; j <= 9; j++) {
                const double u = i / 9.0, v = j / 9.0;
                const pr_vec3 exact =
                    bicubic_point(nets[mesh->origins[patch].element], pr_mesh_texture(mesh, patch, u, v));
                largest = pr_max(largest, pr_distance(exact, pr_patch_point(&mesh->patches[patch], u, v)));
            }
    return largest;
}

TEST(a_fit_is_closed_within_the_tolerance_and_honest_about_its_error)
{
    const double tolerances[] = {1e-2, 1e-3, 0, 1e-5}, size = sqrt(3 * 3 + 3 * 3 + 4 * 4);
    for (size_t i = 0; i < PR_COUNT_OF(tolerances); i++) {
        pr_mesh *mesh = read_mesh(cushion, &(pr_mesh_options){.tolerance = tolerances[i], .fit_use = PR_FIT_TO_WRITE});
        assert_non_null(mesh->true_faces.stand_ins);
        assert_int_equal(open_edges(mesh), 0);
        assert_true(mesh->fit_error <= (tolerances[i] > 0 ? tolerances[i] : 1e-4) * size);
        assert_near(distance_from_cushion(mesh) / mesh->fit_error, 0.9, 0.1);
        pr_mesh_free(mesh);
    }
}

TEST(a_closed_fitted_model_faces_outward_even_if_mirrored)
{
    pr_mesh *mesh = read_mesh(cushion, NULL);
    pr_bytes text = file_bytes(cushion);
    replace(&text, "3 3\n", "+3 3\n"); /* the degrees stay as they are */
    replace(&text, "\n1 ", "\n-1 ");
    replace(&text, "\n2 ", "\n-2 ");
    replace(&text, "\n3 ", "\n-3 ");
    pr_mesh *mirrored = parse_mesh("mirrored.bpt", text.data, NULL);
    assert_true(mesh_volume(mesh) > 0);
    assert_near(mesh_volume(mirrored), mesh_volume(mesh), 1e-9);
    pr_mesh_free(mesh);
    pr_mesh_free(mirrored);
    free(text.data);
}

TEST(third_order_elements_fit_without_cracks_and_keep_their_groups)
{
    pr_mesh *mesh = read_mesh(MODELS "gmsh/cubic.msh", NULL);
    assert_non_null(mesh->true_faces.stand_ins);
    assert_int_equal(open_edges(mesh), 0);
    assert_int_equal(mesh->dataset.warnings.count, 0);
    assert_near(mesh_volume(mesh), 1.5 * 2.5 * PR_PI / 2 + PR_PI / 6, 0.002);
    assert_int_equal(patches_in_group(mesh, "tip"), 4 * patches_in_group(mesh, "dome"));
    pr_mesh_free(mesh);
}

TEST(a_field_keeps_its_order_on_a_fitted_face)
{
    pr_mesh *mesh = parse_mesh("cubic.vtk",
                               "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 10 double\n"
                               "0 0 0 3 0 0 0 3 0 1 0 .3 2 0 -.3 2 1 0 1 2 0 0 2 0 0 1 0 1 1 .2\n"
                               "CELLS 1 11\n10 0 1 2 3 4 5 6 7 8 9\nCELL_TYPES 1\n69\n"
                               "POINT_DATA 10\nSCALARS z double\n0 0 0 .3 -.3 0 0 0 0 .2\n",
                               NULL);
    assert_true(mesh->patch_count > 1);
    for (size_t i = 0; i < mesh->patch_count; i++) {
        /* The cubic through the nodes, of which three have values. */
        const pr_uv at = pr_mesh_texture(mesh, i, 0.2, 0.3);
        const double u = at.u, w = 1 - at.u - at.v;
        assert_near(field_value(mesh, "z", 0, i, (pr_uv){0.2, 0.3}),
                    0.3 * 4.5 * u * w * 3 * (w - u) + 0.2 * 27 * u * at.v * w, 1e-14);
        assert_near(field_value(mesh, "z", 0, i, (pr_uv){0.5, 0}), pr_patch_point(&mesh->patches[i], 0.5, 0).z, 1e-14);
    }
    pr_mesh_free(mesh);
}

TEST(an_absurd_tolerance_is_refused)
{
    pr_mesh *mesh;
    pr_error error;
    assert_int_equal(
        pr_mesh_read(cushion, &(pr_mesh_options){.tolerance = 1e-14, .fit_use = PR_FIT_TO_WRITE}, &mesh, &error),
        PR_BAD_INPUT);
    assert_holds(error.message, "raise the tolerance");
}

TEST(faults_are_named_with_their_line)
{
    assert_change_refused(arch, "1 0 2\n", "1 0 2 -0.7\n", ":5: a weight must be positive");
    assert_change_refused(arch, "1 0 2\n", "1 0 2,5\n", ":5: '2,5' has a decimal comma");
    assert_change_refused(arch, "\n2 1\n", "\n16 1\n", ":2: a patch's degree is 16");
    assert_change_refused(cushion, "2\n3 3\n", "1\n3 3\n", "goes on after the 1 patches");
    assert_change_refused(cushion, "2\n3 3\n", "2000000000\n3 3\n", "ends too soon");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(degrees_up_to_two_are_exact),
        cmocka_unit_test(a_fit_is_closed_within_the_tolerance_and_honest_about_its_error),
        cmocka_unit_test(a_closed_fitted_model_faces_outward_even_if_mirrored),
        cmocka_unit_test(third_order_elements_fit_without_cracks_and_keep_their_groups),
        cmocka_unit_test(a_field_keeps_its_order_on_a_fitted_face),
        cmocka_unit_test(an_absurd_tolerance_is_refused),
        cmocka_unit_test(faults_are_named_with_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
