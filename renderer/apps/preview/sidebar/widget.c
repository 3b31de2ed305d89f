#include "renderer/apps/preview/sidebar/widget.h"

#include <string.h>

#include "lib/base/vec3.h"
#include "renderer/figure/annotate/font.h"

static const pr_pixel BACKGROUND = {30, 33, 38, 255}, BUTTON = {58, 63, 72, 255}, BUTTON_POINTED_AT = {80, 87, 99, 255},
                      CHOSEN = {255, 208, 120, 255}, TRACK = {96, 103, 116, 255}, NUMBER = {16, 17, 20, 255},
                      INK = {240, 240, 240, 255}, FAINT_INK = {160, 166, 176, 255};

/* Far quicker than blending. */
static void cover(pr_picture *picture, int x, int y, int width, int height, pr_pixel color)
{
    for (int row = y < 0 ? 0 : y; row < y + height && row < (int)picture->height; row++)
        for (int column = x < 0 ? 0 : x; column < x + width && column < (int)picture->width; column++)
            picture->pixels[(size_t)row * picture->width + (size_t)column] = color;
}

void pr_draw_sidebar_background(int scroll, int full_height, double size, pr_picture *picture)
{
    const int width = (int)picture->width, height = (int)picture->height, bar = (int)(0.4 * size);
    cover(picture, 0, 0, width, height, BACKGROUND);
    const double share = (double)height / full_height;
    if (share < 1)
        cover(picture, width - bar, (int)(share * scroll), bar, (int)ceil(share * height), FAINT_INK);
}

static int thumb_width(const pr_widget *track)
{
    return 2 * (track->height / 5);
}

double pr_track_place(const pr_widget *track, double x)
{
    return pr_clamp((x - track->x - 0.5 * thumb_width(track)) / (track->width - thumb_width(track)), 0, 1);
}

bool pr_widgets_look_alike(const pr_widget *a, const pr_widget *b)
{
    return strcmp(a->text, b->text) == 0 && a->keys == b->keys && a->is_on == b->is_on &&
           a->is_pointed_at == b->is_pointed_at && a->place == b->place;
}

/* `side` is 0 for the left, 0.5 for the middle and 1 for the right. Text that is too wide shrinks. */
static void draw_text(const pr_widget *widget, const char *text, double side, pr_text_style style, pr_picture *picture)
{
    const double inset = widget->kind == PR_WIDGET_NUMBER ? 0.4 * style.size : 1, room = widget->width - 2 * inset;
    const double natural = pr_text_width(text, style.size), width = pr_min(natural, room);
    style.size *= natural > room ? room / natural : 1;
    pr_draw_text(picture, widget->x + inset + side * (room - width),
                 widget->y + 0.5 * (widget->height + style.size) - 1, text, &style);
}

static void draw_track(const pr_widget *track, pr_picture *picture)
{
    const int thumb = thumb_width(track), rail = (int)pr_max(0.2 * track->height, 2), inset = track->height / 6;
    cover(picture, track->x, track->y + (track->height - rail) / 2, track->width, rail, TRACK);
    cover(picture, track->x + (int)round(track->place * (track->width - thumb)), track->y + inset, thumb,
          track->height - 2 * inset,
          track->is_pointed_at ? (pr_pixel){255, 255, 255, 255} : (pr_pixel){226, 180, 98, 255});
}

static pr_pixel background_of(const pr_widget *widget)
{
    if (widget->kind != PR_WIDGET_BUTTON && widget->kind != PR_WIDGET_NUMBER)
        return BACKGROUND;
    if (widget->is_on)
        return CHOSEN;
    if (widget->is_pointed_at)
        return BUTTON_POINTED_AT;
    return widget->kind == PR_WIDGET_BUTTON ? BUTTON : NUMBER;
}

void pr_widget_draw(const pr_widget *widget, double size, pr_picture *picture)
{
    if (widget->y + widget->height <= 0 || widget->y >= (int)picture->height)
        return;
    cover(picture, widget->x, widget->y, widget->width, widget->height, background_of(widget));
    const pr_text_style plain = {.size = size, .color = widget->is_on ? BACKGROUND : INK};
    const pr_text_style faint = {.size = size, .color = FAINT_INK};
    switch (widget->kind) {
    case PR_WIDGET_HEADING:
        draw_text(widget, widget->text, 0, plain, picture);
        draw_text(widget, widget->keys, 1, faint, picture);
        break;
    case PR_WIDGET_LABEL:
        draw_text(widget, widget->text, 0, faint, picture);
        break;
    case PR_WIDGET_TRACK:
        draw_track(widget, picture);
        break;
    default:
        draw_text(widget, widget->text, widget->kind == PR_WIDGET_BUTTON ? 0.5 : 1, plain, picture);
        break;
    }
}
