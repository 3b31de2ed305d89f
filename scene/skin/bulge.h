/* Faces that a bubble node lifts off the surface through their other nodes. */
#pragma once

#include "scene/skin/mesh.h"

/* A face has no slot for its bubble. So if any of the mesh's shape bulges, each cell becomes the same one of a higher
 * order, with no bubbles. False if memory ran out. */
bool pr_raise_bulging_shape(pr_mesh *mesh);
