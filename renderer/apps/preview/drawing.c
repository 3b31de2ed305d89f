/* What the window shows: the latest frame, and over it the guides, the sidebar and the panels.
 *
 * The guides show while the sidebar is open or the pointer is in use, so that at rest there is only the picture. */
#include <omp.h>

#include "renderer/apps/preview/state.h"
#include "renderer/apps/preview/window/captions.h"
#include "renderer/apps/preview/window/guides.h"

static const double POINTING_SECONDS = 3;

/* Between changes of the title's rate, which could not be read if it changed with every picture. */
static const double RATE_SECONDS = 0.5;

/* In the window system's units. A lower window has no room to spare for the axes and the sidebar's button. */
static const double ROOMY_HEIGHT = 300;

void pr_preview_follow_pointer(pr_preview *preview, const pr_input *input)
{
    const pr_input_kind kind = input->kind;
    if (kind == PR_INPUT_LEAVE)
        preview->has_pointer = false;
    if (kind != PR_INPUT_MOTION && kind != PR_INPUT_PRESS && kind != PR_INPUT_RELEASE && kind != PR_INPUT_WHEEL)
        return;
    const pr_viewer *viewer = &preview->viewer;
    preview->needs_drawing |= !preview->has_pointed || pr_knob_at(viewer, input->x, input->y) !=
                                                           pr_knob_at(viewer, preview->pointer_x, preview->pointer_y);
    preview->has_pointer = preview->has_pointed = true;
    preview->pointer_x = input->x;
    preview->pointer_y = input->y;
    preview->pointing_ends = omp_get_wtime() + POINTING_SECONDS;
}

static bool shows_guides(const pr_preview *preview)
{
    return preview->has_pointed || preview->sidebar.is_open;
}

static bool is_roomy(const pr_preview *preview)
{
    return preview->size.height >= ROOMY_HEIGHT * preview->size.density;
}

static void end_what_is_due(pr_preview *preview, double now)
{
    if (now >= preview->notice_ends) {
        pr_overlay_set(&preview->overlay, PR_PANEL_NOTICE, "");
        preview->notice_ends = INFINITY;
    }
    if (now >= preview->pointing_ends) {
        preview->has_pointed = false;
        preview->needs_drawing = true;
        preview->pointing_ends = INFINITY;
    }
}

static void set_pointer_panels(pr_preview *preview)
{
    pr_overlay *overlay = &preview->overlay;
    const double x = preview->pointer_x, y = preview->pointer_y;
    char value[PR_CAPTION_SIZE] = "";
    if (shows_guides(preview) && preview->has_pointer && preview->controls.gesture == PR_IDLE &&
        preview->sidebar.gesture != PR_SIDEBAR_DRAGGING && x >= 0) {
        const pr_pick pick = pr_pick_at(preview->viewer.renderer, x, y);
        pr_caption_value(preview->viewer.renderer, &pick, value);
    }
    pr_overlay_set(overlay, PR_PANEL_VALUE, value);
    overlay->changed |= value[0] && (x != overlay->value_x || y != overlay->value_y);
    overlay->value_x = x;
    overlay->value_y = y;
    const bool offers = preview->has_pointed && !preview->sidebar.is_open && is_roomy(preview) &&
                        !pr_overlay_shows(overlay, PR_PANEL_ERROR) && !pr_overlay_shows(overlay, PR_PANEL_HELP);
    pr_overlay_set(overlay, PR_PANEL_OPENER, offers ? "Tab\tControls" : "");
}

static void draw_layers(pr_preview *preview)
{
    const pr_viewer *viewer = &preview->viewer;
    const double size = pr_overlay_text_size(preview->size);
    const int margin = (int)size;
    if (shows_guides(preview)) {
        const pr_plane_handle handle = pr_plane_handle_of(viewer);
        pr_draw_plane_handle(preview->window, &handle,
                             preview->controls.gesture == PR_HOLDING_KNOB
                                 ? preview->controls.knob
                                 : pr_knob_at(viewer, preview->pointer_x, preview->pointer_y));
    }
    if (shows_guides(preview) && is_roomy(preview) && !viewer->settings.image.axes)
        pr_draw_axes_guide(preview->window, viewer->renderer, margin, preview->sidebar.is_open ? margin : 5 * margin,
                           size);
    if (preview->sidebar.picture.pixels)
        pr_window_blend(preview->window, &preview->sidebar.picture, -pr_sidebar_width(&preview->sidebar), 0);
    pr_overlay_draw(&preview->overlay, preview->window, preview->size);
}

static void set_title(pr_preview *preview, double now)
{
    const pr_preview_frame *frame = &preview->frame;
    if (frame->rays_per_second > 0 && (now >= preview->rate_changes || frame->finished)) {
        preview->rate = frame->rays_per_second;
        preview->rate_changes = now + RATE_SECONDS;
    }
    char title[PR_CAPTION_SIZE];
    pr_caption_title(preview->viewer.renderer, frame->request == preview->request ? frame->samples : 0, preview->rate,
                     title);
    pr_window_set_title(preview->window, title);
}

void pr_preview_draw(pr_preview *preview)
{
    const double now = omp_get_wtime();
    end_what_is_due(preview, now);
    set_pointer_panels(preview);
    /* In a drag, frames come fast enough to carry the sidebar with them. */
    const bool can_wait = preview->sidebar.gesture == PR_SIDEBAR_DRAGGING && preview->frame.request != preview->request;
    if (preview->needs_drawing || !can_wait)
        preview->needs_drawing |= pr_sidebar_paint(&preview->sidebar, &preview->viewer);
    if ((preview->needs_drawing || preview->overlay.changed) && preview->frame.picture.pixels) {
        pr_window_fill(preview->window, &preview->frame.picture, preview->frame.transparent);
        draw_layers(preview);
        pr_window_show(preview->window);
        preview->needs_drawing = false;
    }
    set_title(preview, now);
}
