/* Closed meshes: no ray gets out, and none is counted twice. Two rays in three aim at a seam or a corner.
 * PATCHRAY_ROUNDS=N runs N times as many. */
#include "lib/base/transform.h"
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

#include <stdlib.h>

enum { BATCH = 1 << 14, BUNDLE = 16 };

/* A sanitizer watches the code's paths, which far fewer rays take. */
#ifdef PR_SANITIZED
enum { RAYS = 500000 };
#else
enum { RAYS = 10000000 };
#endif

static const pr_box core = {{-0.3, -0.3, -0.3}, {0.3, 0.3, 0.3}};

/* From inside the shell as `map` places it. Some start at the very centre, and so lie in its planes of symmetry. */
static pr_ray outward_ray(uint64_t *seed, const patch_list *mesh, const pr_transform *map, size_t number)
{
    const pr_patch *patch = &mesh->items[(size_t)random_between(seed, 0, (double)mesh->count)];
    const pr_uv at = corner_edge_or_inside(seed, patch->kind, number);
    const pr_vec3 origin = pr_transform_point(map, number % 16 ? random_in_box(seed, core) : pr_vec(0, 0, 0));
    const pr_patch local = plain_relative(patch, origin);
    return (pr_ray){origin, pr_patch_point(&local, at.u, at.v), 0, INFINITY};
}

/* Rays that run close enough to go as a packet. Half aim at one point, and the others beside it. */
static void outward_bundle(uint64_t *seed, const patch_list *mesh, const pr_transform *map, size_t number, pr_ray *rays)
{
    const pr_patch *patch = &mesh->items[(size_t)random_between(seed, 0, (double)mesh->count)];
    const pr_uv aim = corner_edge_or_inside(seed, patch->kind, number);
    const pr_vec3 centre = random_in_box(seed, core);
    const double width = pow(10, random_between(seed, -12, -2));
    for (size_t i = 0; i < BUNDLE; i++) {
        const pr_uv other = corner_edge_or_inside(seed, patch->kind, i);
        const double share = i % 2 ? width : 0;
        const pr_vec3 origin = pr_transform_point(map, pr_add_scaled(centre, random_in_box(seed, core), width));
        const pr_patch local = plain_relative(patch, origin);
        const pr_vec3 heading =
            pr_patch_point(&local, aim.u + share * (other.u - aim.u), aim.v + share * (other.v - aim.v));
        rays[i] = (pr_ray){origin, heading, 0, INFINITY};
    }
}

/* Whole bundles fill half of it. */
static size_t batch_size(void)
{
    return random_count(BATCH) < BATCH ? 2 * (size_t)BUNDLE * random_count(BATCH / 2 / BUNDLE) : BATCH;
}

static void check_no_escape(shell which, int steps, const pr_transform *map, const pr_commit_options *kernel,
                            size_t batches)
{
    patch_list mesh = closed_shell(which, steps);
    for (size_t i = 0; i < mesh.count; i++)
        mesh.items[i] = plain_transformed(&mesh.items[i], map);
    pr_geometry *geometry = geometry_of(mesh.items, mesh.count, NULL, kernel);
    static pr_ray rays[BATCH];
    static pr_hit hits[BATCH];
    uint64_t seed = (uint64_t)steps * 100 + which * 10 + kernel->isa;
    const size_t count = batch_size();
    for (size_t batch = 0; batch < batches; batch++) {
        for (size_t i = 0; i < count / 2; i++)
            rays[i] = outward_ray(&seed, &mesh, map, i);
        for (size_t i = count / 2; i < count; i += BUNDLE)
            outward_bundle(&seed, &mesh, map, i / BUNDLE, &rays[i]);
        pr_trace_batch(geometry, rays, count, hits, 1);
        for (size_t i = 0; i < count; i++) {
            assert_near(hits[i].t, 1, 1e-9);
            if (batch == 0)
                assert_sound_hit(geometry, &rays[i], &hits[i]);
        }
    }
    pr_geometry_destroy(geometry);
    free(mesh.items);
}

TEST(ten_million_rays_from_inside_all_stop)
{
    pr_commit_options kernels[4];
    const size_t subdivision = list_kernels(kernels) - 1, sizes = 2;
    const size_t batches = random_count(RAYS) / (batch_size() * SHELL_COUNT * sizes * subdivision) + 1;
    for (size_t k = 0; k <= subdivision; k++)
        for (shell which = 0; which < SHELL_COUNT; which++) {
            const pr_transform upright = pr_transform_identity(), turned = pr_transform_rotation(pr_vec(1, 2, 3), 40);
            check_no_escape(which, 3, &upright, &kernels[k], k < subdivision ? batches : 2);
            check_no_escape(which, 12, &turned, &kernels[k], k < subdivision ? batches : 2);
        }
}

TEST(scale_and_offset_change_nothing)
{
    static const double scales[] = {1e-9, 1e9, 1, 1, 1e-9, 1e80, 1e-80}, offsets[] = {0, 0, 1e4, 1e9, 1, 0, 0};
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (size_t i = 0; i < PR_COUNT_OF(scales) * SHELL_COUNT; i++) {
            const double s = scales[i / SHELL_COUNT], offset = offsets[i / SHELL_COUNT];
            const pr_transform map = {{{s, 0, 0}, {0, s, 0}, {0, 0, s}}, {offset, -offset, 0.5 * offset}};
            check_no_escape((shell)(i % SHELL_COUNT), 3, &map, &kernels[k], 1);
        }
}

TEST(all_hits_counts_a_seam_or_a_corner_once)
{
    const pr_transform upright = pr_transform_identity();
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (shell which = 0; which < SHELL_COUNT; which++) {
            patch_list mesh = closed_shell(which, 4);
            pr_geometry *geometry = geometry_of(mesh.items, mesh.count, NULL, &kernels[k]);
            uint64_t seed = which;
            for (size_t i = 0; i < random_count(3000); i++) {
                pr_ray line = outward_ray(&seed, &mesh, &upright, i);
                line.t_min = -INFINITY;
                pr_hit hits[4];
                assert_int_equal(pr_trace_all(geometry, &line, hits, 4), 2);
                assert_true(hits[0].t < 0);
                assert_near(hits[1].t, 1, 1e-9);
            }
            pr_geometry_destroy(geometry);
            free(mesh.items);
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ten_million_rays_from_inside_all_stop),
        cmocka_unit_test(scale_and_offset_change_nothing),
        cmocka_unit_test(all_hits_counts_a_seam_or_a_corner_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
