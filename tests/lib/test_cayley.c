/* Small whole-number control points keep the triangle's arithmetic exact, so that zero means zero. */
#include "lib/cayley/equation.h"
#include "lib/cayley/matrix.h"
#include "lib/cayley/recurrence.h"
#include "tests/lib/cases.h"

static pr_patch whole_number_patch(uint64_t *seed, pr_patch_kind kind)
{
    pr_patch patch = {.kind = kind};
    for (int i = 0; i < (int)kind; i++) {
        const pr_vec3 p = random_in_box(seed, (pr_box){{-2.5, -2.5, -2.5}, {2.5, 2.5, 2.5}});
        patch.points[i] = pr_vec(round(p.x), round(p.y), round(p.z));
    }
    return patch;
}

static pr_polynomial determinant_of(const pr_patch *patch)
{
    const pr_bezier plain = pr_bezier_of(patch, NULL);
    const pr_power_patch power = pr_power_patch_of(&plain, (pr_uv){0, 0}, 1);
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER];
    return pr_polynomial_determinant(entries, pr_cayley_entries(&power, entries));
}

static double weight_of_degree(const pr_polynomial *f, int degree)
{
    double sum = 0;
    for (int i = PR_TERM_COUNT(degree - 1); i < PR_TERM_COUNT(degree); i++)
        sum += fabs(f->terms[i]);
    return sum;
}

TEST(a_triangles_fifth_degree_is_identically_zero)
{
    uint64_t seed = 1;
    int quartics = 0;
    for (int i = 0; i < 1000; i++) {
        const pr_patch patch = whole_number_patch(&seed, PR_TRIANGLE);
        const pr_polynomial f = determinant_of(&patch);
        assert_int_equal(f.degree, 5);
        assert_near(weight_of_degree(&f, 5), 0, 0);
        quartics += weight_of_degree(&f, 4) > 0;
    }
    assert_true(quartics > 900);
}

TEST(the_determinant_vanishes_on_the_patch_and_not_beside_it)
{
    enum { POINTS = 8 };
    uint64_t seed = 2;
    for (int i = 0; i < 100; i++) {
        const pr_patch patch = random_patch(&seed, FAMILY_WILD, i % 2 ? PR_QUAD : PR_TRIANGLE);
        const pr_polynomial f = determinant_of(&patch);
        assert_true(weight_of_degree(&f, i % 2 ? 8 : 4) > 0);
        pr_vec3 on[POINTS], off[POINTS];
        for (int j = 0; j < POINTS; j++) {
            const pr_uv at = random_uv(&seed, patch.kind);
            on[j] = pr_patch_point(&patch, at.u, at.v);
            off[j] = pr_add_scaled(on[j], pr_patch_normal(&patch, at.u, at.v), 0.5);
        }
        double off_sum = 0;
        for (int j = 0; j < POINTS; j++)
            off_sum += fabs(pr_polynomial_value(&f, off[j]));
        for (int j = 0; j < POINTS; j++)
            assert_true(fabs(pr_polynomial_value(&f, on[j])) < 1e-8 * off_sum);
    }
}

TEST(the_determinant_of_a_bilinear_quad_is_identically_zero)
{
    pr_patch saddle = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            saddle.points[3 * i + j] = pr_vec(i, j, i * j);
    const pr_polynomial f = determinant_of(&saddle);
    for (int degree = 0; degree <= f.degree; degree++)
        assert_near(weight_of_degree(&f, degree), 0, 0);

    /* The kernel finds the quadric z = x y in a minor. */
    pr_geometry *geometry = geometry_of(&saddle, 1, NULL, NULL);
    pr_hit hit;
    assert_true(pr_trace(geometry, &(pr_ray){{0.5, 1.5, 4}, {0, 0, -1}, 0, INFINITY}, &hit));
    assert_near(hit.t, 3.25, 1e-12);
    assert_int_equal(hit.degree, 2);
    pr_geometry_destroy(geometry);
}

TEST(the_recurrence_and_laplaces_expansion_agree)
{
    const double z = 0.5;
    uint64_t seed = 3;
    for (int order = 1; order <= PR_MAX_DEGREE; order++) {
        pr_linear entries[PR_MAX_DEGREE * PR_MAX_DEGREE];
        linear_lanes in_lanes[PR_MAX_DEGREE * PR_MAX_DEGREE];
        for (int i = 0; i < order * order; i++) {
            const pr_vec3 gradient = random_direction(&seed);
            entries[i] = (pr_linear){gradient, (i % (order + 1) == 0) - z * gradient.z};
            in_lanes[i] = linear_splat(entries[i]);
        }
        const pr_polynomial expected = pr_polynomial_determinant(entries, order);
        polynomial_lanes found = {0};
        expand_by_recurrence(in_lanes, order, vd_splat(z), &found);
        for (int i = 0; i < PR_TERM_COUNT(order); i++)
            assert_near(found.terms[i][0], expected.terms[i], 1e-10);
    }
}

/* z = (s^2 + t^2) - 1, over x and y that are near s and t, all disturbed by up to `size` in each higher term. */
static graph_lanes disturbed_bowl(uint64_t *seed, double size)
{
    static const int float_degrees[PR_MAX_DEGREE + 1] = {0, 1, 2, 2, 3, 3, 3, 3, 3};
    graph_lanes graph = {.reach = vd_splat(1 + 6 * size),
                         .side = vd_splat(1.1 + 6 * size),
                         .top = vd_splat(1.1),
                         .negligible = vd_splat(1e-4),
                         .float_degrees = float_degrees,
                         .kind = PR_QUAD};
    const pr_vec3 bowl[PR_QUAD] = {{0, 0, -0.9}, {0, 1, 0}, {0, 0, 0.9}, {1, 0, 0}, [6] = {0, 0, 0.9}};
    for (int i = 0; i < PR_QUAD; i++)
        graph.terms[i] = vd3_splat(pr_add_scaled(bowl[i], random_direction(seed), i == 2 || i > 3 ? size : 0));
    return graph;
}

TEST(an_equation_that_has_lost_degrees_and_digits_keeps_within_its_residual)
{
    uint64_t seed = 4;
    int lowered = 0, shortened = 0;
    for (int trial = 0; trial < 200; trial++) {
        const graph_lanes graph = disturbed_bowl(&seed, pow(10, random_between(&seed, -5, -1.8)));
        equation_lanes equation;
        pr_find_equations_baseline(&graph, 1, &equation);
        pr_polynomial f = {.degree = (int)equation.degree[0]};
        assert_in_range(f.degree, 2, PR_MAX_DEGREE);
        assert_true(equation.residual[0] < 4e-4);
        const bool is_short = f.degree > 2 && !equation.precise;
        for (int i = 0; i < PR_TERM_COUNT(f.degree); i++) {
            int exponent;
            const double digits = 256 * frexp(f.terms[i] = equation.f.terms[i][0], &exponent);
            assert_true(!is_short || i < PR_TERM_COUNT(graph.float_degrees[f.degree]) || digits == floor(digits));
        }
        for (int i = 0; i <= 20; i++)
            for (int j = 0; j <= 20; j++) {
                const parameters at = {vd_splat(0.1 * i - 1), vd_splat(0.1 * j - 1)};
                const vdouble3 p = polynomial_at(PR_QUAD, graph.terms, at).position;
                assert_near(pr_polynomial_value(&f, pr_vec(p.x[0], p.y[0], p.z[0])), 0, equation.residual[0]);
            }
        lowered += f.degree < 5, shortened += is_short;
    }
    assert_true(lowered > 50 && shortened > 50);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangles_fifth_degree_is_identically_zero),
        cmocka_unit_test(the_determinant_vanishes_on_the_patch_and_not_beside_it),
        cmocka_unit_test(the_determinant_of_a_bilinear_quad_is_identically_zero),
        cmocka_unit_test(the_recurrence_and_laplaces_expansion_agree),
        cmocka_unit_test(an_equation_that_has_lost_degrees_and_digits_keeps_within_its_residual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
