/* Colours, as linear light with the primaries of sRGB. */
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    float r, g, b;
} pr_color;

static inline pr_color pr_grey(float level)
{
    return (pr_color){level, level, level};
}

static inline pr_color pr_color_add(pr_color a, pr_color b)
{
    return (pr_color){a.r + b.r, a.g + b.g, a.b + b.b};
}

static inline pr_color pr_color_multiply(pr_color a, pr_color b)
{
    return (pr_color){a.r * b.r, a.g * b.g, a.b * b.b};
}

static inline pr_color pr_color_scale(pr_color a, float s)
{
    return (pr_color){a.r * s, a.g * s, a.b * s};
}

/* `a` where s = 0, and `b` where s = 1. */
static inline pr_color pr_color_mix(pr_color a, pr_color b, float s)
{
    return (pr_color){a.r + s * (b.r - a.r), a.g + s * (b.g - a.g), a.b + s * (b.b - a.b)};
}

static inline float pr_color_max(pr_color a)
{
    const float larger = a.r > a.g ? a.r : a.g;
    return larger > a.b ? larger : a.b;
}

/* `a`, dimmed if need be so that no channel is above `most`. */
static inline pr_color pr_color_limit(pr_color a, float most)
{
    const float largest = pr_color_max(a);
    return largest > most ? pr_color_scale(a, most / largest) : a;
}

static inline float pr_color_mean(pr_color a)
{
    return (a.r + a.g + a.b) * (1.0f / 3);
}

static inline float pr_srgb_decode(float encoded)
{
    return encoded <= 0.04045f ? encoded / 12.92f : powf((encoded + 0.055f) / 1.055f, 2.4f);
}

/* The colour that 0xrrggbb stands for in sRGB. */
static inline pr_color pr_color_from_hex(unsigned hex)
{
    return (pr_color){pr_srgb_decode((float)(hex >> 16 & 255) / 255), pr_srgb_decode((float)(hex >> 8 & 255) / 255),
                      pr_srgb_decode((float)(hex & 255) / 255)};
}
