/* Choosing how finely to cut faces of high degree, so that a quadratic patch fits each tile.
 *
 * Faces that share an edge cut it into the same number of parts, or their patches would not meet. So one count serves
 * a whole strip of quads, and all three edges of a triangle. */
#pragma once

#include "lib/patch/stand_in.h"

enum { PR_MAX_FITTED_PATCHES = 8000000 };

/* Stores the first tile of each face, and the largest distance between a face and its patches. Past the limit above, it
 * fails with PR_BAD_INPUT. */
pr_status pr_dicing_choose(const pr_face_list *list, double distance, unsigned threads, pr_face_tile *tiles,
                           double *largest, pr_error *error);

/* Steps to a face's next tile. False after the last. */
bool pr_next_tile(pr_patch_kind kind, pr_face_tile *tile);
