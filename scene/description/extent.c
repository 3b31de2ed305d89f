#include "scene/description/extent.h"

#include "lib/patch/minimize.h"

/* The search along one direction, in a mesh's own coordinates. */
typedef struct {
    pr_vec3 direction;
    double best; /* reached by some point of the surface */
    double slack;
} reach_search;

static double hull_reach(const pr_patch *patch, pr_vec3 direction)
{
    double reach = -INFINITY;
    for (int i = 0; i < pr_point_count(patch); i++)
        reach = pr_max(reach, pr_dot(patch->points[i], direction));
    return reach;
}

/* Raises the best reach to the patch's, which is its lowest point seen from the other way. */
static void search_patch(const pr_mesh *mesh, size_t index, reach_search *along)
{
    const pr_bezier patch = pr_mesh_patch(mesh, index), local = pr_patch_relative(&patch, patch.points[0]);
    const double start = pr_dot(patch.points[0], along->direction);
    pr_minimum lowest = {.value = start - along->best};
    if (pr_patch_minimize(&local, &(pr_objective){.slope = pr_scale(along->direction, -1)}, &lowest))
        along->best = start - lowest.value;
}

static void search_mesh(const pr_mesh *mesh, reach_search *searches, int count)
{
    if (mesh->patch_count == 0)
        return;
    /* One corner of each patch gives a start that rules out nearly all of them. */
    pr_box box = pr_patch_hull_box(&mesh->patches[0]);
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        const pr_vec3 corner = mesh->patches[patch].points[0];
        box = pr_box_include(box, corner);
        for (int i = 0; i < count; i++)
            searches[i].best = pr_max(searches[i].best, pr_dot(corner, searches[i].direction));
    }
    const double slack = 1e-5 * pr_box_diagonal(box) + 1e-14 * pr_max_norm(box.max);
    for (int i = 0; i < count; i++)
        searches[i].slack = slack * pr_length(searches[i].direction);
    for (size_t patch = 0; patch < mesh->patch_count; patch++)
        for (int i = 0; i < count; i++)
            if (hull_reach(&mesh->patches[patch], searches[i].direction) > searches[i].best + searches[i].slack)
                search_patch(mesh, patch, &searches[i]);
}

/* Raises each of `reaches` to the object's. */
static void reach_object(const pr_scene *scene, uint32_t object, const pr_vec3 *directions, int count, double *reaches)
{
    const pr_transform *map = &scene->objects.items[object].transform;
    reach_search searches[PR_MAX_REACHES];
    /* d . (M p + t) = (M^T d) . p + d . t */
    for (int i = 0; i < count; i++) {
        const pr_vec3 d = directions[i], along_x = pr_scale(map->rows[0], d.x);
        searches[i].direction = pr_add_scaled(pr_add_scaled(along_x, map->rows[1], d.y), map->rows[2], d.z);
        searches[i].best = reaches[i] - pr_dot(d, map->translation);
    }
    search_mesh(pr_scene_mesh(scene, object), searches, count);
    for (int i = 0; i < count; i++)
        reaches[i] = pr_max(reaches[i], searches[i].best + pr_dot(directions[i], map->translation));
}

/* Stores a bound on the reach of the solid at `*node`, and steps past it. What only takes away adds no reach. */
static void reach_solid(const pr_scene *scene, size_t *node, const pr_vec3 *directions, int count, double *reaches)
{
    const pr_solid_node solid = scene->solids.items[(*node)++];
    for (int i = 0; i < count; i++)
        reaches[i] = -INFINITY;
    if (solid.kind == PR_SOLID_OBJECT) {
        if (count > 0) /* a cap is never asked, and may not be there yet */
            reach_object(scene, solid.value, directions, count, reaches);
        return;
    }
    reach_solid(scene, node, directions, count, reaches);
    const bool counts = solid.kind == PR_SOLID_UNION || solid.kind == PR_SOLID_INTERSECTION;
    for (uint32_t operand = 1; operand < solid.value; operand++) {
        double others[PR_MAX_REACHES];
        reach_solid(scene, node, directions, counts ? count : 0, others);
        for (int i = 0; i < count && counts; i++)
            reaches[i] = (solid.kind == PR_SOLID_UNION ? pr_max : pr_min)(reaches[i], others[i]);
    }
}

void pr_scene_reach(const pr_scene *scene, const pr_vec3 *directions, int count, double *reaches)
{
    for (int i = 0; i < count; i++)
        reaches[i] = -INFINITY;
    for (uint32_t object = 0; object < scene->objects.count; object++)
        if (!scene->objects.items[object].in_solid)
            reach_object(scene, object, directions, count, reaches);
    for (size_t node = 0; node < scene->solids.count;) {
        double solid[PR_MAX_REACHES];
        reach_solid(scene, &node, directions, count, solid);
        for (int i = 0; i < count; i++)
            reaches[i] = pr_max(reaches[i], solid[i]);
    }
}

pr_box pr_scene_box(const pr_scene *scene)
{
    static const pr_vec3 axes[] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double reach[6];
    pr_scene_reach(scene, axes, 6, reach);
    return (pr_box){{-reach[0], -reach[1], -reach[2]}, {reach[3], reach[4], reach[5]}};
}
