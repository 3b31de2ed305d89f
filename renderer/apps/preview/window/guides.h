/* What helps the user steer, and is no part of the picture: the axes, and the handle of the plane. */
#pragma once

#include "renderer/apps/preview/control/plane_handle.h"
#include "renderer/apps/preview/window/window.h"

/* On a dark disc, so that they show on anything. (x, y) is the top left corner of its square. */
void pr_draw_axes_guide(pr_window *window, const pr_renderer *renderer, int x, int y, double size);

/* `lit` is the knob that the pointer is on, or holds. */
void pr_draw_plane_handle(pr_window *window, const pr_plane_handle *handle, pr_knob lit);
