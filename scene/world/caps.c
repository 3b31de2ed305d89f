#include "scene/world/caps.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/transform.h"
#include "scene/description/assemble.h"
#include "scene/description/extent.h"
#include "scene/interior/planes.h"
#include "scene/skin/volume.h"

static pr_status add_square(pr_scene *scene, uint32_t *number, pr_error *error)
{
    pr_patch square = {.kind = PR_QUAD};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            square.points[3 * i + j] = pr_vec(i - 1, j - 1, 0);
    pr_mesh *mesh;
    PR_TRY(pr_mesh_from_patches(&square, 1, &mesh, error));
    return pr_scene_add_mesh(scene, mesh, number, error);
}

static pr_transform place_square(const pr_scene *scene, const pr_box *hulls, const pr_clip_plane *cut)
{
    pr_box box = pr_box_empty();
    for (uint32_t i = cut->first_object; i < cut->end_object; i++) {
        const pr_object *object = &scene->objects.items[i];
        if (!pr_box_is_empty(hulls[object->mesh]))
            box = pr_box_union(box, pr_transform_box(&object->transform, hulls[object->mesh]));
    }
    if (pr_box_is_empty(box) || pr_box_diagonal(box) == 0)
        box = pr_box_pad((pr_box){cut->plane.point, cut->plane.point}, 1);
    const double radius = 0.51 * pr_box_diagonal(box);
    const pr_vec3 centre = pr_box_centre(box), z = pr_scale(cut->plane.normal, radius);
    pr_vec3 x, y;
    pr_complete_basis(cut->plane.normal, &x, &y);
    x = pr_scale(x, radius);
    y = pr_scale(y, radius);
    /* Moving within the plane, and not toward it, leaves a plane that is square to an axis exactly where it was. */
    const pr_vec3 offset = pr_sub(centre, cut->plane.point);
    const pr_vec3 along = pr_add_scaled(offset, cut->plane.normal, -pr_dot(offset, cut->plane.normal));
    return (pr_transform){{{x.x, y.x, z.x}, {x.y, y.y, z.y}, {x.z, y.z, z.z}}, pr_add(cut->plane.point, along)};
}

/* A scene's own plane is repeated for each of its objects, and judging it takes a pass over them all. */
static bool is_repeated(const pr_scene *scene, const pr_clip_plane *cut)
{
    const pr_clip_plane *other = scene->cuts.items;
    while (other < cut &&
           !(pr_equal(other->plane.point, cut->plane.point) && pr_equal(other->plane.normal, cut->plane.normal)))
        other++;
    return other < cut;
}

pr_status pr_scene_add_caps(pr_scene *scene, pr_error *error)
{
    if (scene->cuts.count == 0)
        return PR_OK;
    const pr_vec3 centre = pr_scene_centre(scene);
    for (pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++) {
        cut->plane.point = cut->plane.through_centre ? centre : cut->plane.point;
        if (!is_repeated(scene, cut))
            PR_TRY(pr_warn_of_plane(scene, &cut->plane, false, &scene->warnings, error));
    }
    for (pr_clip_plane *cut = scene->cuts.items; cut < scene->cuts.items + scene->cuts.count; cut++) {
        pr_plane *plane = &cut->plane;
        /* A plane that runs through rounded nodes goes behind them all, or it would leave shreds of what it cuts. */
        const double behind = pr_find_scatter(scene, plane, cut->first_object, cut->end_object).behind;
        plane->point = pr_add_scaled(plane->point, plane->normal, -2 * behind);
    }
    uint32_t square;
    PR_TRY(add_square(scene, &square, error));
    pr_box *hulls = pr_allocate(scene->meshes.count, sizeof *hulls);
    bool done = hulls != NULL;
    for (size_t i = 0; done && i < scene->meshes.count; i++)
        hulls[i] = pr_mesh_hull(scene->meshes.items[i]);
    for (size_t i = 0; done && i < scene->cuts.count; i++) {
        const pr_clip_plane *cut = &scene->cuts.items[i];
        const pr_object cap = {
            .mesh = square, .transform = place_square(scene, hulls, cut), .material = cut->material, .in_solid = true};
        scene->solids.items[cut->node].value = (uint32_t)scene->objects.count;
        done = PR_PUSH(&scene->objects, cap);
    }
    free(hulls);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}
