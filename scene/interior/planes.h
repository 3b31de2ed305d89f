/* How a cutting plane lies against a scene's surface. */
#pragma once

#include "scene/description/scene.h"

static inline double pr_plane_height(const pr_plane *plane, pr_vec3 point)
{
    return pr_dot(plane->normal, pr_sub(point, plane->point));
}

/* How far behind the plane, and ahead of it, the edges stray that would lie in it but for the rounding of their nodes.
 * Both are 0 unless the plane runs along such edges, and so along faces of cells. */
typedef struct {
    double behind, ahead;
} pr_plane_scatter;

/* Among the objects from `first` up to `end`. */
pr_plane_scatter pr_find_scatter(const pr_scene *scene, const pr_plane *plane, uint32_t first, uint32_t end);

/* Adds a warning if the plane misses the scene. */
pr_status pr_warn_of_plane(const pr_scene *scene, const pr_plane *plane, bool is_slice, pr_strings *warnings,
                           pr_error *error);
