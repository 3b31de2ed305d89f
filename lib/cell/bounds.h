/* Bounds on a part of a cell, from the affine map that is nearest to it. */
#pragma once

#include "lib/cell/frames.h"

/* The coordinates y = gradients . (p - base) are near the part's own eta. Its points have y, and the sum of those in
 * the simplex, from `low` to `high`. */
typedef struct {
    pr_vec3 base, gradients[3];
    double low[4], high[4];
    double distortion; /* bounds |dy/deta - I|; under 1, the part is not folded */
} pr_part_frame;

typedef struct {
    pr_part_frame frame;
    pr_box box;
    pr_vec3 tangents[3]; /* the mean dX/deta */
    pr_vec3 slope;       /* likewise of the fourth number, if the control points have one */
} pr_part_bounds;

/* For at most PR_MAX_FITS parts, of one layout and one stride. Each is widened by a distance, its slack. */
void pr_bound_parts(const pr_net *parts, const double *slacks, size_t count, pr_part_bounds *bounds);

/* Narrows the box, and the frame's ranges, to where the fourth number may be from `low` to `high`. */
void pr_narrow_bounds(const pr_net *part, double low, double high, double slack, pr_part_bounds *bounds);

/* The part's edge that is longest in space. */
int pr_longest_edge(const pr_net *part, const pr_part_bounds *bounds);

/* What rounding may do to a position in the whole cell. */
double pr_net_rounding(const pr_net *whole);

/* Whether the part may come within `distance` of a point that is at y. */
static inline bool pr_frame_may_hold(const pr_part_frame *frame, pr_shape shape, pr_vec3 y, double distance)
{
    const double heights[4] = {y.x, y.y, y.z, pr_simplex_sum(shape, y)};
    double gain = 0, beyond = -INFINITY;
    for (int i = 0; i < 3; i++)
        gain += 2 * pr_max_norm(frame->gradients[i]);
    for (int i = 0; i < 4; i++)
        beyond = pr_max(beyond, pr_max(frame->low[i] - heights[i], heights[i] - frame->high[i]));
    return beyond <= gain * distance;
}

static inline pr_vec3 pr_control_point(const pr_net *net, int point)
{
    const double *control = &net->controls[point * net->stride];
    return pr_vec(control[0], control[1], control[2]);
}

/* What a rational part's weights can add to the derivative along an axis, for a function whose control values span
 * `range`, and whose derivative without weights is at most `slope`. */
double pr_rational_deviation(const pr_net *part, int axis, double slope, double range);
