/* Trimmed patches, against regions whose border is known. */
#include "lib/kernel/geometry/geometry.h"
#include "tests/lib/cases.h"

#define MARGIN 1e-9

static const pr_uv margin = {MARGIN, MARGIN};

static void add_line(pr_trim_list *list, pr_uv from, pr_uv to)
{
    const pr_face_curve line = {1, {{{from.u, from.v, 0}, 1}, {{to.u, to.v, 0}, 1}}};
    assert_true(pr_add_trim_curve(list, &line, margin, PR_EDGE));
}

static void add_circle(pr_trim_list *list, pr_uv centre, double radius, double sense, bool is_hole)
{
    for (int i = 0; i < 3; i++) {
        pr_face_curve arc = {.degree = 2};
        for (int k = 0; k < 3; k++) {
            const double angle = sense * (2 * i + k) * PR_PI / 3, distance = k == 1 ? 2 * radius : radius;
            arc.controls[k] =
                (pr_control){{centre.u + distance * cos(angle), centre.v + distance * sin(angle), 0}, k == 1 ? 0.5 : 1};
        }
        assert_true(pr_add_trim_curve(list, &arc, margin, PR_EDGE));
    }
    assert_true(pr_end_trim_loop(list, is_hole));
}

/* A triangle whose last side is left to be bridged, with a round hole and an island in that. */
static pr_trim_list example_trim(void)
{
    pr_trim_list list = {.tolerance = MARGIN};
    assert_true(pr_begin_trim(&list));
    add_line(&list, (pr_uv){1.4, -0.7}, (pr_uv){0.1, -0.7});
    add_line(&list, (pr_uv){0.1, -0.7}, (pr_uv){0.1, 0.6});
    assert_true(pr_end_trim_loop(&list, false));
    add_circle(&list, (pr_uv){0.45, -0.35}, 0.3, 1, true);
    add_circle(&list, (pr_uv){0.45, -0.35}, 0.1, -1, false);
    return list;
}

/* Positive inside that, and no more than the distance from its border. */
static double depth_in_example(pr_uv p)
{
    const double radius = hypot(p.u - 0.45, p.v + 0.35);
    return fmin(fmin(fmin(p.u - 0.1, p.v + 0.7), (0.7 - p.u - p.v) / sqrt(2)), fmax(radius - 0.3, 0.1 - radius));
}

/* Half of them are from 1e-12 to 1e-2 off a border. */
static pr_uv example_point(uint64_t *seed, int number)
{
    const double off = copysign(pow(10, random_between(seed, -12, -2)), random_between(seed, -1, 1));
    const double a = random_between(seed, 0.02, 1.55), b = random_between(seed, -0.99, 0.99);
    const pr_uv near[] = {{0.1 + off, b},
                          {a, -0.7 + off},
                          {a, 0.7 - a + off},
                          {0.45 + (0.3 + off) * cos(7 * b), -0.35 + (0.3 + off) * sin(7 * b)}};
    return number % 2 ? (pr_uv){a, b} : near[number / 2 % 4];
}

TEST(a_face_lies_to_the_left_of_each_curve)
{
    pr_trim_list list = example_trim();
    assert_int_equal(list.curves.count, 9);
    for (size_t i = 0; i < list.curves.count; i++) {
        const pr_face_curve curve = pr_trim_curve_at(&list, i);
        const pr_vec3 point = pr_face_curve_point(&curve, 0.5),
                      along = pr_sub(pr_face_curve_point(&curve, 0.501), point);
        assert_true(depth_in_example((pr_uv){point.x - along.y, point.y + along.x}) > 1e-5);
    }
    pr_trim_list_free(&list);
}

/* A quarter of the cylinder x^2 + y^2 = 1, whose parameters are the angle and z, as a quad or raised to a face. */
static pr_geometry *trimmed_cylinder(int degree_v, const pr_commit_options *kernel)
{
    static const pr_uv arc[3] = {{1, 0}, {1, 1}, {0, 1}};
    pr_face_net net;
    pr_face_net_init(&net, PR_QUAD, 2, degree_v, true);
    for (int i = 0; i <= 2; i++)
        for (int j = 0; j <= degree_v; j++)
            pr_face_net_set(&net, pr_face_index(&net.face, i, j),
                            (pr_control){{arc[i].u, arc[i].v, 2.0 * j / degree_v - 1}, i == 1 ? sqrt(0.5) : 1});
    const double x = tan(PR_PI / 8);
    const pr_chart chart = {0, {{PR_PI / 4, -x, 2 * x, true}, {0, -1, 2, false}}};
    pr_trim_list list = example_trim();
    pr_geometry *geometry;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_faces(geometry, &net.face, 1, NULL, &error), &error);
    assert_ok(pr_geometry_trim_mesh(geometry, &list, &chart, 1, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, NULL, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, kernel, &error), &error);
    pr_trim_list_free(&list);
    return geometry;
}

TEST(a_ray_hits_inside_the_loops_and_within_their_margin)
{
    pr_commit_options kernels[4];
    uint64_t seed = 1;
    for (size_t k = 2 * list_kernels(kernels); k-- > 0;) {
        pr_geometry *geometry = trimmed_cylinder(k % 2 ? 3 : 1, &kernels[k / 2]);
        size_t hits = 0, misses = 0;
        for (int i = 0; i < 20000; i++) {
            const pr_uv at = example_point(&seed, i);
            const pr_ray ray = {{0, 0, 0}, {cos(at.u), sin(at.u), at.v}, 0, INFINITY};
            const double depth = depth_in_example(at);
            const bool hit = pr_occluded(geometry, &ray);
            assert_true(hit || depth < -0.6 * MARGIN);
            assert_true(!hit || depth > -3 * MARGIN);
            hits += hit, misses += !hit;
        }
        assert_true(hits > 3000 && misses > 3000);
        pr_geometry_destroy(geometry);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_face_lies_to_the_left_of_each_curve),
        cmocka_unit_test(a_ray_hits_inside_the_loops_and_within_their_margin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
