#include "renderer/annotate/legend.h"

#include "renderer/annotate/font.h"
#include "renderer/annotate/ticks.h"

/* Lengths, in heights of a capital. */
static const double LEGEND_WIDTH = 10.5, BAR_WIDTH = 1.5, MARGIN = 1.2, TICK_SPACING = 3.2;

static double text_size(unsigned width, unsigned height)
{
    return pr_max(round(pr_min(height / 58.0, width / 70.0)), 7);
}

double pr_legend_share(unsigned width, unsigned height)
{
    const double size = text_size(width, height), share = LEGEND_WIDTH * size / width;
    return share < 0.48 && height >= 12 * size ? share : 0;
}

/* Dark on a light picture, and light on a dark one. */
static pr_text_style style_for(const pr_picture *picture, double size)
{
    const unsigned x = picture->width - 1 - (unsigned)(3 * size);
    double brightness = 0;
    for (unsigned y = 0; y < picture->height; y++) {
        const pr_pixel pixel = picture->pixels[(size_t)y * picture->width + x];
        brightness += pixel.a < 128 ? 255 : (pixel.r + 2 * pixel.g + pixel.b) / 4;
    }
    if (brightness > 110.0 * picture->height)
        return (pr_text_style){size, {24, 26, 30, 255}, {240, 240, 242, 150}};
    return (pr_text_style){size, {240, 240, 240, 255}, {0, 0, 0, 150}};
}

/* Over the bar; a long one moves to the left, and then shrinks. */
static void draw_title(pr_picture *picture, const char *title, double left, double baseline, pr_text_style style)
{
    const double right = picture->width - MARGIN * style.size;
    style.size = pr_clamp(0.9 * right / pr_text_width(title, 1), 7, 1.1 * style.size);
    pr_draw_text(picture, pr_max(pr_min(left, right - pr_text_width(title, style.size)), 0), baseline, title, &style);
}

void pr_draw_legend(pr_picture *picture, const pr_field_view *field, const pr_display *display)
{
    if (pr_legend_share(picture->width, picture->height) == 0)
        return;
    const double size = text_size(picture->width, picture->height);
    const pr_text_style style = style_for(picture, size);
    const int height = (int)pr_min(0.56 * picture->height, 36 * size),
              top = ((int)picture->height - height) / 2 + (int)size;
    pr_tick ticks[PR_MAX_TICKS];
    const size_t count = pr_choose_ticks(field->scale.low, field->scale.high,
                                         (size_t)pr_clamp(height / (TICK_SPACING * size) + 1, 2, 11), ticks);
    double widest = (LEGEND_WIDTH - BAR_WIDTH - 2 * MARGIN - 1) * size;
    for (size_t i = 0; i < count; i++)
        widest = pr_max(widest, pr_text_width(ticks[i].label, size));
    const int width = (int)(BAR_WIDTH * size), right = (int)(picture->width - (MARGIN + 0.8) * size - widest);
    const int line = (int)pr_max(size / 12, 1);

    pr_picture_fill(picture, right - width - line, top - line, width + 2 * line, height + 2 * line, style.color);
    for (int row = 0; row < height; row++) {
        const double down = (row + 0.5) / height, value = (1 - down) * field->scale.high + down * field->scale.low;
        pr_picture_fill(picture, right - width, top + row, width, 1,
                        pr_display_pixel(display, pr_value_scale_color(&field->scale, value), 1));
    }
    for (size_t i = 0; i < count; i++) {
        const int y =
            top - line + (int)round((height + line) * (1 - pr_value_scale_fraction(&field->scale, ticks[i].value)));
        pr_picture_fill(picture, right, y, (int)(0.5 * size), line, style.color);
        pr_draw_text(picture, right + 0.8 * size, y + 0.5 * size + line, ticks[i].label, &style);
    }
    draw_title(picture, field->scale.title, right - width - 0.2 * size, top - 1.6 * size, style);
}
