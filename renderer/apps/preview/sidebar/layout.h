/* Which widgets a viewer has, and where they stand. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"
#include "renderer/apps/preview/sidebar/widget.h"

/* In heights of a capital. */
#define PR_SIDEBAR_WIDTH 27.0

/* Fills `widgets` anew, from `scroll` pixels above the window's top, and returns their full height. Without the memory,
 * some are left out. */
int pr_lay_out_sidebar(const pr_viewer *viewer, double size, int scroll, pr_widgets *widgets);
