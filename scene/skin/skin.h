/* From a mesh's cells to the patches of its skin. Errors give no place. */
#pragma once

#include "scene/skin/mesh.h"

/* Completes a mesh that has only its dataset. */
pr_status pr_skin_create(pr_mesh *mesh, const pr_mesh_options *options, pr_error *error);

/* Completes one that has its dataset and `unwarped`, with each point moved by `scale` times a field. */
pr_status pr_skin_warp(pr_mesh *mesh, const pr_field *field, double scale, pr_error *error);

/* The same with the cells that have a mark hidden, and no warp. */
pr_status pr_skin_hide(pr_mesh *mesh, const bool *marks, pr_error *error);

void pr_skin_free(pr_mesh *mesh);

/* A face has no slot for its bubble. So if any of the mesh's shape bulges, each cell becomes the same one of a higher
 * order, with no bubbles. False if memory ran out. */
bool pr_raise_bulging_shape(pr_mesh *mesh);

/* Moves a shape that is still the dataset's by a field of 2 or 3 components. Where the field has no value, the shape
 * stays as it is, and `warns` says whether to warn of that. */
pr_status pr_displace_shape(pr_mesh *mesh, const pr_field *field, double scale, bool warns, pr_error *error);
