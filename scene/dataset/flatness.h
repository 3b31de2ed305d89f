/* Whether a model lies in a plane. */
#pragma once

#include "scene/dataset/cell_set.h"

/* Finds the unit normal of the plane that holds all the cells' nodes, whose coordinates may have this relative error.
 * Its greatest component is positive. False if there is no such plane. */
bool pr_find_common_plane(const pr_cell_set *set, double precision, pr_vec3 *normal);
