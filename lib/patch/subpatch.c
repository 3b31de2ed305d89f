#include "lib/patch/subpatch.h"

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/patch/domain.h"

/* Vectors whose positive sums hold all the values of some derivative. */
typedef struct {
    pr_vec3 items[36];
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
    du->count = dv->count = 3, normals->count = 0;
    du->items[0] = pr_sub(b[0], b[4]), du->items[1] = pr_sub(b[3], b[5]), du->items[2] = pr_sub(b[4], b[2]);
    dv->items[0] = pr_sub(b[3], b[4]), dv->items[1] = pr_sub(b[1], b[5]), dv->items[2] = pr_sub(b[5], b[2]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            normals->items[normals->count++] =
                pr_add(pr_cross(du->items[i], dv->items[j]), pr_cross(du->items[j], dv->items[i]));
}

static void quad_fans(const pr_vec3 p[9], fan *du, fan *dv, fan *normals)
{
    du->count = dv->count = 6;
    normals->count = 16;
    memset(normals->items, 0, 16 * sizeof *normals->items);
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

/* The coefficient of u^i v^j times a power of what is left of 1, at place 6 i + j, so that places add in a product. */
typedef struct {
    int place;
    pr_vec3 x;
    double w;
} homogeneous_term;

/* factor (a - b) of the homogeneous control points, where b may be -1 for none. */
static homogeneous_term term_of(const pr_bezier *patch, int place, double factor, int a, int b)
{
    const double wa = factor * patch->weights[a], wb = b < 0 ? 0 : factor * patch->weights[b];
    const pr_vec3 *p = patch->points, xa = pr_scale(pr_sub(p[a], p[0]), wa);
    return (homogeneous_term){place, b < 0 ? xa : pr_add_scaled(xa, pr_sub(p[b], p[0]), -wb), wa - wb};
}

/* The terms of (X,W) and of its two derivatives. Returns how many each derivative has. */
static int list_terms(const pr_bezier *patch, homogeneous_term h[9], homogeneous_term hu[6], homogeneous_term hv[6])
{
    if (patch->kind == PR_TRIANGLE) {
        static const int places[6] = {12, 2, 0, 7, 6, 1}, linear[3] = {6, 1, 0};
        static const int toward_u[3] = {0, 3, 4}, toward_v[3] = {3, 1, 5}, toward_w[3] = {4, 5, 2};
        for (int i = 0; i < 6; i++)
            h[i] = term_of(patch, places[i], 1 + (i > 2), i, -1);
        for (int i = 0; i < 3; i++) {
            hu[i] = term_of(patch, linear[i], 1, toward_u[i], toward_w[i]);
            hv[i] = term_of(patch, linear[i], 1, toward_v[i], toward_w[i]);
        }
        return 3;
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            h[3 * i + j] = term_of(patch, 6 * i + j, (1 + (i == 1)) * (1 + (j == 1)), 3 * i + j, -1);
            if (i == 2)
                continue;
            hu[3 * i + j] = term_of(patch, 6 * i + j, 1 + (j == 1), 3 * i + j + 3, 3 * i + j);
            hv[3 * i + j] = term_of(patch, 6 * j + i, 1 + (j == 1), 3 * j + i + 1, 3 * j + i);
        }
    return 6;
}

/* W^2 Pu = W Xu - Wu X, and W^3 Pu x Pv = (W Xu - Wu X) x Xv + Wv X x Xu. */
static void rational_fans(const pr_bezier *patch, fan *du, fan *dv, fan *normals)
{
    homogeneous_term h[9], hu[6], hv[6];
    const int count = list_terms(patch, h, hu, hv);
    *du = *dv = *normals = (fan){.count = PR_COUNT_OF(du->items)};
    for (int a = 0; a < pr_point_count(patch); a++)
        for (int b = 0; b < count; b++) {
            const pr_vec3 along_u = pr_add_scaled(pr_scale(hu[b].x, h[a].w), h[a].x, -hu[b].w);
            const pr_vec3 along_v = pr_add_scaled(pr_scale(hv[b].x, h[a].w), h[a].x, -hv[b].w);
            const pr_vec3 moment = pr_cross(h[a].x, hu[b].x);
            const int in_u = h[a].place + hu[b].place, in_v = h[a].place + hv[b].place;
            du->items[in_u] = pr_add(du->items[in_u], along_u);
            dv->items[in_v] = pr_add(dv->items[in_v], along_v);
            for (int c = 0; c < count; c++) {
                pr_vec3 *sum = &normals->items[in_u + hv[c].place];
                *sum = pr_add(*sum, pr_add_scaled(pr_cross(along_u, hv[c].x), moment, hv[c].w));
            }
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

pr_subpatch pr_subpatch_of(const pr_bezier *patch, const pr_region *region)
{
    pr_subpatch subpatch = {.region = *region, .patch = pr_patch_restrict(patch, region)};
    subpatch.box = pr_patch_hull_box(&subpatch.patch);
    fan du, dv, normals;
    if (patch->rational)
        rational_fans(&subpatch.patch, &du, &dv, &normals);
    else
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
    if (pr_box_gap_squared(pr_box_round(points, count), subpatch->box) > distance * distance)
        return false;
    for (size_t i = 0; i < PR_COUNT_OF(subpatch->slabs); i++) {
        const pr_height_range *own = &subpatch->slabs[i], other = slab_round(points, count, own->direction);
        if (other.low > own->high + distance || other.high < own->low - distance)
            return false;
    }
    return true;
}

bool pr_surface_holds(const pr_bezier *patch, pr_vec3 point, double distance, pr_uv *at)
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
