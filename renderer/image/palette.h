/* Choosing a few colours to stand for a picture's. */
#pragma once

#include "renderer/image/picture.h"

enum { PR_PALETTE_COLORS = 255 };

/* A pixel's colour, and its place in the picture. */
typedef struct {
    uint8_t codes[3];
    uint32_t place;
} pr_placed_color;

/* Fills the palette, and sets each colour's place in `indices` to its number there. If there are no more distinct
 * colours than the palette holds, all are exact. `colors` is reordered. */
void pr_choose_palette(pr_placed_color *colors, size_t count, pr_pixel palette[PR_PALETTE_COLORS], uint8_t *indices);
