/* Giving an object the look that its model's own file describes. */
#pragma once

#include "scene/description/scene.h"

/* Turns the object upright if its format has an axis that points up and `up` names none. If it has the default
 * material, each group that has been given none takes the file's. `firsts` remembers, for each mesh, where its
 * materials start among the scene's. */
pr_status pr_take_file_appearance(pr_scene *scene, pr_index_map *firsts, pr_up_axis up, pr_object *object,
                                  pr_error *error);
