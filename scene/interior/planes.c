#include "scene/interior/planes.h"

#include "lib/base/box.h"
#include "lib/base/stretch.h"
#include "scene/description/extent.h"
#include "scene/skin/volume.h"

/* Heights under `least` are our own rounding, and those over `most` are meant. */
static void include_edges(const pr_bezier *patch, const pr_plane *plane, double least, double most,
                          pr_plane_scatter *scatter)
{
    for (int edge = 0; edge < pr_edge_count(patch->kind); edge++) {
        const int *points = pr_edge_points(patch->kind, edge);
        double behind = 0, ahead = 0;
        for (int i = 0; i < 3; i++) {
            behind = pr_max(behind, -pr_plane_height(plane, patch->points[points[i]]));
            ahead = pr_max(ahead, pr_plane_height(plane, patch->points[points[i]]));
        }
        if (pr_max(behind, ahead) > least && pr_max(behind, ahead) < most)
            *scatter = (pr_plane_scatter){pr_max(scatter->behind, behind), pr_max(scatter->ahead, ahead)};
    }
}

pr_plane_scatter pr_find_scatter(const pr_scene *scene, const pr_plane *plane, uint32_t first, uint32_t end)
{
    pr_plane_scatter scatter = {0, 0};
    for (uint32_t object = first; object < end; object++) {
        const pr_mesh *mesh = pr_scene_mesh(scene, object);
        const pr_transform *transform = &scene->objects.items[object].transform;
        const pr_box own = pr_mesh_hull(mesh), hull = pr_transform_box(transform, own);
        const double least = 1e-11 * pr_box_diagonal(hull) + pr_box_rounding(hull);
        const double most = 1e-6 * pr_box_diagonal(hull) + pr_node_error(mesh, own) * pr_largest_stretch(transform);
        for (size_t i = 0; i < mesh->patch_count; i++) {
            const pr_bezier patch = pr_world_patch(scene, object, i);
            include_edges(&patch, plane, least, most, &scatter);
        }
    }
    return scatter;
}

pr_status pr_warn_of_plane(const pr_scene *scene, const pr_plane *plane, bool is_slice, pr_strings *warnings,
                           pr_error *error)
{
    const pr_vec3 normal = plane->normal, directions[2] = {pr_scale(normal, -1), normal};
    double supports[2];
    pr_scene_support(scene, directions, 2, supports);
    const double place = pr_dot(normal, plane->point), behind = supports[0] + place, ahead = supports[1] - place;
    /* A slice shows a face that it touches, and a clipping plane leaves it alone. */
    const double least = (is_slice ? -1e-5 : 1e-9) * (behind + ahead);
    if (!isfinite(least) || (is_slice ? pr_min(behind, ahead) >= least : pr_min(behind, ahead) > least))
        return PR_OK;
    const char *fault = is_slice         ? "a slice misses the model"
                        : ahead <= least ? "a clipping plane cuts nothing away"
                                         : "a clipping plane cuts all of the model away";
    const int axis = fabs(normal.x) == 1 ? 0 : fabs(normal.y) == 1 ? 1 : fabs(normal.z) == 1 ? 2 : 3;
    const bool is_reversed = axis < 3 && pr_component(normal, axis) < 0;
    static const char *const measures[] = {"x", "y", "z", "the distance along its normal"};
    return pr_scene_warn(scene, warnings, error, "%s; in the model, %s runs from %g to %g%s", fault, measures[axis],
                         0 - supports[is_reversed], supports[!is_reversed] + 0.0,
                         scene->is_turned ? ". It has been turned so that z is up, and planes are in the turned axes"
                                          : "");
}
