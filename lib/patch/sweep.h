/* Sweeping a section along a curve, which makes the surface of a beam or of a streamline. */
#pragma once

#include "lib/patch/conic.h"

/* Where a section stands: its point (a,b) is at centre + a x + b y. */
typedef struct {
    pr_vec3 centre, x, y;
} pr_section_frame;

static inline pr_vec3 pr_frame_point(const pr_section_frame *frame, double a, double b)
{
    return pr_add(frame->centre, pr_add_scaled(pr_scale(frame->x, a), frame->y, b));
}

/* The surface that an arc of a section, with z = 0, sweeps through three frames: at u = 0, 1/2 and 1, with v back along
 * the arc. Patches that share a frame or an arc's end have the same edge there. If x cross y points along the curve, an
 * anticlockwise section faces out. */
pr_bezier pr_sweep_arc(const pr_section_frame frames[3], const pr_conic *arc);

/* One of the four arcs of the circle of radius 1, anticlockwise. */
pr_conic pr_quarter_circle(int quarter);

/* A frame across a unit `direction`, of the same size as `previous` and turned from it as little as it can be. */
pr_section_frame pr_carry_frame(const pr_section_frame *previous, pr_vec3 centre, pr_vec3 direction);
