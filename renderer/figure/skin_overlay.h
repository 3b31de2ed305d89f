/* The surface that slices, isosurfaces and clipping planes take away, as an outline or a faint shell over the picture;
 * and the outline of the undeformed shape. They are drawn alike in every mode, and neither cast shadows nor show in
 * mirrors. */
#pragma once

#include "renderer/figure/lattice.h"

/* False, with no overlay, if the settings ask for none. The lattice's queue must have its renderer and its counts. */
bool pr_draw_skin(pr_lattice *lattice, pr_tile tile, pr_overlay *overlay);
