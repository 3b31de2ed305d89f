/* Hiding cells by their values. */
#pragma once

#include "scene/description/scene.h"

/* Puts a mesh with fewer cells in place of each that has some outside the range, and notes the threshold in the scene's
 * settings. It comes before the warp. */
pr_status pr_scene_threshold(pr_scene *scene, const pr_threshold *threshold, pr_error *error);

static inline bool pr_same_threshold(const pr_threshold *a, const pr_threshold *b)
{
    if (!a->name || !b->name)
        return a->name == b->name;
    return strcmp(a->name, b->name) == 0 && a->low == b->low && a->high == b->high;
}

/* The copies of a file share a mesh, so what shapes it, which is `use`, must be the same in each. */
pr_status pr_check_copies_agree(const pr_scene *scene, const pr_quantity *quantities, const char *use, pr_error *error);
