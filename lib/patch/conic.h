/* Conics: quadratic Bezier curves with weights, as the edges of patches are. */
#pragma once

#include "lib/patch/patch.h"

typedef struct {
    pr_vec3 point;
    double weight;
} pr_control;

typedef struct {
    pr_control controls[3];
} pr_conic;

/* (1 - s) a + s b, in homogeneous coordinates. */
static inline pr_control pr_control_mix(pr_control a, pr_control b, double s)
{
    if (a.weight == b.weight)
        return (pr_control){pr_add_scaled(a.point, pr_sub(b.point, a.point), s), a.weight};
    const double weight = (1 - s) * a.weight + s * b.weight;
    return (pr_control){pr_add_scaled(a.point, pr_sub(b.point, a.point), s * b.weight / weight), weight};
}

static inline pr_conic pr_edge_conic(const pr_bezier *patch, int edge)
{
    const int *index = pr_edge_points(patch->kind, edge);
    pr_conic curve;
    for (int i = 0; i < 3; i++)
        curve.controls[i] = (pr_control){patch->points[index[i]], pr_weight(patch, index[i])};
    return curve;
}

static inline pr_vec3 pr_conic_point(const pr_conic *curve, double t)
{
    const pr_control *c = curve->controls;
    return pr_control_mix(pr_control_mix(c[0], c[1], t), pr_control_mix(c[1], c[2], t), t).point;
}

static inline pr_vec3 pr_conic_velocity(const pr_conic *curve, double t)
{
    const pr_control *c = curve->controls, a = pr_control_mix(c[0], c[1], t), b = pr_control_mix(c[1], c[2], t);
    const double weight = a.weight + t * (b.weight - a.weight);
    return pr_scale(pr_sub(b.point, a.point), 2 * a.weight * b.weight / (weight * weight));
}
