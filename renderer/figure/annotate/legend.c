#include "renderer/figure/annotate/legend.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/vec3.h"
#include "renderer/figure/annotate/font.h"
#include "renderer/figure/annotate/markup.h"

/* In heights of a capital. From the model outward, a strip has a gap, the bar, ticks, labels, the title and a margin.
 */
static const double GAP = 0.8, BAR_WIDTH = 1.4, TICK = 0.4, LABEL_GAP = 0.8, LINE_STEP = 1.75, MARGIN = 1.1;
static const double LONGEST_BAR = 30, LABEL_SPACING = 2.6, ARROW = 1.2, LONGEST_HEADING = 9, TITLE_GAP = 0.3;

enum { MOST_TITLE_LINES = 3 };

static double widest_label(const pr_ticks *ticks, double size)
{
    double widest = 0;
    for (size_t i = 0; i < ticks->count; i++)
        widest = pr_max(widest, pr_text_width(ticks->items[i].label, size));
    return widest;
}

/* Side by side, labels need more room the longer they are. */
static void plan_ticks(pr_legend *legend)
{
    const unsigned divisions = legend->scale->bands > 0 ? legend->scale->bands : legend->scale->contours + 1;
    const double size = legend->size, length = legend->length;
    pr_label_room room = {(size_t)pr_clamp(length / (LABEL_SPACING * size) + 1, 2, PR_MAX_LABELS), 1.6 * size / length};
    pr_choose_ticks(legend->scale, divisions, room, &legend->ticks);
    legend->label_depth = widest_label(&legend->ticks, size);
    if (pr_side_is_upright(legend->side))
        return;
    room.least_gap = (legend->label_depth + size) / length;
    room.most = (size_t)pr_clamp(1 / room.least_gap + 1, 2, (double)room.most);
    pr_choose_ticks(legend->scale, divisions, room, &legend->ticks);
    legend->label_depth = size;
}

static size_t title_line_length(const pr_legend *legend, const char *line)
{
    return pr_text_fit(line, strlen(line), legend->title_size, legend->room - 2 * MARGIN * legend->size);
}

/* A long title is wrapped, and then shrinks. */
static void plan_title(pr_legend *legend)
{
    for (legend->title_size = legend->size;; legend->title_size--) {
        legend->title_lines = 0;
        for (const char *line = legend->title; *line; line += title_line_length(legend, line))
            legend->title_lines++;
        if (legend->title_lines <= MOST_TITLE_LINES || legend->title_size <= 6)
            return;
    }
}

void pr_legend_plan(pr_legend *legend, const pr_value_scale *scale, const pr_field_settings *settings, double size,
                    double start, double room)
{
    *legend = (pr_legend){.scale = scale,
                          .side = settings->legend_side,
                          .size = size,
                          .start = start,
                          .room = room,
                          .title_size = size,
                          .length = round(pr_min(pr_min(0.66 * room, room - 10 * size), LONGEST_BAR * size))};
    legend->length = scale->high > scale->low ? pr_max(legend->length, 4 * size) : round(2 * BAR_WIDTH * size);
    if (settings->label)
        pr_text_from_markup(scale->title, legend->title);
    else
        snprintf(legend->title, sizeof legend->title, "%s", scale->title);
    plan_ticks(legend);
    double depth = (BAR_WIDTH + LABEL_GAP) * size + legend->label_depth;
    const double title_width = pr_text_width(legend->title, size);
    if (pr_side_is_upright(legend->side))
        depth = pr_max(depth, pr_text_width(legend->ticks.power, size));
    if (pr_side_is_upright(legend->side) && title_width <= pr_max(depth, LONGEST_HEADING * size))
        depth = pr_max(depth, title_width);
    else
        plan_title(legend);
    legend->depth = ceil(depth + legend->title_lines * LINE_STEP * legend->title_size +
                         (GAP + MARGIN + (legend->title_lines > 0) * TITLE_GAP) * size);
}

/* The legend on a picture. A place is `along` the bar from its low end, and `out` from its side nearest the model. */
typedef struct {
    const pr_legend *legend;
    const pr_display *display;
    pr_picture *picture;
    pr_pixel ink;
    pr_vec3 origin, along, out;
    double width, pen; /* of the bar, and of its lines */
} legend_canvas;

static pr_vec3 point_at(const legend_canvas *canvas, double along, double out)
{
    return pr_add_scaled(pr_add_scaled(canvas->origin, canvas->along, along), canvas->out, out);
}

static void fill(const legend_canvas *canvas, double along, double out, double length, double depth, pr_pixel color)
{
    const pr_vec3 a = point_at(canvas, along, out), b = point_at(canvas, along + length, out + depth);
    pr_picture_fill(canvas->picture, (int)pr_min(a.x, b.x), (int)pr_min(a.y, b.y), (int)fabs(b.x - a.x),
                    (int)fabs(b.y - a.y), color);
}

static pr_pixel color_at(const legend_canvas *canvas, double place)
{
    return pr_display_pixel(canvas->display, pr_value_scale_color_at(canvas->legend->scale, place), 1);
}

/* Where a line across the bar begins. Those at the ends are the frame's. */
static double line_at(const legend_canvas *canvas, double place)
{
    return round(place * (canvas->legend->length + canvas->pen)) - canvas->pen;
}

/* The mark for values past the low end, 0, or the high end, 1. */
static void draw_arrow(const legend_canvas *canvas, int end)
{
    const double pen = canvas->pen, sign = end ? 1 : -1, base = end ? canvas->legend->length + pen : -pen;
    const double height = ARROW * canvas->legend->size, half = 0.5 * canvas->width + pen;
    for (int inner = 0; inner < 2; inner++) {
        const double share = 1 - inner * pen * hypot(1 / height, 1 / half);
        const pr_vec3 corners[3] = {point_at(canvas, base, 0.5 * canvas->width - share * half),
                                    point_at(canvas, base, 0.5 * canvas->width + share * half),
                                    point_at(canvas, base + sign * share * height, 0.5 * canvas->width)};
        pr_picture_fill_convex(canvas->picture, corners, 3, inner ? color_at(canvas, end) : canvas->ink);
    }
}

static void draw_bar(const legend_canvas *canvas)
{
    const pr_legend *legend = canvas->legend;
    const pr_value_scale *scale = legend->scale;
    const double pen = canvas->pen;
    fill(canvas, -pen, -pen, legend->length + 2 * pen, canvas->width + 2 * pen, canvas->ink);
    for (int i = 0; i < legend->length; i++)
        fill(canvas, i, 0, 1, canvas->width, color_at(canvas, (i + 0.5) / legend->length));
    const bool has_room = scale->high > scale->low && legend->length >= 3 * pen * scale->contours;
    for (unsigned contour = 0; has_room && contour < scale->contours; contour++) {
        const double place = pr_contour_place(scale, contour);
        if (!(place > 0 && place < 1))
            continue;
        const pr_color ink = pr_ink_for(pr_darkness(pr_value_scale_color_at(scale, place)));
        fill(canvas, line_at(canvas, place), 0, pen, canvas->width, pr_display_plain(canvas->display, ink));
    }
    for (int end = 0; end < 2; end++)
        if (scale->is_exceeded[end])
            draw_arrow(canvas, end);
}

/* Upright text, with the share `across` of its width to the left of the point, and the middle of a capital beside it.
 */
static void draw_label(const legend_canvas *canvas, pr_vec3 point, double across, const char *text)
{
    const pr_text_style style = {.size = canvas->legend->size, .color = canvas->ink};
    pr_draw_text(canvas->picture, point.x - across * pr_text_width(text, style.size), point.y + 0.5 * style.size, text,
                 &style);
}

/* Fixed decimals line up on the right, and powers of ten on the left. */
static void draw_ticks(const legend_canvas *canvas)
{
    const pr_legend *legend = canvas->legend;
    const double size = legend->size, near = canvas->width + LABEL_GAP * size;
    for (size_t i = 0; i < legend->ticks.count; i++) {
        const pr_tick *tick = &legend->ticks.items[i];
        const double along = line_at(canvas, pr_value_scale_place(legend->scale, tick->value));
        const double middle = along + 0.5 * canvas->pen, right = strchr(tick->label, PR_SUPERSCRIPT) ? 0 : 1;
        fill(canvas, along, canvas->width + canvas->pen, canvas->pen, round((tick->label[0] ? 1 : 0.55) * TICK * size),
             canvas->ink);
        if (pr_side_is_upright(legend->side)) {
            const double out = near + legend->label_depth * (legend->side == PR_SIDE_RIGHT ? right : 1 - right);
            draw_label(canvas, point_at(canvas, middle, out), right, tick->label);
        } else {
            draw_label(canvas, point_at(canvas, middle, near + 0.6 * size), 0.5, tick->label);
        }
    }
}

/* Past the high end: the power of ten, and then a short title. */
static void draw_heading(const legend_canvas *canvas)
{
    const pr_legend *legend = canvas->legend;
    const bool upright = pr_side_is_upright(legend->side);
    const double size = legend->size, across = legend->side == PR_SIDE_LEFT;
    double along = legend->length + (legend->scale->is_exceeded[1] * ARROW + (upright ? 2.1 : 0.7)) * size;
    if (legend->ticks.power[0]) {
        draw_label(canvas, point_at(canvas, along, upright ? -canvas->pen : 0.5 * canvas->width), across,
                   legend->ticks.power);
        along += 1.15 * LINE_STEP * size;
    }
    if (legend->title_lines == 0)
        draw_label(canvas, point_at(canvas, along, -canvas->pen), across, legend->title);
}

static void draw_title(const legend_canvas *canvas)
{
    const pr_legend *legend = canvas->legend;
    const pr_text_style style = {legend->title_size, canvas->ink, pr_side_is_upright(legend->side)};
    const double step = LINE_STEP * style.size, far = legend->depth - (GAP + MARGIN) * legend->size;
    const bool reads_outward = canvas->out.x + canvas->out.y > 0;
    const char *rest = legend->title;
    for (unsigned i = 0; i < legend->title_lines; i++) {
        char line[PR_TITLE_TEXT_SIZE];
        const size_t length = title_line_length(legend, rest);
        snprintf(line, sizeof line, "%.*s", (int)length - (rest[length - 1] == ' '), rest);
        rest += length;
        const double out = reads_outward ? far - (legend->title_lines - 1 - i) * step : far - style.size - i * step;
        const pr_vec3 start = point_at(canvas, 0.5 * (legend->length - pr_text_width(line, style.size)), out);
        pr_draw_text(canvas->picture, start.x, start.y, line, &style);
    }
}

void pr_legend_draw(const pr_legend *legend, double inset, const pr_display *display, pr_pixel ink, pr_picture *picture)
{
    const double near = round(inset + legend->depth - GAP * legend->size), middle = legend->start + 0.5 * legend->room;
    const double bottom = round(middle + 0.5 * legend->length), left = round(middle - 0.5 * legend->length);
    const pr_vec3 frames[][3] = {[PR_SIDE_RIGHT] = {{picture->width - near, bottom, 0}, {0, -1, 0}, {1, 0, 0}},
                                 [PR_SIDE_LEFT] = {{near, bottom, 0}, {0, -1, 0}, {-1, 0, 0}},
                                 [PR_SIDE_TOP] = {{left, near, 0}, {1, 0, 0}, {0, -1, 0}},
                                 [PR_SIDE_BOTTOM] = {{left, picture->height - near, 0}, {1, 0, 0}, {0, 1, 0}}};
    const legend_canvas canvas = {.legend = legend,
                                  .display = display,
                                  .picture = picture,
                                  .ink = ink,
                                  .origin = frames[legend->side][0],
                                  .along = frames[legend->side][1],
                                  .out = frames[legend->side][2],
                                  .width = round(BAR_WIDTH * legend->size),
                                  .pen = pr_max(round(legend->size / 13), 1)};
    draw_bar(&canvas);
    draw_ticks(&canvas);
    draw_heading(&canvas);
    draw_title(&canvas);
}
