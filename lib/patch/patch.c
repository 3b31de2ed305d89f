#include "lib/patch/patch.h"

#include "lib/base/transform.h"
#include "lib/patch/normal.h"
#include "lib/patch/rational.h"

pr_uv pr_domain_clamp(pr_patch_kind kind, pr_uv at)
{
    if (kind == PR_TRIANGLE && at.u + at.v > 1) {
        const double u = pr_clamp(0.5 * (1 + at.u - at.v), 0, 1);
        return (pr_uv){u, 1 - u};
    }
    return (pr_uv){pr_clamp(at.u, 0, 1), pr_clamp(at.v, 0, 1)};
}

pr_uv pr_domain_corner(pr_patch_kind kind, int edge)
{
    static const pr_uv triangle[3] = {{0, 0}, {1, 0}, {0, 1}};
    static const pr_uv quad[4] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    return kind == PR_TRIANGLE ? triangle[edge] : quad[edge];
}

const int *pr_edge_points(pr_patch_kind kind, int edge)
{
    static const int triangle[3][3] = {{2, 4, 0}, {0, 3, 1}, {1, 5, 2}};
    static const int quad[4][3] = {{0, 3, 6}, {6, 7, 8}, {8, 5, 2}, {2, 1, 0}};
    return kind == PR_TRIANGLE ? triangle[edge] : quad[edge];
}

pr_region pr_region_quarter(pr_patch_kind kind, const pr_region *region, int quarter)
{
    /* A triangle's last quarter is the middle one, half a turn round. */
    const double scale = kind == PR_TRIANGLE && quarter == 3 ? -0.5 : 0.5;
    return (pr_region){pr_region_map(region, quarter & 1 ? 0.5 : 0, quarter & 2 ? 0.5 : 0),
                       {scale * region->along_u.u, scale * region->along_u.v},
                       {scale * region->along_v.u, scale * region->along_v.v}};
}

/* The weights of a blossom B(a, b), which is symmetric, affine in each argument, and has B(a, a) = P(a). */
static void curve_blossom(double a, double b, double weights[3])
{
    weights[0] = (1 - a) * (1 - b);
    weights[1] = a * (1 - b) + (1 - a) * b;
    weights[2] = a * b;
}

static void triangle_blossom(pr_uv a, pr_uv b, double weights[6])
{
    const double aw = 1 - a.u - a.v, bw = 1 - b.u - b.v;
    weights[0] = a.u * b.u;
    weights[1] = a.v * b.v;
    weights[2] = aw * bw;
    weights[3] = a.u * b.v + a.v * b.u;
    weights[4] = a.u * bw + aw * b.u;
    weights[5] = a.v * bw + aw * b.v;
}

static pr_vec3 weighted_sum(const pr_vec3 *points, int stride, const double *weights, int count)
{
    pr_vec3 sum = {0, 0, 0};
    for (int i = 0; i < count; i++)
        sum = pr_add_scaled(sum, points[i * stride], weights[i]);
    return sum;
}

void pr_patch_basis(pr_patch_kind kind, double u, double v, double basis[9])
{
    if (kind == PR_TRIANGLE) {
        triangle_blossom((pr_uv){u, v}, (pr_uv){u, v}, basis);
        basis[6] = basis[7] = basis[8] = 0;
        return;
    }
    double along_u[3], along_v[3];
    curve_blossom(u, u, along_u);
    curve_blossom(v, v, along_v);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            basis[3 * i + j] = along_u[i] * along_v[j];
}

static pr_vec3 mix(pr_vec3 a, pr_vec3 b, double s)
{
    return pr_add_scaled(a, pr_sub(b, a), s);
}

/* De Casteljau's algorithm: its last step gives the point, and the step before it the derivatives. */
static pr_jet triangle_jet(const pr_vec3 b[6], double u, double v)
{
    const pr_vec3 toward_u = pr_add_scaled(mix(b[4], b[0], u), pr_sub(b[3], b[4]), v);
    const pr_vec3 toward_v = pr_add_scaled(mix(b[5], b[3], u), pr_sub(b[1], b[5]), v);
    const pr_vec3 toward_w = pr_add_scaled(mix(b[2], b[4], u), pr_sub(b[5], b[2]), v);
    const pr_vec3 du = pr_sub(toward_u, toward_w), dv = pr_sub(toward_v, toward_w);
    return (pr_jet){pr_add_scaled(pr_add_scaled(toward_w, du, u), dv, v), pr_scale(du, 2), pr_scale(dv, 2)};
}

static pr_jet quad_jet(const pr_vec3 p[9], double u, double v)
{
    pr_vec3 cell[2][2];
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            const pr_vec3 *corner = &p[3 * i + j];
            cell[i][j] = mix(mix(corner[0], corner[1], v), mix(corner[3], corner[4], v), u);
        }
    const pr_vec3 low = mix(cell[0][0], cell[0][1], v), high = mix(cell[1][0], cell[1][1], v);
    const pr_vec3 dv = mix(pr_sub(cell[0][1], cell[0][0]), pr_sub(cell[1][1], cell[1][0]), u);
    return (pr_jet){mix(low, high, u), pr_scale(pr_sub(high, low), 2), pr_scale(dv, 2)};
}

/* With a constant count, the points stay in registers. */
static inline void move_to_first(const pr_vec3 *points, int count, pr_vec3 *moved)
{
    for (int i = 0; i < count; i++)
        moved[i] = pr_sub(points[i], points[0]);
}

/* Works from the first control point, so that derivatives keep their digits far from the origin. */
static pr_jet polynomial_jet(pr_patch_kind kind, const pr_vec3 *points, double u, double v)
{
    pr_vec3 local[PR_QUAD];
    pr_jet jet;
    if (kind == PR_TRIANGLE) {
        move_to_first(points, PR_TRIANGLE, local);
        jet = triangle_jet(local, u, v);
    } else {
        move_to_first(points, PR_QUAD, local);
        jet = quad_jet(local, u, v);
    }
    jet.position = pr_add(jet.position, points[0]);
    return jet;
}

pr_jet pr_patch_jet(const pr_bezier *patch, double u, double v)
{
    return patch->rational ? pr_rational_jet(patch, u, v) : polynomial_jet(patch->kind, patch->points, u, v);
}

pr_vec3 pr_patch_point(const pr_patch *patch, double u, double v)
{
    return polynomial_jet(patch->kind, patch->points, u, v).position;
}

pr_vec3 pr_bezier_point(const pr_bezier *patch, double u, double v)
{
    return pr_patch_jet(patch, u, v).position;
}

pr_vec3 pr_patch_normal(const pr_patch *patch, double u, double v)
{
    const pr_bezier plain = pr_bezier_of(patch, NULL);
    return pr_bezier_normal(&plain, u, v);
}

static pr_jet patch_jet(const void *patch, pr_uv at)
{
    return pr_patch_jet(patch, at.u, at.v);
}

pr_vec3 pr_bezier_normal(const pr_bezier *patch, double u, double v)
{
    return pr_limit_normal(patch_jet, patch, patch->kind, pr_box_diagonal(pr_patch_hull_box(patch)), (pr_uv){u, v});
}

/* A patch with this one's kind and weights, whose points are yet to be set. To zero it whole would be slow. */
static inline pr_bezier like(const pr_bezier *patch)
{
    pr_bezier made;
    made.kind = patch->kind, made.rational = patch->rational;
    for (int i = PR_TRIANGLE; i < PR_QUAD; i++)
        made.points[i] = pr_vec(0, 0, 0);
    if (patch->rational)
        memcpy(made.weights, patch->weights, sizeof made.weights);
    return made;
}

/* The control points over a region are the blossom's values at pairs of the region's corners. */
static pr_bezier restrict_polynomial(const pr_bezier *patch, const pr_region *region)
{
    pr_bezier part = like(patch);
    double weights[6];
    if (patch->kind == PR_TRIANGLE) {
        static const int pairs[6][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
        const pr_uv corners[3] = {pr_region_map(region, 1, 0), pr_region_map(region, 0, 1), region->origin};
        for (int i = 0; i < 6; i++) {
            triangle_blossom(corners[pairs[i][0]], corners[pairs[i][1]], weights);
            part.points[i] = weighted_sum(patch->points, 1, weights, 6);
        }
        return part;
    }
    const pr_uv ends[2] = {region->origin, pr_region_map(region, 1, 1)};
    pr_vec3 strip[9]; /* restricted in u alone */
    for (int i = 0; i < 3; i++) {
        curve_blossom(ends[i > 0].u, ends[i > 1].u, weights);
        for (int j = 0; j < 3; j++)
            strip[3 * i + j] = weighted_sum(&patch->points[j], 3, weights, 3);
    }
    for (int j = 0; j < 3; j++) {
        curve_blossom(ends[j > 0].v, ends[j > 1].v, weights);
        for (int i = 0; i < 3; i++)
            part.points[3 * i + j] = weighted_sum(&strip[3 * i], 1, weights, 3);
    }
    return part;
}

pr_bezier pr_patch_restrict(const pr_bezier *patch, const pr_region *region)
{
    if (!patch->rational)
        return restrict_polynomial(patch, region);
    const pr_homogeneous whole = pr_homogeneous_of(patch);
    return pr_quotient(&(pr_homogeneous){restrict_polynomial(&whole.numerator, region),
                                         restrict_polynomial(&whole.denominator, region)});
}

static pr_bezier triangle_as_quad(const pr_vec3 *p)
{
    return (pr_bezier){PR_QUAD, .points = {p[2], p[5], p[1], p[4], pr_midpoint(p[5], p[3]), p[1], p[0], p[3], p[1]}};
}

pr_bezier pr_patch_as_quad(const pr_bezier *patch)
{
    if (patch->kind == PR_QUAD)
        return *patch;
    if (!patch->rational)
        return triangle_as_quad(patch->points);
    const pr_homogeneous whole = pr_homogeneous_of(patch);
    return pr_quotient(
        &(pr_homogeneous){triangle_as_quad(whole.numerator.points), triangle_as_quad(whole.denominator.points)});
}

pr_bezier pr_patch_relative(const pr_bezier *patch, pr_vec3 origin)
{
    pr_bezier moved = like(patch);
    for (int i = 0; i < pr_point_count(patch); i++)
        moved.points[i] = pr_sub(patch->points[i], origin);
    return moved;
}

pr_bezier pr_patch_transformed(const pr_bezier *patch, const pr_transform *map)
{
    pr_bezier image = like(patch);
    for (int i = 0; i < pr_point_count(patch); i++)
        image.points[i] = pr_transform_point(map, patch->points[i]);
    return image;
}

pr_box pr_box_round(const pr_vec3 *points, int count)
{
    pr_box box = pr_box_empty();
    for (int i = 0; i < count; i++)
        box = pr_box_include(box, points[i]);
    return box;
}
