/* From a mesh's cells to the patches of its skin. Errors give no place. */
#pragma once

#include "scene/skin/mesh.h"

/* Completes a mesh that has only its dataset. */
pr_status pr_skin_create(pr_mesh *mesh, const pr_mesh_options *options, pr_error *error);

/* Completes one that has its dataset and `unwarped`, with each point moved by `scale` times a field. */
pr_status pr_skin_warp(pr_mesh *mesh, const pr_field *field, double scale, pr_error *error);

void pr_skin_free(pr_mesh *mesh);
