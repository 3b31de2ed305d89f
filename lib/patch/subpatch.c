#include "lib/patch/subpatch.h"

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/patch/bernstein.h"
#include "lib/patch/domain.h"

/* Here a pr_face also stands for a polynomial whose values are vectors. Its coefficients are multiplied by the
 * multinomials of the Bernstein basis, so that a product is a convolution. */

static void list_multinomials(const pr_face *shape, double *multinomials)
{
    double along_u[4 * PR_MAX_FACE_DEGREE];
    pr_binomials(shape->degree_u, along_u);
    for (int i = 0; i <= shape->degree_u; i++) {
        double *row = &multinomials[pr_face_index(shape, i, 0)];
        pr_binomials(pr_face_row_length(shape, i) - 1, row);
        for (int j = 0; j < pr_face_row_length(shape, i); j++)
            row[j] *= along_u[i];
    }
}

/* The shape of Pu for axis 0, or of Pv for axis 1, if there were no weights. */
static pr_face derivative_shape(const pr_face *face, int axis)
{
    const bool both = face->kind == PR_TRIANGLE;
    return (pr_face){face->kind, face->degree_u - (both || axis == 0), face->degree_v - (both || axis == 1), NULL,
                     NULL};
}

static pr_face product_shape(const pr_face *a, const pr_face *b)
{
    return (pr_face){a->kind, a->degree_u + b->degree_u, a->degree_v + b->degree_v, NULL, NULL};
}

static pr_face tangent_shape(const pr_face *face, int axis)
{
    const pr_face derivative = derivative_shape(face, axis);
    return face->weights ? product_shape(face, &derivative) : derivative;
}

/* W^2 Pu = W Xu - Wu X, or the same by v, up to a positive factor. `sums` are zero at first. */
static void find_tangents(const pr_face *face, int axis, pr_vec3 *sums)
{
    const pr_face derivative = derivative_shape(face, axis), tangent = tangent_shape(face, axis);
    double own[pr_face_point_count(face)], shares[pr_face_point_count(&derivative)];
    list_multinomials(face, own);
    list_multinomials(&derivative, shares);
    for (int i = 0, index = 0; i <= derivative.degree_u; i++)
        for (int j = 0; j < pr_face_row_length(&derivative, i); j++, index++) {
            const pr_control a = pr_face_control(face, pr_face_index(face, i, j)),
                             b = pr_face_control(face, pr_face_index(face, i + !axis, j + axis));
            const pr_vec3 step = pr_scale(pr_sub(b.point, a.point), b.weight);
            if (!face->weights)
                sums[index] = pr_scale(step, shares[index]);
            for (int k = 0, q = 0; face->weights && k <= face->degree_u; k++) {
                pr_vec3 *row = &sums[pr_face_index(&tangent, i + k, j)];
                for (int l = 0; l < pr_face_row_length(face, k); l++, q++)
                    row[l] = pr_add_scaled(row[l],
                                           pr_add_scaled(step, pr_sub(a.point, face->points[q]), b.weight - a.weight),
                                           shares[index] * own[q] * face->weights[q]);
            }
        }
}

static void add_cross_product(const pr_face *a, const pr_face *b, pr_vec3 *sums)
{
    const pr_face product = product_shape(a, b);
    for (int i = 0, p = 0; i <= a->degree_u; i++)
        for (int j = 0; j < pr_face_row_length(a, i); j++, p++)
            for (int k = 0, q = 0; k <= b->degree_u; k++) {
                pr_vec3 *row = &sums[pr_face_index(&product, i + k, j)];
                for (int l = 0; l < pr_face_row_length(b, k); l++, q++)
                    row[l] = pr_add(row[l], pr_cross(a->points[p], b->points[q]));
            }
}

/* How far the directions of a polynomial's values stray from their mean, since each is a positive sum of the
 * coefficients. Those that are all rounding, as at a pole, don't count. */
static double spread_of(const pr_face *vectors, pr_vec3 *mean)
{
    const int count = pr_face_point_count(vectors);
    double multinomials[count], total = 0, steepest = 0;
    list_multinomials(vectors, multinomials);
    pr_vec3 sum = {0, 0, 0};
    for (int i = 0; i < count; i++)
        /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): the rows add up to `count` */
        sum = pr_add(sum, vectors->points[i]), total += multinomials[i];
    *mean = pr_normalize(sum);
    const double negligible = 1e-8 * pr_max_norm(sum) / total;
    for (int i = 0; i < count; i++) {
        if (pr_max_norm(vectors->points[i]) <= negligible * multinomials[i])
            continue;
        const double along = pr_dot(vectors->points[i], *mean);
        const pr_vec3 slope = pr_add_scaled(pr_scale(vectors->points[i], 1 / along), *mean, -1);
        steepest = along > 0 ? pr_max(steepest, pr_dot(slope, slope)) : INFINITY;
    }
    /* The chord of the angle whose tangent has that square. */
    const double secant = sqrt(1 + steepest);
    return negligible > 0 && steepest < INFINITY ? sqrt(2 * steepest / (secant * (1 + secant))) : 2;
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

static void find_bounds(const pr_face *face, pr_subpatch *subpatch)
{
    pr_face du = tangent_shape(face, 0), dv = tangent_shape(face, 1), normals = product_shape(&du, &dv);
    pr_vec3 of_du[pr_face_point_count(&du)], of_dv[pr_face_point_count(&dv)], of_normals[pr_face_point_count(&normals)];
    du.points = memset(of_du, 0, sizeof of_du);
    dv.points = memset(of_dv, 0, sizeof of_dv);
    normals.points = memset(of_normals, 0, sizeof of_normals);
    find_tangents(face, 0, of_du);
    find_tangents(face, 1, of_dv);
    add_cross_product(&du, &dv, of_normals);
    pr_vec3 along_u, along_v;
    subpatch->spread = spread_of(&normals, &subpatch->normal);
    subpatch->bend = pr_max(spread_of(&du, &along_u), spread_of(&dv, &along_v));
    subpatch->box = pr_face_hull_box(face);
    const pr_vec3 directions[] = {subpatch->normal, pr_normalize(pr_cross(subpatch->normal, along_u)),
                                  pr_normalize(pr_cross(subpatch->normal, along_v))};
    for (size_t i = 0; i < PR_COUNT_OF(subpatch->slabs); i++)
        subpatch->slabs[i] = slab_round(face->points, pr_face_point_count(face), directions[i]);
}

/* Weights are scaled to about 1, so that their products keep in range. */
PR_UNROLLED pr_subpatch pr_subpatch_of(const pr_face *face, const pr_region *region, pr_vec3 *room)
{
    pr_face_net part;
    pr_face_restrict(face, region, pr_vec(0, 0, 0), &part);
    const int count = pr_face_point_count(face);
    double *weights = face->weights ? (double *)&room[count] : NULL;
    memcpy(room, part.points, (size_t)count * sizeof *room);
    for (int i = 0; weights && i < count; i++)
        weights[i] = part.weights[i] / part.weights[0];
    pr_subpatch subpatch = {.region = *region, .face = {face->kind, face->degree_u, face->degree_v, room, weights}};
    PR_WITH_DEGREES(find_bounds, &subpatch.face, &subpatch);
    return subpatch;
}

double pr_subpatch_margin(const pr_subpatch *subpatch, pr_uv at)
{
    const pr_region *region = &subpatch->region;
    return pr_subpatch_side(subpatch) * pr_domain_margin(subpatch->face.kind,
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

bool pr_surface_holds(const pr_face *face, pr_vec3 point, double distance, pr_uv *at)
{
    double last_miss = INFINITY;
    for (int step = 0; step < 32; step++) {
        const pr_jet jet = pr_face_jet(face, *at);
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
