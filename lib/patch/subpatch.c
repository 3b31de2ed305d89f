#include "lib/patch/subpatch.h"

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/patch/domain.h"

/* Vectors whose positive sums hold all the values of some derivative. */
typedef struct {
    pr_vec3 items[16];
    int count;
} fan;

/* How far the unit vectors of a fan stray from their mean. Those that are all rounding, as at a pole, don't count. */
static double spread_of(const fan *vectors, pr_vec3 *mean)
{
    pr_vec3 sum = {0, 0, 0};
    for (int i = 0; i < vectors->count; i++)
        sum = pr_add(sum, vectors->items[i]);
    *mean = pr_normalize(sum);
    const double negligible = 1e-9 * pr_max_norm(sum);
    double squared = negligible > 0 ? 0 : 4;
    for (int i = 0; i < vectors->count; i++)
        if (pr_max_norm(vectors->items[i]) > negligible) {
            const pr_vec3 stray = pr_sub(pr_normalize(vectors->items[i]), *mean);
            squared = pr_max(squared, pr_dot(stray, stray));
        }
    return sqrt(squared);
}

/* The Bernstein coefficients of Pu, Pv and Pu x Pv, each up to a positive factor. */
static void triangle_fans(const pr_vec3 b[6], fan *du, fan *dv, fan *normals)
{
    *du = (fan){{pr_sub(b[0], b[4]), pr_sub(b[3], b[5]), pr_sub(b[4], b[2])}, 3};
    *dv = (fan){{pr_sub(b[3], b[4]), pr_sub(b[1], b[5]), pr_sub(b[5], b[2])}, 3};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            normals->items[normals->count++] =
                pr_add(pr_cross(du->items[i], dv->items[j]), pr_cross(du->items[j], dv->items[i]));
}

static void quad_fans(const pr_vec3 p[9], fan *du, fan *dv, fan *normals)
{
    du->count = dv->count = 6;
    normals->count = 16;
    for (int i = 0; i < 6; i++) {
        du->items[i] = pr_sub(p[i + 3], p[i]);
        dv->items[i] = pr_sub(p[i / 2 * 3 + i % 2 + 1], p[i / 2 * 3 + i % 2]);
    }
    for (int a = 0; a < 6; a++)
        for (int b = 0; b < 6; b++) {
            pr_vec3 *sum = &normals->items[4 * (a / 3 + b / 2) + a % 3 + b % 2];
            *sum = pr_add_scaled(*sum, pr_cross(du->items[a], dv->items[b]), (1 + (a % 3 == 1)) * (1 + (b / 2 == 1)));
        }
}

static pr_height_range slab_round(const pr_vec3 *points, int count, pr_vec3 direction)
{
    pr_height_range slab = {direction, INFINITY, -INFINITY};
    for (int i = 0; i < count; i++) {
        slab.low = pr_min(slab.low, pr_dot(direction, points[i]));
        slab.high = pr_max(slab.high, pr_dot(direction, points[i]));
    }
    return slab;
}

pr_subpatch pr_subpatch_of(const pr_patch *patch, const pr_region *region)
{
    pr_subpatch subpatch = {.region = *region, .patch = pr_patch_restrict(patch, region)};
    subpatch.box = pr_patch_hull_box(&subpatch.patch);
    fan du = {.count = 0}, dv = {.count = 0}, normals = {.count = 0};
    (patch->kind == PR_TRIANGLE ? triangle_fans : quad_fans)(subpatch.patch.points, &du, &dv, &normals);
    pr_vec3 along_u, along_v;
    subpatch.spread = spread_of(&normals, &subpatch.normal);
    subpatch.bend = pr_max(spread_of(&du, &along_u), spread_of(&dv, &along_v));
    const pr_vec3 directions[] = {subpatch.normal, pr_normalize(pr_cross(subpatch.normal, along_u)),
                                  pr_normalize(pr_cross(subpatch.normal, along_v))};
    for (size_t i = 0; i < PR_COUNT_OF(subpatch.slabs); i++)
        subpatch.slabs[i] = slab_round(subpatch.patch.points, pr_point_count(patch), directions[i]);
    return subpatch;
}

double pr_subpatch_margin(const pr_subpatch *subpatch, pr_uv at)
{
    const pr_region *region = &subpatch->region;
    return pr_subpatch_side(subpatch) * pr_domain_margin(subpatch->patch.kind,
                                                         (at.u - region->origin.u) / region->along_u.u,
                                                         (at.v - region->origin.v) / region->along_v.v);
}

bool pr_subpatch_may_touch(const pr_subpatch *subpatch, const pr_vec3 *points, int count, double distance)
{
    pr_box box = pr_box_empty();
    for (int i = 0; i < count; i++)
        box = pr_box_include(box, points[i]);
    if (pr_box_gap_squared(box, subpatch->box) > distance * distance)
        return false;
    for (size_t i = 0; i < PR_COUNT_OF(subpatch->slabs); i++) {
        const pr_height_range *own = &subpatch->slabs[i], other = slab_round(points, count, own->direction);
        if (other.low > own->high + distance || other.high < own->low - distance)
            return false;
    }
    return true;
}

bool pr_surface_holds(const pr_patch *patch, pr_vec3 point, double distance, pr_uv *at)
{
    double last_miss = INFINITY;
    for (int step = 0; step < 32; step++) {
        const pr_jet jet = pr_patch_jet(patch, at->u, at->v);
        const pr_vec3 gap = pr_sub(point, jet.position);
        const double miss = pr_length(gap);
        if (miss <= distance)
            return true;
        if (step > 3 && !(miss < 0.9 * last_miss))
            break;
        last_miss = miss;
        const pr_uv move = pr_jet_step(&jet, gap);
        *at = (pr_uv){at->u + move.u, at->v + move.v};
    }
    return false;
}
