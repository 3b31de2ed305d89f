/* Finding the faces of a mesh's shape that can be seen. */
#pragma once

#include "scene/skin/mesh.h"

/* Lists, in the order of their cells, the faces that belong to just one volume cell, and the surface cells that lie on
 * no volume cell. Faces are the same if their corners are or, once `welded`, all their nodes. The caller frees the
 * list, even on failure. */
pr_status pr_boundary_find(pr_mesh *mesh, bool welded, pr_boundary *boundary, pr_error *error);

/* If any corners of the boundary are copies of each other, makes one node in the shape of all the copies of each. */
pr_status pr_weld_nodes(pr_mesh *mesh, const pr_boundary *boundary, bool *welded, pr_error *error);

/* Sets `flipped` so that the faces of volume cells face outward, going by the shape before any warp. */
pr_status pr_boundary_inspect(pr_mesh *mesh, bool warns_of_folds, pr_boundary *boundary, pr_error *error);

/* Takes out each quad that meets two triangles on its own corners, and those triangles. */
pr_status pr_drop_split_faces(const pr_cell_set *cells, pr_boundary *boundary, pr_error *error);

/* Takes out the faces that cover each other without matching, as where small cells meet a large one. */
pr_status pr_drop_hanging_faces(pr_mesh *mesh, pr_boundary *boundary, pr_error *error);
