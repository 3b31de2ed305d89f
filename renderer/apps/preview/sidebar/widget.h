/* What the sidebar is made of. */
#pragma once

#include "lib/base/array.h"
#include "renderer/image/picture.h"

typedef enum { PR_WIDGET_HEADING, PR_WIDGET_LABEL, PR_WIDGET_BUTTON, PR_WIDGET_TRACK, PR_WIDGET_NUMBER } pr_widget_kind;

/* What a button does with its `index`. */
typedef enum {
    PR_BUTTON_KEY, /* the same as that key */
    PR_BUTTON_FIELD,
    PR_BUTTON_COMPONENT,
    PR_BUTTON_COLORMAP,
    PR_BUTTON_FIT,
    PR_BUTTON_LOG,
    PR_BUTTON_NORMAL, /* along an axis; 3 faces the camera */
    PR_BUTTON_FLIP,
    PR_BUTTON_SLICE,
    PR_BUTTON_WARP, /* by a field, or by none */
    PR_BUTTON_SWING,
    PR_BUTTON_PLAY,
} pr_button;

enum { PR_WIDGET_TEXT_SIZE = 120 };

typedef struct {
    pr_widget_kind kind;
    int x, y, width, height;
    char text[PR_WIDGET_TEXT_SIZE];
    const char *keys; /* a heading's; a literal */
    pr_button button;
    size_t index; /* of a track or a number, its pr_slider_kind */
    bool is_on, is_pointed_at;
    double place; /* along a track, from 0 to 1 */
} pr_widget;

typedef PR_ARRAY(pr_widget) pr_widgets;

static inline bool pr_widget_holds(const pr_widget *widget, double x, double y)
{
    return x >= widget->x && x < widget->x + widget->width && y >= widget->y && y < widget->y + widget->height;
}

/* The place along a track that is at `x`. */
double pr_track_place(const pr_widget *track, double x);

bool pr_widgets_look_alike(const pr_widget *a, const pr_widget *b);

/* Covers what was there. `size` is the height of a capital. */
void pr_widget_draw(const pr_widget *widget, double size, pr_picture *picture);

/* Covers the picture with the sidebar's background, and marks the part of it that is in view, unless that is all. */
void pr_draw_sidebar_background(int scroll, int full_height, double size, pr_picture *picture);
