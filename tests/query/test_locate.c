#include <stdlib.h>
#include <string.h>

#include "tests/query/bodies.h"
#include "tests/support/patches.h"

static const pr_box around = {{-1.5, -1.5, -1.5}, {1.5, 1.5, 1.5}};

/* At corners, on edges, on the lines along which patches are split, and anywhere. */
static pr_uv random_place(uint64_t *seed, pr_patch_kind kind)
{
    const uint64_t bits = random_bits(seed);
    if (bits % 16 == 0)
        return (pr_uv){bits & 16 ? 0.5 : 0.25, random_between(seed, 0, 0.5)};
    const int edge = (int)((bits >> 8) % (uint64_t)pr_edge_count(kind));
    const pr_uv from = pr_domain_corner(kind, edge), to = pr_domain_corner(kind, (edge + 1) % pr_edge_count(kind));
    const double t = bits % 3 == 0 ? 0 : random_between(seed, 0, 1);
    return bits % 3 == 2 ? random_uv(seed, kind) : (pr_uv){from.u + t * (to.u - from.u), from.v + t * (to.v - from.v)};
}

static pr_patch random_patch(uint64_t *seed, const pr_geometry *geometry)
{
    return pr_geometry_patch(geometry, 0, (uint32_t)(random_bits(seed) % pr_geometry_patch_count(geometry, 0)));
}

typedef pr_location point_maker(uint64_t *seed, const pr_geometry *geometry, pr_vec3 *point);

static void check_points(pr_geometry *geometry, point_maker *make, size_t count)
{
    uint64_t seed = count;
    pr_vec3 *points = pr_allocate(count, sizeof *points);
    pr_location *expected = pr_allocate(count, sizeof *expected), *found = pr_allocate(count, sizeof *found);
    for (size_t i = 0; i < count; i++)
        expected[i] = make(&seed, geometry, &points[i]);
    pr_locator *locator = locator_of(geometry);
    assert_ok(pr_contains(locator, points, count, found, 0, NULL), NULL);
    for (size_t i = 0; i < count; i++)
        if (found[i] != expected[i])
            fail_msg("(%.17g, %.17g, %.17g) is at %d, not %d", points[i].x, points[i].y, points[i].z, found[i],
                     expected[i]);
    free(points);
    free(expected);
    free(found);
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

/* For a shape all of which can be seen from the origin: a point in line with it and a corner, a seam or a face. */
static pr_location along_a_radius(uint64_t *seed, const pr_geometry *geometry, pr_vec3 *point)
{
    const pr_patch patch = random_patch(seed, geometry);
    const pr_uv at = random_place(seed, patch.kind);
    const double factors[] = {1, 1 - 1e-7, 1 + 1e-7, random_between(seed, 0, 2)};
    const double factor = factors[random_bits(seed) % 4];
    *point = pr_scale(pr_patch_point(&patch, at.u, at.v), factor);
    return (pr_location)((factor > 1) - (factor < 1));
}

static pr_location along_a_normal(uint64_t *seed, const pr_geometry *geometry, pr_vec3 *point)
{
    const pr_patch patch = random_patch(seed, geometry);
    const pr_uv at = random_place(seed, patch.kind);
    const int side = (int)(random_bits(seed) % 3) - 1;
    *point = pr_add_scaled(pr_patch_point(&patch, at.u, at.v), pr_patch_normal(&patch, at.u, at.v), side * 1e-7);
    return (pr_location)side;
}

static pr_location on_the_surface(uint64_t *seed, const pr_geometry *geometry, pr_vec3 *point)
{
    const pr_patch patch = random_patch(seed, geometry);
    const pr_uv at = random_place(seed, patch.kind);
    *point = pr_patch_point(&patch, at.u, at.v);
    return PR_ON;
}

/* Points from which a ray along an axis, or along the first direction that the library tries, meets a seam. */
static pr_location aimed_at_a_seam(uint64_t *seed, const pr_geometry *geometry, pr_vec3 *point)
{
    static const pr_vec3 directions[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.1317, 0.2269, 0.9649}};
    for (;;) {
        const pr_patch patch = random_patch(seed, geometry);
        const pr_uv at = random_place(seed, patch.kind);
        const pr_vec3 direction = directions[random_bits(seed) % 4];
        const pr_vec3 p = pr_add_scaled(pr_patch_point(&patch, at.u, at.v), direction, random_between(seed, -2, 0.5));
        const double depth = pr_min((1 - p.x * p.x) * (1 - p.y * p.y) - fabs(p.z), 1 - pr_max(fabs(p.x), fabs(p.y)));
        *point = p;
        if (fabs(depth) > 1e-9)
            return depth > 0 ? PR_INSIDE : PR_OUTSIDE;
    }
}

TEST(a_million_points_are_located)
{
    uint64_t seed = 1;
    const pr_transform turned = turned_then_moved(&seed, pr_vec(1e4, 0, -3)), still = moved(0, 0, 0);
    check_points(GEOMETRY({ball(PR_TRIANGLE, 4), still}), along_a_radius, 200000);
    check_points(GEOMETRY({ball(PR_QUAD, 1), scaled_then_moved(pr_vec(1e9, -2e9, 1e9), pr_vec(0, 0, 0))}),
                 along_a_radius, 50000);
    check_points(GEOMETRY({cube(PR_TRIANGLE, 2), still}), along_a_radius, 150000);
    check_points(GEOMETRY({cylinder(PR_QUAD, 3), scaled_then_moved(pr_vec(1e-9, 1e-9, 1e-9), pr_vec(0, 0, 0))}),
                 along_a_radius, 100000);
    check_points(GEOMETRY({globe(4), still}), along_a_radius, 20000);
    check_points(GEOMETRY({torus(PR_QUAD, 6), still}), along_a_normal, 150000);
    check_points(GEOMETRY({torus(PR_TRIANGLE, 8), turned}), along_a_normal, 150000);
    check_points(GEOMETRY({cube(PR_QUAD, 1), turned}), on_the_surface, 20000);
    check_points(GEOMETRY({pillow(4), still}), aimed_at_a_seam, 180000);
}

TEST(overlapping_objects_and_shells_fill_their_union)
{
    shape both = cube(PR_QUAD, 1), other = cube(PR_TRIANGLE, 1), hollow = ball(PR_QUAD, 2);
    const pr_transform aside = moved(1, 0.5, 0.5), small = scaled_then_moved(pr_vec(0.2, 0.2, 0.2), pr_vec(-0.5, 0, 0));
    for (size_t i = 0; i < other.count; i++)
        assert_true(PR_PUSH(&both, plain_transformed(&other.items[i], &aside)));
    for (size_t i = 0; i < hollow.count; i++)
        assert_true(PR_PUSH(&both, plain_transformed(&hollow.items[i], &small)));
    free(hollow.items);
    pr_geometry *geometry = GEOMETRY({both, moved(0, 0, 0)}, {other, moved(0, 0, -1.5)});
    pr_locator *locator = locator_of(geometry);
    assert_int_equal(location_of(locator, pr_vec(0.5, 0.1, 0.1)), PR_INSIDE);
    assert_int_equal(location_of(locator, pr_vec(0.5, 0.1, -0.7)), PR_INSIDE);
    assert_int_equal(location_of(locator, pr_vec(-0.5, 0, 0)), PR_OUTSIDE);
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

TEST(an_open_surface_is_refused_but_has_distances)
{
    pr_geometry *geometry = GEOMETRY({cube(PR_QUAD, 1), moved(0, 0, 9)}, {square(), moved(0, 0, 0)});
    pr_locator *locator = locator_of(geometry);
    pr_error error;
    assert_int_equal(pr_contains(locator, &(pr_vec3){0, 0, 0}, 1, &(pr_location){0}, 1, &error), PR_BAD_INPUT);
    assert_non_null(strstr(error.message, "object 1 is open at ("));
    assert_near(nearest_to(locator, pr_vec(0, 0, -2)).distance, 2, 1e-15);
    assert_near(nearest_to(locator, pr_vec(4, 5, 0)).distance, 5, 1e-15);
    assert_near(nearest_to(locator, pr_vec(0, 0, 8.5)).distance, -0.5, 1e-15);
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

/* No sample of the surface is nearer than the answer, which is itself a point of the surface. */
static void check_against_samples(pr_geometry *geometry, uint64_t *seed, int count)
{
    enum { SAMPLES = 4000 };
    static pr_vec3 samples[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        const pr_patch patch = random_patch(seed, geometry);
        const pr_uv at = random_place(seed, patch.kind);
        samples[i] = pr_patch_point(&patch, at.u, at.v);
    }
    pr_locator *locator = locator_of(geometry);
    for (int i = 0; i < count; i++) {
        const pr_vec3 point = i == 0 ? pr_vec(0, 0, 0) : random_in_box(seed, around);
        const pr_nearest_point nearest = nearest_to(locator, point);
        const pr_patch patch = pr_geometry_patch(geometry, nearest.object, nearest.patch);
        assert_true(pr_domain_margin(patch.kind, nearest.u, nearest.v) > -1e-15);
        assert_near(pr_distance(pr_patch_point(&patch, nearest.u, nearest.v), point), fabs(nearest.distance), 1e-14);
        double least = INFINITY;
        for (int k = 0; k < SAMPLES; k++)
            least = pr_min(least, pr_distance(samples[k], point));
        assert_true(fabs(nearest.distance) <= least + 1e-14);
        assert_near(nearest_to(locator, samples[i]).distance, 0, 1e-12);
    }
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

TEST(the_nearest_point_is_the_nearest)
{
    uint64_t seed = 2;
    check_against_samples(GEOMETRY({globe(3), moved(0, 0, 0)}), &seed, 500);
    check_against_samples(GEOMETRY({torus(PR_TRIANGLE, 3), turned_then_moved(&seed, pr_vec(0, 0, 0))}), &seed, 500);
    const pr_transform turn = turned_then_moved(&seed, pr_vec(0.2, 0, 0));
    const pr_transform squash = scaled_then_moved(pr_vec(-0.1, 0.3, 1.4), pr_vec(0, 0.1, 0));
    check_against_samples(GEOMETRY({ball(PR_TRIANGLE, 24), pr_transform_then(&turn, &squash)}), &seed, 500);
    check_against_samples(GEOMETRY({torus(PR_QUAD, 24), pr_transform_then(&squash, &turn)}), &seed, 500);
    for (int i = 0; i < 200; i++) {
        pr_patch folded = {.kind = i % 2 ? PR_QUAD : PR_TRIANGLE};
        for (int k = 0; k < 9; k++)
            folded.points[k] = random_in_box(&seed, around);
        shape one = {0};
        assert_true(PR_PUSH(&one, folded));
        check_against_samples(GEOMETRY({one, moved(0, 0, 0)}), &seed, 50);
    }
}

TEST(a_batch_gives_the_answers_of_single_points)
{
    enum { COUNT = 3000 };
    static pr_vec3 points[COUNT] = {{NAN, 0, 0}, {1e300, -1e300, 0}, {0, INFINITY, 0}};
    static pr_nearest_point nearest[COUNT];
    uint64_t seed = 4;
    for (int i = 3; i < COUNT; i++)
        points[i] = i % 7 ? random_in_box(&seed, around) : pr_vec(0.5, 0, 0);
    pr_geometry *geometry = GEOMETRY({torus(PR_TRIANGLE, 8), moved(0, 0, 0)});
    pr_locator *locator = locator_of(geometry);
    assert_ok(pr_nearest(locator, points, COUNT, nearest, 3, NULL), NULL);
    for (int i = 0; i < COUNT; i++) {
        const pr_nearest_point alone = nearest_to(locator, points[i]);
        assert_true(nearest[i].distance == alone.distance && nearest[i].patch == alone.patch);
    }
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

TEST(distance_is_signed_and_exact)
{
    uint64_t seed = 3;
    pr_geometry *geometry = GEOMETRY({pillow(3), moved(0, 0, 0)});
    pr_locator *locator = locator_of(geometry);
    for (int i = 0; i < 5000; i++) {
        const double x = random_between(&seed, -0.7, 0.7), y = i % 4 ? random_between(&seed, -0.7, 0.7) : 1.0 / 3;
        const pr_vec3 foot = {x, y, (1 - x * x) * (1 - y * y)};
        const pr_vec3 normal = pr_normalize(pr_vec(2 * x * (1 - y * y), 2 * y * (1 - x * x), 1));
        const double distance = (i % 2 ? 0.1 : -0.1) * pow(10, random_between(&seed, -8, 0));
        const pr_nearest_point nearest = nearest_to(locator, pr_add_scaled(foot, normal, distance));
        assert_near(nearest.distance, distance, 1e-14);
        assert_vec_near(nearest.position, foot, 1e-8);
    }
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

static uint8_t *voxels_of(const pr_locator *locator, const pr_grid *grid, size_t *count)
{
    *count = (size_t)grid->counts[0] * grid->counts[1] * grid->counts[2];
    uint8_t *cells = pr_allocate(*count, 1);
    assert_ok(pr_voxelize(locator, grid, 0, grid->counts[grid->order == PR_X_FASTEST ? 2 : 0], cells, 0, NULL), NULL);
    return cells;
}

TEST(voxel_volume_converges_to_the_exact_volume)
{
    pr_geometry *geometry = GEOMETRY({pillow(4), moved(0, 0, 0)});
    const pr_measures measures = measures_of(geometry);
    assert_near(measures.volume, 32.0 / 9, 1e-14);
    pr_locator *locator = locator_of(geometry);
    for (uint32_t resolution = 4; resolution <= 256; resolution *= 4) {
        const pr_grid grid = pr_grid_around(measures.bounds, resolution, PR_Z_FASTEST);
        size_t count, filled = 0;
        uint8_t *cells = voxels_of(locator, &grid, &count);
        for (size_t i = 0; i < count; i++)
            filled += cells[i];
        assert_near((double)filled * pow(grid.spacing, 3), measures.volume, 8 * pow(resolution, -1.5));
        free(cells);
    }
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

TEST(voxels_agree_with_contains_where_rows_run_along_seams)
{
    pr_geometry *geometry = GEOMETRY({torus(PR_TRIANGLE, 4), moved(0, 0, 0)}, {cube(PR_TRIANGLE, 4), moved(1, 0, 1)});
    pr_locator *locator = locator_of(geometry);
    for (pr_grid_order order = PR_Z_FASTEST; order <= PR_X_FASTEST; order++) {
        const pr_grid grid = {{-1.0625, -1.5625, -0.3125}, 0.125, {27, 25, 21}, order};
        size_t count;
        uint8_t *cells = voxels_of(locator, &grid, &count);
        for (size_t i = 0; i < count; i++) {
            const size_t length = grid.counts[order == PR_X_FASTEST ? 0 : 2], row = i / length, layer = row / 25;
            const double along = (double)(i % length) + 0.5, y = (double)(row % 25) + 0.5, across = (double)layer + 0.5;
            const pr_vec3 cell = order == PR_X_FASTEST ? pr_vec(along, y, across) : pr_vec(across, y, along);
            const pr_location location = location_of(locator, pr_add_scaled(grid.corner, cell, grid.spacing));
            assert_true(location == PR_ON || cells[i] == (location == PR_INSIDE));
        }
        free(cells);
    }
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_million_points_are_located),
        cmocka_unit_test(overlapping_objects_and_shells_fill_their_union),
        cmocka_unit_test(an_open_surface_is_refused_but_has_distances),
        cmocka_unit_test(the_nearest_point_is_the_nearest),
        cmocka_unit_test(a_batch_gives_the_answers_of_single_points),
        cmocka_unit_test(distance_is_signed_and_exact),
        cmocka_unit_test(voxel_volume_converges_to_the_exact_volume),
        cmocka_unit_test(voxels_agree_with_contains_where_rows_run_along_seams),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
