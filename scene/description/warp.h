/* The deformed shape. */
#ifndef PR_DESCRIPTION_WARP_H
#define PR_DESCRIPTION_WARP_H

#include "scene/description/scene.h"

/* Moves the cells of every mesh that has the field, and makes their skins again. */
pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error);

/* It has 2 or 3 components, or starts with DX, DY and DZ, as that of a shell with rotations does. It may be NULL. */
bool pr_field_can_warp(const pr_field *field);

#endif
