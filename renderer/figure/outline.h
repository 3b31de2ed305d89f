/* Silhouettes and creases, as smooth lines through a lattice's breaks. They lie in the picture and not on the surface,
 * so they have their whole width on both sides. */
#pragma once

#include "renderer/figure/lattice.h"

/* In pixels. */
typedef struct {
    double silhouette, crease;
} pr_outline_widths;

pr_outline_widths pr_outline_widths_for(const pr_image_settings *image);

/* The border that a lattice needs for lines of these widths, if its samples may be `shift` from their pixels' centres.
 */
int pr_outline_border(pr_outline_widths widths, double shift);

/* Shares of a pixel. A line is black, and as the colours beside it darken, a light casing fades in under it. To change
 * its own colour would break it into dashes. */
typedef struct {
    float line, casing;
} pr_outline_cover;

/* Fills in the pixels of the lattice's tile. */
void pr_draw_outline(const pr_lattice *lattice, pr_tile tile, pr_outline_widths widths,
                     pr_outline_cover covers[PR_TILE_SIDE][PR_TILE_SIDE]);
