/* Rays that run close together get the answers that they would get apart. */
#include "lib/base/transform.h"
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

#include <stdlib.h>
#include <string.h>

/* A slightly rippled sheet of 2 by 2, as three objects: two in one place, and one that is tilted across them. */
static pr_geometry *sheets(const pr_commit_options *kernel)
{
    enum { SIDE = 100 };
    static pr_patch grid[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE * PR_QUAD; i++) {
        const int cell = i / PR_QUAD, row = cell / SIDE;
        const pr_vec3 corner = flat_square.points[i % PR_QUAD];
        const double x = (2 * row + corner.x) / SIDE, y = (2 * (cell % SIDE) + corner.y) / SIDE;
        grid[cell].kind = PR_QUAD, grid[cell].points[i % PR_QUAD] = pr_vec(x, y, 1e-3 * sin(40 * x + 30 * y));
    }
    const pr_transform tilt = pr_transform_rotation(pr_vec(1, 1, 0), 10);
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_mesh(geometry, grid, PR_COUNT_OF(grid), NULL, &error), &error);
    for (int i = 0; i < 3; i++)
        assert_ok(pr_geometry_add_object(geometry, 0, i == 2 ? &tilt : NULL, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, kernel, &error), &error);
    return geometry;
}

/* Some bundles are too wide for the pieces, and some graze more of them than a shaft can hold. */
TEST(bundles_of_any_width_and_slope_get_the_answers_of_scattered_rays)
{
    enum { BUNDLE = 16, BUNDLES = 512, RAYS = BUNDLE * BUNDLES };
    static pr_ray rays[2][RAYS];
    static pr_hit hits[2][RAYS];
    static bool occluded[RAYS];
    uint64_t seed = 3;
    for (int i = 0; i < BUNDLES; i++) {
        const pr_vec3 aim = random_in_box(&seed, (pr_box){{0, 0, 0}, {2, 2, 0}});
        const double width = pow(10, random_between(&seed, -5, -1)), height = pow(10, random_between(&seed, -3, 1));
        const pr_vec3 eye = {-1, -0.5, height};
        for (int k = 0; k < BUNDLE; k++) {
            const pr_vec3 heading = pr_add_scaled(pr_sub(aim, eye), random_direction(&seed), width);
            rays[0][i * BUNDLE + k] = rays[1][k * BUNDLES + i] = (pr_ray){eye, heading, k % 5 ? 0 : 0.99, INFINITY};
        }
    }
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = sheets(&kernels[k]);
        pr_trace_batch(geometry, rays[0], RAYS, hits[0], 1);
        pr_trace_batch(geometry, rays[1], RAYS, hits[1], 1);
        pr_occluded_batch(geometry, rays[0], RAYS, occluded, 1);
        size_t counts[3] = {0};
        for (int i = 0; i < RAYS; i++) {
            assert_memory_equal(&hits[0][i], &hits[1][i % BUNDLE * BUNDLES + i / BUNDLE], sizeof(pr_hit));
            assert_int_equal(occluded[i], hits[0][i].object != PR_NO_OBJECT);
            if (occluded[i])
                counts[hits[0][i].object]++;
        }
        assert_true(counts[0] > RAYS / 8 && counts[2] > RAYS / 8);
        assert_int_equal(counts[1], 0); /* the first object wins every tie */
        pr_geometry_destroy(geometry);
    }
}

/* Two objects of any size and place, of which one is stretched and mirrored. */
static pr_geometry *odd_pair(uint64_t *seed, const patch_list *mesh, const pr_commit_options *kernel, pr_transform *map)
{
    const double size = pow(10, random_between(seed, -60, 60));
    *map = pr_transform_rotation(random_direction(seed), random_between(seed, 0, 360));
    for (int i = 0; i < 3; i++)
        map->rows[i] = pr_scale(map->rows[i], size);
    map->translation = pr_scale(random_direction(seed), size * pow(10, random_between(seed, -2, 8)));
    pr_transform other = *map;
    other.rows[0] = pr_scale(other.rows[0], -pow(10, random_between(seed, -3, 1)));
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_mesh(geometry, mesh->items, mesh->count, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, map, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, &other, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, kernel, &error), &error);
    return geometry;
}

/* From any distance and at any speed, with t of either sign. */
static void odd_bundle(uint64_t *seed, const pr_transform *map, size_t count, pr_ray *rays)
{
    const pr_vec3 aim = random_direction(seed), heading = random_direction(seed);
    const pr_vec3 eye = pr_add_scaled(aim, heading, pow(10, random_between(seed, -2, 9)));
    const double width = pow(10, random_between(seed, -9, -1));
    const double speed = copysign(pow(10, random_between(seed, -200, 200)), heading.x);
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 origin = pr_add_scaled(eye, random_direction(seed), width);
        const pr_vec3 step = pr_sub(pr_add_scaled(aim, random_direction(seed), width), origin);
        rays[i] = (pr_ray){pr_transform_point(map, origin), pr_scale(pr_transform_vector(map, step), speed),
                           i % 3 ? -INFINITY : 1 / speed, i % 4 ? INFINITY : 1 / speed};
    }
}

TEST(bundles_at_any_scale_get_the_answers_of_scattered_rays)
{
    enum { BUNDLE = 16, BUNDLES = 48, RAYS = BUNDLE * BUNDLES };
    static pr_ray rays[2][RAYS];
    static pr_hit hits[2][RAYS];
    pr_commit_options kernels[4];
    uint64_t seed = 4;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (uint64_t round = 0; round < random_count(2) * SHELL_COUNT; round++) {
            patch_list mesh = closed_shell((shell)(round % SHELL_COUNT), 3);
            pr_transform map;
            pr_geometry *geometry = odd_pair(&seed, &mesh, &kernels[k], &map);
            for (int i = 0; i < RAYS; i += BUNDLE)
                odd_bundle(&seed, &map, BUNDLE, &rays[0][i]);
            for (int i = 0; i < RAYS; i++)
                rays[1][i % BUNDLE * BUNDLES + i / BUNDLE] = rays[0][i];
            pr_trace_batch(geometry, rays[0], RAYS, hits[0], 1);
            pr_trace_batch(geometry, rays[1], RAYS, hits[1], 1);
            int count = 0;
            for (int i = 0; i < RAYS; i++) {
                assert_memory_equal(&hits[0][i], &hits[1][i % BUNDLE * BUNDLES + i / BUNDLE], sizeof(pr_hit));
                count += hits[0][i].object != PR_NO_OBJECT;
            }
            assert_true(count > RAYS / 8);
            pr_geometry_destroy(geometry);
            free(mesh.items);
        }
}

/* The sound rays fan out from afar, so their mean passes the square by. */
TEST(broken_rays_take_no_hit_from_their_neighbours)
{
    const double broken[][2] = {{-INFINITY, INFINITY}, {INFINITY, NAN}, {NAN, -INFINITY}, {NAN, NAN}, {1e308, 1.7e308}};
    const pr_ray hitting = {{-999, 1, 1}, {1, 0, -0.001}, 500, INFINITY};
    const pr_ray missing = {hitting.origin, {1, 0.1, -0.001}, 500, INFINITY};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = geometry_of(&flat_square, 1, NULL, &kernels[k]);
        for (size_t i = 0; i < 6 * PR_COUNT_OF(broken); i++) {
            pr_ray rays[4] = {hitting, hitting, hitting, missing};
            for (size_t j = 0; j < 2; j++)
                memcpy((char *)&rays[j] + i % 6 * sizeof(double), &broken[i / 6][j], sizeof(double));
            pr_hit hits[4];
            pr_trace_batch(geometry, rays, 4, hits, 1);
            assert_near(hits[2].t, 1000, 1e-9);
            assert_int_equal(hits[3].object, PR_NO_OBJECT);
        }
        pr_geometry_destroy(geometry);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bundles_of_any_width_and_slope_get_the_answers_of_scattered_rays),
        cmocka_unit_test(bundles_at_any_scale_get_the_answers_of_scattered_rays),
        cmocka_unit_test(broken_rays_take_no_hit_from_their_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
