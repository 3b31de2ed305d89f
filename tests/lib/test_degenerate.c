/* Rays that floats can't settle: tangent ones, those that lie in a surface, and those that meet a whole curve of (u,v).
 */
#include "lib/base/transform.h"
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

static const pr_box unit_cube = {{-1, -1, -1}, {1, 1, 1}};

/* z = bend u^2 + twist u v, over x = u and y = v. */
static pr_patch quadric(double bend, double twist)
{
    pr_patch patch = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            patch.points[3 * i + j] = pr_vec(0.5 * i, 0.5 * j, bend * (i == 2) + 0.25 * twist * i * j);
    return patch;
}

TEST(a_ray_in_a_plane_or_along_a_line_of_a_quadric_does_not_cross_it)
{
    static const double shapes[][2] = {{0, 0}, {0.5, 0}, {0, 0.5}};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (size_t i = 0; i < PR_COUNT_OF(shapes); i++) {
            const pr_patch patch = quadric(shapes[i][0], shapes[i][1]);
            pr_geometry *geometry = geometry_of(&patch, 1, NULL, &kernels[k]);
            for (int step = 1; step < 16; step++) {
                const pr_jet start = plain_jet(&patch, step / 16.0, 0);
                const pr_ray ray = {pr_sub(start.position, start.dv), start.dv, 0, INFINITY};
                assert_int_equal(pr_occluded(geometry, &ray), kernels[k].solver == PR_SOLVER_SUBDIVISION);
            }
            pr_geometry_destroy(geometry);
        }
}

/* A line that dips a depth d into z = bend x^2 crosses it at sqrt(d / bend) to each side. */
TEST(a_ray_that_dips_into_a_surface_crosses_it_twice_at_any_depth)
{
    pr_commit_options kernels[4];
    uint64_t seed = 4;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (int i = 0; i < 400; i++) {
            const double bend = pow(10, random_between(&seed, -4, 0)), x = random_between(&seed, 0.3, 0.7);
            const double depth = fmin(pow(10, random_between(&seed, -11, -3)), 0.01 * bend), reach = sqrt(depth / bend);
            const pr_transform turn = pr_transform_rotation(random_direction(&seed), random_between(&seed, 0, 360));
            const pr_patch upright = quadric(bend, 0), patch = plain_transformed(&upright, &turn);
            pr_geometry *geometry = geometry_of(&patch, 1, NULL, &kernels[k]);
            for (int side = -1; side <= 1; side += 2) {
                const pr_ray line = {pr_transform_point(&turn, pr_vec(x, 0.5, bend * x * x + side * depth)),
                                     pr_transform_vector(&turn, pr_vec(1, 0.3, 2 * bend * x)), -INFINITY, INFINITY};
                pr_hit hits[3];
                assert_int_equal(pr_trace_all(geometry, &line, hits, 3), 1 + side);
                for (int j = 0; j < 1 + side; j++)
                    assert_near(hits[j].t, (2 * j - 1) * reach, 1e-12 / (bend * reach));
            }
            pr_geometry_destroy(geometry);
        }
}

/* P = pinch + g Q, where g and Q are bilinear, so that the whole curve g = 0 is at one point. */
static pr_patch pinched_quad(uint64_t *seed, pr_vec3 pinch)
{
    const double a = random_between(seed, 0.2, 0.8), g[4] = {-a, -2 * a - 0.3, 1 - a, 0.5 - a};
    pr_patch patch = {.kind = PR_QUAD};
    for (int i = 0; i < 9; i++)
        patch.points[i] = pinch;
    for (int j = 0; j < 4; j++) {
        const pr_vec3 q = pr_add_scaled(pr_vec(1, j % 2 - 0.5, 0), random_in_box(seed, unit_cube), 0.4);
        for (int i = 0; i < 4; i++) {
            const int u = i / 2 + j / 2, v = i % 2 + j % 2;
            patch.points[3 * u + v] = pr_add_scaled(patch.points[3 * u + v], q, g[i] / ((1 + u % 2) * (1 + v % 2)));
        }
    }
    return patch;
}

TEST(a_ray_through_a_pinch_stops_there_or_sooner)
{
    pr_commit_options kernels[4];
    uint64_t seed = 9;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (int i = 0; i < 12; i++) {
            const pr_vec3 pinch = random_in_box(&seed, unit_cube), heading = random_direction(&seed);
            const pr_patch patch = pinched_quad(&seed, pinch);
            pr_geometry *geometry = geometry_of(&patch, 1, NULL, &kernels[k]);
            const pr_ray ray = {pr_add_scaled(pinch, heading, -3), heading, 0, INFINITY};
            pr_hit hit, all[PR_QUAD];
            assert_true(pr_trace(geometry, &ray, &hit));
            assert_true(hit.t < 3 + 1e-9);
            assert_vec_near(pr_patch_point(&patch, hit.u, hit.v), pr_add_scaled(ray.origin, heading, hit.t), 1e-9);
            assert_true(pr_trace_all(geometry, &ray, all, PR_QUAD) > 0);
            assert_near(all[0].t, hit.t, 1e-9);
            pr_geometry_destroy(geometry);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ray_in_a_plane_or_along_a_line_of_a_quadric_does_not_cross_it),
        cmocka_unit_test(a_ray_that_dips_into_a_surface_crosses_it_twice_at_any_depth),
        cmocka_unit_test(a_ray_through_a_pinch_stops_there_or_sooner),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
