/* The caps that close a scene's cuts. */
#pragma once

#include "scene/description/scene.h"

/* Adds an object for each of the scene's cuts: a square in its plane, wider than what it cuts. Call it once, when the
 * meshes have their final shape. */
pr_status pr_scene_add_caps(pr_scene *scene, pr_error *error);
