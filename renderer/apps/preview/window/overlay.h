/* What lies over the picture. Text is slow to draw, so each panel is kept until its text or the window changes. */
#pragma once

#include "renderer/apps/preview/window/window.h"

typedef enum {
    PR_PANEL_OPENER, /* the button for the sidebar; these go down from the top left corner */
    PR_PANEL_ERROR,
    PR_PANEL_HELP,
    PR_PANEL_PICK, /* and these up from the bottom left */
    PR_PANEL_NOTICE,
    PR_PANEL_VALUE, /* beside the pointer */
    PR_PANEL_COUNT,
} pr_panel_kind;

enum { PR_PANEL_TEXT_SIZE = 1600 };

/* Zeroed, it shows nothing. */
typedef struct {
    char texts[PR_PANEL_COUNT][PR_PANEL_TEXT_SIZE]; /* empty where there is no panel */
    double marker_x, marker_y;                      /* shown with the pick's panel */
    double value_x, value_y;
    bool changed; /* since it was last drawn */

    pr_window_size size; /* that the pictures were made for */
    pr_picture panels[PR_PANEL_COUNT], marker;
} pr_overlay;

void pr_overlay_free(pr_overlay *overlay);

/* See pr_panel_create for `text`. "" takes the panel away. */
void pr_overlay_set(pr_overlay *overlay, pr_panel_kind kind, const char *text);

static inline bool pr_overlay_shows(const pr_overlay *overlay, pr_panel_kind kind)
{
    return overlay->texts[kind][0] != '\0';
}

bool pr_overlay_has_opener_at(const pr_overlay *overlay, double x, double y);

/* The height of a capital, in pixels. */
double pr_overlay_text_size(pr_window_size size);

void pr_overlay_draw(pr_overlay *overlay, pr_window *window, pr_window_size size);
