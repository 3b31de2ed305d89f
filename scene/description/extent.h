/* How far a scene's surface extends, for framing it and for standing it on the ground. */
#pragma once

#include "scene/description/scene.h"

enum { PR_MAX_SUPPORTS = 6 };

/* The support in each direction d: the largest d . p over the surface, to 1e-5 of a mesh's size; -INFINITY if there is
 * none. For a solid it may be more than that of what is left of it. */
void pr_scene_support(const pr_scene *scene, const pr_vec3 *directions, int count, double *supports);

/* The box round the surface, to the same tolerance. */
pr_box pr_scene_box(const pr_scene *scene);

/* The middle of that box, or the origin if it is empty. */
static inline pr_vec3 pr_scene_centre(const pr_scene *scene)
{
    const pr_box box = pr_scene_box(scene);
    return pr_box_is_empty(box) ? pr_vec(0, 0, 0) : pr_box_centre(box);
}
