#include "scene/formats/obj/trim.h"

#include "scene/formats/obj/index.h"

/* As shares of a surface's range. The format has no tolerance, so a margin only covers rounding. */
static const double margin_share = 1e-9, widest_quiet_gap = 1e-3;

typedef struct {
    pr_dataset_builder *builder;
    const pr_spline_axis *axes;
    const pr_obj_curve *curves;
    size_t curve_count;
    pr_uv margin;
    PR_ARRAY(pr_face_curve) spans; /* of the part being added */
} trim_reader;

static pr_status check_weights(const pr_face_curve *curve, pr_error *error)
{
    double weights[PR_MAX_FACE_DEGREE + 1];
    for (int i = 0; i <= curve->degree; i++)
        weights[i] = curve->controls[i].weight;
    return pr_check_weights(weights, curve->degree + 1, error);
}

static pr_status read_part(trim_reader *r, pr_cursor *line, size_t curves_before)
{
    double from, to;
    int64_t index;
    size_t place;
    PR_TRY(pr_cursor_finite(line, &from));
    PR_TRY(pr_cursor_finite(line, &to));
    PR_TRY(pr_cursor_integer(line, &index));
    PR_TRY(pr_resolve_obj_index(line, index, curves_before, r->curve_count, "curves ('curv2')", &place));
    pr_spline_axis part = r->curves[place].axis;
    part.start = pr_min(from, to);
    part.end = pr_max(from, to);
    r->spans.count = 0;
    for (pr_knot_span span = {0}; pr_next_span(&part, &span);) {
        PR_TRY(pr_cursor_locate(line, pr_builder_spend(r->builder, (size_t)part.degree + 2, sizeof(pr_control))));
        const pr_face_curve curve = pr_span_curve(&part, &span, r->curves[place].controls.items);
        PR_TRY(pr_cursor_locate(line, check_weights(&curve, line->error)));
        if (!PR_PUSH(&r->spans, curve))
            return PR_FAIL_MEMORY(line->error);
    }
    if (r->spans.count == 0)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "curve %lld has nothing between the parameters %g and %g",
                              (long long)index, from, to);
    for (size_t i = 0; i < r->spans.count; i++) {
        pr_face_curve *span = &r->spans.items[from < to ? i : r->spans.count - 1 - i];
        if (from > to)
            pr_face_curve_reverse(span);
        if (!pr_add_trim_curve(&r->builder->dataset->trims, span, r->margin, PR_EDGE))
            return PR_FAIL_MEMORY(line->error);
    }
    return PR_OK;
}

/* Whether a curve from `first` on bridges a gap that is no mere rounding. */
static bool has_wide_gap(const trim_reader *r, size_t first)
{
    const pr_trim_list *list = &r->builder->dataset->trims;
    for (size_t i = first; i < list->curves.count; i++) {
        const pr_control *ends = &list->controls.items[list->curves.items[i].first];
        const pr_vec3 gap = pr_sub(ends[1].point, ends[0].point);
        if (!list->curves.items[i].is_edge && (fabs(gap.x) > widest_quiet_gap * (r->axes[0].end - r->axes[0].start) ||
                                               fabs(gap.y) > widest_quiet_gap * (r->axes[1].end - r->axes[1].start)))
            return true;
    }
    return false;
}

static pr_status read_loop(trim_reader *r, const pr_obj_loop *loop, bool *has_gap)
{
    pr_trim_list *list = &r->builder->dataset->trims;
    const size_t first = list->curves.count;
    pr_cursor line = loop->parts;
    do
        PR_TRY(read_part(r, &line, loop->curves_before));
    while (pr_cursor_more(&line));
    if (!pr_end_trim_loop(list, loop->is_hole))
        return PR_FAIL_MEMORY(line.error);
    *has_gap |= has_wide_gap(r, first);
    return PR_OK;
}

static bool add_border(const trim_reader *r)
{
    const pr_spline_axis *u = &r->axes[0], *v = &r->axes[1];
    const pr_vec3 corners[4] = {
        {u->start, v->start, 0}, {u->end, v->start, 0}, {u->end, v->end, 0}, {u->start, v->end, 0}};
    pr_trim_list *list = &r->builder->dataset->trims;
    for (int i = 0; i < 4; i++)
        if (!pr_add_trim_curve(list, &(pr_face_curve){1, {{corners[i], 1}, {corners[(i + 1) % 4], 1}}}, r->margin,
                               PR_EDGE))
            return false;
    return pr_end_trim_loop(list, false);
}

/* Whether the first and the last control points along one axis are the same. */
static bool is_closed_along(const pr_spline_axis axes[2], const pr_control *controls, int axis)
{
    const size_t strides[2] = {1, pr_spline_control_count(&axes[0])};
    const size_t last = (pr_spline_control_count(&axes[axis]) - 1) * strides[axis];
    for (size_t i = 0; i < pr_spline_control_count(&axes[!axis]); i++)
        if (!pr_equal(controls[i * strides[!axis]].point, controls[i * strides[!axis] + last].point))
            return false;
    return true;
}

static bool runs_along(const pr_trim_list *list, const pr_trim_curve *curve, int axis, double parameter)
{
    const pr_box box = pr_trim_box(&list->controls.items[curve->first], curve->degree, (pr_uv){0, 0});
    const double margin = axis ? curve->margin.v : curve->margin.u;
    return pr_component(box.min, axis) >= parameter - margin && pr_component(box.max, axis) <= parameter + margin;
}

/* Where a closed surface's loops run along both ends of its range, they are a seam, and no edge of the model. */
static void mark_seams(pr_trim_list *list, const pr_spline_axis *range, int axis)
{
    pr_trim_curve *first = &list->curves.items[list->trims.items[list->trims.count - 1].first_curve];
    const pr_trim_curve *end = list->curves.items + list->curves.count;
    bool at_start = false, at_end = false;
    for (const pr_trim_curve *curve = first; curve < end; curve++) {
        at_start |= runs_along(list, curve, axis, range->start);
        at_end |= runs_along(list, curve, axis, range->end);
    }
    for (pr_trim_curve *curve = first; at_start && at_end && curve < end; curve++)
        curve->is_edge &= !runs_along(list, curve, axis, range->start) && !runs_along(list, curve, axis, range->end);
}

static pr_status read_loops(trim_reader *r, const pr_obj_loop *loops, size_t count)
{
    bool has_outer_loop = false;
    for (size_t i = 0; i < count; i++)
        has_outer_loop |= !loops[i].is_hole;
    if (!pr_begin_trim(&r->builder->dataset->trims) || (!has_outer_loop && !add_border(r)))
        return PR_FAIL_MEMORY(r->builder->error);
    bool has_gap = false;
    for (size_t i = 0; i < count; i++)
        PR_TRY(read_loop(r, &loops[i], &has_gap));
    if (!has_gap)
        return PR_OK;
    return PR_BUILDER_WARN(r->builder, "the curves of a loop of face %lld don't meet, so straight lines join them",
                           (long long)r->builder->cells.items[r->builder->cells.count - 1].number);
}

static double margin_along(const pr_spline_axis *axis)
{
    return margin_share * (axis->end - axis->start) + 1e-14 * pr_max(fabs(axis->start), fabs(axis->end));
}

pr_status pr_add_obj_trim(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_control *controls,
                          const pr_obj_loop *loops, size_t count, const pr_obj_curve *curves, size_t curve_count)
{
    trim_reader r = {builder, axes, curves, curve_count, .margin = {margin_along(&axes[0]), margin_along(&axes[1])}};
    const pr_status status = read_loops(&r, loops, count);
    free(r.spans.items);
    for (int axis = 0; status == PR_OK && axis < 2; axis++)
        if (is_closed_along(axes, controls, axis))
            mark_seams(&builder->dataset->trims, &axes[axis], axis);
    return status;
}
