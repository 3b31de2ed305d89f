/* From linear light to the codes of a picture: exposure, the tone curve and sRGB. */
#pragma once

#include "renderer/image/picture.h"
#include "scene/description/settings/settings.h"

/* sRGB is steepest at black, where one of these steps is still less than one code. */
enum { PR_DISPLAY_STEPS = 4096 };

typedef struct {
    float gain;
    pr_tone tone;
    uint8_t codes[PR_DISPLAY_STEPS + 1]; /* at the start of each step */
    float limits[256];                   /* where each code gives way to the next */
} pr_display;

void pr_display_init(pr_display *display, double exposure, pr_tone tone);

/* The nearest sRGB code, with no exposure or tone curve. NaN is black. */
static inline uint8_t pr_display_code(const pr_display *display, float linear)
{
    const float positive = linear > 0 ? linear : 0, clamped = positive < 1 ? positive : 1;
    const uint8_t code = display->codes[(int)(clamped * PR_DISPLAY_STEPS)];
    return (uint8_t)(code + (clamped >= display->limits[code]));
}

static inline pr_pixel pr_display_plain(const pr_display *display, pr_color color)
{
    return (pr_pixel){pr_display_code(display, color.r), pr_display_code(display, color.g),
                      pr_display_code(display, color.b), 255};
}

pr_color pr_filmic(pr_color color);

/* `color` is premultiplied by `alpha`. */
static inline pr_pixel pr_display_pixel(const pr_display *display, pr_color color, float alpha)
{
    if (!(alpha > 0.5f / 255))
        return (pr_pixel){0, 0, 0, 0};
    color = pr_color_scale(color, display->gain / alpha);
    pr_pixel pixel = pr_display_plain(display, display->tone == PR_TONE_FILMIC ? pr_filmic(color) : color);
    pixel.a = alpha < 1 ? (uint8_t)lrintf(255 * alpha) : 255;
    return pixel;
}
