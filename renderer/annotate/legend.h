/* The colour bar. */
#ifndef PR_ANNOTATE_LEGEND_H
#define PR_ANNOTATE_LEGEND_H

#include "renderer/image/display.h"
#include "renderer/surface/field.h"

static inline bool pr_legend_shown(const pr_settings *settings)
{
    return settings->field.name && settings->field.legend &&
           (settings->image.mode == PR_MODE_PATH || settings->image.mode == PR_MODE_FAST);
}

/* The share of a picture's width, on the right, that the bar and its numbers take. 0 if there is no room for them. */
double pr_legend_share(unsigned width, unsigned height);

/* The picture may have any size. The bar's colours go through `display`, as the surface's do. */
void pr_draw_legend(pr_picture *picture, const pr_field_view *field, const pr_display *display);

#endif
