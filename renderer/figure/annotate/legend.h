/* The colour bar, with its numbers and its title. */
#pragma once

#include "renderer/figure/annotate/ticks.h"
#include "renderer/image/display.h"

enum { PR_TITLE_TEXT_SIZE = 4 * PR_TITLE_SIZE };

/* It stands in a strip along one side of the picture. Lengths are in pixels. */
typedef struct {
    const pr_value_scale *scale;
    pr_side side;
    double size;        /* of a capital */
    double start, room; /* the part of the strip's length that it may use, from the left or from the top */
    double depth;       /* of the strip */

    double length; /* of the bar */
    pr_ticks ticks;
    double label_depth;
    char title[PR_TITLE_TEXT_SIZE];
    double title_size;
    unsigned title_lines; /* along the bar; 0 for a title that is short enough to stand over an upright one */
} pr_legend;

static inline bool pr_side_is_upright(pr_side side)
{
    return side == PR_SIDE_RIGHT || side == PR_SIDE_LEFT;
}

/* `scale` must outlive the legend. */
void pr_legend_plan(pr_legend *legend, const pr_value_scale *scale, const pr_field_settings *settings, double size,
                    double start, double room);

/* The strip begins `inset` from the picture's side. The bar's colours go through `display`, as the surface's do. */
void pr_legend_draw(const pr_legend *legend, double inset, const pr_display *display, pr_pixel ink,
                    pr_picture *picture);
