#include "renderer/transport/floor.h"

#include "lib/base/transform.h"
#include "lib/kernel/geometry/geometry.h"

static pr_box placed_hull(const pr_geometry *geometry, uint32_t object)
{
    return pr_transform_box(&geometry->objects.items[object].transform, pr_object_patches(geometry, object)->hull);
}

/* Only an object that lies along two of its own axes is taken to be flat, since that can be told exactly. */
static bool is_flat(const pr_geometry *geometry, uint32_t object)
{
    const pr_box hull = pr_object_patches(geometry, object)->hull;
    return hull.min.x == hull.max.x || hull.min.y == hull.max.y || hull.min.z == hull.max.z;
}

pr_floor pr_find_floor(const pr_geometry *geometry)
{
    pr_floor found = {PR_NO_OBJECT, pr_box_empty()};
    double largest = 0;
    for (uint32_t object = 0; object < geometry->objects.count; object++) {
        if (pr_object_patches(geometry, object)->count == 0) /* it may show something that has no patches */
            return (pr_floor){PR_NO_OBJECT, pr_box_empty()};
        if (is_flat(geometry, object) && pr_box_diagonal(placed_hull(geometry, object)) > largest) {
            largest = pr_box_diagonal(placed_hull(geometry, object));
            found.object = object;
        }
    }
    for (uint32_t object = 0; object < geometry->objects.count; object++)
        if (object != found.object)
            found.others = pr_box_union(found.others, placed_hull(geometry, object));
    if (pr_box_is_empty(found.others) || !(pr_box_diagonal(found.others) > 0))
        found.object = PR_NO_OBJECT;
    return found;
}
