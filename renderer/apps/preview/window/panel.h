/* Panels: text on a tinted background, as small pictures to lay over the window. */
#pragma once

#include "renderer/image/picture.h"

/* A picture of one colour, to draw on. Free it whether or not this succeeds. */
pr_status pr_layer_create(double width, double height, pr_pixel color, pr_picture *picture, pr_error *error);

typedef struct {
    double size;     /* of a capital, in pixels */
    unsigned widest; /* in pixels; longer lines are wrapped */
    pr_pixel background;
} pr_panel_style;

/* `text` is lines of UTF-8. What comes before a line's tab is its label, and labels have a column of their own.
 * Free the panel whether or not this succeeds. */
pr_status pr_panel_create(const char *text, const pr_panel_style *style, pr_picture *panel, pr_error *error);

/* A ring, about the middle pixel of a picture with an odd side. Free it whether or not this succeeds. */
pr_status pr_marker_create(double radius, pr_picture *marker, pr_error *error);
