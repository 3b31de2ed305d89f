/* Faces of degree 3 and more, on every kernel. PATCHRAY_ROUNDS=N runs N times as many, and says how many rays. */
#include "lib/base/transform.h"
#include "lib/patch/face.h"
#include "tests/lib/cases.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

enum { FACES = 6, RAYS = 512 };

typedef enum { CURVED, SHALLOW, FLAT, EXTRUDED, SLIVER, WILD, POLE, SHAPE_COUNT } shape;

static const pr_box unit_cube = {{-1, -1, -1}, {1, 1, 1}};
static size_t rays_checked;

static uint64_t face_count(void)
{
    return random_count(FACES);
}

static double log_uniform(uint64_t *seed, double low_exponent, double high_exponent)
{
    return pow(10, random_between(seed, low_exponent, high_exponent));
}

/* Mostly of degrees 3 to 7, and a third of them with weights. */
static void start_face(uint64_t *seed, pr_face_net *net)
{
    const pr_patch_kind kind = random_bits(seed) % 2 ? PR_QUAD : PR_TRIANGLE;
    const int high = 3 + (int)(random_bits(seed) % (random_bits(seed) % 16 ? 5 : PR_MAX_FACE_DEGREE - 2));
    const int other = kind == PR_TRIANGLE || random_bits(seed) % 2 ? high : 1 + (int)(random_bits(seed) % 5);
    const bool swapped = random_bits(seed) % 2;
    pr_face_net_init(net, kind, swapped ? other : high, swapped ? high : other, random_bits(seed) % 3 == 0);
}

static void random_face(uint64_t *seed, shape which, pr_face_net *net)
{
    start_face(seed, net);
    const pr_face *face = &net->face;
    const double spacing = 1.0 / (face->degree_u > face->degree_v ? face->degree_u : face->degree_v);
    const double sideways = which == WILD ? 1 : which == EXTRUDED ? 0 : 0.2 * spacing;
    const double heights[SHAPE_COUNT] = {spacing, log_uniform(seed, -12, -2), 0, spacing, spacing, 1, spacing};
    const double upward = heights[which];
    const double spread = which == WILD ? 2 : 0.15;
    for (int i = 0; i <= face->degree_u; i++) {
        const pr_vec3 of_row = random_in_box(seed, unit_cube);
        for (int j = 0; j < pr_face_row_length(face, i); j++) {
            const pr_vec3 noise = which == EXTRUDED ? of_row : random_in_box(seed, unit_cube);
            const pr_vec3 point = {(double)i / face->degree_u + sideways * noise.x,
                                   (double)j / face->degree_v + sideways * noise.y, upward * noise.z};
            const double weight = pow(10, spread * (which == EXTRUDED ? of_row.x : random_between(seed, -1, 1)));
            pr_face_net_set(net, pr_face_index(face, i, j),
                            (pr_control){which == POLE && i == 0 ? pr_vec(0, 0.5, 0) : point, weight});
        }
    }
    if (which == SLIVER) {
        const double width = log_uniform(seed, -6, -1);
        pr_face_transform(net, &(pr_transform){{{1, 0.3, 0}, {0, width, 0}, {0, 0, width}}, {0, 0, 0}});
    }
    const pr_vec3 axis = random_direction(seed);
    const pr_transform turn = pr_transform_rotation(axis, random_between(seed, 0, 360));
    if (random_bits(seed) % 2)
        pr_face_transform(net, &turn);
}

/* De Casteljau's algorithm in long doubles, which shares nothing with the code under test. */
static long double reduce(const pr_face *face, pr_uv at, long double c[][PR_MAX_FACE_DEGREE + 2])
{
    const bool quad = face->kind == PR_QUAD;
    const long double u = at.u, v = at.v, across = quad ? 0 : u;
    for (int n = face->degree_v; n > 0; n--)
        for (int i = 0; i <= (quad ? face->degree_u : n - 1); i++)
            for (int j = 0; j < (quad ? n : n - i); j++)
                c[i][j] += v * (c[i][j + 1] - c[i][j]) + across * (c[i + 1][j] - c[i][j]);
    for (int m = face->degree_u; m > 0 && quad; m--)
        for (int i = 0; i < m; i++)
            c[i][0] += u * (c[i + 1][0] - c[i][0]);
    return c[0][0];
}

/* It is measured from the first control point. */
static pr_vec3 reference_point(const pr_face *face, pr_uv at)
{
    long double c[PR_MAX_FACE_DEGREE + 2][PR_MAX_FACE_DEGREE + 2] = {{0}}, sums[4];
    for (int axis = 0; axis < 4; axis++) {
        for (int i = 0; i <= face->degree_u; i++)
            for (int j = 0; j < pr_face_row_length(face, i); j++) {
                const pr_control own = pr_face_control(face, pr_face_index(face, i, j));
                c[i][j] =
                    own.weight *
                    (axis == 3 ? 1 : (long double)pr_component(own.point, axis) - pr_component(face->points[0], axis));
            }
        sums[axis] = reduce(face, at, c);
    }
    return pr_vec((double)(sums[0] / sums[3]), (double)(sums[1] / sums[3]), (double)(sums[2] / sums[3]));
}

static pr_geometry *geometry_of_faces(const pr_face *faces, size_t count, const pr_transform *transform,
                                      const pr_commit_options *options)
{
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_faces(geometry, faces, count, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, transform, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, options, &error), &error);
    return geometry;
}

/* What the rounding of a face's coordinates leaves open. */
static double rounding_of(const pr_face *face)
{
    return 128 * DBL_EPSILON * pr_length(face->points[0]);
}

static void assert_on_face(const pr_face *face, const pr_ray *ray, const pr_hit *hit)
{
    assert_true(hit->t > ray->t_min && hit->t < ray->t_max);
    assert_true(pr_domain_margin(face->kind, hit->u, hit->v) >= -DBL_EPSILON);
    const pr_uv at = {hit->u, hit->v};
    const double size = pr_box_diagonal(pr_face_hull_box(face));
    const pr_vec3 travel = pr_scale(ray->direction, hit->t);
    const bool crosses = fabs(pr_dot(hit->normal, pr_normalize(travel))) > 1e-6;
    assert_vec_near(reference_point(face, at), pr_add(pr_sub(ray->origin, face->points[0]), travel),
                    (crosses ? 1e-11 : 1e-9) * size + 64 * DBL_EPSILON * pr_length(travel) + rounding_of(face));
    const pr_jet jet = pr_face_jet(face, at);
    const pr_vec3 cross = pr_cross(jet.du, jet.dv);
    assert_near(pr_length(hit->normal), 1, 1e-12);
    if (pr_length(cross) > 1e-6 * size * size)
        assert_vec_near(hit->normal, pr_normalize(cross), 1e-7);
}

typedef struct {
    double t, tolerance; /* the ray is on the face at this t; a NaN where it is too near tangent to be sure of a hit */
} aim;

/* Every other ray grazes. They come from 1e-6 to 1e4 away, with directions of any length. */
static aim aim_ray(uint64_t *seed, const pr_face *face, size_t number, pr_ray *ray)
{
    const pr_uv at = number / 2 % 4 ? random_uv(seed, face->kind) : corner_edge_or_inside(seed, face->kind, number / 8);
    const pr_jet jet = pr_face_jet(face, at);
    const pr_vec3 normal = pr_face_normal(face, at);
    pr_vec3 heading = random_direction(seed);
    if (number % 2)
        heading = pr_add_scaled(pr_normalize(pr_cross(normal, heading)), normal, log_uniform(seed, -4, -1));
    else if (number % 7 == 0)
        heading = pr_vec(number % 3 == 0, number % 3 == 1, number % 3 == 2);
    const double distance = log_uniform(seed, -6, 4), speed = log_uniform(seed, -3, 3), rounding = rounding_of(face);
    const double cosine = fabs(pr_dot(heading, normal)), margin = pr_domain_margin(face->kind, at.u, at.v);
    const bool certain = cosine > 1e-4 && cosine * cosine > 1e3 * rounding &&
                         pr_length(pr_cross(jet.du, jet.dv)) > 1e-9 && distance * cosine > 1e-9 + rounding &&
                         (margin > 0 || distance < 10);
    const pr_vec3 origin = pr_add_scaled(reference_point(face, at), heading, -distance);
    *ray = (pr_ray){pr_add(face->points[0], origin), pr_scale(heading, speed), 0, INFINITY};
    return (aim){certain ? distance / speed : NAN, (1e-10 + 64 * DBL_EPSILON * distance + rounding) / (cosine * speed)};
}

/* Returns the share of the hits of rays that don't graze which came by way of the equation. */
static double check_face(uint64_t seed, shape which, const pr_commit_options *kernel)
{
    const uint64_t first_seed = seed;
    pr_face_net net;
    random_face(&seed, which, &net);
    pr_transform move = pr_transform_identity();
    move.translation = pr_scale(random_direction(&seed), first_seed % 5 ? 0 : log_uniform(&seed, 1, 6));
    pr_face_transform(&net, &move);
    pr_geometry *geometry = geometry_of_faces(&net.face, 1, NULL, kernel);
    aim aims[RAYS];
    pr_ray rays[RAYS];
    pr_hit hits[RAYS];
    bool occluded[RAYS];
    for (size_t i = 0; i < RAYS; i++)
        aims[i] = aim_ray(&seed, &net.face, i, &rays[i]);
    pr_trace_batch(geometry, rays, RAYS, hits, 1);
    pr_occluded_batch(geometry, rays, RAYS, occluded, 1);
    double steep = 0, implicit = 0;
    for (size_t i = 0; i < RAYS; i++) {
        if (hits[i].t > aims[i].t + aims[i].tolerance)
            fail_msg("shape %d, seed %llu, ray %zu: t is %.17g, but the face is at %.17g", which,
                     (unsigned long long)first_seed, i, hits[i].t, aims[i].t);
        assert_int_equal(occluded[i], hits[i].object == 0);
        if (occluded[i])
            assert_on_face(&net.face, &rays[i], &hits[i]);
        const bool is_steep = occluded[i] && fabs(pr_dot(hits[i].normal, pr_normalize(rays[i].direction))) > 0.1;
        steep += is_steep, implicit += is_steep && hits[i].degree > 0;
    }
    rays_checked += RAYS;
    pr_geometry_destroy(geometry);
    return implicit / steep;
}

TEST(a_ray_through_a_point_of_the_face_stops_there_or_sooner)
{
    pr_commit_options kernels[4];
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (shape which = 0; which < SHAPE_COUNT; which++) {
            double implicit = 0;
            for (uint64_t i = 0; i < face_count(); i++)
                implicit += check_face((i * 4 + k) * SHAPE_COUNT + which, which, &kernels[k]) / (double)face_count();
            if (kernels[k].solver == PR_SOLVER_SUBDIVISION)
                assert_true(implicit == 0);
            else if (which <= EXTRUDED && !(implicit > 0.95))
                fail_msg("shape %d: only %g of the hits came by way of the equation", which, implicit);
        }
}

/* z = -(x^2 + y^2) - (x^3 + x y^2) / 8 over x = u - 1/2, y = v - 1/2 is concave. Its control values are blossoms. */
static double blossom(int degree, int index, int power)
{
    double sums[4] = {1, 0, 0, 0}, choices = 1;
    for (int k = 0; k < degree; k++)
        for (int p = 3; p > 0; p--)
            sums[p] += sums[p - 1] * (k < index ? 0.5 : -0.5);
    for (int p = 0; p < power; p++)
        choices *= (double)(degree - p) / (p + 1);
    return sums[power] / choices;
}

static void concave_face(int m, int n, pr_face_net *net)
{
    pr_face_net_init(net, PR_QUAD, m, n, false);
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            const double x = blossom(m, i, 1), yy = blossom(n, j, 2);
            net->points[pr_face_index(&net->face, i, j)] =
                pr_vec(x, blossom(n, j, 1), -blossom(m, i, 2) - yy - (blossom(m, i, 3) + x * yy) / 8);
        }
}

TEST(a_ray_that_cuts_the_face_hits_and_one_that_passes_just_above_misses)
{
    pr_commit_options kernels[4];
    uint64_t seed = 11;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (uint64_t i = 0; i < face_count(); i++) {
            pr_face_net net;
            concave_face(3 + (int)(i % 5), 2 + (int)(i % 4), &net);
            const pr_vec3 axis = random_direction(&seed);
            const pr_transform turn = pr_transform_rotation(axis, random_between(&seed, 0, 360));
            pr_face_transform(&net, &turn);
            pr_geometry *geometry = geometry_of_faces(&net.face, 1, NULL, &kernels[k]);
            for (int j = 0; j < RAYS / 2; j++, rays_checked++) {
                const double x = random_between(&seed, -0.49, 0.49), y = random_between(&seed, -0.49, 0.49);
                const pr_vec3 point = {x, y, -(x * x + y * y) * (1 + x / 8)};
                const pr_vec3 normal = pr_normalize(pr_vec(2 * x + (3 * x * x + y * y) / 8, 2 * y + x * y / 4, 1));
                const pr_vec3 along = pr_normalize(pr_cross(normal, random_direction(&seed)));
                const pr_vec3 origin = pr_add_scaled(pr_add_scaled(point, normal, j % 2 ? 1e-8 : -1e-7), along, -3);
                const pr_ray ray = {pr_transform_point(&turn, origin), pr_transform_vector(&turn, along), 0, INFINITY};
                pr_hit hits[3];
                assert_int_equal(pr_trace_all(geometry, &ray, hits, 3), j % 2 ? 0 : 2);
                assert_true(j % 2 || (hits[0].t > 3 - 1e-3 && hits[0].t < 3 && hits[1].t > 3 && hits[1].t < 3 + 1e-3));
            }
            pr_geometry_destroy(geometry);
        }
}

TEST(both_solvers_find_the_same_crossings)
{
    const pr_commit_options by_subdivision = {.size = sizeof by_subdivision, .solver = PR_SOLVER_SUBDIVISION};
    uint64_t seed = 7;
    size_t several = 0;
    for (uint64_t i = 0; i < SHAPE_COUNT * face_count(); i++) {
        pr_face_net net;
        random_face(&seed, (shape)(i % SHAPE_COUNT), &net);
        pr_geometry *implicit = geometry_of_faces(&net.face, 1, NULL, NULL);
        pr_geometry *subdivided = geometry_of_faces(&net.face, 1, NULL, &by_subdivision);
        for (int j = 0; j < RAYS; j++, rays_checked++) {
            const pr_vec3 from = pr_face_jet(&net.face, random_uv(&seed, net.face.kind)).position;
            const pr_vec3 to = random_in_box(&seed, pr_face_hull_box(&net.face));
            const pr_ray line = {from, pr_normalize(pr_add_scaled(pr_sub(to, from), random_direction(&seed), 0.01)),
                                 -INFINITY, INFINITY};
            pr_hit hits[2][64];
            const size_t count = pr_trace_all(implicit, &line, hits[0], 64);
            assert_int_equal(pr_trace_all(subdivided, &line, hits[1], 64), count);
            for (size_t k = 0; k < count; k++)
                assert_near(hits[0][k].t, hits[1][k].t, 1e-11 / fabs(pr_dot(hits[0][k].normal, line.direction)));
            several += count > 1;
        }
        pr_geometry_destroy(implicit);
        pr_geometry_destroy(subdivided);
    }
    assert_true(several > random_count(1000));
}

/* Raises a patch to the degrees of `net`, and moves its inner control points, which leaves its edges as they were. */
static void raise_and_bend(uint64_t *seed, const pr_patch *patch, pr_face_net *net)
{
    pr_face_net low;
    const pr_bezier plain = pr_bezier_of(patch, NULL);
    pr_patch_as_face(&plain, &low);
    const int m = net->face.degree_u, n = net->face.degree_v;
    const double size = pr_box_diagonal(pr_patch_hull_box(patch));
    for (int i = 0; i <= m; i++)
        for (int j = 0; j < pr_face_row_length(&net->face, i); j++) {
            const int k = m - i - j;
            const double by_u[3] = {(m - i) * (m - i - 1), 2 * i * (m - i), i * (i - 1)},
                         by_v[3] = {(n - j) * (n - j - 1), 2 * j * (n - j), j * (j - 1)};
            const double of_triangle[PR_QUAD] = {k * (k - 1), 2 * j * k, j * (j - 1),
                                                 2 * i * k,   2 * i * j, i * (i - 1)};
            pr_vec3 offset = {0, 0, 0};
            for (int c = 0; c < pr_point_count(patch); c++)
                offset = pr_add_scaled(
                    offset, pr_sub(low.points[c], low.points[0]),
                    (patch->kind == PR_QUAD ? by_u[c / 3] * by_v[c % 3] / (n * (n - 1)) : of_triangle[c]) /
                        (m * (m - 1)));
            const bool inner = i > 0 && j > 0 && i < m && j < pr_face_row_length(&net->face, i) - 1;
            offset = pr_add_scaled(offset, random_in_box(seed, unit_cube), inner ? 0.02 * size : 0);
            net->points[pr_face_index(&net->face, i, j)] = pr_add(low.points[0], offset);
        }
}

/* A closed shell whose neighbours differ in degree, and whose quads are each cut in two at some knot. */
static size_t uneven_shell(uint64_t *seed, shell which, pr_vec3 centre, pr_face_net *nets, pr_face *faces)
{
    const patch_list patches = closed_shell(which, 2);
    size_t count = 0;
    for (size_t i = 0; i < patches.count; i++) {
        pr_patch patch = patches.items[i];
        for (int k = 0; k < PR_QUAD; k++)
            patch.points[k] = pr_add(patch.points[k], centre);
        const int m = 3 + (int)(random_bits(seed) % 4),
                  n = patch.kind == PR_QUAD ? 2 + (int)(random_bits(seed) % 4) : m;
        pr_face_net whole;
        pr_face_net_init(&whole, patch.kind, m, n, false);
        raise_and_bend(seed, &patch, &whole);
        const double knot = patch.kind == PR_QUAD ? random_between(seed, 0.1, 0.9) : 1;
        pr_face_restrict(&whole.face, &(pr_region){{0, 0}, {knot, 0}, {0, 1}}, pr_vec(0, 0, 0), &nets[count++]);
        if (knot < 1)
            pr_face_restrict(&whole.face, &(pr_region){{knot, 0}, {1 - knot, 0}, {0, 1}}, pr_vec(0, 0, 0),
                             &nets[count++]);
    }
    for (size_t i = 0; i < count; i++)
        faces[i] = nets[i].face;
    free(patches.items);
    return count;
}

TEST(no_ray_leaks_between_faces_and_no_answer_depends_on_its_batch)
{
    enum { MOST_FACES = 48, SEAM_RAYS = 4 * RAYS };
    static pr_face_net nets[MOST_FACES];
    static pr_ray rays[SEAM_RAYS];
    static pr_hit hits[SEAM_RAYS];
    pr_commit_options kernels[4];
    uint64_t seed = 5;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (uint64_t round = 0; round < face_count(); round++) {
            pr_face faces[MOST_FACES];
            const pr_vec3 centre = pr_scale(random_direction(&seed), round % 3 ? log_uniform(&seed, 0, 6) : 0);
            const size_t count = uneven_shell(&seed, (shell)((round + k) % SHELL_COUNT), centre, nets, faces);
            pr_geometry *geometry = geometry_of_faces(faces, count, NULL, &kernels[k]);
            for (size_t i = 0; i < SEAM_RAYS; i++) {
                /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a shell has faces */
                const pr_face *face = &faces[random_bits(&seed) % count];
                const pr_vec3 target = reference_point(face, corner_edge_or_inside(&seed, face->kind, i % 4 > 0));
                const pr_vec3 origin = pr_add_scaled(centre, random_direction(&seed), random_between(&seed, 0, 0.4));
                rays[i] = (pr_ray){origin, pr_add(pr_sub(face->points[0], origin), target), 0, INFINITY};
            }
            pr_trace_batch(geometry, rays, SEAM_RAYS, hits, 1);
            for (size_t i = 0; i < SEAM_RAYS; i++, rays_checked++) {
                assert_true(hits[i].t < 1 + 1e-7);
                assert_on_face(&faces[hits[i].patch], &rays[i], &hits[i]);
                pr_hit alone;
                if (i % 8 == 0 && pr_trace(geometry, &rays[i], &alone))
                    assert_memory_equal(&alone, &hits[i], sizeof alone);
            }
            pr_geometry_destroy(geometry);
        }
}

TEST(a_ray_that_leaves_a_face_does_not_hit_its_own_start)
{
    pr_commit_options kernels[4];
    uint64_t seed = 3;
    size_t returned = 0;
    for (size_t k = list_kernels(kernels); k-- > 0;)
        for (uint64_t i = 0; i < 2 * face_count(); i++) {
            pr_face_net net;
            random_face(&seed, (shape)(i % SLIVER), &net);
            const double scale = log_uniform(&seed, -6, 6), offset = scale * pow(10, (double)(i % 7));
            const pr_transform map = {{{scale, 0, 0}, {0, 2 * scale, 0}, {0, 0, -scale}}, {offset, -offset, offset}};
            if (i % 3)
                pr_face_transform(&net, &map);
            pr_geometry *geometry = geometry_of_faces(&net.face, 1, i % 3 ? NULL : &map, &kernels[k]);
            for (int j = 0; j < RAYS; j++, rays_checked++) {
                const pr_uv at = random_uv(&seed, net.face.kind);
                const pr_surface_point point = pr_geometry_point(geometry, 0, 0, at.u, at.v);
                const pr_vec3 normal = pr_normalize(pr_cross(point.du, point.dv)), heading = random_direction(&seed);
                const pr_ray ray = pr_spawn_ray(&point, normal, heading);
                pr_hit hit;
                returned += pr_trace(geometry, &ray, &hit);
                assert_true(hit.t > 1e-3 * scale * fabs(pr_dot(normal, heading)));
            }
            pr_geometry_destroy(geometry);
        }
    assert_true(returned > random_count(100));
}

/* Beside a corner that is far lighter than its neighbours, one rounding of u or v moves the point by more than a slack.
 */
TEST(a_ray_hits_a_corner_however_light_it_is)
{
    uint64_t seed = 9;
    for (uint64_t i = 0; i < 4 * face_count(); i++) {
        pr_face_net net;
        random_face(&seed, CURVED, &net);
        const int corner = pr_face_edge_index(&net.face, (int)(i % 3), 0);
        for (int k = 0; k < pr_face_point_count(&net.face); k++)
            net.weights[k] = (k == corner ? 1e-7 : 1) * random_between(&seed, 1, 2);
        net.face.weights = net.weights;
        pr_geometry *geometry = geometry_of_faces(&net.face, 1, NULL, NULL);
        for (int j = 0; j < 16; j++) {
            const pr_vec3 heading = random_direction(&seed);
            assert_true(pr_occluded(geometry, &(pr_ray){pr_sub(net.points[corner], heading), heading, 0, 1 + 1e-9}));
        }
        pr_geometry_destroy(geometry);
    }
}

TEST(a_ray_in_the_plane_of_a_flat_face_does_not_cross_it)
{
    pr_face_net net;
    concave_face(3, 4, &net);
    pr_face_transform(&net, &(pr_transform){{{1, 0, 0.3}, {0, 1, 0}, {0, 0, 0}}, {0, 0, 2}});
    pr_geometry *geometry = geometry_of_faces(&net.face, 1, NULL, NULL);
    assert_false(pr_occluded(geometry, &(pr_ray){{-3, 0.1, 2}, {1, 0.01, 0}, 0, INFINITY}));
    assert_true(pr_occluded(geometry, &(pr_ray){{-3, 0.1, 2 + 3e-9}, {1, 0.01, -1e-9}, 0, INFINITY}));
    pr_geometry_destroy(geometry);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_ray_through_a_point_of_the_face_stops_there_or_sooner),
        cmocka_unit_test(a_ray_that_cuts_the_face_hits_and_one_that_passes_just_above_misses),
        cmocka_unit_test(both_solvers_find_the_same_crossings),
        cmocka_unit_test(no_ray_leaks_between_faces_and_no_answer_depends_on_its_batch),
        cmocka_unit_test(a_ray_that_leaves_a_face_does_not_hit_its_own_start),
        cmocka_unit_test(a_ray_hits_a_corner_however_light_it_is),
        cmocka_unit_test(a_ray_in_the_plane_of_a_flat_face_does_not_cross_it),
    };
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    printf("%zu rays\n", rays_checked);
    return failed;
}
