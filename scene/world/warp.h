/* The deformed shape. */
#pragma once

#include "scene/description/scene.h"

/* Puts a warped mesh in place of each that has the field, and notes the warp in the scene's settings. */
pr_status pr_scene_warp(pr_scene *scene, const pr_warp *warp, pr_error *error);

/* The scale that `auto` has in a scene that is not warped, or 0 if any would do. It also fits the values in `range`,
 * which it widens by the scene's own. Errors give no place. */
pr_status pr_fitting_warp_scale(const pr_scene *scene, const char *name, double range[2], double *scale,
                                pr_error *error);
