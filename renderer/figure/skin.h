/* The surface that slices, isosurfaces and clipping planes take away, as an outline or a faint shell over the picture.
 * It is drawn alike in every mode, and neither casts shadows nor shows in mirrors. */
#ifndef PR_FIGURE_SKIN_H
#define PR_FIGURE_SKIN_H

#include "renderer/figure/lattice.h"

/* A middle grey, which shows on a light page, on a dark one and over dark colours. */
#define PR_SKIN_INK pr_grey(0.2f)

typedef struct {
    float covers[PR_TILE_SIDE][PR_TILE_SIDE];
} pr_skin_overlay;

/* False, with no overlay, if the settings ask for none. `lattice` is memory to work in. */
bool pr_draw_skin(const pr_renderer *renderer, pr_lattice *lattice, pr_tile tile, pr_ray_counts *counts,
                  pr_skin_overlay *overlay);

#endif
