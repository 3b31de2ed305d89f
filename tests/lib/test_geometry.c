/* The public interface: objects, batches, limits on t, and what it refuses. */
#include "lib/base/transform.h"
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

#include <stdlib.h>
#include <string.h>

static pr_ray ray_across(uint64_t *seed, double reach)
{
    const pr_box box = {{-reach, -reach, -reach}, {reach, reach, reach}};
    const pr_vec3 origin = random_in_box(seed, box);
    return (pr_ray){origin, pr_sub(random_in_box(seed, box), origin), 0, INFINITY};
}

/* Copies of a shell, stretched, mirrored and overlapping; as objects, or with their patches moved into one mesh. */
static pr_geometry *crowd(const patch_list *mesh, bool as_objects, const pr_commit_options *kernel)
{
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_mesh(geometry, mesh->items, mesh->count, NULL, &error), &error);
    patch_list all = {0};
    uint64_t seed = 5;
    for (int i = 0; i < 70; i++) {
        pr_transform map = pr_transform_rotation(random_direction(&seed), 17.0 * i);
        map.rows[0] = pr_scale(map.rows[0], i % 2 ? -1.5 : 0.5);
        map.translation = random_in_box(&seed, (pr_box){{-5, -5, -5}, {5, 5, 5}});
        assert_ok(pr_geometry_add_object(geometry, 0, &map, NULL, &error), &error);
        for (size_t j = 0; j < mesh->count; j++)
            assert_true(PR_PUSH(&all, plain_transformed(&mesh->items[j], &map)));
    }
    if (as_objects) {
        assert_ok(pr_geometry_commit(geometry, kernel, &error), &error);
    } else {
        pr_geometry_destroy(geometry);
        geometry = geometry_of(all.items, all.count, NULL, kernel);
    }
    free(all.items);
    return geometry;
}

TEST(objects_are_hit_as_their_transformed_patches_are)
{
    patch_list mesh = closed_shell(SHELL_TRIANGLES, 2);
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *objects = crowd(&mesh, true, &kernels[k]), *merged = crowd(&mesh, false, &kernels[k]);
        uint64_t seed = 1;
        size_t total = 0;
        for (int i = 0; i < 3000; i++) {
            const pr_ray ray = ray_across(&seed, 6);
            pr_hit hits[3], expected[3], nearest;
            const size_t count = pr_trace_all(objects, &ray, hits, 3);
            assert_int_equal(pr_trace_all(merged, &ray, expected, 3), count);
            assert_int_equal(pr_trace(objects, &ray, &nearest), count > 0);
            assert_int_equal(pr_occluded(objects, &ray), count > 0);
            if (count > 0)
                assert_memory_equal(&nearest, &hits[0], sizeof nearest);
            for (size_t j = 0; j < count; j++, total++) {
                assert_int_equal(hits[j].object * mesh.count + hits[j].patch, expected[j].patch);
                assert_near(hits[j].t, expected[j].t, 1e-9);
                assert_sound_hit(objects, &ray, &hits[j]);
            }
        }
        assert_true(total > 3000);
        pr_geometry_destroy(objects);
        pr_geometry_destroy(merged);
    }
    free(mesh.items);
}

/* Scattered rays first, then a bundle from one point, as a camera's are. */
TEST(a_rays_answer_depends_on_neither_its_batch_nor_the_threads)
{
    enum { RAYS = 20011 };
    static pr_ray rays[RAYS];
    static pr_hit hits[RAYS];
    static bool occluded[RAYS];
    uint64_t seed = 2;
    for (int i = 0; i < RAYS; i++) {
        const int row = i / 256;
        rays[i] = i < RAYS / 2 ? ray_across(&seed, 3)
                               : (pr_ray){{0, 0, 9}, {0.001 * (i % 256 - 128), 0.004 * (row - 58), -1}, 0, INFINITY};
    }
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (shell which = 0; which < SHELL_COUNT; which++) {
            patch_list mesh = closed_shell(which, which == SHELL_QUADS ? 1 : 8);
            kernels[k].threads = 3;
            pr_geometry *geometry = which == SHELL_QUADS ? crowd(&mesh, true, &kernels[k])
                                                         : geometry_of(mesh.items, mesh.count, NULL, &kernels[k]);
            kernels[k].threads = 1;
            pr_geometry *twin = which == SHELL_QUADS ? crowd(&mesh, true, &kernels[k])
                                                     : geometry_of(mesh.items, mesh.count, NULL, &kernels[k]);
            pr_trace_batch(geometry, rays, RAYS, hits, 3);
            pr_occluded_batch(geometry, rays, RAYS, occluded, 3);
            for (int i = 0; i < RAYS; i++) {
                pr_hit alone;
                assert_int_equal(pr_trace(twin, &rays[i], &alone), occluded[i]);
                assert_memory_equal(&alone, &hits[i], sizeof alone);
            }
            pr_geometry_destroy(geometry);
            pr_geometry_destroy(twin);
            free(mesh.items);
        }
}

TEST(hits_lie_strictly_between_the_limits)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = geometry_of(&flat_square, 1, NULL, &kernels[k]);
        const double limits[][3] = {{0, INFINITY, 1}, {0, 2, 0},   {2, 9, 0},  {1.999999, 2.000001, 1},
                                    {3, 1, 0},        {NAN, 9, 0}, {0, NAN, 0}};
        for (size_t i = 0; i < PR_COUNT_OF(limits); i++)
            assert_int_equal(pr_occluded(geometry, &(pr_ray){{0.5, 1, 4}, {0, 0, -2}, limits[i][0], limits[i][1]}),
                             limits[i][2]);
        pr_hit hit;
        assert_true(pr_trace(geometry, &(pr_ray){{0.5, 1, 4}, {0, 0, 1e-200}, -INFINITY, 0}, &hit));
        assert_near(hit.t, -4e200, 1e190);
        assert_near(hit.u, 0.25, 1e-12);
        assert_vec_near(hit.normal, pr_vec(0, 0, 1), 1e-15);
        assert_true(pr_trace(geometry, &(pr_ray){{0.5, 1, 1e15}, {0, 0, -1}, 0, INFINITY}, &hit));
        pr_geometry_destroy(geometry);
    }
}

TEST(a_t_that_a_double_cannot_hold_is_no_hit)
{
    const pr_transform shrink = {.rows = {{1e-30, 0, 0}, {0, 1e-30, 0}, {0, 0, 1e-30}}};
    const pr_patch speck = plain_transformed(&flat_square, &shrink);
    const pr_vec3 above = {1e-30, 1e-30, 1e-30}, far = {1, 1, 1e10};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = geometry_of(&speck, 1, NULL, &kernels[k]);
        assert_true(pr_occluded(geometry, &(pr_ray){above, {0, 0, -1e270}, 0, INFINITY}));
        assert_false(pr_occluded(geometry, &(pr_ray){above, {0, 0, -1e300}, 0, INFINITY}));
        pr_geometry_destroy(geometry);
        geometry = geometry_of(&flat_square, 1, NULL, &kernels[k]);
        for (int sign = -1; sign <= 1; sign += 2) {
            assert_true(pr_occluded(geometry, &(pr_ray){far, {0, 0, sign * 1e-290}, -INFINITY, INFINITY}));
            assert_false(pr_occluded(geometry, &(pr_ray){far, {0, 0, sign * 1e-300}, -INFINITY, INFINITY}));
        }
        pr_geometry_destroy(geometry);
    }
}

TEST(a_broken_ray_hits_nothing)
{
    const pr_vec3 above = {1, 1, 1}, down = {0, 0, -1};
    const pr_ray rays[] = {{{1, 1, 0}, {0, 0, 0}, -1, 1},
                           {above, {NAN, 0, -1}, 0, 9},
                           {above, {0, 0, -INFINITY}, -1, 9},
                           {{NAN, 1, 1}, down, 0, 9},
                           {{1, 1, INFINITY}, down, 0, INFINITY}};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = geometry_of(&flat_square, 1, NULL, &kernels[k]);
        for (size_t i = 0; i < PR_COUNT_OF(rays); i++) {
            pr_hit hit;
            assert_false(pr_trace(geometry, &rays[i], &hit));
            assert_true(hit.t == INFINITY && hit.object == PR_NO_OBJECT);
        }
        pr_geometry_destroy(geometry);
    }
}

TEST(patches_collapsed_to_a_line_or_a_point_are_harmless)
{
    pr_patch patches[3] = {flat_square, flat_square, flat_square};
    for (int i = 0; i < 9; i++) {
        patches[0].points[i] = pr_vec(1, 1, 1);
        patches[1].points[i] = pr_vec(i * i, 1, 1);
    }
    const pr_ray ray = {{1, 1, 2}, {0, 0, -1}, 0, INFINITY};
    for (size_t count = 0; count <= 3; count++) {
        pr_geometry *geometry = geometry_of(patches, count, NULL, NULL);
        pr_hit hits[2];
        assert_int_equal(pr_trace_all(geometry, &ray, hits, 2), count == 3);
        assert_true(count < 3 || hits[0].patch == 2);
        pr_geometry_destroy(geometry);
    }
}

TEST(patches_collapsed_to_a_curve_are_not_hit)
{
    const pr_vec3 start = {0, 0, 0}, control = {1, 1, 0.5}, end = {0, 0, 2}, middle = {0.5, 0.5, 0.75};
    const pr_patch patches[] = {{PR_TRIANGLE, {start, start, end, start, control, control}},
                                {PR_QUAD, {start, control, end, start, control, end, start, control, end}}};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (size_t i = 0; i < PR_COUNT_OF(patches); i++) {
            pr_geometry *geometry = geometry_of(&patches[i], 1, NULL, &kernels[k]);
            assert_false(pr_occluded(geometry, &(pr_ray){middle, {1, 1, 0}, -INFINITY, INFINITY}));
            assert_false(pr_occluded(geometry, &(pr_ray){middle, {1, -1, 0}, -INFINITY, INFINITY}));
            pr_geometry_destroy(geometry);
        }
}

/* Thousands of boxes on one ray fill its stack; sizes that double make the deepest tree. */
TEST(heaps_and_ladders_of_patches_are_walked_whole)
{
    enum { COUNT = 3000 };
    static pr_patch patches[COUNT];
    static pr_hit hits[COUNT + 1];
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (int ladder = 0; ladder < 2; ladder++) {
            const size_t count = ladder ? 300 : COUNT;
            for (size_t i = 0; i < count; i++) {
                const double size = ladder ? ldexp(1, (int)i) : 1, height = ladder ? size : 1 + 1e-9 * (double)i;
                patches[i] = plain_transformed(
                    &flat_square, &(pr_transform){{{size, 0, 0}, {0, size, 0}, {0, 0, 1}}, {-size, -size, height}});
            }
            pr_geometry *geometry = geometry_of(patches, count, NULL, &kernels[k]);
            const pr_ray ray = {{0.1, 0.2, 0}, {0, 0, 1}, 0, INFINITY};
            assert_int_equal(pr_trace_all(geometry, &ray, hits, COUNT + 1), count);
            for (size_t i = 0; i < count; i++)
                assert_int_equal(hits[i].patch, i);
            assert_true(pr_trace(geometry, &ray, hits) && hits[0].patch == 0);
            pr_geometry_destroy(geometry);
        }
}

/* The lengths are on both sides of where the numbers of the points need a third byte. */
TEST(shared_control_points_are_kept_once_and_come_back_to_the_last_bit)
{
    enum { SIDE = 100 };
    static pr_patch patches[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++) {
        patches[i].kind = PR_QUAD;
        for (int k = 0; k < 9; k++) {
            const int x = i / SIDE * 2 + k / 3, y = i % SIDE * 2 + k % 3;
            patches[i].points[k] = pr_vec(x, y, i % 50 ? 0.0 : -0.0);
        }
    }
    for (size_t count = 65536 / 9; count <= (size_t)SIDE * SIDE; count += 2000) {
        pr_geometry *geometry = geometry_of(patches, count, NULL, NULL);
        for (uint32_t i = 0; i < count; i++) {
            const pr_patch kept = pr_geometry_patch(geometry, 0, i);
            assert_memory_equal(kept.points, patches[i].points, sizeof kept.points);
        }
        assert_true(pr_geometry_bytes(geometry) < count * (sizeof patches->points + 32));
        pr_geometry_destroy(geometry);
    }
}

static void assert_refused(pr_status status, pr_status expected, const pr_error *error, const char *words)
{
    assert_int_equal(status, expected);
    assert_non_null(strstr(error->message, words));
}

TEST(bad_calls_are_refused_with_a_reason)
{
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    pr_patch patches[2] = {flat_square, flat_square};
    patches[1].points[4].y = NAN;
    assert_refused(pr_geometry_add_mesh(geometry, patches, 2, NULL, &error), PR_BAD_INPUT, &error,
                   "patch 1: control point 4");
    patches[1].kind = (pr_patch_kind)7;
    assert_refused(pr_geometry_add_mesh(geometry, patches, 2, NULL, &error), PR_BAD_INPUT, &error, "6 or 9");
    assert_refused(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), PR_BAD_CALL, &error, "no mesh 0");
    assert_ok(pr_geometry_add_mesh(geometry, patches, 1, NULL, &error), &error);
    pr_transform map = {0};
    assert_refused(pr_geometry_add_object(geometry, 0, &map, NULL, &error), PR_BAD_INPUT, &error, "flattens");
    map = pr_transform_identity();
    map.translation.x = 1e101;
    assert_refused(pr_geometry_add_object(geometry, 0, &map, NULL, &error), PR_BAD_INPUT, &error, "1e100");
    assert_refused(pr_geometry_commit(geometry, &(pr_commit_options){0}, &error), PR_BAD_CALL, &error, "size");
    const pr_commit_options unknown = {.size = sizeof unknown, .isa = (pr_isa)9};
    assert_refused(pr_geometry_commit(geometry, &unknown, &error), PR_UNSUPPORTED, &error, "instruction set");
    const pr_ray ray = {{1, 1, 1}, {0, 0, -1}, 0, 9};
    assert_false(pr_occluded(geometry, &ray)); /* before the commit */
    assert_ok(pr_geometry_commit(geometry, NULL, &error), &error);
    assert_false(pr_occluded(geometry, &ray)); /* a mesh is not an object */
    assert_refused(pr_geometry_commit(geometry, NULL, &error), PR_BAD_CALL, &error, "already");
    assert_refused(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), PR_BAD_CALL, &error, "committed");
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(objects_are_hit_as_their_transformed_patches_are),
        cmocka_unit_test(a_rays_answer_depends_on_neither_its_batch_nor_the_threads),
        cmocka_unit_test(hits_lie_strictly_between_the_limits),
        cmocka_unit_test(a_t_that_a_double_cannot_hold_is_no_hit),
        cmocka_unit_test(a_broken_ray_hits_nothing),
        cmocka_unit_test(patches_collapsed_to_a_line_or_a_point_are_harmless),
        cmocka_unit_test(patches_collapsed_to_a_curve_are_not_hit),
        cmocka_unit_test(heaps_and_ladders_of_patches_are_walked_whole),
        cmocka_unit_test(shared_control_points_are_kept_once_and_come_back_to_the_last_bit),
        cmocka_unit_test(bad_calls_are_refused_with_a_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
