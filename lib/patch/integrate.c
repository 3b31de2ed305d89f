#include "lib/patch/integrate.h"

/* Unequal weights crowd much of a patch into a narrow part of its domain. */
enum { MAX_DEPTH = 6, MAX_RATIONAL_DEPTH = 14, LINE_PANELS = 2 };
static const double area_precision = 1e-10;

const double pr_gauss_nodes[PR_GAUSS_ORDER] = {0.033765242898423986, 0.16939530676686774, 0.38069040695840155,
                                               0.61930959304159845,  0.83060469323313226, 0.96623475710157601};
const double pr_gauss_weights[PR_GAUSS_ORDER] = {0.085662246189585173, 0.18038078652406930, 0.23395696728634552,
                                                 0.23395696728634552,  0.18038078652406930, 0.085662246189585173};

typedef struct {
    int order;
    const double *nodes, *weights;
} gauss_rule;

/* The volume's integrand has degree 5 in each parameter, so three points give it exactly. */
static const gauss_rule volume_rule = {3, (const double[]){0.1127016653792583, 0.5, 0.8872983346207417},
                                       (const double[]){5.0 / 18, 8.0 / 18, 5.0 / 18}};
static const gauss_rule area_rule = {PR_GAUSS_ORDER, pr_gauss_nodes, pr_gauss_weights};

static inline pr_content density(const pr_bezier *patch, pr_uv at)
{
    const pr_jet jet = pr_patch_jet(patch, at.u, at.v);
    const pr_vec3 normal = pr_cross(jet.du, jet.dv);
    return (pr_content){pr_dot(normal, pr_normalize(normal)), pr_dot(jet.position, normal) / 3};
}

/* A triangle is a square with one side drawn together: (s,t) -> (s, (1 - s) t). */
static inline pr_content quadrature(const gauss_rule *rule, const pr_bezier *patch, const pr_region *region)
{
    const double share = region->along_u.u * region->along_v.v;
    pr_content sum = {0};
    for (int i = 0; i < rule->order; i++) {
        const double s = rule->nodes[i], width = patch->kind == PR_TRIANGLE ? 1 - s : 1;
        for (int j = 0; j < rule->order; j++)
            sum = pr_content_add(sum, density(patch, pr_region_map(region, s, width * rule->nodes[j])),
                                 share * width * rule->weights[i] * rule->weights[j]);
    }
    return sum;
}

/* `depth` is how many more times it may split. */
static pr_content refine(const pr_bezier *patch, const pr_region *region, double rough_area, double tolerance,
                         int depth)
{
    pr_region quarters[4];
    pr_content parts[4], sum = {0};
    for (int i = 0; i < 4; i++) {
        quarters[i] = pr_region_quarter(patch->kind, region, i);
        parts[i] = quadrature(&area_rule, patch, &quarters[i]);
        sum = pr_content_add(sum, parts[i], 1);
    }
    if (depth == 0 || !(fabs(sum.area - rough_area) > tolerance))
        return sum;
    sum = (pr_content){0};
    for (int i = 0; i < 4; i++)
        sum = pr_content_add(sum, refine(patch, &quarters[i], parts[i].area, tolerance / 2, depth - 1), 1);
    return sum;
}

pr_content pr_patch_content(const pr_bezier *patch)
{
    const pr_content rough = quadrature(&area_rule, patch, &PR_WHOLE_REGION);
    /* A patch that is drawn together into a line has an area that is all rounding. */
    const double size = pr_box_diagonal(pr_patch_hull_box(patch));
    return refine(patch, &PR_WHOLE_REGION, rough.area, area_precision * (rough.area + 1e-4 * size * size),
                  patch->rational && pr_weight_ratio(patch) > 4 ? MAX_RATIONAL_DEPTH : MAX_DEPTH);
}

double pr_patch_volume(const pr_bezier *patch)
{
    if (patch->rational)
        return pr_patch_content(patch).volume;
    return quadrature(&volume_rule, patch, &PR_WHOLE_REGION).volume;
}

int pr_panel_factor(const pr_bezier *patch)
{
    return patch->rational ? (int)pr_min(ceil(0.49 * pr_weight_ratio(patch)), 64) : 1;
}

pr_content pr_patch_line_content(const pr_bezier *patch, pr_uv end)
{
    const int panels = LINE_PANELS * pr_panel_factor(patch);
    const double width = end.u / panels;
    pr_content sum = {0};
    for (int panel = 0; panel < panels; panel++)
        for (int i = 0; i < PR_GAUSS_ORDER; i++)
            sum = pr_content_add(sum, density(patch, (pr_uv){width * (panel + pr_gauss_nodes[i]), end.v}),
                                 width * pr_gauss_weights[i]);
    return sum;
}
