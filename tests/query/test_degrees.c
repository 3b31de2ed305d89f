/* The queries on faces of high degree, which are exactly shapes whose answers are known. */
#include <patchray/curves.h>

#include "lib/patch/domain.h"
#include "tests/query/bodies.h"

enum { MAX_FACES = 16 };

typedef struct {
    pr_face_net nets[MAX_FACES];
    int count;
} face_list;

static face_list bodies[2];

static pr_geometry *geometry_of_faces(int count, const pr_transform *placements)
{
    pr_geometry *geometry;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    for (uint32_t i = 0; i < (uint32_t)count; i++) {
        pr_face faces[MAX_FACES];
        for (int k = 0; k < bodies[i].count; k++)
            faces[k] = bodies[i].nets[k].face;
        assert_ok(pr_geometry_add_faces(geometry, faces, (size_t)bodies[i].count, NULL, &error), &error);
        assert_ok(pr_geometry_add_object(geometry, i, placements ? &placements[i] : NULL, NULL, &error), &error);
    }
    assert_ok(pr_geometry_commit(geometry, NULL, &error), &error);
    return geometry;
}

/* A quarter of the unit circle, from x to y. Each step multiplies it above and below by a linear factor. */
static pr_face_curve quarter_circle(uint64_t *seed, int degree)
{
    pr_face_curve arc = {2, {{{1, 0, 0}, 1}, {{1, 1, 0}, sqrt(0.5)}, {{0, 1, 0}, 1}}};
    while (arc.degree < degree) {
        const double factor = random_between(seed, 0.6, 1.6);
        const int n = ++arc.degree;
        arc.controls[n] = (pr_control){arc.controls[n - 1].point, factor * arc.controls[n - 1].weight};
        for (int i = n - 1; i > 0; i--) {
            const pr_control before = {arc.controls[i - 1].point, factor * arc.controls[i - 1].weight};
            arc.controls[i] = pr_control_mix(arc.controls[i], before, (double)i / n);
        }
    }
    return arc;
}

static pr_vec3 on_octant(int octant, pr_vec3 ring, pr_vec3 rise)
{
    return pr_vec((octant & 1 ? -1 : 1) * ring.x * rise.x, (octant & 2 ? -1 : 1) * ring.y * rise.x,
                  (octant & 4 ? -1 : 1) * rise.y);
}

/* The unit sphere, in octants that have collapsed edges, face either way, and differ in degree from their neighbours.
 */
static void make_sphere(face_list *body, uint64_t *seed, int highest_degree)
{
    for (body->count = 0; body->count < 8; body->count++) {
        const int octant = body->count;
        const pr_face_curve along_u = quarter_circle(seed, highest_degree - octant % 2);
        const pr_face_curve along_v = quarter_circle(seed, highest_degree - octant / 4);
        pr_face_net *net = &body->nets[octant];
        pr_face_net_init(net, PR_QUAD, along_u.degree, along_v.degree, true);
        for (int i = 0; i <= along_u.degree; i++)
            for (int j = 0; j <= along_v.degree; j++) {
                const pr_control a = along_u.controls[i], b = along_v.controls[j];
                const pr_vec3 point =
                    octant % 3 ? on_octant(octant, a.point, b.point) : on_octant(octant, b.point, a.point);
                pr_face_net_set(net, pr_face_index(&net->face, i, j), (pr_control){point, a.weight * b.weight});
            }
    }
}

/* Adds a height field over the unit square or triangle, with its border at 0 and random control points inside. Returns
 * the volume under it: each Bernstein polynomial has the same integral. */
static double add_height_field(face_list *body, uint64_t *seed, pr_patch_kind kind, int m, int n, double sign)
{
    pr_face_net *net = &body->nets[body->count++];
    pr_face_net_init(net, kind, m, n, false);
    double sum = 0;
    for (int i = 0; i <= m; i++)
        for (int j = 0, last = pr_face_row_length(&net->face, i) - 1; j <= last; j++) {
            const double height = i > 0 && i < m && j > 0 && j < last ? random_between(seed, 0.05, 1) : 0;
            net->points[pr_face_index(&net->face, i, j)] = pr_vec((double)i / m, (double)j / n, sign * height);
            sum += height;
        }
    return sum / pr_face_point_count(&net->face) / (kind == PR_TRIANGLE ? 2 : 1);
}

static double make_cushion(face_list *body, uint64_t *seed, pr_patch_kind kind, int degree)
{
    body->count = 0;
    const double above = add_height_field(body, seed, kind, degree, kind == PR_QUAD ? 3 : degree, 1);
    return above + add_height_field(body, seed, kind, 4, kind == PR_QUAD ? degree : 4, -1);
}

static const int degrees[] = {3, 4, 7, PR_MAX_FACE_DEGREE};

TEST(a_sphere_has_its_measures_and_distances_at_any_degree)
{
    uint64_t seed = 1;
    for (size_t n = 0; n < PR_COUNT_OF(degrees); n++) {
        make_sphere(&bodies[0], &seed, degrees[n]);
        const pr_vec3 centre = {3, 4, 5};
        const pr_transform placement = turned_then_moved(&seed, centre);
        pr_geometry *geometry = geometry_of_faces(1, &placement);
        const pr_measures measures = measures_of(geometry);
        assert_true(measures.closed);
        assert_near(measures.area, 4 * PR_PI, 1e-10);
        assert_near(measures.volume, 4 * PR_PI / 3, 1e-10);
        assert_vec_near(measures.bounds.min, pr_vec(2, 3, 4), 1e-13);
        assert_vec_near(measures.bounds.max, pr_vec(4, 5, 6), 1e-13);
        pr_locator *locator = locator_of(geometry);
        for (int i = 0; i < 24; i++) {
            static const double heights[] = {1e-9, -1e-9, 0.5, -0.5, 30, -0.999};
            const pr_vec3 outward = i < 6 ? pr_transform_vector(&placement, pr_vec(0, 0, 1)) : random_direction(&seed);
            const pr_vec3 point = pr_add_scaled(centre, outward, 1 + heights[i % 6]);
            assert_near(nearest_to(locator, point).distance, heights[i % 6], 1e-12);
            assert_int_equal(location_of(locator, point), heights[i % 6] < 0 ? PR_INSIDE : PR_OUTSIDE);
            assert_int_equal(location_of(locator, pr_add(centre, outward)), PR_ON);
        }
        pr_locator_destroy(locator);
        pr_geometry_destroy(geometry);
    }
}

static void check_samples(const pr_geometry *geometry, const pr_measures *measures, uint64_t *seed)
{
    pr_locator *locator = locator_of(geometry);
    for (int i = 0; i < 10; i++) {
        const pr_vec3 point = random_in_box(seed, pr_box_pad(measures->bounds, 0.2));
        const pr_nearest_point nearest = nearest_to(locator, point);
        assert_near(pr_distance(nearest.position, point), fabs(nearest.distance), 1e-13);
        for (int k = 0; k < 400; k++) {
            const pr_face *face = &bodies[0].nets[k % 2].face;
            const pr_vec3 sample = pr_face_jet(face, random_uv(seed, face->kind)).position;
            assert_true(fabs(nearest.distance) <= pr_distance(sample, point));
            assert_true(sample.z >= measures->bounds.min.z && sample.z <= measures->bounds.max.z);
        }
        const pr_face *top = &bodies[0].nets[0].face;
        const pr_vec3 on = pr_face_jet(top, pr_uv_mix(random_uv(seed, top->kind), PR_GENERAL_UV, 0.1)).position;
        assert_int_equal(location_of(locator, pr_add(on, pr_vec(0, 0, -1e-9))), PR_INSIDE);
        assert_int_equal(location_of(locator, pr_add(on, pr_vec(0, 0, 1e-9))), PR_OUTSIDE);
    }
    pr_locator_destroy(locator);
}

TEST(bumpy_faces_of_different_degrees_close_a_body)
{
    uint64_t seed = 2;
    for (size_t n = 0; n < 2 * PR_COUNT_OF(degrees); n++) {
        const double volume = make_cushion(&bodies[0], &seed, n % 2 ? PR_TRIANGLE : PR_QUAD, degrees[n / 2]);
        pr_geometry *geometry = geometry_of_faces(1, NULL);
        const pr_measures measures = measures_of(geometry);
        assert_true(measures.closed);
        assert_near(measures.volume, volume, 1e-12);
        check_samples(geometry, &measures, &seed);
        pr_geometry_destroy(geometry);

        bodies[0].nets[0].points[1].z += 1e-6;
        geometry = geometry_of_faces(1, NULL);
        assert_false(measures_of(geometry).closed);
        pr_geometry_destroy(geometry);
    }
}

TEST(an_edge_that_is_a_loop_is_a_border)
{
    static const pr_vec3 loop[4] = {{0, 0, 0}, {1, 1, 0}, {-1, 1, 0}, {0, 0, 0}};
    for (int cones = 1; cones <= 2; cones++) {
        pr_face_net *net = &bodies[0].nets[cones - 1];
        pr_face_net_init(net, PR_QUAD, 3, 1, false);
        for (int i = 0; i < 4; i++)
            net->points[2 * i] = loop[i], net->points[2 * i + 1] = pr_vec(0, 0.4, cones == 1 ? 1 : -2);
        bodies[0].count = cones;
        pr_geometry *geometry = geometry_of_faces(1, NULL);
        const pr_measures measures = measures_of(geometry);
        assert_int_equal(measures.closed, cones == 2);
        assert_true(cones == 1 || fabs(measures.volume - 0.3) < 1e-13);
        pr_geometry_destroy(geometry);
    }
}

TEST(spheres_of_high_degree_make_a_lens)
{
    uint64_t seed = 3;
    for (int degree = 3; degree <= 5; degree++) {
        make_sphere(&bodies[0], &seed, degree);
        make_sphere(&bodies[1], &seed, 8 - degree);
        const pr_transform placements[] = {turned_then_moved(&seed, pr_vec(0, 0, -0.6)),
                                           degree == 4 ? moved(0, 0, 0.6)
                                                       : turned_then_moved(&seed, pr_vec(0, 0, 0.6))};
        pr_geometry *geometry = geometry_of_faces(2, placements);
        combine(geometry, PR_SOLID_INTERSECTION);
        const pr_measures lens = measures_of(geometry);
        assert_near(lens.area, 4 * PR_PI * 0.4, 1e-9);
        assert_near(lens.volume, 2 * PR_PI * 0.16 * 2.6 / 3, 1e-9);
        assert_vec_near(lens.bounds.max, pr_vec(0.8, 0.8, 0.4), 1e-12);
        pr_locator *locator = locator_of(geometry);
        assert_near(nearest_to(locator, pr_vec(3, 4, 0.1)).distance, hypot(4.2, 0.1), 1e-12);
        pr_locator_destroy(locator);
        pr_geometry_destroy(geometry);
    }
}

TEST(the_parts_of_a_bumpy_body_add_up)
{
    uint64_t seed = 4;
    for (int n = 0; n < 4; n++) {
        const double volume = make_cushion(&bodies[0], &seed, n % 2 ? PR_TRIANGLE : PR_QUAD, 5 + n);
        make_sphere(&bodies[1], &seed, 3);
        const pr_transform placements[] = {moved(0, 0, 0), turned_then_moved(&seed, pr_vec(1.1, 0.7, 0.2))};
        pr_geometry *geometry = geometry_of_faces(2, placements);
        combine(geometry, PR_SOLID_INTERSECTION);
        const double inside = measures_of(geometry).volume;
        combine(geometry, PR_SOLID_DIFFERENCE);
        assert_true(inside > 0.1 * volume && inside < 0.99 * volume);
        assert_near(inside + measures_of(geometry).volume, volume, 1e-9);
        pr_geometry_destroy(geometry);
    }
}

TEST(crossing_curves_lie_on_the_true_surfaces)
{
    uint64_t seed = 5;
    make_sphere(&bodies[0], &seed, 6);
    const pr_transform low = turned_then_moved(&seed, pr_vec(0, 0, -0.6)), high = moved(0, 0, 0.6);
    pr_geometry *first = geometry_of_faces(1, &low), *second = geometry_of_faces(1, &high);
    pr_curves curves;
    pr_error error;
    assert_ok(pr_intersect(first, second, NULL, &curves, &error), &error);
    assert_true(curves.polyline_count == 1 && curves.polylines[0].closed && curves.polylines[0].count >= 180);
    for (const pr_vec3 *p = curves.polylines[0].points; p < curves.polylines[0].points + curves.polylines[0].count; p++)
        assert_near(fabs(hypot(p->x, p->y) - 0.8) + fabs(p->z), 0, 1e-13);
    pr_curves_free(&curves);
    assert_ok(pr_wireframe(second, NULL, &curves, &error), &error);
    assert_int_equal(curves.polyline_count, 12);
    for (const pr_polyline *line = curves.polylines; line < curves.polylines + curves.polyline_count; line++)
        for (size_t i = 0; i < line->count; i++)
            assert_near(pr_distance(line->points[i], high.translation), 1, 1e-14);
    pr_curves_free(&curves);
    pr_geometry_destroy(first);
    pr_geometry_destroy(second);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_has_its_measures_and_distances_at_any_degree),
        cmocka_unit_test(bumpy_faces_of_different_degrees_close_a_body),
        cmocka_unit_test(an_edge_that_is_a_loop_is_a_border),
        cmocka_unit_test(spheres_of_high_degree_make_a_lens),
        cmocka_unit_test(the_parts_of_a_bumpy_body_add_up),
        cmocka_unit_test(crossing_curves_lie_on_the_true_surfaces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
