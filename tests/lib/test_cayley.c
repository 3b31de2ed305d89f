/* Small whole-number control points keep the triangle's arithmetic exact, so that zero means zero. */
#include "lib/cayley/matrix.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_triangles_fifth_degree_is_identically_zero),
        cmocka_unit_test(the_determinant_vanishes_on_the_patch_and_not_beside_it),
        cmocka_unit_test(the_determinant_of_a_bilinear_quad_is_identically_zero),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
