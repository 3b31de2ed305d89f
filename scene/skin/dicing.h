/* Choosing how finely to cut faces of high degree, so that a quadratic patch fits each piece.
 *
 * Faces that share an edge cut it into the same number of pieces, or their patches would not meet. So one count serves
 * a whole strip of quads, and all three edges of a triangle. */
#ifndef PR_SKIN_DICING_H
#define PR_SKIN_DICING_H

#include "scene/skin/surface.h"

enum { PR_MAX_FITTED_PATCHES = 8000000 };

typedef struct {
    uint32_t along_u, along_v; /* equal for a triangle */
} pr_dicing;

/* Fills in `cuts` for each face, and the largest distance between a face and its patches. */
pr_status pr_dicing_choose(const pr_surface *surface, double distance, unsigned threads, pr_dicing *cuts,
                           double *largest, pr_error *error);

/* Says whether a face has the piece at (i, j), and gives its region. A triangle has two at most places: one like
 * itself and one `turned` half round. */
bool pr_dicing_piece(pr_patch_kind kind, pr_dicing cuts, uint32_t i, uint32_t j, bool turned, pr_region *region);

#endif
