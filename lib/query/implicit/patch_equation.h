/* The implicit equation of a whole patch. */
#pragma once

#include <patchray/implicit.h>

#include "lib/base/transform.h"
#include "lib/cayley/matrix.h"
#include "lib/cayley/minor.h"

/* The paper's transform carried further, since Bezier patches are affine invariant: x and y run along Pu and Pv at an
 * anchor inside the patch, z runs along the normal, and each is scaled so that the patch fills [-1,1]. */
typedef struct {
    pr_patch_frame frame;
    double noise; /* the rounding of the control points, in the frame */
    bool flat;    /* within that rounding; z is then left unscaled */
} pr_fitted_frame;

/* Fits a frame to the power-basis `terms` (see pr_tensor_cayley_entries) of a patch that is measured from `origin`,
 * anchored at s = t = 0, and rewrites them in it. False if the tangents there are in line. */
bool pr_fit_frame(pr_vec3 *terms, int m, int n, pr_vec3 origin, pr_fitted_frame *fit);

static inline pr_vec3 pr_into_frame(const pr_patch_frame *frame, pr_vec3 point)
{
    return pr_transform_point(&frame->map, pr_sub(point, frame->origin));
}

/* Anchors to choose from, none on a line of symmetry, where the surface might cross itself. */
enum { PR_ANCHOR_COUNT = 4 };
pr_uv pr_anchor(pr_patch_kind kind, int choice);

/* (u,v) = anchor + PR_ANCHOR_STEP (s,t), so that the domain lies within -1 <= s,t <= 1. */
#define PR_ANCHOR_STEP 0.75

typedef struct {
    pr_fitted_frame fit;
    pr_uv anchor;
    pr_power_patch patch; /* in the frame */

    pr_minor minor; /* of the Cayley matrix in the frame; of order 0 for a flat patch */
    pr_linear entries[PR_QUAD_ORDER * PR_QUAD_ORDER];

    pr_polynomial f; /* in the frame */
    double residual; /* the largest |f| among samples of the patch */
} pr_patch_equation;

/* The (s,t) of a point of the domain. */
static inline pr_uv pr_anchored(const pr_patch_equation *equation, pr_uv at)
{
    return (pr_uv){(at.u - equation->anchor.u) / PR_ANCHOR_STEP, (at.v - equation->anchor.v) / PR_ANCHOR_STEP};
}

/* Expands the minor, which is quick but may leave an extra factor in f. False if the patch has no area. */
bool pr_patch_equation_expand(const pr_bezier *patch, int anchor_choice, pr_patch_equation *equation);

/* Replaces an expanded equation's f by that of the lowest degree. False if memory ran out. */
bool pr_patch_equation_lower(pr_patch_equation *equation);

/* The size of the terms that cancel in f near a point of the frame, and the largest share of it left on the patch. */
double pr_patch_equation_magnitude(const pr_patch_equation *equation, pr_vec3 point);
double pr_patch_equation_precision(const pr_patch_equation *equation);
