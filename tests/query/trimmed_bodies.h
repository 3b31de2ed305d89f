/* Closed bodies of trimmed faces. Each face is moved at random by up to half of `gap`, as in a model of that tolerance.
 */
#pragma once

#include "tests/query/bodies.h"

/* Each adds a mesh, and returns its number. */
uint32_t add_plate(pr_geometry *geometry,
                   double gap); /* 4 x 3 x 1 from the origin, with a bore of radius 0.5 at (2,1) */
uint32_t add_bead(pr_geometry *geometry, double gap); /* the unit ball, with a bore of radius 0.6 along z */

/* Aims rays from inside a closed geometry at points of its edges and at its corners. Returns how many get out. */
size_t count_edge_leaks(const pr_geometry *geometry, size_t ray_count);
