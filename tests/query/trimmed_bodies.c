#include "tests/query/trimmed_bodies.h"

#include <stdlib.h>

#include "lib/query/curves/arc.h"

typedef struct {
    shape patches;
    PR_ARRAY(double) weights;
    PR_ARRAY(pr_chart) charts;
    pr_trim_list trims;
    uint64_t seed;
    pr_vec3 shift; /* of the face in hand */
} body;

static void begin_face(body *b)
{
    assert_true(pr_begin_trim(&b->trims));
    b->shift = pr_scale(random_direction(&b->seed), b->trims.tolerance / 2);
}

static void add_curve(body *b, pr_face_curve curve, bool is_edge)
{
    const double margin = 4 * b->trims.tolerance + 1e-13;
    assert_true(pr_add_trim_curve(&b->trims, &curve, (pr_uv){margin, margin}, is_edge ? PR_EDGE : PR_NO_EDGE));
}

static void add_rectangle(body *b, pr_uv low, pr_uv high, bool has_seam)
{
    const pr_vec3 corners[4] = {{low.u, low.v, 0}, {high.u, low.v, 0}, {high.u, high.v, 0}, {low.u, high.v, 0}};
    for (int i = 0; i < 4; i++)
        add_curve(b, (pr_face_curve){1, {{corners[i], 1}, {corners[(i + 1) % 4], 1}}}, i % 2 == 0 || !has_seam);
    assert_true(pr_end_trim_loop(&b->trims, false));
}

/* The k-th control point of the unit circle's arc from `middle` - `half` to `middle` + `half`. */
static pr_control arc_control(double middle, double half, int k)
{
    const double angle = middle + (k - 1) * half, weight = k == 1 ? cos(half) : 1;
    return (pr_control){{cos(angle) / weight, sin(angle) / weight, 0}, weight};
}

static pr_chart_axis arc_axis(double middle, double half)
{
    return (pr_chart_axis){middle, -tan(half / 2), 2 * tan(half / 2), true};
}

static void add_hole(body *b, pr_vec3 centre, double radius)
{
    for (int i = 0; i < 3; i++) {
        pr_face_curve arc = {.degree = 2};
        for (int k = 0; k < 3; k++) {
            arc.controls[k] = arc_control(0.3 + i * 2 * PR_PI / 3, PR_PI / 3, k);
            arc.controls[k].point = pr_add_scaled(centre, arc.controls[k].point, radius);
        }
        add_curve(b, arc, true);
    }
    assert_true(pr_end_trim_loop(&b->trims, true));
}

static void add_quad(body *b, const pr_control controls[9], pr_chart_axis along_u, pr_chart_axis along_v)
{
    pr_patch patch = {.kind = PR_QUAD};
    for (int i = 0; i < 9; i++) {
        patch.points[i] = pr_add(controls[i].point, b->shift);
        assert_true(PR_PUSH(&b->weights, controls[i].weight));
    }
    assert_true(PR_PUSH(&b->patches, patch));
    assert_true(PR_PUSH(&b->charts, (pr_chart){(uint32_t)b->trims.trims.count - 1, {along_u, along_v}}));
}

/* A rectangle on a larger patch, which faces along x cross y, or against it if `sense` is -1. */
static void add_flat_face(body *b, pr_vec3 corner, pr_vec3 x, pr_vec3 y, pr_uv sides, double sense)
{
    begin_face(b);
    add_rectangle(b, (pr_uv){0, 0}, sides, false);
    const pr_chart_axis along_u = {sides.u / 2, -sense * sides.u, 2 * sense * sides.u, false};
    const pr_chart_axis along_v = {0, -0.25, sides.v + 1, false};
    pr_control controls[9];
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            const pr_vec3 row = pr_add_scaled(corner, x, pr_axis_parameter(&along_u, i / 2.0));
            controls[3 * i + j] = (pr_control){pr_add_scaled(row, y, pr_axis_parameter(&along_v, j / 2.0)), 1};
        }
    add_quad(b, controls, along_u, along_v);
}

/* Turns a profile, with the radius for x and the height for y, about an upright axis. Its seam is toward +x. */
static void add_round_face(body *b, pr_vec3 centre, const pr_control profile[3], pr_chart_axis along_v, pr_uv heights,
                           double sense)
{
    begin_face(b);
    add_rectangle(b, (pr_uv){0, heights.u}, (pr_uv){2 * PR_PI, heights.v}, true);
    for (int third = 0; third < 3; third++) {
        const double middle = (2 * third + 1) * PR_PI / 3;
        pr_control controls[9];
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                const pr_control round = arc_control(middle, sense * PR_PI / 3, i);
                const pr_vec3 level = pr_add(centre, pr_vec(0, 0, profile[j].point.y));
                controls[3 * i + j] = (pr_control){pr_add_scaled(level, round.point, profile[j].point.x),
                                                   round.weight * profile[j].weight};
            }
        add_quad(b, controls, arc_axis(middle, sense * PR_PI / 3), along_v);
    }
}

static void add_bore(body *b, pr_vec3 centre, double radius, pr_uv heights)
{
    const pr_control line[3] = {{{radius, -2, 0}, 1}, {{radius, 0, 0}, 1}, {{radius, 2, 0}, 1}};
    add_round_face(b, centre, line, (pr_chart_axis){0, -2, 4, false}, heights, -1);
}

static uint32_t finish(body *b, pr_geometry *geometry)
{
    uint32_t mesh;
    pr_error error;
    b->trims.is_closed = true;
    assert_ok(
        pr_geometry_add_rational_mesh(geometry, b->patches.items, b->weights.items, b->patches.count, &mesh, &error),
        &error);
    assert_ok(pr_geometry_trim_mesh(geometry, &b->trims, b->charts.items, 1, &error), &error);
    free(b->patches.items);
    free(b->weights.items);
    free(b->charts.items);
    pr_trim_list_free(&b->trims);
    return mesh;
}

uint32_t add_plate(pr_geometry *geometry, double gap)
{
    const pr_vec3 x = {1, 0, 0}, y = {0, 1, 0}, z = {0, 0, 1}, bore = {2, 1, 0};
    body b = {.trims = {.tolerance = gap}};
    for (int far = 0; far < 2; far++) {
        add_flat_face(&b, pr_scale(x, 4 * far), y, z, (pr_uv){3, 1}, 2 * far - 1);
        add_flat_face(&b, pr_scale(y, 3 * far), z, x, (pr_uv){1, 4}, 2 * far - 1);
        add_flat_face(&b, pr_scale(z, far), x, y, (pr_uv){4, 3}, 2 * far - 1);
        add_hole(&b, bore, 0.5);
    }
    add_bore(&b, bore, 0.5, (pr_uv){0, 1});
    return finish(&b, geometry);
}

uint32_t add_bead(pr_geometry *geometry, double gap)
{
    const pr_control meridian[3] = {arc_control(0, 1.2, 0), arc_control(0, 1.2, 1), arc_control(0, 1.2, 2)};
    body b = {.trims = {.tolerance = gap}};
    add_round_face(&b, pr_vec(0, 0, 0), meridian, arc_axis(0, 1.2), (pr_uv){-asin(0.8), asin(0.8)}, 1);
    add_bore(&b, pr_vec(0, 0, 0), 0.6, (pr_uv){-0.8, 0.8});
    return finish(&b, geometry);
}

enum { RAYS_FOR_AN_ARC = 64, ORIGINS = 256 };

typedef struct {
    const pr_geometry *geometry;
    pr_vec3 origins[ORIGINS];
    uint64_t seed;
} leak_search;

static void find_origins(leak_search *s)
{
    pr_locator *locator = locator_of(s->geometry);
    const pr_box bounds = measures_of(s->geometry).bounds;
    for (int i = 0; i < ORIGINS; i++)
        do
            s->origins[i] = random_in_box(&s->seed, bounds);
        while (location_of(locator, s->origins[i]) != PR_INSIDE);
    pr_locator_destroy(locator);
}

/* A quarter of the rays aim at the arc's ends, and half pass it by up to twice the model's tolerance. */
static size_t aim_at_arc(leak_search *s, const pr_arc *arc)
{
    pr_patch_pair pair;
    const pr_arc_path path = pr_arc_follow(&(pr_geometry_pair){{s->geometry, s->geometry}}, arc, &pair);
    pr_ray rays[RAYS_FOR_AN_ARC];
    for (int i = 0; i < RAYS_FOR_AN_ARC; i++) {
        const pr_vec3 origin = s->origins[random_bits(&s->seed) % ORIGINS];
        const pr_vec3 point = pr_arc_at(&path, random_between(&s->seed, -1.0 / 6, 7.0 / 6)).position;
        const double miss = i % 2 ? random_between(&s->seed, 0, 2 * pair.gap) : 0;
        rays[i] = (pr_ray){origin, pr_sub(pr_add_scaled(point, random_direction(&s->seed), miss), origin), 0, INFINITY};
    }
    bool occluded[RAYS_FOR_AN_ARC];
    pr_occluded_batch(s->geometry, rays, RAYS_FOR_AN_ARC, occluded, 1);
    size_t leaks = 0;
    for (int i = 0; i < RAYS_FOR_AN_ARC; i++)
        if (!occluded[i]) {
            const pr_vec3 o = rays[i].origin, d = rays[i].direction;
            print_message("leak: %.17g %.17g %.17g %.17g %.17g %.17g\n", o.x, o.y, o.z, d.x, d.y, d.z);
            leaks++;
        }
    return leaks;
}

size_t count_edge_leaks(const pr_geometry *geometry, size_t ray_count)
{
    pr_arc_list arcs = {0};
    assert_true(pr_add_all_loop_arcs(geometry, &arcs) && arcs.count > 0);
    leak_search s = {.geometry = geometry};
    find_origins(&s);
    size_t leaks = 0;
    for (size_t rays = 0; rays < ray_count; rays += RAYS_FOR_AN_ARC)
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a body has edges */
        leaks += aim_at_arc(&s, &arcs.items[random_bits(&s.seed) % arcs.count]);
    free(arcs.items);
    return leaks;
}
