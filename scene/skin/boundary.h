/* Finding the faces of a model that can be seen. */
#ifndef PR_SKIN_BOUNDARY_H
#define PR_SKIN_BOUNDARY_H

#include "scene/dataset/draft.h"

typedef struct {
    uint32_t cell;
    uint32_t skin; /* the surface cell that the file stores on this face of a volume cell, or PR_NO_INDEX */
    uint8_t face;  /* of the cell's type */
    bool flipped;  /* the cell is wound the other way, so its face must be turned over */
} pr_boundary_face;

typedef PR_ARRAY(pr_boundary_face) pr_boundary;

/* Lists, in the order of their cells, the faces that belong to just one volume cell, and the surface cells that lie on
 * none of those. Repeated cells are merged, and hidden groups left out. The caller frees the list, even on failure. */
pr_status pr_boundary_find(pr_draft *draft, pr_boundary *boundary);

/* Sets `flipped` so that the faces of volume cells face outward, and warns of cells that are folded. */
pr_status pr_boundary_inspect(pr_draft *draft, pr_boundary *boundary);

#endif
