/* Tensor-product B-spline surfaces, with or without weights, as the Bezier cells between their knots. */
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

/* Adds a cell like `cell` for each span. In `controls`, u runs fastest. Errors give no place. */
pr_status pr_add_spline(pr_dataset_builder *builder, const pr_spline_axis axes[2], const pr_control *controls,
                        pr_cell cell);
