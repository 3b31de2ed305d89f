/* Spans: the parts into which a patch's edges cut the curves of its loops. */
#pragma once

#include "lib/patch/integrate.h"
#include "lib/trim/trimmed_patches.h"

typedef struct {
    const pr_trimmed_patches *trimmed;
    uint32_t patch, curve;
    double from, to; /* in the curve's parameter */
} pr_loop_span;

/* Stores the point at t of a span's curve, moved into the patch's domain, and returns its derivative by t. */
pr_uv pr_loop_point(const pr_loop_span *span, double t, pr_uv *at);

/* Returns false to end the walk. */
typedef bool pr_span_visitor(void *context, const pr_loop_span *span);

/* Visits the spans that are on a patch, or on its edges. False if the walk was ended. */
bool pr_visit_loop_spans(const pr_trimmed_patches *trimmed, uint32_t patch, pr_span_visitor *visit, void *context);

/* Of what the loops leave of a patch, without their margins. `face` is its surface, by its own u and v. */
pr_content pr_trimmed_content(const pr_trimmed_patches *trimmed, uint32_t patch, const pr_face *face);
