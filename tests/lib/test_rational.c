/* Patches with weights, on every kernel. PATCHRAY_ROUNDS=N runs N times as many. */
#include <patchray/implicit.h>

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/cayley/matrix.h"
#include "lib/patch/minimize.h"
#include "scene/description/shapes/shapes.h"
#include "tests/lib/cases.h"

#include <stdlib.h>

enum { RAYS = 256 };

static pr_geometry *rational_geometry(const pr_bezier *given, size_t count, const pr_commit_options *options)
{
    pr_patch *patches = pr_allocate(count, sizeof *patches);
    double *weights = pr_allocate(count, 9 * sizeof *weights);
    for (size_t i = 0; i < 9 * count; i++) {
        patches[i / 9] = pr_without_weights(&given[i / 9]);
        weights[i] = pr_weight(&given[i / 9], (int)(i % 9));
    }
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_rational_mesh(geometry, patches, weights, count, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, options, &error), &error);
    free(patches);
    free(weights);
    return geometry;
}

/* Its weights are from 10^-decades to 10^decades. */
static pr_bezier random_rational(uint64_t *seed, family which, pr_patch_kind kind, double decades)
{
    const pr_patch patch = random_patch(seed, which, kind);
    double weights[9];
    for (int i = 0; i < 9; i++)
        weights[i] = pow(10, random_between(seed, -decades, decades));
    return pr_bezier_of(&patch, weights);
}

/* By the definition. */
static pr_vec3 point_of(const pr_bezier *patch, pr_uv at)
{
    double basis[9], total = 0;
    pr_patch_basis(patch->kind, at.u, at.v, basis);
    pr_vec3 sum = {0, 0, 0};
    for (int i = 0; i < pr_point_count(patch); i++) {
        sum = pr_add_scaled(sum, patch->points[i], basis[i] * pr_weight(patch, i));
        total += basis[i] * pr_weight(patch, i);
    }
    return pr_scale(sum, 1 / total);
}

static const double spreads[] = {0.02, 0.1, 0.3, 1, 2};

static size_t check_aimed_rays(uint64_t number, const pr_commit_options *kernel)
{
    uint64_t seed = number;
    const pr_patch_kind kind = number % 2 ? PR_QUAD : PR_TRIANGLE;
    const pr_bezier patch = random_rational(&seed, (family)(number % FAMILY_COUNT), kind, spreads[number % 5]);
    pr_geometry *geometry = rational_geometry(&patch, 1, kernel);
    pr_ray rays[RAYS];
    pr_hit hits[RAYS];
    double limits[RAYS];
    for (size_t i = 0; i < RAYS; i++) {
        const pr_uv at = corner_edge_or_inside(&seed, kind, i);
        const pr_jet jet = pr_patch_jet(&patch, at.u, at.v);
        const pr_vec3 heading = random_direction(&seed), cross = pr_cross(jet.du, jet.dv);
        const double distance = pow(10, random_between(&seed, -3, 1)),
                     cosine = fabs(pr_dot(heading, pr_normalize(cross)));
        rays[i] = (pr_ray){pr_add_scaled(point_of(&patch, at), heading, -distance), heading, 0, INFINITY};
        limits[i] = cosine > 1e-4 && pr_length(cross) > 1e-9 ? distance + 1e-10 / cosine : INFINITY;
    }
    pr_trace_batch(geometry, rays, RAYS, hits, 1);
    size_t implicit_hits = 0;
    for (size_t i = 0; i < RAYS; i++) {
        if (hits[i].t > limits[i])
            fail_msg("patch %llu, ray %zu: t is %.17g, not %.17g", (unsigned long long)number, i, hits[i].t, limits[i]);
        if (hits[i].object == 0)
            assert_sound_hit(geometry, &rays[i], &hits[i]);
        implicit_hits += hits[i].degree > 0;
    }
    pr_geometry_destroy(geometry);
    return implicit_hits;
}

TEST(a_ray_through_a_point_of_a_rational_patch_stops_there_or_sooner)
{
    pr_commit_options kernels[4];
    const uint64_t count = random_count(10) * FAMILY_COUNT;
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        size_t implicit_hits = 0;
        for (uint64_t i = 0; i < count; i++)
            implicit_hits += check_aimed_rays(i, &kernels[k]);
        assert_int_equal(implicit_hits > count * RAYS / 3, kernels[k].solver == PR_SOLVER_IMPLICIT);
    }
}

TEST(both_solvers_find_the_same_crossings_of_a_rational_patch)
{
    const pr_commit_options by_subdivision = {.size = sizeof by_subdivision, .solver = PR_SOLVER_SUBDIVISION};
    uint64_t seed = 7;
    size_t several = 0;
    for (uint64_t i = 0; i < random_count(10) * FAMILY_COUNT; i++) {
        const pr_bezier patch =
            random_rational(&seed, (family)(i % FAMILY_COUNT), i % 2 ? PR_QUAD : PR_TRIANGLE, spreads[i % 5]);
        pr_geometry *implicit = rational_geometry(&patch, 1, NULL),
                    *subdivided = rational_geometry(&patch, 1, &by_subdivision);
        for (int j = 0; j < RAYS; j++) {
            const pr_vec3 through = random_in_box(&seed, pr_patch_hull_box(&patch));
            const pr_ray line = {through, random_direction(&seed), -INFINITY, INFINITY};
            pr_hit hits[2][9];
            const size_t count = pr_trace_all(implicit, &line, hits[0], 9);
            assert_int_equal(pr_trace_all(subdivided, &line, hits[1], 9), count);
            for (size_t k = 0; k < count; k++)
                assert_near(hits[0][k].t, hits[1][k].t, 1e-11 / fabs(pr_dot(hits[0][k].normal, line.direction)));
            several += count > 1;
        }
        pr_geometry_destroy(implicit);
        pr_geometry_destroy(subdivided);
    }
    assert_true(several > random_count(100));
}

typedef PR_ARRAY(pr_bezier) bezier_list;

/* Two rays in three aim at a seam, a corner or a pole. */
static void check_no_escape(const bezier_list *mesh, pr_vec3 inside, double reach, const pr_commit_options *kernel)
{
    pr_geometry *geometry = rational_geometry(mesh->items, mesh->count, kernel);
    uint64_t seed = mesh->count;
    assert_true(mesh->count > 0);
    for (uint64_t batch = 0; batch < random_count(16) && mesh->count > 0; batch++) {
        pr_ray rays[RAYS];
        pr_hit hits[RAYS];
        for (size_t i = 0; i < RAYS; i++) {
            const pr_bezier *patch = &mesh->items[random_bits(&seed) % mesh->count];
            const pr_vec3 origin = pr_add_scaled(inside, random_direction(&seed), i % 16 ? reach : 0);
            const pr_bezier local = pr_patch_relative(patch, origin);
            rays[i] = (pr_ray){origin, point_of(&local, corner_edge_or_inside(&seed, patch->kind, i)), 0, INFINITY};
        }
        pr_trace_batch(geometry, rays, RAYS, hits, 1);
        for (size_t i = 0; i < RAYS; i++) {
            assert_true(hits[i].t < 1 + 1e-9);
            assert_sound_hit(geometry, &rays[i], &hits[i]);
        }
    }
    pr_geometry_destroy(geometry);
}

/* A weight depends on its point alone, so neighbours agree on their edge. */
static bezier_list weighted_shell(shell which, double decades)
{
    const patch_list plain = closed_shell(which, 3);
    bezier_list mesh = {0};
    for (size_t i = 0; i < plain.count; i++) {
        double weights[9];
        for (int k = 0; k < 9; k++)
            weights[k] = pow(10, decades * sin(pr_dot(plain.items[i].points[k], pr_vec(371, 529, 733))));
        assert_true(PR_PUSH(&mesh, pr_bezier_of(&plain.items[i], weights)));
    }
    free(plain.items);
    return mesh;
}

enum { SPHERE, CYLINDER, TORUS, CONE, SHAPES };

/* Each holds the ball of radius 0.2 round `inside`. */
static bezier_list make_shape(int which, pr_vec3 inside)
{
    const pr_vec3 axis = {0.6, 0, 0.8}, from = pr_sub(inside, axis), to = pr_add(inside, axis);
    pr_shape_faces shape = {0};
    if (which == SPHERE)
        assert_true(pr_add_sphere(&shape, inside, 1.1));
    else if (which == TORUS)
        assert_true(pr_add_torus(&shape, (pr_lathe_axis){pr_add(inside, pr_vec(0, 1, 0)), axis}, 1, 0.3));
    else
        assert_true(pr_add_cone(&shape, from, to, 0.9, which == CONE ? 0 : 0.9));
    bezier_list mesh = {0};
    for (size_t i = 0; i < shape.list.faces.count; i++)
        assert_true(PR_PUSH(&mesh, pr_face_as_patch(&shape.list.faces.items[i])));
    pr_shape_faces_free(&shape);
    return mesh;
}

TEST(no_ray_leaks_through_a_seam_or_a_pole)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;) {
        for (size_t i = 0; i < SHELL_COUNT * PR_COUNT_OF(spreads); i++) {
            const bezier_list mesh = weighted_shell((shell)(i % SHELL_COUNT), spreads[i / SHELL_COUNT]);
            check_no_escape(&mesh, pr_vec(0, 0, 0), 0.2, &kernels[k]);
            free(mesh.items);
        }
        for (int i = 0; i < 2 * SHAPES; i++) {
            const pr_vec3 inside = pr_scale(pr_vec(1, -2, 3), i < SHAPES ? 0 : 1e6);
            const bezier_list mesh = make_shape(i % SHAPES, inside);
            check_no_escape(&mesh, inside, 0.2, &kernels[k]);
            free(mesh.items);
        }
    }
}

TEST(nearly_all_hits_on_a_shape_are_implicit)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels) - 1; k-- > 0;)
        for (int which = SPHERE; which < SHAPES; which++) {
            const bezier_list mesh = make_shape(which, pr_vec(0.3, -0.2, 0.1));
            pr_geometry *geometry = rational_geometry(mesh.items, mesh.count, &kernels[k]);
            uint64_t seed = 5;
            size_t hits = 0, implicit_hits = 0;
            while (hits < 4000) {
                const pr_vec3 through = random_in_box(&seed, (pr_box){{-2, -2, -2}, {2, 2, 2}});
                pr_hit hit;
                hits += pr_trace(geometry, &(pr_ray){through, random_direction(&seed), -INFINITY, INFINITY}, &hit);
                implicit_hits += hit.degree > 0;
            }
            print_message("%s, shape %d: %.1f%% implicit\n", pr_isa_name(kernels[k].isa), which,
                          100.0 * (double)implicit_hits / (double)hits);
            assert_true(100 * implicit_hits >= 95 * hits);
            pr_geometry_destroy(geometry);
            free(mesh.items);
        }
}

/* By quartering, the pieces of such a fillet would never become graphs. */
TEST(nearly_all_hits_on_a_thin_torus_are_implicit)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels) - 1; k-- > 0;)
        for (int decades = 1; decades <= 2; decades++) {
            const double thickness = pow(10, -decades);
            pr_shape_faces shape = {0};
            assert_true(pr_add_torus(&shape, (pr_lathe_axis){{0, 0, 0}, {0, 0, 1}}, 1, thickness));
            bezier_list mesh = {0};
            for (size_t i = 0; i < shape.list.faces.count; i++)
                assert_true(PR_PUSH(&mesh, pr_face_as_patch(&shape.list.faces.items[i])));
            pr_geometry *geometry = rational_geometry(mesh.items, mesh.count, &kernels[k]);
            uint64_t seed = 6;
            int implicit_hits = 0;
            for (int i = 0; i < 2000; i++) {
                const pr_vec3 inside =
                    pr_add_scaled(pr_vec(cos(i), sin(i), 0), random_direction(&seed), 0.99 * thickness);
                const pr_ray ray = {inside, random_direction(&seed), 0, INFINITY};
                pr_hit hit;
                assert_true(pr_trace(geometry, &ray, &hit));
                const pr_vec3 point = pr_add_scaled(inside, ray.direction, hit.t);
                assert_near(hypot(hypot(point.x, point.y) - 1, point.z), thickness, 1e-12);
                assert_vec_near(pr_geometry_point(geometry, 0, hit.patch, hit.u, hit.v).position, point, 1e-12);
                implicit_hits += hit.degree > 0;
            }
            assert_in_range(implicit_hits, 1980, 2000);
            pr_geometry_destroy(geometry);
            pr_shape_faces_free(&shape);
            free(mesh.items);
        }
}

TEST(an_edge_that_ends_at_a_standstill_has_its_nearest_point)
{
    const pr_vec3 points[6] = {{0, 0, 0}, {0, 0, 0}, {0, 1, 0}, {0, 0, 0}, {0.5, 0.5, 0}, {1, 0, 0}};
    const pr_face quarter_point = {PR_TRIANGLE, 2, 2, points, NULL};
    assert_near(pr_edge_nearest(&quarter_point, 2, pr_vec(-0.1, 0.2, 0)).value, 0.01, 1e-12);
    assert_near(pr_edge_nearest(&quarter_point, 0, pr_vec(0.2, -0.1, 0)).value, 0.01, 1e-12);
}

TEST(no_sample_is_nearer_than_the_nearest_point)
{
    uint64_t seed = 11;
    for (uint64_t i = 0; i < random_count(30) * FAMILY_COUNT; i++) {
        const pr_bezier patch =
            random_rational(&seed, (family)(i % FAMILY_COUNT), i % 2 ? PR_QUAD : PR_TRIANGLE, spreads[i % 5]);
        const pr_vec3 on = point_of(&patch, random_uv(&seed, patch.kind));
        const pr_vec3 point = pr_add_scaled(on, random_direction(&seed), pow(10, random_between(&seed, -3, 0.5)));
        pr_face_net net;
        pr_patch_as_face(&patch, &net);
        const pr_minimum nearest = pr_face_nearest(&net.face, point);
        const double distance = pr_distance(point_of(&patch, nearest.at), point);
        const pr_box bounds = pr_box_pad(pr_face_bounds(&net.face, (pr_objective){0}, pr_box_empty()), 1e-10);
        assert_near(distance, sqrt(nearest.value), 1e-10);
        assert_true(distance <= pr_distance(on, point) + 1e-10);
        for (size_t j = 0; j < RAYS; j++) {
            const pr_vec3 sample = point_of(&patch, corner_edge_or_inside(&seed, patch.kind, j));
            assert_true(distance <= pr_distance(sample, point) + 1e-10);
            assert_true(pr_box_holds(bounds, (pr_box){sample, sample}));
        }
    }
}

static unsigned degree_of(const pr_bezier *patch)
{
    const pr_patch points = pr_without_weights(patch);
    pr_implicit *implicit;
    pr_error error;
    assert_ok(pr_implicit_create_rational(&points, patch->weights, &implicit, &error), &error);
    const unsigned degree = pr_implicit_degree(implicit);
    assert_near(pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, point_of(patch, (pr_uv){0.2, 0.7})), 0, 1e-9);
    assert_near(pr_implicit_determinant(implicit, PR_IN_PATCH_FRAME, point_of(patch, (pr_uv){0.6, 0.1})), 0, 1e-9);
    pr_implicit_destroy(implicit);
    return degree;
}

TEST(equations_have_the_lowest_degree)
{
    for (int which = SPHERE; which < SHAPES; which++) {
        const bezier_list mesh = make_shape(which, pr_vec(3.3, -4.1, 0.7));
        for (size_t i = 0; i < mesh.count; i++)
            assert_int_equal(degree_of(&mesh.items[i]), which == TORUS ? 4 : 1 + (mesh.items[i].kind == PR_QUAD));
        free(mesh.items);
    }
    uint64_t seed = 2;
    for (int i = 0; i < 8; i++) {
        const pr_bezier patch = random_rational(&seed, FAMILY_CURVED, i % 2 ? PR_QUAD : PR_TRIANGLE, 0.3);
        assert_int_equal(degree_of(&patch), i % 2 ? 8 : 4);
    }
}

TEST(weights_give_a_triangles_determinant_its_fifth_degree)
{
    uint64_t seed = 4;
    const pr_bezier patch = random_rational(&seed, FAMILY_WILD, PR_TRIANGLE, 0.3);
    const pr_power_patch power = pr_power_patch_of(&patch, (pr_uv){0.3, 0.3}, 1);
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    const pr_polynomial f = pr_polynomial_determinant(entries, pr_cayley_entries(&power, entries));
    double all = 0, fifth = 0;
    for (int i = 0; i < PR_TERM_COUNT(5); i++) {
        all += fabs(f.terms[i]);
        fifth += i < PR_TERM_COUNT(4) ? 0 : fabs(f.terms[i]);
    }
    assert_true(fifth > 1e-4 * all);
    assert_near(pr_polynomial_value(&f, point_of(&patch, (pr_uv){0.5, 0.2})), 0, 1e-12 * all);
}

TEST(a_bad_weight_is_refused_with_its_place)
{
    static const double bad[] = {0, -1, NAN, INFINITY, 1e-9};
    uint64_t seed = 1;
    const pr_patch patch = random_patch(&seed, FAMILY_CURVED, PR_TRIANGLE), both[2] = {patch, patch};
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    double weights[18] = {1, 2, 1, 1, 1, 1, [9] = 1, 1, 1, 1, 1, 1}, stored[9];
    for (size_t i = 0; i < PR_COUNT_OF(bad); i++) {
        weights[13] = bad[i];
        assert_int_equal(pr_geometry_add_rational_mesh(geometry, both, weights, 2, NULL, &error), PR_BAD_INPUT);
        assert_non_null(strstr(error.message, "patch 1: control point 4 has the weight"));
    }
    weights[13] = 1;
    assert_ok(pr_geometry_add_rational_mesh(geometry, both, weights, 2, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), &error);
    assert_true(pr_geometry_weights(geometry, 0, 0, stored) && stored[1] == 2);
    assert_true(!pr_geometry_weights(geometry, 0, 1, stored) && stored[1] == 1);
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ray_through_a_point_of_a_rational_patch_stops_there_or_sooner),
        cmocka_unit_test(both_solvers_find_the_same_crossings_of_a_rational_patch),
        cmocka_unit_test(no_ray_leaks_through_a_seam_or_a_pole),
        cmocka_unit_test(nearly_all_hits_on_a_shape_are_implicit),
        cmocka_unit_test(nearly_all_hits_on_a_thin_torus_are_implicit),
        cmocka_unit_test(an_edge_that_ends_at_a_standstill_has_its_nearest_point),
        cmocka_unit_test(no_sample_is_nearer_than_the_nearest_point),
        cmocka_unit_test(equations_have_the_lowest_degree),
        cmocka_unit_test(weights_give_a_triangles_determinant_its_fifth_degree),
        cmocka_unit_test(a_bad_weight_is_refused_with_its_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
