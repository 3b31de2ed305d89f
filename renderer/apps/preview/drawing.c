/* What the window shows: the latest frame, and over it the guides, the sidebar and the panels.
 *
 * The guides, which are the axes and the handle of the plane, help the user steer. They show while the sidebar is open
 * or the pointer is in use, so that at rest there is only the picture. */
#include <omp.h>

#include "renderer/apps/preview/state.h"
#include "renderer/apps/preview/window/captions.h"
#include "renderer/apps/preview/window/panel.h"
#include "renderer/figure/annotate/axes.h"

static const double POINTING_SECONDS = 3;

/* Between changes of the title's rate, which could not be read if it changed with every picture. */
static const double RATE_SECONDS = 0.5;

/* In the window system's units. A lower window has no room to spare for the axes and the sidebar's button. */
static const double ROOMY_HEIGHT = 300;

static const pr_pixel DARK = {22, 24, 28, 255}, AMBER = {255, 176, 46, 255}, WHITE = {255, 255, 255, 255};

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
        if (pick.has_value)
            pr_caption_value(preview->viewer.renderer, &pick, 6, value);
    }
    pr_overlay_set(overlay, PR_PANEL_VALUE, value);
    overlay->changed |= value[0] && (x != overlay->value_x || y != overlay->value_y);
    overlay->value_x = x;
    overlay->value_y = y;
    const bool offers = preview->has_pointed && !preview->sidebar.is_open && is_roomy(preview) &&
                        !pr_overlay_shows(overlay, PR_PANEL_ERROR) && !pr_overlay_shows(overlay, PR_PANEL_HELP);
    pr_overlay_set(overlay, PR_PANEL_OPENER, offers ? "Tab\tControls" : "");
}

/* Without the memory for a guide, the picture is still worth showing. */
static bool create_clear(double side, pr_picture *picture)
{
    return pr_layer_create(side, side, (pr_pixel){0}, picture, NULL) == PR_OK;
}

static void fill_disc(pr_picture *picture, double radius, pr_pixel color)
{
    const double middle = 0.5 * picture->width - 0.5;
    for (int y = 0; y < (int)picture->height; y++)
        for (int x = 0; x < (int)picture->width; x++)
            pr_picture_blend(picture, x, y, color,
                             pr_clamp(radius + 0.5 - pr_length(pr_vec(x - middle, y - middle, 0)), 0, 1));
}

/* On a dark disc, so that they show on anything. (x, y) is the top left corner of its square. */
static void draw_axes_guide(pr_window *window, const pr_renderer *renderer, int x, int y, double size)
{
    pr_picture guide;
    if (create_clear((PR_AXES_SIDE + 0.6) * size, &guide)) {
        const double middle = 0.5 * guide.width;
        fill_disc(&guide, middle - 0.5, (pr_pixel){DARK.r, DARK.g, DARK.b, 220});
        pr_draw_axes(&guide, middle, middle, size, renderer->prepared->scene, &renderer->lens, WHITE);
        pr_window_blend(window, &guide, x, y);
    }
    pr_picture_free(&guide);
}

static void draw_knob(pr_window *window, pr_vec3 place, double radius, bool is_lit)
{
    pr_picture knob;
    if (create_clear(2.5 * radius + 2, &knob) && pr_max_norm(place) < 2 * PR_MAX_IMAGE_SIDE) {
        fill_disc(&knob, 1.2 * radius, DARK);
        fill_disc(&knob, radius, is_lit ? WHITE : AMBER);
        pr_window_blend(window, &knob, (int)round(place.x - 0.5 * knob.width), (int)round(place.y - 0.5 * knob.height));
    }
    pr_picture_free(&knob);
}

/* `lit` is the knob that the pointer is on, or holds. */
static void draw_plane_handle(pr_window *window, const pr_plane_handle *handle, pr_knob lit)
{
    const int pen = (int)pr_max(round(handle->radius / 5), 1);
    for (int i = 0; i < handle->side_count; i++)
        pr_window_line(window, handle->sides[i][0], handle->sides[i][1], pen, AMBER);
    if (!handle->has_knobs)
        return;
    const pr_vec3 foot = handle->knobs[PR_SLIDING_KNOB], tip = handle->knobs[PR_TURNING_KNOB];
    pr_window_line(window, foot, tip, pen + 2, DARK);
    pr_window_line(window, foot, tip, pen, AMBER);
    draw_knob(window, tip, 0.6 * handle->radius, lit == PR_TURNING_KNOB);
    draw_knob(window, foot, handle->radius, lit == PR_SLIDING_KNOB);
}

static void draw_layers(pr_preview *preview)
{
    const pr_viewer *viewer = &preview->viewer;
    const double size = pr_overlay_text_size(preview->size);
    const int margin = (int)size;
    if (shows_guides(preview)) {
        const pr_plane_handle handle = pr_plane_handle_of(viewer);
        draw_plane_handle(preview->window, &handle,
                          preview->controls.gesture == PR_HOLDING_KNOB
                              ? preview->controls.knob
                              : pr_knob_at(viewer, preview->pointer_x, preview->pointer_y));
    }
    if (shows_guides(preview) && is_roomy(preview) && !viewer->settings.image.axes)
        draw_axes_guide(preview->window, viewer->renderer, margin, preview->sidebar.is_open ? margin : 5 * margin,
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
