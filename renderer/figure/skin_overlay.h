/* The surface that slices, isosurfaces and clipping planes take away, as an outline or a faint shell over the picture.
 * It is drawn alike in every mode, and neither casts shadows nor shows in mirrors. */
#pragma once

#include "renderer/figure/lattice.h"

/* False, with no overlay, if the settings ask for none. The lattice's queue must have its renderer and its counts. */
bool pr_draw_skin(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay);
