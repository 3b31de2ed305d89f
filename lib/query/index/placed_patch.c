#include "lib/query/index/placed_patch.h"

#include "lib/base/stretch.h"

void pr_place_patch(const pr_geometry *geometry, pr_patch_id id, pr_vec3 origin, pr_placed_patch *placed)
{
    placed->geometry = geometry, placed->id = id, placed->origin = origin;
    const pr_instance *instance = &geometry->objects.items[id.object];
    pr_patch_set_surface(pr_object_patches(geometry, id.object), id.patch,
                         instance->is_transformed ? pr_vec(0, 0, 0) : origin, &placed->net);
    if (!instance->is_transformed)
        return;
    pr_transform map = instance->transform;
    map.translation = pr_sub(map.translation, origin);
    pr_face_transform(&placed->net, &map);
}

double pr_object_gap(const pr_geometry *geometry, uint32_t object)
{
    const double gap = pr_object_patches(geometry, object)->trimmed.list.tolerance;
    return gap > 0 ? gap * pr_largest_stretch(&geometry->objects.items[object].transform) : 0;
}

void pr_place_face(const pr_patch_set *mesh, size_t patch, pr_vec3 origin, const pr_transform *map, pr_face_net *net)
{
    const pr_face *face = pr_patch_set_face(mesh, patch, net);
    if (face != &net->face)
        pr_face_copy(face, net);
    for (int i = 0; i < pr_face_point_count(face); i++)
        net->points[i] = pr_sub(net->points[i], origin);
    if (map)
        pr_face_transform(net, map);
}
