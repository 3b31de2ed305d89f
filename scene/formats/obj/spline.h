/* B-spline curves and surfaces, with or without weights, as the Bezier ones between their knots. */
#pragma once

#include "lib/patch/conic.h"
#include "scene/dataset/builder/builder.h"

/* One direction. Its knots don't decrease, and there are degree + 1 more of them than of control points. */
typedef struct {
    int degree;
    PR_ARRAY(double) knots;
    double start, end; /* of the part that is drawn */
} pr_spline_axis;

static inline size_t pr_spline_control_count(const pr_spline_axis *axis)
{
    return axis->knots.count - (size_t)axis->degree - 1;
}

typedef PR_ARRAY(pr_control) pr_control_array;

/* The stretch of knots[last] to knots[last + 1] that is drawn. Control points last - degree to last shape it. */
typedef struct {
    size_t last;
    double from, to;
} pr_knot_span;

/* Moves on to the next span that is not empty. Start with `last` at 0. */
bool pr_next_span(const pr_spline_axis *axis, pr_knot_span *span);

/* One span of the curve that has these control points. */
pr_face_curve pr_span_curve(const pr_spline_axis *axis, const pr_knot_span *span, const pr_control *controls);

/* Adds a cell like `cell` for each span, in `trim` or PR_UNTRIMMED. In `controls`, u runs fastest. Errors give no
 * place. */
pr_status pr_add_spline(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_control *controls,
                        pr_cell cell, uint32_t trim);
