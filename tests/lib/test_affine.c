/* Straight triangles and parallelograms, which have a solver of their own, and patches that are nearly so. */
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

#include <stdlib.h>
#include <string.h>

/* Up to some bulge a patch is traced as its corners' plane, which must not show. */
TEST(a_nearly_affine_patch_is_hit_where_it_is)
{
    pr_commit_options kernels[4];
    uint64_t seed = 11;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (int round = 0; round < 80; round++) {
            const pr_vec3 a = random_direction(&seed), b = pr_add_scaled(a, pr_cross(a, random_direction(&seed)), 2);
            const pr_vec3 half_a = pr_scale(a, 0.5), half_b = pr_scale(b, 0.5), between = pr_add(half_a, half_b);
            pr_patch patch = {PR_TRIANGLE, {a, b, {0, 0, 0}, between, half_a, half_b}};
            for (int row = 0; row < 3 && round % 2; row++)
                for (int column = 0; column < 3; column++)
                    patch.kind = PR_QUAD,
                    patch.points[3 * row + column] = pr_add_scaled(pr_scale(half_a, row), half_b, column);
            pr_vec3 *moved = &patch.points[random_bits(&seed) % patch.kind];
            *moved = pr_add_scaled(*moved, random_direction(&seed), pow(10, random_between(&seed, -16, -10)));
            pr_geometry *geometry = geometry_of(&patch, 1, NULL, &kernels[k]);
            for (size_t i = 0; i < 60; i++) {
                const pr_uv at = corner_edge_or_inside(&seed, patch.kind, i);
                const pr_vec3 point = pr_patch_point(&patch, at.u, at.v), heading = random_direction(&seed);
                pr_hit hit;
                assert_true(pr_trace(geometry, &(pr_ray){pr_sub(point, heading), heading, 0, INFINITY}, &hit));
                assert_vec_near(pr_patch_point(&patch, hit.u, hit.v), pr_add_scaled(point, heading, hit.t - 1), 2e-12);
                assert_near(hit.t, 1, 2e-12 / fabs(pr_dot(heading, hit.normal)));
            }
            pr_geometry_destroy(geometry);
        }
}

/* Control point `index` of a cube whose grid lines are very unevenly spaced. It is off by up to `noise`. */
static pr_vec3 uneven_point(const int index[3], double noise)
{
    static const double lines[] = {-1, -0.99999, -0.3, -0.299, 0.5, 1};
    double place[3];
    for (int i = 0; i < 3; i++)
        place[i] = 0.5 * (lines[index[i] / 2] + lines[(index[i] + 1) / 2]);
    uint64_t seed = (uint64_t)index[0] << 16 | (uint64_t)index[1] << 8 | (uint64_t)index[2];
    const pr_vec3 heading = random_direction(&seed);
    return pr_add_scaled(pr_vec(place[0], place[1], place[2]), heading, noise * pow(random_between(&seed, 0, 1), 4));
}

static patch_list uneven_cube(double noise)
{
    static const int halves[2][PR_TRIANGLE] = {{6, 2, 0, 4, 3, 1}, {2, 6, 8, 4, 5, 7}};
    patch_list mesh = {0};
    for (int cell = 0; cell < 6 * 25; cell++) {
        pr_patch quad = {.kind = PR_QUAD};
        for (int k = 0, axis = cell / 50; k < PR_QUAD; k++) {
            int index[3];
            index[axis] = cell / 25 % 2 * 10;
            index[(axis + 1) % 3] = cell % 5 * 2 + k / 3, index[(axis + 2) % 3] = cell / 5 % 5 * 2 + k % 3;
            quad.points[k] = uneven_point(index, noise);
        }
        for (int half = 0; half <= cell % 2; half++) {
            pr_patch triangle = {.kind = PR_TRIANGLE};
            for (int k = 0; k < PR_TRIANGLE; k++)
                triangle.points[k] = quad.points[halves[half][k]];
            assert_true(PR_PUSH(&mesh, cell % 2 ? triangle : quad));
        }
    }
    return mesh;
}

/* Neighbours differ much in size, and so in their slack. The noise leaves some of them affine. */
TEST(no_ray_leaks_between_affine_patches_and_others)
{
    pr_commit_options kernels[4];
    uint64_t seed = 12;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (uint64_t round = 0; round < random_count(8); round++) {
            patch_list mesh = uneven_cube(pow(10, random_between(&seed, -15, -12)));
            pr_geometry *geometry = geometry_of(mesh.items, mesh.count, NULL, &kernels[k]);
            for (size_t i = 0; i < 6 * mesh.count; i++) {
                const pr_vec3 origin = pr_scale(random_direction(&seed), 0.9);
                const pr_patch local = plain_relative(&mesh.items[i / 6], origin);
                const pr_uv at = corner_edge_or_inside(&seed, local.kind, i);
                pr_hit hit;
                pr_trace(geometry, &(pr_ray){origin, pr_patch_point(&local, at.u, at.v), 0, INFINITY}, &hit);
                assert_near(hit.t, 1, 1e-10);
            }
            pr_geometry_destroy(geometry);
            free(mesh.items);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_nearly_affine_patch_is_hit_where_it_is),
        cmocka_unit_test(no_ray_leaks_between_affine_patches_and_others),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
