#include "lib/patch/integrate.h"

/* Unequal weights crowd much of a face into a narrow part of its domain. */
enum { MAX_DEPTH = 6, MAX_RATIONAL_DEPTH = 14 };
static const double area_precision = 1e-10;

typedef struct {
    int order;
    const double *nodes, *weights;
} gauss_rule;

/* Gauss-Legendre quadrature on [0,1], exact to degrees 5, 9 and 11. */
static const gauss_rule short_rule = {3, (const double[]){0.1127016653792583, 0.5, 0.8872983346207417},
                                      (const double[]){5.0 / 18, 8.0 / 18, 5.0 / 18}};
static const gauss_rule middle_rule = {
    5, (const double[]){0.04691007703066802, 0.23076534494715845, 0.5, 0.7692346550528415, 0.9530899229693319},
    (const double[]){0.11846344252809471, 0.2393143352496831, 0.2844444444444445, 0.2393143352496831,
                     0.11846344252809471}};
static const gauss_rule long_rule = {6,
                                     (const double[]){0.033765242898423986, 0.16939530676686774, 0.38069040695840155,
                                                      0.61930959304159845, 0.83060469323313226, 0.96623475710157601},
                                     (const double[]){0.085662246189585173, 0.18038078652406930, 0.23395696728634552,
                                                      0.23395696728634552, 0.18038078652406930, 0.085662246189585173}};

/* A face of degree 2 at most, without weights, is summed as a patch, which is quicker. */
typedef struct {
    const pr_face *face;
    pr_bezier patch;
    bool is_patch;
} integrand;

static integrand integrand_of(const pr_face *face)
{
    const bool is_patch = pr_face_is_patch(face) && !face->weights;
    return (integrand){face, is_patch ? pr_face_as_patch(face) : (pr_bezier){.kind = face->kind}, is_patch};
}

static inline pr_content density(pr_jet jet)
{
    const pr_vec3 normal = pr_cross(jet.du, jet.dv);
    return (pr_content){pr_dot(normal, pr_normalize(normal)), pr_dot(jet.position, normal) / 3};
}

/* A triangle is a square with one side drawn together: (s,t) -> (s, (1 - s) t). */
static inline pr_content quadrature(const gauss_rule *rule, const integrand *f, const pr_region *region)
{
    const double share = region->along_u.u * region->along_v.v;
    pr_content sum = {0};
    for (int i = 0; i < rule->order; i++) {
        const double s = rule->nodes[i], width = f->face->kind == PR_TRIANGLE ? 1 - s : 1;
        for (int j = 0; j < rule->order; j++) {
            const pr_uv at = pr_region_map(region, s, width * rule->nodes[j]);
            const pr_jet jet = f->is_patch ? pr_patch_jet(&f->patch, at.u, at.v) : pr_face_jet(f->face, at);
            sum = pr_content_add(sum, density(jet), share * width * rule->weights[i] * rule->weights[j]);
        }
    }
    return sum;
}

/* `depth` is how many more times it may split. */
static pr_content refine(const integrand *f, const pr_region *region, double rough_area, double tolerance, int depth)
{
    pr_region quarters[4];
    pr_content parts[4], sum = {0};
    for (int i = 0; i < 4; i++) {
        quarters[i] = pr_region_quarter(f->face->kind, region, i);
        parts[i] = quadrature(&long_rule, f, &quarters[i]);
        sum = pr_content_add(sum, parts[i], 1);
    }
    if (depth == 0 || !(fabs(sum.area - rough_area) > tolerance))
        return sum;
    sum = (pr_content){0};
    for (int i = 0; i < 4; i++)
        sum = pr_content_add(sum, refine(f, &quarters[i], parts[i].area, tolerance / 2, depth - 1), 1);
    return sum;
}

static bool has_uneven_weights(const pr_face *face)
{
    double least = INFINITY, greatest = 0;
    for (int i = 0; face->weights && i < pr_face_point_count(face); i++)
        least = pr_min(least, face->weights[i]), greatest = pr_max(greatest, face->weights[i]);
    return greatest > 4 * least;
}

/* A face that is drawn together into a line has an area that is all rounding, so its size counts too. */
static double area_scale(const pr_face *face, double rough_area)
{
    const double size = pr_box_diagonal(pr_face_hull_box(face));
    return fabs(rough_area) + 1e-4 * size * size;
}

pr_content pr_face_content(const pr_face *face)
{
    const integrand f = integrand_of(face);
    const pr_content rough = quadrature(&long_rule, &f, &PR_WHOLE_REGION);
    const double tolerance = area_precision * area_scale(face, rough.area);
    if (!face->weights && fabs(quadrature(&middle_rule, &f, &PR_WHOLE_REGION).area - rough.area) <= tolerance)
        return rough;
    return refine(&f, &PR_WHOLE_REGION, rough.area, tolerance,
                  has_uneven_weights(face) ? MAX_RATIONAL_DEPTH : MAX_DEPTH + pr_face_degree(face) / 3);
}

/* Without weights, the integrand of a face of degree n has degree 3n - 1 in each parameter. */
double pr_face_volume(const pr_face *face)
{
    if (face->weights || pr_face_degree(face) > 4)
        return pr_face_content(face).volume;
    const integrand f = integrand_of(face);
    return quadrature(pr_face_degree(face) > 2 ? &long_rule : &short_rule, &f, &PR_WHOLE_REGION).volume;
}

/* An integral along a line, from 0 to 1. */
typedef struct {
    pr_content (*at)(const void *context, double s);
    const void *context;
    double tolerance;
} line_integrand;

static pr_content line_quadrature(const line_integrand *f, double from, double width)
{
    pr_content sum = {0};
    for (int i = 0; i < long_rule.order; i++)
        sum = pr_content_add(sum, f->at(f->context, from + width * long_rule.nodes[i]), width * long_rule.weights[i]);
    return sum;
}

static pr_content refine_line(const line_integrand *f, double from, double width, double rough_area, int depth)
{
    const double half = width / 2;
    const pr_content parts[2] = {line_quadrature(f, from, half), line_quadrature(f, from + half, half)};
    if (depth == 0 || !(fabs(parts[0].area + parts[1].area - rough_area) > f->tolerance))
        return pr_content_add(parts[0], parts[1], 1);
    return pr_content_add(refine_line(f, from, half, parts[0].area, depth - 1),
                          refine_line(f, from + half, half, parts[1].area, depth - 1), 1);
}

/* Halving gains a factor of 4,096, so the result is far nearer than the change that ends it. */
static pr_content integrate_line(const pr_face *face, line_integrand f)
{
    const double rough_area = line_quadrature(&f, 0, 1).area;
    f.tolerance = 100 * area_precision * area_scale(face, rough_area);
    return refine_line(&f, 0, 1, rough_area, MAX_RATIONAL_DEPTH);
}

typedef struct {
    const pr_face *face;
    pr_domain_path *path;
    const void *context;
    pr_uv end; /* of the line from (0,v) that is being integrated */
} border_integral;

static pr_content density_on_line(const void *context, double s)
{
    const border_integral *b = context;
    return density(pr_face_jet(b->face, (pr_uv){s * b->end.u, b->end.v}));
}

static pr_content content_beside_path(const void *context, double s)
{
    border_integral b = *(const border_integral *)context;
    const double rise = b.path(b.context, s, &b.end).v;
    if (rise * b.end.u == 0)
        return (pr_content){0};
    return pr_content_add((pr_content){0}, integrate_line(b.face, (line_integrand){density_on_line, &b, 0}),
                          rise * b.end.u);
}

pr_content pr_border_content(const pr_face *face, pr_domain_path *path, const void *context)
{
    return integrate_line(face,
                          (line_integrand){content_beside_path, &(border_integral){face, path, context, {0, 0}}, 0});
}
