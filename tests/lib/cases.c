#include "tests/lib/cases.h"

#include "lib/kernel/geometry/geometry.h"
#include "lib/simd/dispatch.h"

#include "lib/base/transform.h"
#include "tests/support/patches.h"

#include <float.h>

const pr_patch flat_square = {
    PR_QUAD, {{0, 0, 0}, {0, 1, 0}, {0, 2, 0}, {1, 0, 0}, {1, 1, 0}, {1, 2, 0}, {2, 0, 0}, {2, 1, 0}, {2, 2, 0}}};

static const pr_box unit_cube = {{-1, -1, -1}, {1, 1, 1}};

/* The (u,v) that control point `i` goes with. */
static pr_uv location(pr_patch_kind kind, int i)
{
    static const pr_uv triangle[6] = {{1, 0}, {0, 1}, {0, 0}, {0.5, 0.5}, {0.5, 0}, {0, 0.5}};
    const int row = i / 3;
    return kind == PR_TRIANGLE ? triangle[i] : (pr_uv){0.5 * row, 0.5 * (i % 3)};
}

static pr_patch disturbed_plane(uint64_t *seed, pr_patch_kind kind, double sideways, double upward)
{
    pr_patch patch = {.kind = kind};
    for (int i = 0; i < (int)kind; i++) {
        const pr_vec3 noise = random_in_box(seed, unit_cube);
        patch.points[i] = pr_vec(location(kind, i).u + sideways * noise.x, location(kind, i).v + sideways * noise.y,
                                 upward * noise.z);
    }
    return patch;
}

static void straighten(pr_patch *patch, int first_edge)
{
    pr_vec3 *p = patch->points;
    for (int edge = first_edge; edge < pr_edge_count(patch->kind); edge++) {
        const int *at = pr_edge_points(patch->kind, edge);
        p[at[1]] = pr_midpoint(p[at[0]], p[at[2]]);
    }
}

/* The centre that leaves a quad no term in u^2 v^2. */
static void make_serendipity(pr_patch *patch)
{
    pr_vec3 *p = patch->points;
    if (patch->kind == PR_QUAD)
        p[4] = pr_sub(pr_add(pr_midpoint(p[1], p[7]), pr_midpoint(p[3], p[5])),
                      pr_midpoint(pr_midpoint(p[0], p[8]), pr_midpoint(p[2], p[6])));
}

static pr_patch extruded(uint64_t *seed, pr_patch_kind kind, double noise)
{
    pr_patch patch = disturbed_plane(seed, kind, noise, noise);
    const pr_vec3 bend = pr_vec(random_between(seed, -0.3, 0.3), 0, random_between(seed, 0.05, 1));
    for (int i = 0; i < (int)kind; i++) /* adds bend u^2 */
        patch.points[i] = pr_add_scaled(patch.points[i], bend, location(kind, i).u == 1);
    return patch;
}

static double log_uniform(uint64_t *seed, double low_exponent, double high_exponent)
{
    return pow(10, random_between(seed, low_exponent, high_exponent));
}

static pr_patch upright_patch(uint64_t *seed, family which, pr_patch_kind kind)
{
    pr_patch patch = disturbed_plane(seed, kind, 0.1, 0.3);
    const int *edge = pr_edge_points(kind, 0);
    switch (which) {
    case FAMILY_WILD:
        return disturbed_plane(seed, kind, 1, 1);
    case FAMILY_SHALLOW:
        return disturbed_plane(seed, kind, 0.1, log_uniform(seed, -12, -2));
    case FAMILY_FLAT:
        return disturbed_plane(seed, kind, 0.15, 0);
    case FAMILY_HEIGHT:
        return disturbed_plane(seed, kind, 0, 0.5);
    case FAMILY_EXTRUDED:
        return extruded(seed, kind, 0);
    case FAMILY_NEAR_RANK:
        return extruded(seed, kind, log_uniform(seed, -14, -3));
    case FAMILY_STRAIGHT:
    case FAMILY_ONE_EDGE:
        straighten(&patch, which == FAMILY_ONE_EDGE);
        make_serendipity(&patch);
        return patch;
    case FAMILY_EIGHT_NODE:
        make_serendipity(&patch);
        return patch;
    case FAMILY_POLE:
        patch.points[edge[0]] = patch.points[edge[2]] = patch.points[edge[1]];
        return patch;
    case FAMILY_QUARTER:
        patch.points[edge[1]] = patch.points[kind == PR_TRIANGLE ? 5 : 1] = patch.points[edge[0]];
        return patch;
    case FAMILY_SLIVER: {
        const double width = log_uniform(seed, -7, -1), height = random_bits(seed) % 2 ? width : 1;
        return plain_transformed(&patch, &(pr_transform){{{1, 0.3, 0}, {0, width, 0}, {0, 0, height}}, {0, 0, 0}});
    }
    default:
        return patch;
    }
}

pr_patch random_patch(uint64_t *seed, family which, pr_patch_kind kind)
{
    const pr_patch patch = upright_patch(seed, which, kind);
    const pr_vec3 axis = random_direction(seed);
    const pr_transform turn = pr_transform_rotation(axis, random_between(seed, 0, 360));
    return random_bits(seed) % 2 ? patch : plain_transformed(&patch, &turn);
}

/* A control point of a shell: (i,j) counts half cells, from 0 to `last`, across one of the cube's faces. */
static pr_vec3 shell_point(shell which, int face, int i, int j, int last)
{
    if (which == SHELL_POLES) {
        const double around = PR_PI * ((face * last + i) % (6 * last)) / (3 * last), down = PR_PI * j / last;
        const double radius = j % last ? sin(down) : 0;
        return pr_vec(radius * cos(around), -radius * sin(around), cos(down));
    }
    const int sign = face < 3 ? 1 : -1;
    int whole[3];
    whole[face % 3] = sign * last;
    whole[(face + 1) % 3] = sign * (2 * i - last);
    whole[(face + 2) % 3] = 2 * j - last;
    const pr_vec3 on_cube = pr_vec((double)whole[0] / last, (double)whole[1] / last, (double)whole[2] / last);
    if (which == SHELL_BOX)
        return on_cube;
    uint64_t seed = (uint64_t)(((int64_t)whole[0] * 1000 + whole[1]) * 1000 + whole[2]);
    return pr_add_scaled(pr_normalize(on_cube), random_in_box(&seed, unit_cube), 0.1 / last);
}

patch_list closed_shell(shell which, int steps)
{
    patch_list list = {0};
    for (int cell = 0; cell < 6 * steps * steps; cell++) {
        const int face = cell / (steps * steps), i = cell / steps % steps, j = cell % steps;
        pr_patch quad = {.kind = PR_QUAD};
        for (int k = 0; k < 9; k++)
            quad.points[k] = shell_point(which, face, 2 * i + k / 3, 2 * j + k % 3, 2 * steps);
        const pr_vec3 *p = quad.points;
        if (which == SHELL_TRIANGLES || (which == SHELL_BOX && cell % 2)) {
            assert_true(PR_PUSH(&list, (pr_patch){PR_TRIANGLE, {p[6], p[2], p[0], p[4], p[3], p[1]}}));
            assert_true(PR_PUSH(&list, (pr_patch){PR_TRIANGLE, {p[2], p[6], p[8], p[4], p[5], p[7]}}));
        } else {
            assert_true(PR_PUSH(&list, quad));
        }
    }
    return list;
}

pr_uv corner_edge_or_inside(uint64_t *seed, pr_patch_kind kind, size_t number)
{
    if (number % 3 == 2)
        return random_uv(seed, kind);
    const int edges = pr_edge_count(kind), edge = (int)(random_bits(seed) % (unsigned)edges);
    const pr_uv from = pr_domain_corner(kind, edge), to = pr_domain_corner(kind, (edge + 1) % edges);
    const double along = number % 3 ? random_between(seed, 0, 1) : 0;
    return (pr_uv){from.u + along * (to.u - from.u), from.v + along * (to.v - from.v)};
}

size_t list_kernels(pr_commit_options kernels[4])
{
    size_t count = 0;
    PR_FOR_AVAILABLE_ISAS (isa)
        kernels[count++] = (pr_commit_options){.size = sizeof *kernels, .isa = isa};
    kernels[count++] = (pr_commit_options){.size = sizeof *kernels, .solver = PR_SOLVER_SUBDIVISION};
    return count;
}

pr_geometry *geometry_of(const pr_patch *patches, size_t count, const pr_transform *transform,
                         const pr_commit_options *options)
{
    pr_geometry *geometry = NULL;
    pr_error error;
    assert_ok(pr_geometry_create(&geometry, &error), &error);
    assert_ok(pr_geometry_add_mesh(geometry, patches, count, NULL, &error), &error);
    assert_ok(pr_geometry_add_object(geometry, 0, transform, NULL, &error), &error);
    assert_ok(pr_geometry_commit(geometry, options, &error), &error);
    return geometry;
}

void assert_sound_hit(const pr_geometry *geometry, const pr_ray *ray, const pr_hit *hit)
{
    assert_true(hit->t > ray->t_min && hit->t < ray->t_max);
    const pr_bezier patch = pr_geometry_bezier(geometry, hit->object, hit->patch);
    assert_true(pr_domain_margin(patch.kind, hit->u, hit->v) >= -DBL_EPSILON);
    const pr_bezier local = pr_patch_relative(&patch, patch.points[0]);
    const pr_jet jet = pr_patch_jet(&local, hit->u, hit->v);
    const double size = pr_box_diagonal(pr_patch_hull_box(&local));
    const pr_vec3 travel = pr_scale(ray->direction, hit->t);
    assert_vec_near(jet.position, pr_add(pr_sub(ray->origin, patch.points[0]), travel),
                    (fabs(pr_dot(hit->normal, pr_normalize(travel))) > 1e-6 ? 1e-11 : 1e-9) * size +
                        64 * DBL_EPSILON * pr_length(travel));
    assert_near(pr_length(hit->normal), 1, 1e-12);
    const pr_vec3 cross = pr_cross(pr_scale(jet.du, 1 / size), pr_scale(jet.dv, 1 / size));
    if (pr_length(cross) > 1e-6)
        assert_vec_near(hit->normal, pr_normalize(cross), 1e-7);
}
