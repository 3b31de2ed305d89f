/* Any patches, transform and rays: every hit must be a point of its patch, and the three queries must agree. */
#include <patchray/trace.h>

#include "lib/patch/patch.h"
#include "tests/fuzz/fuzz.h"
#include "tests/support/patches.h"

#include <string.h>

enum { MAX_PATCHES = 4, RAYS = 8 };

typedef struct {
    const uint8_t *data;
    size_t size;
} input;

static uint8_t next_byte(input *in)
{
    if (in->size == 0)
        return 0;
    in->size--;
    return *in->data++;
}

/* Mostly points of a coarse grid, which make degenerate patches and tangent rays; now and then any double at all. */
static double next_number(input *in)
{
    const uint8_t first = next_byte(in);
    if (first < 224)
        return (first % 17 - 8) * 0.25;
    if (first < 252)
        return (first % 5 - 2) + ldexp(1, -(next_byte(in) % 56));
    uint8_t bytes[sizeof(double)];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = next_byte(in);
    double number = 0;
    memcpy(&number, bytes, sizeof number);
    return number;
}

static pr_vec3 next_vector(input *in)
{
    const double x = next_number(in), y = next_number(in);
    return pr_vec(x, y, next_number(in));
}

static void check_hit(const pr_geometry *geometry, const pr_ray *ray, const pr_hit *hit)
{
    REQUIRE(hit->t > ray->t_min && hit->t < ray->t_max);
    const pr_patch patch = pr_geometry_patch(geometry, hit->object, hit->patch);
    REQUIRE(pr_domain_margin(patch.kind, hit->u, hit->v) > -1e-15);
    REQUIRE(fabs(pr_length(hit->normal) - 1) < 1e-9);
    if (hit->object > 0) /* a transform may be as ill conditioned as it likes */
        return;
    const pr_patch local = plain_relative(&patch, patch.points[0]);
    const pr_vec3 travel = pr_scale(ray->direction, hit->t), start = pr_sub(ray->origin, patch.points[0]);
    const double gap = pr_max_norm(pr_sub(pr_patch_point(&local, hit->u, hit->v), pr_add(start, travel)));
    const double coarsest_step = 1e-307 * pr_max_norm(ray->direction);
    REQUIRE(gap <= 1e-9 * pr_box_diagonal(pr_patch_hull_box(&local)) + 2e-14 * pr_max_norm(travel) + coarsest_step);
}

static void check_rays(const pr_geometry *geometry, input *in)
{
    pr_ray rays[RAYS];
    pr_hit hits[RAYS];
    for (int i = 0; i < RAYS; i++) {
        rays[i] = (pr_ray){.origin = next_vector(in), .t_max = INFINITY};
        rays[i].direction = next_vector(in);
    }
    pr_trace_batch(geometry, rays, RAYS, hits, 1);
    for (int i = 0; i < RAYS; i++) {
        const bool hit = hits[i].object != PR_NO_OBJECT;
        pr_hit all[4];
        const size_t count = pr_trace_all(geometry, &rays[i], all, 4);
        REQUIRE(pr_occluded(geometry, &rays[i]) == hit && (count > 0) == hit);
        if (hit)
            check_hit(geometry, &rays[i], &hits[i]);
        for (size_t j = 0; j < count; j++)
            check_hit(geometry, &rays[i], &all[j]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    input in = {data, size};
    const uint8_t choices = next_byte(&in);
    const pr_commit_options options = {sizeof options, (pr_isa)(choices & 3), (pr_solver)(choices >> 2 & 1), 1};
    pr_patch patches[MAX_PATCHES] = {0};
    const size_t count = 1 + (choices >> 3 & 3u);
    for (size_t i = 0; i < count; i++) {
        patches[i].kind = next_byte(&in) % 2 ? PR_QUAD : PR_TRIANGLE;
        for (int j = 0; j < pr_point_count(&patches[i]); j++)
            patches[i].points[j] = next_vector(&in);
    }
    pr_geometry *geometry = NULL;
    REQUIRE(pr_geometry_create(&geometry, NULL) == PR_OK);
    if (pr_geometry_add_mesh(geometry, patches, count, NULL, NULL) == PR_OK) {
        REQUIRE(pr_geometry_add_object(geometry, 0, NULL, NULL, NULL) == PR_OK);
        if (choices >> 5 & 1) {
            pr_transform map = {.translation = next_vector(&in)};
            for (int row = 0; row < 3; row++)
                map.rows[row] = next_vector(&in);
            pr_geometry_add_object(geometry, 0, &map, NULL, NULL);
        }
        if (pr_geometry_commit(geometry, &options, NULL) == PR_OK)
            check_rays(geometry, &in);
    }
    pr_geometry_destroy(geometry);
    return 0;
}
