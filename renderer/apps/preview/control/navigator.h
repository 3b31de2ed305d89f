/* Camera control. The pivot is the point that the camera looks at, so a scene file's camera holds the whole state. */
#pragma once

#include "renderer/camera/lens.h"

/* Places and steps in the picture are in pixels, as pr_lens has them. Depths are along the line of sight. */
typedef struct {
    pr_camera camera; /* placed */
    pr_vec3 vertical; /* the axis of the turntable, at unit length */
    pr_box box;       /* round the scene */
    unsigned width, height;
} pr_navigator;

double pr_pivot_depth(const pr_navigator *navigator);

/* Turns the model about the pivot, as if its near side were dragged: half a turn for the picture's height. It stays
 * upright, and stops at the poles. */
void pr_orbit(pr_navigator *navigator, double dx, double dy);

/* Moves the picture of what lies at `depth` by (dx, dy). */
void pr_pan(pr_navigator *navigator, double dx, double dy, double depth);

/* Magnifies what lies at `depth` by `factor`, about the place (x, y). */
void pr_zoom(pr_navigator *navigator, double x, double y, double depth, double factor);

/* Slides the camera sideways until it looks at `point`, which is in front of it. */
void pr_set_pivot(pr_navigator *navigator, pr_vec3 point);

/* Between perspective and orthographic, keeping the size of what is at the pivot. */
void pr_switch_projection(pr_navigator *navigator);
