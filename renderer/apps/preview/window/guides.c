#include "renderer/apps/preview/window/guides.h"

#include "renderer/apps/preview/window/panel.h"
#include "renderer/figure/annotate/axes.h"

static const pr_pixel DARK = {22, 24, 28, 255}, AMBER = {255, 176, 46, 255}, WHITE = {255, 255, 255, 255};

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

void pr_draw_axes_guide(pr_window *window, const pr_renderer *renderer, int x, int y, double size)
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

void pr_draw_plane_handle(pr_window *window, const pr_plane_handle *handle, pr_knob lit)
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
