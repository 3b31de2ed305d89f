#include "lib/trim/spans.h"

#include "lib/patch/bernstein.h"
#include "lib/tree/visit.h"

enum { MAX_ORDER = PR_MAX_FACE_DEGREE + 1, MAX_CUTS = 4 * PR_MAX_FACE_DEGREE + 2, HALVINGS = 48 };

/* A loop that follows a patch's edge may be rounded off the patch by this much. */
static const double edge_slack = 1e-9;

/* The point of the curve in the patch's u and v, wherever that is. */
static pr_uv unclamped_point(const pr_loop_span *span, double t, pr_uv *velocity)
{
    const pr_trim_list *list = &span->trimmed->list;
    const pr_trim_curve *curve = &list->curves.items[span->curve];
    const pr_control *controls = &list->controls.items[curve->first];
    double basis[3][MAX_ORDER] = {{1 - t, t}, {-1, 1}};
    if (curve->degree > 1)
        pr_bernstein_basis(curve->degree, t, basis[0], basis[1], basis[2]);
    pr_vec3 sums[2] = {{0, 0, 0}, {0, 0, 0}}; /* the homogeneous point, from the curve's start, and its derivative */
    for (int i = 0; i <= curve->degree; i++) {
        const pr_vec3 offset = pr_sub(controls[i].point, controls[0].point);
        for (int k = 0; k < 2; k++)
            sums[k] = pr_add_scaled(sums[k], pr_vec(offset.x, offset.y, 1), basis[k][i] * controls[i].weight);
    }
    const pr_vec3 offset = pr_scale(sums[0], 1 / sums[0].z);
    const pr_vec3 rate = pr_scale(pr_add_scaled(sums[1], offset, -sums[1].z), 1 / sums[0].z);
    const pr_chart_axis *axes = span->trimmed->patches[span->patch].chart.axes;
    const pr_uv at = {pr_axis_position(&axes[0], controls[0].point.x + offset.x),
                      pr_axis_position(&axes[1], controls[0].point.y + offset.y)};
    *velocity = (pr_uv){rate.x / pr_axis_slope(&axes[0], at.u), rate.y / pr_axis_slope(&axes[1], at.v)};
    return at;
}

pr_uv pr_loop_point(const pr_loop_span *span, double t, pr_uv *at)
{
    pr_uv velocity;
    *at = pr_domain_clamp(PR_QUAD, unclamped_point(span, t, &velocity));
    return velocity;
}

/* Values of a curve's parameter, in order. */
typedef struct {
    double items[MAX_CUTS];
    int count;
} cut_list;

static void add_cut(cut_list *cuts, double t)
{
    if (cuts->count == MAX_CUTS)
        return;
    int place = cuts->count++;
    for (; cuts->items[place - 1] > t; place--)
        cuts->items[place] = cuts->items[place - 1];
    cuts->items[place] = t;
}

/* Cuts where a polynomial changes sign, which its Bernstein coefficients then do too. They are overwritten. */
static void cut_at_roots(cut_list *cuts, int degree, double *values, double from, int halvings)
{
    bool changes_sign = false;
    for (int i = 1; i <= degree; i++)
        changes_sign |= (values[i] < 0) != (values[0] < 0);
    if (!changes_sign)
        return;
    const double width = ldexp(1, -halvings);
    if (degree == 1 || halvings == HALVINGS) {
        add_cut(cuts, from + width * (degree == 1 ? values[0] / (values[0] - values[1]) : 0.5));
        return;
    }
    double second[MAX_ORDER];
    pr_halve_line((pr_control_line){degree + 1, 1, 1, NULL}, values, second);
    cut_at_roots(cuts, degree, values, from, halvings + 1);
    cut_at_roots(cuts, degree, second, from + width / 2, halvings + 1);
}

typedef struct {
    pr_loop_span span;
    pr_box domain; /* the spans to visit lie in this, in u and v */
    pr_span_visitor *visit;
    void *context;
} span_walk;

static bool visit_curve(void *context, uint32_t item)
{
    span_walk *walk = context;
    pr_loop_span *span = &walk->span;
    const pr_trim_list *list = &span->trimmed->list;
    const pr_chart *chart = &span->trimmed->patches[span->patch].chart;
    span->curve = list->trims.items[chart->trim].first_curve + item;
    const pr_face_curve curve = pr_trim_curve_at(list, span->curve);
    cut_list cuts = {{0, 1}, 2};
    for (int edge = 0; edge < 4; edge++) {
        const int axis = edge / 2;
        const double level = pr_axis_parameter(&chart->axes[axis], edge % 2);
        double values[MAX_ORDER];
        for (int i = 0; i <= curve.degree; i++)
            values[i] = curve.controls[i].weight * (pr_component(curve.controls[i].point, axis) - level);
        cut_at_roots(&cuts, curve.degree, values, 0, 0);
    }
    for (int i = 1; i < cuts.count; i++) {
        span->from = cuts.items[i - 1], span->to = cuts.items[i];
        pr_uv velocity;
        const pr_uv at = unclamped_point(span, span->from + 0.4721 * (span->to - span->from), &velocity);
        const pr_box middle = {{at.u, at.v, 0}, {at.u, at.v, 0}};
        if (span->to > span->from && pr_boxes_overlap(&walk->domain, &middle) && !walk->visit(walk->context, span))
            return true;
    }
    return false;
}

static bool walk_spans(span_walk walk)
{
    const pr_chart *chart = &walk.span.trimmed->patches[walk.span.patch].chart;
    const pr_box box = pr_chart_box(chart, (pr_uv){walk.domain.min.x, walk.domain.min.y},
                                    (pr_uv){walk.domain.max.x, walk.domain.max.y});
    /* An angle's chart ends half a turn from its middle, and the loops don't. */
    pr_box searched = box;
    if (isinf(walk.domain.max.x))
        searched = pr_box_include(box, pr_vec(copysign(INFINITY, chart->axes[0].rate), box.min.y, 0));
    return !pr_tree_visit_box(&walk.span.trimmed->list.trims.items[chart->trim].tree, searched, visit_curve, &walk);
}

bool pr_visit_loop_spans(const pr_trimmed_patches *trimmed, uint32_t patch, pr_span_visitor *visit, void *context)
{
    const pr_box domain = {{-edge_slack, -edge_slack, 0}, {1 + edge_slack, 1 + edge_slack, 0}};
    return !pr_is_cut_by_trim(trimmed, patch) ||
           walk_spans((span_walk){{.trimmed = trimmed, .patch = patch}, domain, visit, context});
}

static pr_uv along_span(const void *context, double s, pr_uv *at)
{
    const pr_loop_span *span = context;
    const double length = span->to - span->from;
    const pr_uv velocity = pr_loop_point(span, span->from + s * length, at);
    return (pr_uv){length * velocity.u, length * velocity.v};
}

typedef struct {
    const pr_face *face;
    pr_content sum;
} content_sum;

static bool add_span(void *context, const pr_loop_span *span)
{
    content_sum *content = context;
    content->sum = pr_content_add(content->sum, pr_border_content(content->face, along_span, span), 1);
    return true;
}

/* With each of their points moved to the nearest of the domain, the loops run round just what they leave of the patch.
 * In Green's theorem, the spans that land on v = 0, v = 1 or u = 0 then add nothing. */
pr_content pr_trimmed_content(const pr_trimmed_patches *trimmed, uint32_t patch, const pr_face *face)
{
    if (!pr_is_cut_by_trim(trimmed, patch))
        return pr_is_trimmed_away(trimmed, patch) ? (pr_content){0} : pr_face_content(face);
    content_sum content = {face, {0, 0}};
    walk_spans((span_walk){{.trimmed = trimmed, .patch = patch}, {{0, 0, 0}, {INFINITY, 1, 0}}, add_span, &content});
    /* The loops run clockwise in u and v if the chart mirrors them. */
    return pr_content_add((pr_content){0}, content.sum, content.sum.area < 0 ? -1 : 1);
}
