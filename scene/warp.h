/* The deformed shape. */
#ifndef PR_SCENE_WARP_H
#define PR_SCENE_WARP_H

#include "scene/scene.h"

/* Moves the cells of every mesh that has the field, and makes their skins again. */
pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error);

#endif
