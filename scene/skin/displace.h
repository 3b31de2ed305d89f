/* Moving a mesh's shape by a vector field. */
#pragma once

#include "scene/skin/mesh.h"

/* For a shape that is still the dataset's, and a field of 2 or 3 components. Where the field has no value, the shape
 * stays as it is, and `warns` says whether to warn of that. */
pr_status pr_displace_shape(pr_mesh *mesh, const pr_field *field, double scale, bool warns, pr_error *error);
