/* Faces of any degree, against the sum that defines them. */
#include <patchray/trace.h>

#include "lib/patch/domain.h"
#include "lib/patch/stand_in.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

static double term(int n, int i, int j, double u, double v)
{
    return tgamma(n + 1) / (tgamma(i + 1) * tgamma(j + 1) * tgamma(n - i - j + 1)) * pow(u, i) * pow(v, j) *
           pow(1 - u - v, n - i - j);
}

static pr_vec3 defined_point(const pr_face *face, pr_uv at)
{
    pr_vec3 sum = {0, 0, 0};
    double total = 0;
    for (int i = 0, index = 0; i <= face->degree_u; i++)
        for (int j = 0; j <= face->degree_v - (face->kind == PR_TRIANGLE ? i : 0); j++, index++) {
            const double share =
                (face->weights ? face->weights[index] : 1) *
                (face->kind == PR_TRIANGLE ? term(face->degree_u, i, j, at.u, at.v)
                                           : term(face->degree_u, i, 0, at.u, 0) * term(face->degree_v, j, 0, at.v, 0));
            sum = pr_add_scaled(sum, face->points[index], share);
            total += share;
        }
    return pr_scale(sum, 1 / total);
}

/* The numbers up to 60 give each kind and degree in u, with and without weights. */
enum { FACE_COUNT = 60 };

static void make_face(int number, pr_face_net *net)
{
    const int degree = 1 + number / 4;
    const bool triangle = number % 2;
    pr_face_net_init(net, triangle ? PR_TRIANGLE : PR_QUAD, degree, triangle ? degree : 1 + number % 7, number / 2 % 2);
    uint64_t seed = (uint64_t)number;
    for (int i = 0; i < pr_face_point_count(&net->face); i++) {
        net->points[i] = random_direction(&seed);
        net->weights[i] = random_between(&seed, 0.5, 2);
    }
}

static const pr_uv places[] = {{0.2, 0.3}, {0.7, 0.1}, {0.05, 0.9}, {0, 0}, {1, 0}};

TEST(points_and_derivatives_are_those_of_the_sum)
{
    for (int number = 0; number < FACE_COUNT; number++) {
        pr_face_net net;
        make_face(number, &net);
        for (size_t i = 0; i < PR_COUNT_OF(places); i++) {
            const double u = places[i].u, v = places[i].v, h = 1e-7;
            const pr_jet jet = pr_face_jet(&net.face, places[i]);
            assert_vec_near(jet.position, defined_point(&net.face, places[i]), 1e-13);
            const pr_vec3 du =
                pr_sub(defined_point(&net.face, (pr_uv){u + h, v}), defined_point(&net.face, (pr_uv){u - h, v}));
            const pr_vec3 dv =
                pr_sub(defined_point(&net.face, (pr_uv){u, v + h}), defined_point(&net.face, (pr_uv){u, v - h}));
            assert_vec_near(jet.du, pr_scale(du, 0.5 / h), 1e-6);
            assert_vec_near(jet.dv, pr_scale(dv, 0.5 / h), 1e-6);
        }
    }
}

TEST(parts_edges_and_other_forms_are_the_same_surface)
{
    const pr_region regions[] = {{{-0.01, 0.6}, {0.3, 0}, {0, 0.25}}, {{0.5, 0.4}, {-0.25, 0}, {0, -0.25}}};
    const pr_vec3 origin = {1, 2, 3};
    const pr_uv at = places[0];
    for (int number = 0; number < FACE_COUNT; number++) {
        pr_face_net net, other;
        make_face(number, &net);
        const pr_face *face = &net.face;
        const bool triangle = face->kind == PR_TRIANGLE;
        for (int i = 0; i <= triangle; i++) {
            pr_face_restrict(face, &regions[i], origin, &other);
            assert_vec_near(pr_add(defined_point(&other.face, at), origin),
                            defined_point(face, pr_region_map(&regions[i], at.u, at.v)), 1e-13);
        }
        pr_face_as_quad(face, &other);
        assert_vec_near(defined_point(&other.face, at),
                        defined_point(face, (pr_uv){at.u * (1 - triangle * at.v), at.v}), 1e-13);
        for (int edge = 0; edge < pr_edge_count(face->kind); edge++) {
            pr_face_curve curve = pr_face_edge(face, edge);
            pr_face_curve_raise(&curve, PR_MAX_FACE_DEGREE);
            assert_vec_near(pr_face_curve_point(&curve, 0.3), defined_point(face, pr_edge_uv(face->kind, edge, 0.3)),
                            1e-13);
        }
        if (pr_face_is_patch(face)) {
            const pr_bezier patch = pr_face_as_patch(face);
            pr_patch_as_face(&patch, &other);
            assert_vec_near(pr_bezier_point(&patch, at.u, at.v), defined_point(face, at), 1e-14);
            assert_vec_near(defined_point(&other.face, at), defined_point(face, at), 1e-14);
        }
    }
}

TEST(a_stand_in_meets_its_face_at_its_nodes)
{
    for (int number = 0; number < FACE_COUNT; number++) {
        pr_face_net net;
        make_face(number, &net);
        const bool triangle = net.face.kind == PR_TRIANGLE;
        const pr_face_tile tile = {3, 3, 0, triangle ? 1 : 2, triangle && number % 3};
        const pr_bezier patch = pr_fit_tile(&net.face, tile);
        const pr_stand_in stand_in = pr_tile_stand_in(0, tile);
        for (int i = 0; i <= 2; i++)
            for (int j = 0; j <= 2 - triangle * i; j++)
                assert_vec_near(pr_bezier_point(&patch, 0.5 * i, 0.5 * j),
                                defined_point(&net.face, pr_stand_in_map(&stand_in, (pr_uv){0.5 * i, 0.5 * j})), 1e-13);
    }
}

TEST(a_geometry_keeps_its_own_copy_of_each_face)
{
    pr_face_list list = {0};
    pr_face_net net;
    for (int number = 0; number < FACE_COUNT; number++) {
        make_face(number, &net);
        assert_true(pr_face_list_add(&list, &net.face));
    }
    pr_geometry *geometry;
    assert_int_equal(pr_geometry_create(&geometry, NULL), PR_OK);
    assert_int_equal(pr_geometry_add_faces(geometry, list.faces.items, FACE_COUNT, NULL, NULL), PR_OK);
    assert_int_equal(pr_geometry_add_object(geometry, 0, NULL, NULL, NULL), PR_OK);
    pr_face_list_free(&list);
    for (uint32_t number = 0; number < FACE_COUNT; number++) {
        make_face((int)number, &net);
        assert_vec_near(pr_geometry_point(geometry, 0, number, places[0].u, places[0].v).position,
                        defined_point(&net.face, places[0]), 1e-13);
    }
    pr_geometry_destroy(geometry);
}

TEST(a_face_that_cannot_be_taken_is_named)
{
    const pr_vec3 points[4] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {NAN, 0, 0}};
    const struct {
        pr_face face;
        const char *message;
    } faults[] = {{{PR_QUAD, 1, 16, points, NULL}, "face 0: its degree in v is 16"},
                  {{PR_TRIANGLE, 1, 2, points, NULL}, "a triangle has one degree"},
                  {{PR_QUAD, 1, 1, points, NULL}, "control point 3"},
                  {{PR_TRIANGLE, 1, 1, points, (const double[]){1, -2, 1}}, "weight"}};
    pr_geometry *geometry;
    assert_int_equal(pr_geometry_create(&geometry, NULL), PR_OK);
    for (size_t i = 0; i < PR_COUNT_OF(faults); i++) {
        pr_error error;
        assert_int_equal(pr_geometry_add_faces(geometry, &faults[i].face, 1, NULL, &error), PR_BAD_INPUT);
        assert_non_null(strstr(error.message, faults[i].message));
    }
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_and_derivatives_are_those_of_the_sum),
        cmocka_unit_test(parts_edges_and_other_forms_are_the_same_surface),
        cmocka_unit_test(a_stand_in_meets_its_face_at_its_nodes),
        cmocka_unit_test(a_geometry_keeps_its_own_copy_of_each_face),
        cmocka_unit_test(a_face_that_cannot_be_taken_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
