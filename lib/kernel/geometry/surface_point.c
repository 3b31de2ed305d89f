/* Points of the surface, and rays that leave them. */
#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"
#include "lib/patch/patch.h"
#include "lib/patch/slack.h"

/* A hit lies within a few slacks of the surface, and a slack's size is rounded up to a power of two. */
#define SOLVER_ERROR (16 * PR_SLACK_OF_SIZE)
#define ROUNDING 0x1p-49
#define FACE_ROUNDING 0x1p-46 /* of its coordinates: faces that meet with other knots agree only to a few roundings */

pr_surface_point pr_geometry_point(const pr_geometry *geometry, uint32_t object, uint32_t patch, double u, double v)
{
    const pr_instance *placed = &geometry->objects.items[object];
    const pr_patch_set *set = pr_object_patches(geometry, object);
    const pr_face *face = pr_true_face(&set->faces, patch);
    const pr_bezier own = pr_patch_set_item(set, patch);
    const pr_jet jet = face ? pr_stand_in_jet(&set->faces, patch, (pr_uv){u, v}) : pr_patch_jet(&own, u, v);
    const pr_box hull = face ? pr_face_hull_box(face) : pr_patch_hull_box(&own);
    const pr_vec3 sides = pr_sub(hull.max, hull.min);
    const double error =
        SOLVER_ERROR * (sides.x + sides.y + sides.z) + (face ? FACE_ROUNDING : ROUNDING) * pr_max_norm(jet.position);
    if (!placed->is_transformed)
        return (pr_surface_point){jet.position, jet.du, jet.dv, error};
    const pr_transform *map = &placed->transform;
    const pr_vec3 position = pr_transform_point(map, jet.position);
    return (pr_surface_point){position, pr_transform_vector(map, jet.du), pr_transform_vector(map, jet.dv),
                              error * pr_transform_stretch(map) + ROUNDING * pr_max_norm(position)};
}

/* The mesh's size stands for the patch's, and the solver's error counts twice: for this hit, and for the next ray's. A
 * length along the ray is rounded in the mesh's coordinates, so an uneven stretch magnifies that. */
pr_hit_error pr_hit_error_of(const pr_geometry *geometry, uint32_t object)
{
    const pr_instance *placed = &geometry->objects.items[object];
    const pr_patch_set *set = pr_object_patches(geometry, object);
    const pr_box hull = set->hull;
    const pr_vec3 sides = pr_sub(hull.max, hull.min);
    const double stretch = placed->is_transformed ? pr_transform_stretch(&placed->transform) : 1;
    const double shrink = placed->is_transformed ? pr_transform_stretch(&placed->inverse) : 1;
    const double own = 2 * SOLVER_ERROR * (sides.x + sides.y + sides.z) +
                       (set->faces.stand_ins ? FACE_ROUNDING : ROUNDING) * pr_max_norm(hull.min);
    return (pr_hit_error){own * stretch, 16 * PR_SLACK_OF_DISTANCE * stretch * shrink, ROUNDING};
}

pr_ray pr_spawn_ray(const pr_surface_point *point, pr_vec3 normal, pr_vec3 direction)
{
    const double offset = copysign(point->error, pr_dot(normal, direction));
    return (pr_ray){pr_add_scaled(point->position, normal, offset), direction, 0, INFINITY};
}
