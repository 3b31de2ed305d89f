/* The sidebar: buttons and sliders down the window's left side. It keeps none of what they show, but lays them out from
 * the viewer whenever it needs them. */
#pragma once

#include "renderer/apps/preview/control/input.h"
#include "renderer/apps/preview/sidebar/slider.h"
#include "renderer/apps/preview/sidebar/widget.h"

/* Zeroed, it is closed. */
typedef struct {
    bool is_open;
    double size; /* of a capital */
    int scroll;
    double x, y; /* of the pointer, from the sidebar's own corner */
    pr_widgets widgets;

    enum { PR_SIDEBAR_IDLE, PR_SIDEBAR_DRAGGING, PR_SIDEBAR_TYPING } gesture;
    pr_widget held;   /* the track or the number */
    pr_slider slider; /* as it was when the drag began */
    char typed[32];

    pr_picture picture; /* text is slow to draw, so only the widgets that change are drawn again */
    pr_widgets drawn;
    int drawn_height;
} pr_sidebar;

void pr_sidebar_free(pr_sidebar *sidebar);

/* In pixels; 0 while it is closed. */
int pr_sidebar_width(const pr_sidebar *sidebar);

/* Acts on what is meant for the sidebar, and leaves in `input` what is left to do: the same, nothing, or the key that a
 * button stands for. The viewer must be up to date, and may be left stale. A failure is for the user to read. */
pr_status pr_sidebar_apply(pr_sidebar *sidebar, pr_input *input, pr_viewer *viewer, pr_error *error);

/* Brings the picture up to date, and says whether it changed. It is empty while the sidebar is closed. */
bool pr_sidebar_paint(pr_sidebar *sidebar, const pr_viewer *viewer);
