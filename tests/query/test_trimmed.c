/* Queries on bodies of trimmed faces, which meet exactly or only to a tolerance. */
#include <patchray/curves.h>

#include <stdlib.h>

#include "lib/kernel/geometry/geometry.h"
#include "lib/query/measure/measure.h"
#include "tests/query/trimmed_bodies.h"

static const double gaps[] = {0, 1e-9, 1e-5};
static const double plate_volume = 12 - PR_PI / 4, plate_area = 38 + PR_PI / 2;
static const double bead_volume = 4 * PR_PI / 3 * 0.512, bead_area = 2 * PR_PI * 1.6 * 1.6;

typedef uint32_t body_maker(pr_geometry *geometry, double gap);

/* Unless `tool` is NULL, it is a second object, and is freed. */
static pr_geometry *geometry_with(body_maker *add, double gap, pr_transform placement, const placed_shape *tool)
{
    pr_geometry *geometry;
    pr_error error;
    uint32_t mesh;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, add(geometry, gap), &placement, NULL, &error), &error);
    if (tool) {
        assert_ok(pr_geometry_add_mesh(geometry, tool->patches.items, tool->patches.count, &mesh, &error), &error);
        assert_ok(pr_geometry_add_object(geometry, mesh, &tool->placement, NULL, &error), &error);
        free(tool->patches.items);
    }
    assert_ok(pr_geometry_commit(geometry, NULL, &error), &error);
    return geometry;
}

static pr_geometry *alone(body_maker *add, double gap)
{
    return geometry_with(add, gap, moved(0, 0, 0), NULL);
}

/* Keeps what is behind the plane. */
static pr_geometry *cut(body_maker *add, double gap, pr_vec3 point, pr_vec3 normal)
{
    pr_vec3 x, y, z = pr_normalize(normal);
    pr_complete_basis(z, &x, &y);
    x = pr_scale(x, 9), y = pr_cross(z, x);
    const pr_transform plane = {{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, point};
    pr_geometry *geometry = geometry_with(add, gap, moved(0, 0, 0), &(placed_shape){square(), plane});
    combine(geometry, PR_SOLID_CLIP);
    return geometry;
}

/* Frees the geometry. */
static void check_measures(pr_geometry *geometry, double gap, double area, double volume, pr_box bounds)
{
    const pr_measures measures = measures_of(geometry);
    assert_true(measures.closed);
    assert_near(measures.volume, volume, 1e-8 + 30 * gap);
    assert_near(measures.area, area, 1e-8 + 100 * gap);
    assert_vec_near(measures.bounds.min, bounds.min, 1e-10 + 4 * gap);
    assert_vec_near(measures.bounds.max, bounds.max, 1e-10 + 4 * gap);
    pr_geometry_destroy(geometry);
}

TEST(measures_are_those_of_the_loops)
{
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        const double gap = gaps[i];
        check_measures(alone(add_plate, gap), gap, plate_area, plate_volume, (pr_box){{0, 0, 0}, {4, 3, 1}});
        check_measures(alone(add_bead, gap), gap, bead_area, bead_volume, (pr_box){{-1, -1, -0.8}, {1, 1, 0.8}});
        check_measures(geometry_with(add_plate, gap, scaled_then_moved(pr_vec(-1, 1, 2), pr_vec(0, 0, 5)), NULL), gap,
                       52 + 1.5 * PR_PI, 2 * plate_volume, (pr_box){{-4, 0, 5}, {0, 3, 7}});
    }
}

TEST(margins_have_no_area)
{
    pr_geometry *geometry = alone(add_plate, 1e-3);
    assert_near(measures_of(geometry).area, plate_area, 1e-9);
    pr_geometry_destroy(geometry);
}

TEST(a_face_is_exact_away_from_its_loops)
{
    pr_geometry *geometry = alone(add_plate, 1e-3);
    pr_locator *locator = locator_of(geometry);
    const pr_vec3 top = nearest_to(locator, pr_vec(1, 2, 2)).position;
    assert_int_equal(location_of(locator, pr_add(top, pr_vec(0, 0, 1e-6))), PR_OUTSIDE);
    assert_int_equal(location_of(locator, pr_sub(top, pr_vec(0, 0, 1e-6))), PR_INSIDE);
    pr_locator_destroy(locator);
    pr_geometry_destroy(geometry);
}

TEST(a_tilted_rim_gives_the_bounds)
{
    const pr_transform tilt = {{{1, 0, 0}, {0, 0.96, -0.28}, {0, 0.28, 0.96}}, {0, 0, 0}};
    const double top = 0.96 * 0.8 + 0.28 * 0.6;
    check_measures(geometry_with(add_bead, 0, tilt, NULL), 0, bead_area, bead_volume,
                   (pr_box){{-1, -1, -top}, {1, 1, top}});
}

TEST(a_cut_is_capped_even_along_a_seam_or_a_face)
{
    const double section = 2 * (acos(0.6) - 0.48);
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        const double gap = gaps[i];
        check_measures(cut(add_plate, gap, pr_vec(2, 0, 0), pr_vec(1, 0, 0)), gap, plate_area / 2 + 2, plate_volume / 2,
                       (pr_box){{0, 0, 0}, {2, 3, 1}});
        check_measures(cut(add_plate, gap, pr_vec(0, 1, 0), pr_vec(0, 1, 0)), gap, 17 + PR_PI / 4, 4 - PR_PI / 8,
                       (pr_box){{0, 0, 0}, {4, 1, 1}});
        check_measures(cut(add_plate, gap, pr_vec(0, 0, 0.25), pr_vec(0, 0, 1)), gap, 27.5 - PR_PI / 4,
                       plate_volume / 4, (pr_box){{0, 0, 0}, {4, 3, 0.25}});
        check_measures(cut(add_plate, gap, pr_vec(0, 0, 1), pr_vec(0, 0, 1)), gap, plate_area, plate_volume,
                       (pr_box){{0, 0, 0}, {4, 3, 1}});
        check_measures(cut(add_bead, gap, pr_vec(0, 0, 0), pr_vec(0, 1, 0)), gap, bead_area / 2 + section,
                       bead_volume / 2, (pr_box){{-1, -1, -0.8}, {1, 0, 0.8}});
    }
}

TEST(the_two_sides_of_a_cut_make_the_whole)
{
    uint64_t seed = 1;
    for (int i = 0; i < 12; i++) {
        const pr_vec3 point = pr_add(pr_scale(random_direction(&seed), 0.5), pr_vec(2 * (i % 2), i % 2, 0));
        const pr_vec3 normal = random_direction(&seed);
        double volume = 0;
        for (int sense = -1; sense <= 1; sense += 2) {
            pr_geometry *half = cut(i % 2 ? add_plate : add_bead, gaps[i % 3], point, pr_scale(normal, sense));
            volume += measures_of(half).volume;
            pr_geometry_destroy(half);
        }
        assert_near(volume, i % 2 ? plate_volume : bead_volume, 1e-8 + 30 * gaps[i % 3]);
    }
}

/* The block is flush with the plate's top, and takes a quarter of the bore's upper half. */
TEST(a_part_combines_with_another_shape)
{
    const double shared = 2 - PR_PI / 32;
    const double volumes[] = {[PR_SOLID_UNION] = plate_volume + 4.5 - shared,
                              [PR_SOLID_INTERSECTION] = shared,
                              [PR_SOLID_DIFFERENCE] = plate_volume - shared};
    for (size_t i = 0; i < 3 * PR_COUNT_OF(gaps); i++) {
        const pr_solid_kind kind = (pr_solid_kind[]){PR_SOLID_UNION, PR_SOLID_INTERSECTION, PR_SOLID_DIFFERENCE}[i % 3];
        const placed_shape block = {cube(PR_QUAD, 1),
                                    scaled_then_moved(pr_vec(1.5, 1.5, 0.25), pr_vec(3.5, 2.5, 0.75))};
        pr_geometry *geometry = geometry_with(add_plate, gaps[i / 3], moved(0, 0, 0), &block);
        combine(geometry, kind);
        assert_near(measures_of(geometry).volume, volumes[kind], 1e-8 + 30 * gaps[i / 3]);
        pr_geometry_destroy(geometry);
    }
}

/* The plate is a profile that is drawn out along z. Negative inside. */
static double distance_from_plate(pr_vec3 p)
{
    const double x = fabs(p.x - 2) - 2, y = fabs(p.y - 1.5) - 1.5, z = fabs(p.z - 0.5) - 0.5;
    const double profile = fmax(hypot(fmax(x, 0), fmax(y, 0)) + fmin(fmax(x, y), 0), 0.5 - hypot(p.x - 2, p.y - 1));
    return hypot(fmax(profile, 0), fmax(z, 0)) + fmin(fmax(profile, z), 0);
}

TEST(points_are_located_against_faces_and_loops)
{
    uint64_t seed = 2;
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        pr_geometry *geometry = alone(add_plate, gaps[i]);
        pr_locator *locator = locator_of(geometry);
        for (int k = 0; k < 500; k++) {
            const pr_vec3 point = random_in_box(&seed, (pr_box){{-1, -1, -1}, {5, 4, 2}});
            const pr_nearest_point nearest = nearest_to(locator, point);
            assert_near(nearest.distance, distance_from_plate(point), 1e-10 + gaps[i]);
            assert_int_equal(location_of(locator, nearest.position), PR_ON);
        }
        assert_int_equal(location_of(locator, pr_vec(2, 1, 1)), PR_OUTSIDE);
        assert_int_equal(location_of(locator, pr_vec(5, 3, 1)), PR_OUTSIDE);
        pr_locator_destroy(locator);
        pr_geometry_destroy(geometry);
    }
}

/* Rows of this grid run along the plate's faces and edges, and through the bore's seam. */
TEST(voxels_count_overlapping_faces_once)
{
    enum { X = 21, Y = 17, Z = 9 };
    const pr_grid grid = {
        .corner = {-0.625, -0.625, -0.625}, .spacing = 0.25, .counts = {X, Y, Z}, .order = PR_X_FASTEST};
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        pr_geometry *geometry = alone(add_plate, gaps[i]);
        pr_locator *locator = locator_of(geometry);
        uint8_t cells[Z][Y][X];
        pr_error error;
        assert_ok(pr_voxelize(locator, &grid, 0, Z, (uint8_t *)cells, 1, &error), &error);
        for (int k = 0; k < X * Y * Z; k++) {
            const int x = k % X, y = k / X % Y, z = k / (X * Y);
            const double distance = distance_from_plate(pr_scale(pr_vec(x - 2, y - 2, z - 2), 0.25));
            assert_true(distance == 0 || cells[z][y][x] == (distance < 0));
        }
        pr_locator_destroy(locator);
        pr_geometry_destroy(geometry);
    }
}

TEST(a_ray_through_an_edge_crosses_once)
{
    uint64_t seed = 3;
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        pr_geometry *geometry = alone(add_plate, gaps[i]);
        for (int k = 0; k < 1000; k++) {
            const pr_vec3 origin = random_in_box(&seed, (pr_box){{0.1, 2, 0.1}, {3.9, 2.9, 0.9}});
            const pr_vec3 target = {pr_clamp(random_between(&seed, -1, 5), 0, 4), 3, 1};
            pr_hit hits[4];
            assert_int_equal(pr_trace_all(geometry, &(pr_ray){origin, pr_sub(target, origin), 0, INFINITY}, hits, 4),
                             1);
        }
        pr_geometry_destroy(geometry);
    }
}

/* Frees the curves. */
static void check_curves(pr_curves *curves, size_t count, double length)
{
    double sum = 0;
    for (size_t i = 0; i < curves->polyline_count; i++) {
        const pr_polyline *line = &curves->polylines[i];
        for (size_t k = !line->closed; k < line->count; k++)
            sum += pr_distance(line->points[k], line->points[(k + line->count - 1) % line->count]);
    }
    assert_int_equal(curves->polyline_count, count);
    assert_near(sum, length, 2e-3);
    pr_curves_free(curves);
}

TEST(curves_follow_the_loops_and_stop_at_them)
{
    pr_geometry *plane = GEOMETRY({square(), {{{0, 0, 1}, {9, 0, 0}, {0, 9, 0}}, {2.3, 0, 0}}});
    for (size_t i = 0; i < PR_COUNT_OF(gaps); i++) {
        pr_geometry *geometry = alone(add_plate, gaps[i]);
        pr_curves curves;
        pr_error error;
        assert_ok(pr_wireframe(geometry, NULL, &curves, &error), &error);
        check_curves(&curves, 14, 32 + 2 * PR_PI);
        assert_ok(pr_intersect(plane, geometry, NULL, &curves, &error), &error);
        check_curves(&curves, 2, 4 + 2 * 2.2);
        pr_geometry_destroy(geometry);
    }
    pr_geometry_destroy(plane);
}

TEST(no_ray_leaks_at_an_edge)
{
    for (size_t i = 0; i < 2 * PR_COUNT_OF(gaps); i++) {
        pr_geometry *geometry = alone(i % 2 ? add_plate : add_bead, gaps[i / 2]);
        assert_int_equal(count_edge_leaks(geometry, random_count(10000)), 0);
        pr_geometry_destroy(geometry);
    }
}

TEST(scanlines_measure_a_cut_without_its_borders)
{
    pr_geometry *geometry = cut(add_bead, 1e-9, pr_vec(0, 0, 0), pr_vec(1, 2, 3));
    pr_content sum = {0};
    for (pr_patch_id id = {0}; id.patch < pr_geometry_patch_count(geometry, 0); id.patch++) {
        pr_placed_patch placed;
        pr_place_patch(geometry, id, pr_vec(0, 0, 0), &placed);
        sum = pr_content_add(sum, pr_scanned_content(&placed), 1);
    }
    /* The cap passes through the origin, and so adds no volume. */
    assert_near(sum.area, bead_area / 2, 1e-3 * bead_area);
    assert_near(sum.volume, bead_volume / 2, 1e-3 * bead_volume);
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(measures_are_those_of_the_loops),
        cmocka_unit_test(margins_have_no_area),
        cmocka_unit_test(a_face_is_exact_away_from_its_loops),
        cmocka_unit_test(a_tilted_rim_gives_the_bounds),
        cmocka_unit_test(a_cut_is_capped_even_along_a_seam_or_a_face),
        cmocka_unit_test(the_two_sides_of_a_cut_make_the_whole),
        cmocka_unit_test(scanlines_measure_a_cut_without_its_borders),
        cmocka_unit_test(a_part_combines_with_another_shape),
        cmocka_unit_test(points_are_located_against_faces_and_loops),
        cmocka_unit_test(voxels_count_overlapping_faces_once),
        cmocka_unit_test(a_ray_through_an_edge_crosses_once),
        cmocka_unit_test(curves_follow_the_loops_and_stop_at_them),
        cmocka_unit_test(no_ray_leaks_at_an_edge),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
