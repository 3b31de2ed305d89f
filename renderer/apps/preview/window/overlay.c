#include "renderer/apps/preview/window/overlay.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/vec3.h"
#include "renderer/apps/preview/window/panel.h"

void pr_overlay_free(pr_overlay *overlay)
{
    for (pr_panel_kind kind = 0; kind < PR_PANEL_COUNT; kind++)
        pr_picture_free(&overlay->panels[kind]);
    pr_picture_free(&overlay->marker);
}

void pr_overlay_set(pr_overlay *overlay, pr_panel_kind kind, const char *text)
{
    if (strcmp(overlay->texts[kind], text) == 0)
        return;
    snprintf(overlay->texts[kind], PR_PANEL_TEXT_SIZE, "%s", text);
    pr_picture_free(&overlay->panels[kind]);
    overlay->changed = true;
}

/* X11 reports no density, so text also grows with the window. In a low one it shrinks, for the keys to fit. */
double pr_overlay_text_size(pr_window_size size)
{
    const double wanted = pr_max(10 * size.density, size.height / 80.0);
    return round(pr_max(pr_min(wanted, size.height / 52.0), 7));
}

/* Without the memory for a panel, the picture is still worth showing. */
static const pr_picture *panel_of(pr_overlay *overlay, pr_panel_kind kind, int margin)
{
    const pr_panel_style style = {.size = pr_overlay_text_size(overlay->size),
                                  .widest = (unsigned)pr_max((double)overlay->size.width - 2 * margin, 0),
                                  .background = kind == PR_PANEL_ERROR ? (pr_pixel){150, 20, 24, 240}
                                                                       : (pr_pixel){22, 24, 28, 220}};
    pr_picture *panel = &overlay->panels[kind];
    if (!panel->pixels && pr_overlay_shows(overlay, kind))
        pr_panel_create(overlay->texts[kind], &style, panel, NULL);
    return panel->pixels ? panel : NULL;
}

static void draw_marker(pr_overlay *overlay, pr_window *window)
{
    pr_picture *marker = &overlay->marker;
    if (marker->pixels || pr_marker_create(0.6 * pr_overlay_text_size(overlay->size), marker, NULL) == PR_OK)
        pr_window_blend(window, marker, (int)overlay->marker_x - (int)marker->width / 2,
                        (int)overlay->marker_y - (int)marker->height / 2);
}

bool pr_overlay_has_opener_at(const pr_overlay *overlay, double x, double y)
{
    const pr_picture *opener = &overlay->panels[PR_PANEL_OPENER];
    const double margin = pr_overlay_text_size(overlay->size);
    return opener->pixels && x < margin + opener->width && y < margin + opener->height;
}

/* Clear of the pointer, below it and to its right if there is room. */
static void draw_value(const pr_overlay *overlay, pr_window *window, const pr_picture *panel, int margin)
{
    const int x = (int)overlay->value_x, y = (int)overlay->value_y, gap = 3 * margin / 2;
    const int width = (int)panel->width, height = (int)panel->height;
    pr_window_blend(window, panel,
                    x + gap + width <= (int)overlay->size.width ? x + gap : (int)pr_max(x - gap - width, 0),
                    y + gap + height <= (int)overlay->size.height ? y + gap : y - gap - height);
}

void pr_overlay_draw(pr_overlay *overlay, pr_window *window, pr_window_size size)
{
    if (size.width != overlay->size.width || pr_overlay_text_size(size) != pr_overlay_text_size(overlay->size))
        pr_overlay_free(overlay);
    overlay->size = size;
    overlay->changed = false;
    if (pr_overlay_shows(overlay, PR_PANEL_PICK))
        draw_marker(overlay, window);
    const int margin = (int)pr_overlay_text_size(size);
    int top = 0, bottom = (int)size.height;
    for (pr_panel_kind kind = 0; kind < PR_PANEL_COUNT; kind++) {
        const pr_picture *panel = panel_of(overlay, kind, margin);
        if (panel && kind == PR_PANEL_VALUE) {
            draw_value(overlay, window, panel, margin);
        } else if (panel && kind <= PR_PANEL_HELP) {
            pr_window_blend(window, panel, margin, top + margin);
            top += margin + (int)panel->height;
        } else if (panel) {
            bottom -= margin + (int)panel->height;
            pr_window_blend(window, panel, margin, bottom);
        }
    }
}
