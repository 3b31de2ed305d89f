#include <patchray/implicit.h>

#include <string.h>

#include "tests/query/bodies.h"
#include "tests/support/patches.h"

static const pr_patch paper_triangle = {
    PR_TRIANGLE, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.65, 0.65, 0}, {0.65, 0, 0.65}, {0, 0.65, 0.65}}};
static const pr_box unit_box = {{-1, -1, -1}, {1, 1, 1}};

static pr_implicit *implicit_of(const pr_patch *patch)
{
    pr_implicit *implicit;
    pr_error error;
    assert_ok(pr_implicit_create(patch, &implicit, &error), &error);
    return implicit;
}

static pr_patch rough_patch(uint64_t *seed, pr_patch_kind kind, double roughness)
{
    static const pr_vec3 triangle[6] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 0}, {0.5, 0.5, 0}, {0.5, 0, 0}, {0, 0.5, 0}};
    pr_patch patch = {.kind = kind};
    for (int i = 0; i < (int)kind; i++) {
        const int row = i / 3;
        const pr_vec3 flat = kind == PR_TRIANGLE ? triangle[i] : pr_vec(0.5 * row, 0.5 * (i % 3), 0);
        patch.points[i] = pr_add_scaled(flat, random_in_box(seed, unit_box), roughness);
    }
    return patch;
}

/* F is zero on the patch, grows at unit rate along the normal at the centre, and is the same by either method. */
static void check_equation(const pr_patch *patch, const pr_implicit *implicit, bool folded, uint64_t *seed)
{
    const double size = pr_box_diagonal(pr_patch_hull_box(patch));
    for (int i = 0; i < 20; i++) {
        const pr_uv at = random_uv(seed, patch->kind);
        const pr_vec3 point = pr_patch_point(patch, at.u, at.v);
        const pr_vec3 off = pr_add_scaled(point, random_direction(seed), 0.1 * size);
        const double tolerance = pr_implicit_tolerance(implicit, point);
        assert_near(pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, point), 0, tolerance);
        assert_near(pr_implicit_determinant(implicit, PR_IN_PATCH_FRAME, point), 0, tolerance);
        const double value = pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, off);
        assert_near(pr_implicit_determinant(implicit, PR_IN_PATCH_FRAME, off), value, 1e-7 * fabs(value) + tolerance);
    }
    const pr_uv centre = pr_domain_centre(patch->kind);
    const pr_vec3 point = pr_patch_point(patch, centre.u, centre.v);
    const pr_vec3 step = pr_scale(pr_patch_normal(patch, centre.u, centre.v), 1e-7 * size);
    assert_near(pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, pr_add(point, step)) -
                    pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, pr_sub(point, step)),
                2e-7 * size, 2e-9 * size);
    /* Where a patch folds through itself, sheets of F = 0 crowd together and F is nearly level between them. */
    assert_near(pr_implicit_tolerance(implicit, point), 0, (folded ? 1e-4 : 1e-10) * size);
}

TEST(the_papers_triangle_has_the_known_terms)
{
    static const pr_term known[] = {{4, 0, 0, 45},    {3, 1, 0, -180},  {2, 2, 0, 270},   {2, 1, 1, 180},
                                    {3, 0, 0, 1887},  {1, 1, 1, 14814}, {2, 0, 0, 19757}, {1, 1, 0, 2806},
                                    {1, 0, 0, 51313}, {0, 0, 0, -73002}};
    pr_implicit *implicit = implicit_of(&paper_triangle);
    pr_term terms[PR_IMPLICIT_MAX_TERMS];
    assert_int_equal(pr_implicit_degree(implicit), 4);
    assert_int_equal(pr_implicit_terms(implicit, PR_IN_WORLD, terms), 35);
    size_t matched = 0;
    for (size_t k = 0; k < PR_COUNT_OF(known); k++)
        for (size_t n = 0; n < 35; n++)
            if (terms[n].i == known[k].i && terms[n].j == known[k].j && terms[n].k == known[k].k) {
                assert_near(terms[n].coefficient * 45 / terms[0].coefficient, known[k].coefficient, 1e-9);
                matched++;
            }
    assert_int_equal(matched, PR_COUNT_OF(known));
    pr_implicit_destroy(implicit);
}

TEST(general_patches_have_every_term)
{
    static const double roughnesses[] = {0.01, 0.05, 0.2, 1, 10};
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        const pr_patch_kind kind = i % 2 ? PR_QUAD : PR_TRIANGLE;
        const pr_patch patch = rough_patch(&seed, kind, roughnesses[i % 5]);
        pr_implicit *implicit = implicit_of(&patch);
        pr_term terms[PR_IMPLICIT_MAX_TERMS];
        assert_int_equal(pr_implicit_degree(implicit), kind == PR_QUAD ? 8 : 4);
        assert_int_equal(pr_implicit_terms(implicit, PR_IN_WORLD, terms), kind == PR_QUAD ? 165 : 35);
        check_equation(&patch, implicit, roughnesses[i % 5] >= 1, &seed);
        const pr_vec3 point = random_in_box(&seed, pr_patch_hull_box(&patch));
        const double value = pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, point);
        assert_near(pr_implicit_polynomial(implicit, PR_IN_WORLD, point), value, 1e-6 * fabs(value));
        assert_near(pr_implicit_determinant(implicit, PR_IN_WORLD, point), value, 1e-6 * fabs(value));
        pr_implicit_destroy(implicit);
    }
}

enum {
    PLANE,
    WARPED_PLANE,
    TROUGH,
    SLANTED_TROUGH,
    SADDLE,
    BOWL,
    DOUBLED_BOWL,
    CONE,
    CUBIC,
    HEIGHT_FIELD,
    REVOLVED,
    EIGHT_NODE
};

static pr_vec3 special_point(double u, double v, int family)
{
    const double radius = 1 + 0.3 * v - 0.6 * v * v;
    const pr_vec3 points[] = {[PLANE] = {u, v, 0},
                              [WARPED_PLANE] = {u + 0.2 * v * v, v - 0.3 * u * v, 0},
                              [TROUGH] = {u, v, u * u},
                              [SLANTED_TROUGH] = {u, v + 0.3 * u * v + 0.2 * u * u, 0.01 * u * u},
                              [SADDLE] = {u, v, u * v},
                              [BOWL] = {u, v, u * u + v * v},
                              [DOUBLED_BOWL] = {u * u + u, v, v * v},
                              [CONE] = {v * u, v * u * u, v},
                              [CUBIC] = {u, v, u * u * v},
                              [HEIGHT_FIELD] = {u, v, u * u * v * v + u * v},
                              [REVOLVED] = {radius * (1 - u * u), radius * u * (2 - u), v + 0.4 * v * v},
                              [EIGHT_NODE] = {u + 0.3 * u * u * v - 0.1 * v * v, v + 0.2 * u * v * v + 0.15 * u * u,
                                              0.5 * u * u * v - 0.4 * u * v * v + 0.3 * u * v + v * v}};
    return points[family];
}

TEST(special_patches_have_the_lowest_degree)
{
    static const struct {
        int family;
        bool fits_triangle;
        unsigned degree, terms;
    } cases[] = {{PLANE, true, 1, 1},          {WARPED_PLANE, true, 1, 1}, {TROUGH, true, 2, 2},
                 {SLANTED_TROUGH, true, 2, 2}, {SADDLE, true, 2, 2},       {BOWL, true, 2, 3},
                 {DOUBLED_BOWL, true, 2, 2},   {CONE, false, 2, 2},        {CUBIC, false, 3, 2},
                 {HEIGHT_FIELD, false, 4, 3},  {REVOLVED, false, 4, 0},    {EIGHT_NODE, false, 7, 0}};
    uint64_t seed = 2;
    for (size_t n = 0; n < PR_COUNT_OF(cases); n++)
        for (int trial = 0; trial < 12; trial++) {
            const pr_patch_kind kind = trial % 2 && cases[n].fits_triangle ? PR_TRIANGLE : PR_QUAD;
            const pr_patch upright = patch_through(kind, special_point, cases[n].family, PR_WHOLE_REGION);
            const pr_transform placement = turned_then_moved(&seed, pr_scale(random_direction(&seed), trial * trial));
            const double scale = pow(1e9, trial % 3 - 1);
            const pr_transform sizing = scaled_then_moved(pr_vec(scale, scale, scale), pr_vec(0, 0, 0));
            const pr_transform map = pr_transform_then(&placement, &sizing);
            const pr_patch patch = plain_transformed(&upright, trial < 2 ? &sizing : &map);
            pr_implicit *implicit = implicit_of(&patch);
            pr_term terms[PR_IMPLICIT_MAX_TERMS];
            if (pr_implicit_degree(implicit) != cases[n].degree)
                fail_msg("family %d, trial %d: degree %u", cases[n].family, trial, pr_implicit_degree(implicit));
            if (trial < 2 && cases[n].terms > 0)
                assert_int_equal(pr_implicit_terms(implicit, PR_IN_WORLD, terms), cases[n].terms);
            check_equation(&patch, implicit, false, &seed);
            pr_implicit_destroy(implicit);
        }
}

/* The paper's Figure 2. */
TEST(the_frame_keeps_the_zero_crossing_far_from_the_origin)
{
    static const double offsets[] = {0, 1e4, 6.5e4, 1e6, 1e13};
    for (size_t n = 0; n < PR_COUNT_OF(offsets); n++) {
        const pr_transform shift = moved(offsets[n], offsets[n], offsets[n]);
        const pr_patch patch = plain_transformed(&paper_triangle, &shift);
        pr_implicit *implicit = implicit_of(&patch);
        assert_int_equal(pr_implicit_degree(implicit), 4);
        const pr_vec3 centre = pr_patch_point(&patch, 0.33, 0.33);
        int wrong_in_world = 0;
        for (int i = -50; i <= 50; i++) {
            const pr_vec3 point = pr_add_scaled(centre, pr_normalize(centre), (i + 0.5) / 50);
            assert_int_equal(pr_implicit_polynomial(implicit, PR_IN_PATCH_FRAME, point) > 0, i >= 0);
            assert_int_equal(pr_implicit_determinant(implicit, PR_IN_PATCH_FRAME, point) > 0, i >= 0);
            wrong_in_world += (pr_implicit_polynomial(implicit, PR_IN_WORLD, point) > 0) != (i >= 0);
        }
        assert_true(offsets[n] < 1e6 || wrong_in_world > 10);
        pr_implicit_destroy(implicit);
    }
}

TEST(a_patch_with_no_area_is_refused)
{
    pr_patch line = {.kind = PR_QUAD};
    pr_implicit *implicit;
    assert_int_equal(pr_implicit_create(&line, &implicit, NULL), PR_BAD_INPUT);
    for (int i = 0; i < 9; i++)
        line.points[i] = pr_vec(0.1 * i, 0.3 * i, 0.7 * i);
    assert_int_equal(pr_implicit_create(&line, &implicit, NULL), PR_BAD_INPUT);
    assert_int_equal(pr_paper_transform(&line, &(pr_patch_frame){.origin = {0, 0, 0}}, NULL), PR_BAD_INPUT);
}

TEST(the_papers_transform_places_three_corners)
{
    uint64_t seed = 3;
    for (int quad = 0; quad < 2; quad++) {
        const pr_patch patch = rough_patch(&seed, quad ? PR_QUAD : PR_TRIANGLE, 3);
        pr_patch_frame frame;
        assert_ok(pr_paper_transform(&patch, &frame, NULL), NULL);
        const pr_patch shifted = plain_relative(&patch, frame.origin);
        const pr_patch placed = plain_transformed(&shifted, &frame.map);
        const pr_vec3 *p = placed.points, second = p[quad ? 2 : 1], third = p[quad ? 6 : 2];
        assert_vec_near(p[0], pr_vec(0, 0, 0), 0);
        assert_vec_near(second, pr_vec(1, 0, 0), 1e-15);
        assert_vec_near(pr_normalize(pr_cross(pr_sub(p[0], second), pr_sub(third, second))), pr_vec(0, 0, 1), 1e-14);
        assert_near(pr_transform_determinant(&frame.map), pow(pr_length(frame.map.rows[2]), 3), 1e-14);
    }
}

TEST(the_cayley_matrix_sends_a_points_monomials_to_zero)
{
    uint64_t seed = 4;
    const double u = 0.3, v = 0.6;
    const double monomials[2][8] = {{1, u, v, u * u, u * v},
                                    {1, v, u, u * v, u * u, u * u * v, u * u * u, u * u * u * v}};
    for (int quad = 0; quad < 2; quad++) {
        const pr_patch patch = rough_patch(&seed, quad ? PR_QUAD : PR_TRIANGLE, 1);
        double matrix[PR_CAYLEY_MAX_ORDER][PR_CAYLEY_MAX_ORDER][4];
        const unsigned order = pr_cayley_matrix(&patch, matrix);
        assert_int_equal(order, quad ? 8 : 5);
        const pr_vec3 p = pr_patch_point(&patch, u, v);
        for (unsigned r = 0; r < order; r++) {
            double sum = 0, magnitude = 0;
            for (unsigned c = 0; c < order; c++) {
                const double *e = matrix[r][c],
                             term = (e[0] * p.x + e[1] * p.y + e[2] * p.z + e[3]) * monomials[quad][c];
                sum += term;
                magnitude += fabs(term);
            }
            assert_true(fabs(sum) < 1e-12 * magnitude);
        }
    }
}

enum { TOP_DEGREE = 4 };

static pr_vec3 curve_point(const pr_vec3 *controls, unsigned degree, double t)
{
    pr_vec3 p[TOP_DEGREE + 1];
    memcpy(p, controls, (degree + 1) * sizeof *p);
    for (unsigned last = degree; last > 0; last--)
        for (unsigned i = 0; i < last; i++)
            p[i] = pr_add_scaled(p[i], pr_sub(p[i + 1], p[i]), t);
    return p[0];
}

static pr_vec3 tensor_point(const pr_vec3 *controls, unsigned m, unsigned n, pr_uv at)
{
    pr_vec3 column[TOP_DEGREE + 1];
    for (unsigned i = 0; i <= m; i++)
        column[i] = curve_point(&controls[i * (n + 1)], n, at.v);
    return curve_point(column, m, at.u);
}

TEST(the_determinant_changes_sign_across_patches_of_higher_degree)
{
    uint64_t seed = 5;
    for (unsigned trial = 0; trial < 64; trial++) {
        const unsigned m = 1 + trial % 4, n = 1 + trial / 4 % 4;
        const double sideways = trial < 48 ? 0.2 : 0; /* a height field's matrix is singular everywhere */
        pr_vec3 controls[25];
        for (unsigned i = 0; i <= m; i++)
            for (unsigned j = 0; j <= n; j++) {
                const pr_vec3 bump = random_in_box(&seed, unit_box);
                controls[i * (n + 1) + j] = pr_vec(100 + i + sideways * bump.x, j + sideways * bump.y, 0.5 * bump.z);
            }
        for (int i = 0; i < 10; i++) {
            const pr_vec3 on = tensor_point(controls, m, n, i ? random_uv(&seed, PR_QUAD) : (pr_uv){0.5, 0.5});
            const pr_vec3 points[2] = {pr_add(on, pr_vec(0, 0, 1e-7)), pr_sub(on, pr_vec(0, 0, 1e-7))};
            double values[2];
            assert_ok(pr_tensor_determinant(controls, m, n, points, 2, values, NULL), NULL);
            if (!(values[0] * values[1] < 0) || (i == 0 && !(values[0] > 0.5e-7 && values[0] < 1.01e-7)))
                fail_msg("trial %u, point %d: %g and %g", trial, i, values[0], values[1]);
        }
    }
    assert_int_equal(pr_tensor_determinant(paper_triangle.points, 5, 0, NULL, 0, NULL, NULL), PR_BAD_CALL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_papers_triangle_has_the_known_terms),
        cmocka_unit_test(general_patches_have_every_term),
        cmocka_unit_test(special_patches_have_the_lowest_degree),
        cmocka_unit_test(the_frame_keeps_the_zero_crossing_far_from_the_origin),
        cmocka_unit_test(a_patch_with_no_area_is_refused),
        cmocka_unit_test(the_papers_transform_places_three_corners),
        cmocka_unit_test(the_cayley_matrix_sends_a_points_monomials_to_zero),
        cmocka_unit_test(the_determinant_changes_sign_across_patches_of_higher_degree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
