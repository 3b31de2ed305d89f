#include "scene/formats/obj/spline.h"

#include "scene/dataset/builder/trimmed.h"
#include "scene/dataset/file_appearance.h"

enum { MAX_ORDER = PR_MAX_CELL_DEGREE + 1 };

bool pr_next_span(const pr_spline_axis *axis, pr_knot_span *span)
{
    const double *knots = axis->knots.items;
    for (size_t last = span->last ? span->last + 1 : (size_t)axis->degree; last < pr_spline_control_count(axis);
         last++) {
        *span = (pr_knot_span){last, pr_max(knots[last], axis->start), pr_min(knots[last + 1], axis->end)};
        if (span->from < span->to)
            return true;
    }
    return false;
}

/* Exact at the ends, so that a point which two spans share has the same bits in both. */
static pr_control mix_controls(pr_control a, pr_control b, double share)
{
    if (share == 0 || share == 1)
        return share == 0 ? a : b;
    return pr_control_mix(a, b, share);
}

/* Knot insertion. The span's Bezier point k is the blossom at `to`, k times, and `from`, by de Boor's algorithm. */
static void to_bezier(const pr_spline_axis *axis, const pr_knot_span *span, pr_control *line, int stride)
{
    const int degree = axis->degree;
    const double *knots = &axis->knots.items[span->last - (size_t)degree];
    pr_control given[MAX_ORDER] = {0}, work[MAX_ORDER];
    for (int i = 0; i <= degree; i++)
        given[i] = line[i * stride];
    for (int k = 0; k <= degree; k++) {
        memcpy(work, given, (size_t)(degree + 1) * sizeof *work);
        for (int round = 1; round <= degree; round++)
            for (int i = degree; i >= round; i--) {
                const double at = round <= k ? span->to : span->from;
                work[i] =
                    mix_controls(work[i - 1], work[i], (at - knots[i]) / (knots[i + degree + 1 - round] - knots[i]));
            }
        line[k * stride] = work[degree];
    }
}

pr_face_curve pr_span_curve(const pr_spline_axis *axis, const pr_knot_span *span, const pr_control *controls)
{
    pr_face_curve curve = {.degree = axis->degree};
    memcpy(curve.controls, &controls[span->last - (size_t)axis->degree], (size_t)(axis->degree + 1) * sizeof *controls);
    to_bezier(axis, span, curve.controls, 1);
    return curve;
}

static pr_status add_span(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_knot_span spans[2],
                          const pr_control *controls, pr_cell cell, uint32_t trim)
{
    const int rows = axes[0].degree + 1, columns = axes[1].degree + 1;
    const size_t width = pr_spline_control_count(&axes[0]);
    const pr_control *first =
        &controls[(spans[1].last + 1 - (size_t)columns) * width + spans[0].last + 1 - (size_t)rows];
    pr_control net[MAX_ORDER * MAX_ORDER] = {0};
    for (int j = 0; j < columns; j++) {
        for (int i = 0; i < rows; i++)
            net[i * columns + j] = first[(size_t)j * width + (size_t)i];
        to_bezier(&axes[0], &spans[0], &net[j], columns);
    }
    for (int i = 0; i < rows; i++)
        to_bezier(&axes[1], &spans[1], &net[i * columns], 1);
    uint32_t nodes[MAX_ORDER * MAX_ORDER];
    double weights[MAX_ORDER * MAX_ORDER];
    PR_TRY(pr_builder_spend(builder, (size_t)rows * (size_t)columns, sizeof(pr_control)));
    for (int i = 0; i < rows * columns; i++) {
        PR_TRY(pr_builder_weld_node(builder, net[i].point, &nodes[i]));
        weights[i] = net[i].weight;
    }
    PR_TRY(pr_builder_add_cell(builder, cell, nodes));
    PR_TRY(pr_builder_weigh_cell(builder, weights));
    pr_chart chart = {.trim = trim};
    for (int axis = 0; axis < 2; axis++)
        chart.axes[axis] = (pr_chart_axis){.middle = spans[axis].from, .rate = spans[axis].to - spans[axis].from};
    return pr_builder_chart_cell(builder, &chart);
}

pr_status pr_add_spline(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_control *controls,
                        pr_cell cell, uint32_t trim)
{
    const pr_element element = {.shape = PR_SHAPE_QUAD,
                                .degree = axes[0].degree,
                                .degree_v = axes[1].degree,
                                .node_count = (axes[0].degree + 1) * (axes[1].degree + 1),
                                .order = PR_ORDER_GRID,
                                .bezier = true};
    PR_TRY(pr_builder_type(builder, &element, &cell.type));
    const size_t before = builder->cells.count;
    for (pr_knot_span along_v = {0}; pr_next_span(&axes[1], &along_v);)
        for (pr_knot_span along_u = {0}; pr_next_span(&axes[0], &along_u);)
            PR_TRY(add_span(builder, axes, (const pr_knot_span[]){along_u, along_v}, controls, cell, trim));
    if (builder->cells.count == before)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the surface's range of parameters holds no span of its knots");
    const pr_face_wrap wrap = {(uint32_t)cell.number, PR_WRAP_SPLINE,
                               .spline = {{axes[0].start, axes[1].start}, {axes[0].end, axes[1].end}}};
    pr_file_appearance *appearance = pr_appearance_of(builder->dataset);
    return appearance && PR_PUSH(&appearance->wraps, wrap) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}
