/* From a mesh's cells to the patches of its skin. Errors give no place. */
#ifndef PR_SKIN_SKIN_H
#define PR_SKIN_SKIN_H

#include "scene/skin/mesh.h"

/* Completes a mesh that has only its dataset. */
pr_status pr_skin_create(pr_mesh *mesh, const pr_mesh_options *options, pr_error *error);

/* Makes the skin again, with each point moved by `scale` times a field of 2 or 3 components. */
pr_status pr_skin_warp(pr_mesh *mesh, const pr_field *field, double scale, pr_error *error);

/* Releases the patches, and what goes with each. */
void pr_skin_free(pr_mesh *mesh);

#endif
