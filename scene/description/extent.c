#include "scene/description/extent.h"

#include "lib/trim/lowest.h"
#include "scene/skin/trims.h"

/* The search along one direction, in a mesh's own coordinates. */
typedef struct {
    pr_vec3 direction;
    double best; /* of some point of the surface */
    double slack;
} support_search;

static double hull_support(const pr_vec3 *points, int count, pr_vec3 direction)
{
    double support = -INFINITY;
    for (int i = 0; i < count; i++)
        support = pr_max(support, pr_dot(points[i], direction));
    return support;
}

/* Raises the best support to that of a patch's whole face, which is its lowest point seen from the other way. */
static void search_face(const pr_mesh *mesh, size_t index, support_search *along)
{
    const pr_face *face = pr_true_face(&mesh->true_faces, index);
    const pr_vec3 *points = face ? face->points : mesh->patches[index].points;
    const int count = face ? pr_face_point_count(face) : pr_point_count(&mesh->patches[index]);
    if (!(hull_support(points, count, along->direction) > along->best + along->slack))
        return;
    pr_face_net local;
    if (face) {
        pr_face_restrict(face, &PR_WHOLE_REGION, points[0], &local);
    } else {
        const pr_bezier patch = pr_mesh_patch(mesh, index), moved = pr_patch_relative(&patch, points[0]);
        pr_patch_as_face(&moved, &local);
    }
    const double start = pr_dot(points[0], along->direction);
    pr_minimum lowest = {.value = start - along->best};
    const pr_chart chart = pr_cell_chart(mesh, index);
    if (pr_lowest_in_trim(&local.face, &mesh->dataset.trims, &chart, pr_scale(along->direction, -1), &lowest))
        along->best = start - lowest.value;
}

static void search_mesh(const pr_mesh *mesh, support_search *searches, int count)
{
    if (mesh->patch_count == 0)
        return;
    /* One corner of each patch gives a start that rules out nearly all of them. A trim may cut that corner off. */
    pr_box box = pr_patch_hull_box(&mesh->patches[0]);
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        const pr_vec3 corner = mesh->patches[patch].points[0];
        box = pr_box_include(box, corner);
        for (int i = 0; i < count && !pr_patch_is_trimmed(mesh, patch); i++)
            searches[i].best = pr_max(searches[i].best, pr_dot(corner, searches[i].direction));
    }
    const double slack = 1e-5 * pr_box_diagonal(box) + 1e-14 * pr_max_norm(box.max);
    for (int i = 0; i < count; i++)
        searches[i].slack = slack * pr_length(searches[i].direction);
    for (size_t patch = 0; patch < mesh->patch_count; patch++)
        for (int i = 0; i < count && pr_starts_face(&mesh->true_faces, patch); i++)
            search_face(mesh, patch, &searches[i]);
}

/* Raises each of `supports` to the object's. */
static void object_support(const pr_scene *scene, uint32_t object, const pr_vec3 *directions, int count,
                           double *supports)
{
    const pr_transform *map = &scene->objects.items[object].transform;
    support_search searches[PR_MAX_SUPPORTS];
    /* d . (M p + t) = (M^T d) . p + d . t */
    for (int i = 0; i < count; i++) {
        const pr_vec3 d = directions[i], along_x = pr_scale(map->rows[0], d.x);
        searches[i].direction = pr_add_scaled(pr_add_scaled(along_x, map->rows[1], d.y), map->rows[2], d.z);
        searches[i].best = supports[i] - pr_dot(d, map->translation);
    }
    search_mesh(pr_scene_mesh(scene, object), searches, count);
    for (int i = 0; i < count; i++)
        supports[i] = pr_max(supports[i], searches[i].best + pr_dot(directions[i], map->translation));
}

/* Stores a bound on the support of the solid at `*node`, and steps past it. What only takes away adds nothing. */
static void solid_support(const pr_scene *scene, size_t *node, const pr_vec3 *directions, int count, double *supports)
{
    const pr_solid_node solid = scene->solids.items[(*node)++];
    for (int i = 0; i < count; i++)
        supports[i] = -INFINITY;
    if (solid.kind == PR_SOLID_OBJECT) {
        if (count > 0) /* a cap is never asked, and may not be there yet */
            object_support(scene, solid.value, directions, count, supports);
        return;
    }
    solid_support(scene, node, directions, count, supports);
    const bool counts = solid.kind == PR_SOLID_UNION || solid.kind == PR_SOLID_INTERSECTION;
    for (uint32_t operand = 1; operand < solid.value; operand++) {
        double others[PR_MAX_SUPPORTS];
        solid_support(scene, node, directions, counts ? count : 0, others);
        for (int i = 0; i < count && counts; i++)
            supports[i] = (solid.kind == PR_SOLID_UNION ? pr_max : pr_min)(supports[i], others[i]);
    }
}

void pr_scene_support(const pr_scene *scene, const pr_vec3 *directions, int count, double *supports)
{
    for (int i = 0; i < count; i++)
        supports[i] = -INFINITY;
    for (uint32_t object = 0; object < scene->objects.count; object++)
        if (!scene->objects.items[object].in_solid)
            object_support(scene, object, directions, count, supports);
    for (size_t node = 0; node < scene->solids.count;) {
        double solid[PR_MAX_SUPPORTS];
        solid_support(scene, &node, directions, count, solid);
        for (int i = 0; i < count; i++)
            supports[i] = pr_max(supports[i], solid[i]);
    }
}

pr_box pr_scene_box(const pr_scene *scene)
{
    static const pr_vec3 axes[] = {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    double support[6];
    pr_scene_support(scene, axes, 6, support);
    return (pr_box){{-support[0], -support[1], -support[2]}, {support[3], support[4], support[5]}};
}
