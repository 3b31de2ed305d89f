#include "lib/patch/sweep.h"

static pr_vec3 point_in(const pr_section_frame *frame, pr_vec3 at)
{
    return pr_frame_point(frame, at.x, at.y);
}

/* A parabola through a, m and c has the control point 2m - (a + c) / 2. The arc runs backward, so that Pu x Pv is out.
 */
pr_bezier pr_sweep_arc(const pr_section_frame frames[3], const pr_conic *arc)
{
    pr_bezier patch = {.kind = PR_QUAD};
    double weights[9];
    for (int j = 0; j < 3; j++) {
        const pr_control control = arc->controls[2 - j];
        const pr_vec3 first = point_in(&frames[0], control.point), last = point_in(&frames[2], control.point);
        patch.points[j] = first;
        patch.points[3 + j] = pr_sub(pr_scale(point_in(&frames[1], control.point), 2), pr_midpoint(first, last));
        patch.points[6 + j] = last;
        weights[j] = weights[3 + j] = weights[6 + j] = control.weight;
    }
    pr_set_weights(&patch, weights);
    return patch;
}

pr_conic pr_quarter_circle(int quarter)
{
    static const pr_vec3 ends[4] = {{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}};
    const pr_vec3 from = ends[quarter], to = ends[(quarter + 1) % 4];
    return (pr_conic){{{from, 1}, {pr_add(from, to), 0.70710678118654752}, {to, 1}}};
}

/* The least turn from s to t takes a vector x across s to x - (x.t) (s + t) / (1 + s.t). */
pr_section_frame pr_carry_frame(const pr_section_frame *previous, pr_vec3 centre, pr_vec3 direction)
{
    pr_vec3 x = pr_normalize(previous->x), spare;
    const pr_vec3 before = pr_cross(x, pr_normalize(previous->y));
    const double closeness = 1 + pr_dot(before, direction);
    if (closeness > 1e-6)
        x = pr_add_scaled(x, pr_add(before, direction), -pr_dot(x, direction) / closeness);
    x = pr_add_scaled(x, direction, -pr_dot(x, direction));
    if (pr_max_norm(x) < 1e-6)
        pr_complete_basis(direction, &x, &spare);
    x = pr_normalize(x);
    return (pr_section_frame){centre, pr_scale(x, pr_length(previous->x)),
                              pr_scale(pr_cross(direction, x), pr_length(previous->y))};
}
