/* Single patches of every family, on every kernel. PATCHRAY_ROUNDS=N runs N times as many. */
#include "tests/lib/cases.h"
#include "tests/support/patches.h"

#include <float.h>
#include <stdlib.h>

enum { PATCHES = 12, RAYS = 256 };

typedef struct {
    pr_ray ray;
    double t, tolerance; /* the ray is at P(u,v) at this t; a NaN where it is too near tangent to be sure of a hit */
} aimed_ray;

/* From any side or at a grazing angle, from 1e-6 to 1e4 away, with a direction of any length. */
static aimed_ray aim(uint64_t *seed, const pr_patch *patch, size_t number)
{
    const pr_uv at = number % 4 ? random_uv(seed, patch->kind) : corner_edge_or_inside(seed, patch->kind, number);
    const pr_jet jet = plain_jet(patch, at.u, at.v);
    const pr_vec3 normal = pr_patch_normal(patch, at.u, at.v);
    pr_vec3 heading = random_direction(seed);
    if (number % 5 == 0)
        heading = pr_add_scaled(pr_normalize(pr_cross(normal, heading)), normal, pow(10, random_between(seed, -4, -1)));
    if (number % 7 == 0)
        heading = pr_vec(number % 3 == 0, number % 3 == 1, number % 3 == 2);
    const double distance = pow(10, random_between(seed, -6, 4)), speed = pow(10, random_between(seed, -3, 3));
    const double cosine = fabs(pr_dot(heading, normal));
    const bool certain = cosine > 1e-4 && pr_length(pr_cross(jet.du, jet.dv)) > 1e-9 && distance * cosine > 1e-9 &&
                         (pr_domain_margin(patch->kind, at.u, at.v) > 0 || distance < 10);
    return (aimed_ray){{pr_add_scaled(jet.position, heading, -distance), pr_scale(heading, speed), 0, INFINITY},
                       certain ? distance / speed : NAN,
                       (1e-10 + 64 * DBL_EPSILON * distance) / (cosine * speed)};
}

static void check_patch(uint64_t seed, family which, pr_patch_kind kind, const pr_commit_options *kernel,
                        size_t *implicit_hits)
{
    const uint64_t first_seed = seed;
    const pr_patch patch = random_patch(&seed, which, kind);
    pr_geometry *geometry = geometry_of(&patch, 1, NULL, kernel);
    aimed_ray aimed[RAYS];
    pr_ray rays[RAYS];
    pr_hit hits[RAYS];
    bool occluded[RAYS];
    for (size_t i = 0; i < RAYS; i++) {
        aimed[i] = aim(&seed, &patch, i);
        rays[i] = aimed[i].ray;
    }
    pr_trace_batch(geometry, rays, RAYS, hits, 1);
    pr_occluded_batch(geometry, rays, RAYS, occluded, 1);
    for (size_t i = 0; i < RAYS; i++) {
        if (hits[i].t > aimed[i].t + aimed[i].tolerance)
            fail_msg("family %d, kind %d, seed %llu, ray %zu: t is %.17g, but the patch is at %.17g", which, kind,
                     (unsigned long long)first_seed, i, hits[i].t, aimed[i].t);
        assert_int_equal(occluded[i], hits[i].object == 0);
        if (occluded[i])
            assert_sound_hit(geometry, &rays[i], &hits[i]);
        *implicit_hits += hits[i].degree > 0;
    }
    pr_geometry_destroy(geometry);
}

static uint64_t patch_count(void)
{
    return random_count(PATCHES);
}

TEST(a_ray_through_a_point_of_the_patch_stops_there_or_sooner)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (family which = 0; which < FAMILY_COUNT; which++) {
            size_t implicit_hits = 0;
            for (uint64_t i = 0; i < 2 * patch_count(); i++)
                check_patch(i * FAMILY_COUNT + which, which, i % 2 ? PR_QUAD : PR_TRIANGLE, &kernels[k],
                            &implicit_hits);
            const bool regular = which >= FAMILY_CURVED && which <= FAMILY_EIGHT_NODE;
            if (kernels[k].solver == PR_SOLVER_SUBDIVISION)
                assert_int_equal(implicit_hits, 0);
            else if (regular && implicit_hits < 2 * patch_count() * RAYS * 85 / 100)
                fail_msg("family %d: only %zu hits came from the equation", which, implicit_hits);
        }
}

/* The solvers share no arithmetic past the pieces' bounds. */
TEST(both_solvers_find_the_same_crossings)
{
    const pr_commit_options by_subdivision = {.size = sizeof by_subdivision, .solver = PR_SOLVER_SUBDIVISION};
    uint64_t seed = 7;
    size_t several = 0;
    for (uint64_t i = 0; i < FAMILY_COUNT * patch_count(); i++) {
        const pr_patch patch = random_patch(&seed, (family)(i % FAMILY_COUNT), i % 2 ? PR_QUAD : PR_TRIANGLE);
        pr_geometry *implicit = geometry_of(&patch, 1, NULL, NULL);
        pr_geometry *subdivided = geometry_of(&patch, 1, NULL, &by_subdivision);
        for (int j = 0; j < RAYS; j++) {
            const pr_vec3 through = random_in_box(&seed, pr_patch_hull_box(&patch));
            const pr_ray line = {through, random_direction(&seed), -INFINITY, INFINITY};
            pr_hit hits[2][9];
            const size_t count = pr_trace_all(implicit, &line, hits[0], 9);
            assert_int_equal(pr_trace_all(subdivided, &line, hits[1], 9), count);
            assert_true(count <= (patch.kind == PR_TRIANGLE ? 4 : 8));
            for (size_t k = 0; k < count; k++)
                assert_near(hits[0][k].t, hits[1][k].t, 1e-11 / fabs(pr_dot(hits[0][k].normal, line.direction)));
            several += count > 1;
        }
        pr_geometry_destroy(implicit);
        pr_geometry_destroy(subdivided);
    }
    assert_true(several > random_count(100));
}

TEST(a_ray_that_leaves_a_patch_does_not_hit_its_own_start)
{
    uint64_t seed = 3;
    size_t returned = 0;
    for (uint64_t i = 0; i < FAMILY_COUNT * patch_count(); i++) {
        const family which = (family)(i % FAMILY_COUNT);
        if (which == FAMILY_WILD || which >= FAMILY_POLE)
            continue; /* they can fold back onto a start */
        const pr_patch patch = random_patch(&seed, which, i % 2 ? PR_QUAD : PR_TRIANGLE);
        const double scale = pow(10, random_between(&seed, -6, 6)), offset = scale * pow(10, (double)(i % 7));
        const pr_transform map = {{{scale, 0, 0}, {0, 2 * scale, 0}, {0, 0, -scale}}, {offset, -offset, offset}};
        pr_geometry *geometry = geometry_of(&patch, 1, &map, NULL);
        const pr_patch placed = pr_geometry_patch(geometry, 0, 0);
        for (int j = 0; j < RAYS; j++) {
            const pr_uv at = random_uv(&seed, patch.kind);
            const pr_surface_point point = pr_geometry_point(geometry, 0, 0, at.u, at.v);
            const pr_vec3 normal = pr_patch_normal(&placed, at.u, at.v), heading = random_direction(&seed);
            const pr_ray ray = pr_spawn_ray(&point, normal, heading);
            pr_hit hit;
            returned += pr_trace(geometry, &ray, &hit);
            assert_true(hit.t > 1e-3 * scale * fabs(pr_dot(normal, heading)));
            assert_true(point.error < 1e-10 * scale + 1e-14 * offset);
        }
        pr_geometry_destroy(geometry);
    }
    assert_true(returned > random_count(100));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ray_through_a_point_of_the_patch_stops_there_or_sooner),
        cmocka_unit_test(both_solvers_find_the_same_crossings),
        cmocka_unit_test(a_ray_that_leaves_a_patch_does_not_hit_its_own_start),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
