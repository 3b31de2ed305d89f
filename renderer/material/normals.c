/* At each corner and mid-edge node, a patch takes the mean of the normals there that are within the crease angle of
 * its own, and that it joins across smooth edges. Between nodes the normal is quadratic, so patches that agree at an
 * edge's nodes agree all along it. On a face of higher degree, only its difference from the true normal is quadratic.
 */
#include "renderer/material/normals.h"

#include <stdlib.h>

#include "lib/base/disjoint_sets.h"
#include "lib/base/error.h"

/* Only a pole has more patches at one node, and this keeps it from taking quadratic time. */
enum { MAX_NEIGHBOURS = 512 };

typedef struct {
    pr_vec3 control;           /* neighbours' control points agree to the bit, so this names the node */
    pr_vec3 normal, geometric; /* these differ if the mesh has normals of its own */
    uint32_t patch;
    uint8_t point, beside[2]; /* its control point, and those before and after that round the border */
} node;

static int compare_nodes(const void *left, const void *right)
{
    const node *a = left, *b = right;
    for (int axis = 0; axis < 3; axis++)
        if (pr_component(a->control, axis) != pr_component(b->control, axis))
            return pr_component(a->control, axis) < pr_component(b->control, axis) ? -1 : 1;
    if (a->patch != b->patch)
        return a->patch < b->patch ? -1 : 1;
    return (int)a->point - (int)b->point;
}

static size_t list_nodes(const pr_mesh *mesh, node *nodes)
{
    size_t count = 0;
    for (uint32_t number = 0; number < mesh->patch_count; number++) {
        const pr_bezier whole = pr_mesh_patch(mesh, number), *patch = &whole;
        const int edges = pr_edge_count(patch->kind);
        for (int edge = 0; edge < edges; edge++) {
            const pr_uv from = pr_domain_corner(patch->kind, edge),
                        to = pr_domain_corner(patch->kind, (edge + 1) % edges);
            for (int half = 0; half < 2; half++) {
                const int *points = pr_edge_points(patch->kind, edge), point = points[half];
                const int before = half ? points[0] : pr_edge_points(patch->kind, (edge + edges - 1) % edges)[1];
                const double u = from.u + 0.5 * half * (to.u - from.u), v = from.v + 0.5 * half * (to.v - from.v);
                nodes[count++] = (node){patch->points[point],
                                        pr_mesh_normal(mesh, number, u, v),
                                        pr_mesh_geometric_normal(mesh, number, u, v),
                                        number,
                                        (uint8_t)point,
                                        {(uint8_t)before, (uint8_t)points[half + 1]}};
            }
        }
    }
    return count;
}

static void store(pr_patch_normals *normals, int point, pr_vec3 value)
{
    for (int axis = 0; axis < 3; axis++)
        normals->controls[point][axis] = (float)pr_component(value, axis);
}

static pr_vec3 load(const pr_patch_normals *normals, int point)
{
    const float *value = normals->controls[point];
    return pr_vec(value[0], value[1], value[2]);
}

/* 1 if the two nodes' patches share an edge there and are wound alike, -1 if they are wound against each other, and 0
 * if they share none. The normals alone can't tell a neighbour that is wound the other way from a knife edge. */
static int relative_winding(const pr_mesh *mesh, const node *a, const node *b)
{
    if (a->patch == b->patch) /* along a collapsed edge */
        return 1;
    for (int i = 0; i < 2; i++) {
        const pr_vec3 beside = mesh->patches[a->patch].points[a->beside[i]];
        for (int j = 0; j < 2 && !pr_equal(beside, a->control); j++)
            if (pr_equal(beside, mesh->patches[b->patch].points[b->beside[j]]))
                return i == j ? -1 : 1;
    }
    return 0;
}

/* Joins the sides of the patches at one node that go on into each other across smooth edges. */
static void join_smooth_sides(const pr_mesh *mesh, const node *together, uint32_t count, double least_cosine,
                              uint32_t *sides)
{
    pr_sets_reset(sides, 2 * (size_t)count);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < i; j++) {
            const int winding = relative_winding(mesh, &together[i], &together[j]);
            if (winding != 0 && winding * pr_dot(together[i].normal, together[j].normal) >= least_cosine)
                pr_sets_join_sides(sides, i, j, winding < 0);
        }
}

/* A larger pole is taken to be smooth, and to be wound one way. */
static void blend(const pr_mesh *mesh, const node *together, size_t count, double least_cosine,
                  pr_patch_normals *patches)
{
    uint32_t sides[2 * MAX_NEIGHBOURS];
    const size_t stride = (count + MAX_NEIGHBOURS - 1) / MAX_NEIGHBOURS;
    if (stride == 1)
        join_smooth_sides(mesh, together, (uint32_t)count, least_cosine, sides);
    for (const node *own = together; own < together + count; own++) {
        const uint32_t front = stride == 1 ? pr_sets_root(sides, 2 * (uint32_t)(own - together)) : 0;
        pr_vec3 sum = pr_scale(own->normal, 1e-9);
        for (size_t i = 0; i < count; i += stride) {
            const uint32_t other = stride == 1 ? pr_sets_root(sides, 2 * (uint32_t)i) : 0;
            const double sign = other == front ? 1 : -1;
            if (other / 2 == front / 2 && sign * pr_dot(own->normal, together[i].normal) >= least_cosine)
                sum = pr_add_scaled(sum, together[i].normal, sign);
        }
        const pr_vec3 mean = pr_normalize(sum);
        pr_patch_normals *normals = &patches[own->patch];
        store(normals, (int)own->point,
              pr_true_face(&mesh->true_faces, own->patch) ? pr_sub(mean, own->geometric) : mean);
        normals->tilt = fmaxf(normals->tilt, (float)pr_length(pr_cross(mean, own->geometric)));
    }
}

/* An edge's control value is 2 m - (a + c) / 2, and a quad's inner one makes the normal at its centre the true one. */
static void nodes_to_controls(const pr_mesh *mesh, size_t number, pr_patch_normals *normals)
{
    const pr_patch *patch = &mesh->patches[number];
    for (int edge = 0; edge < pr_edge_count(patch->kind); edge++) {
        const int *points = pr_edge_points(patch->kind, edge);
        const pr_vec3 chord = pr_midpoint(load(normals, points[0]), load(normals, points[2]));
        store(normals, points[1], pr_sub(pr_scale(load(normals, points[1]), 2), chord));
    }
    if (patch->kind == PR_QUAD) {
        const pr_vec3 centre = pr_mesh_geometric_normal(mesh, number, 0.5, 0.5);
        store(normals, 4, pr_scale(pr_sub(centre, pr_smooth_normal(mesh, number, normals, 0.5, 0.5)), 4));
    }
}

static pr_status smooth_mesh(const pr_mesh *mesh, double degrees, pr_patch_normals **patches, pr_error *error)
{
    *patches = pr_allocate_zeroed(mesh->patch_count, sizeof **patches);
    node *nodes = pr_allocate(mesh->patch_count, 8 * sizeof *nodes);
    if (!*patches || !nodes) {
        free(nodes);
        return PR_FAIL_MEMORY(error);
    }
    const size_t count = list_nodes(mesh, nodes);
    qsort(nodes, count, sizeof *nodes, compare_nodes);
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && pr_equal(nodes[end].control, nodes[first].control))
            end++;
        blend(mesh, &nodes[first], end - first, cos(degrees * PR_PI / 180), *patches);
    }
    for (size_t patch = 0; patch < mesh->patch_count; patch++)
        nodes_to_controls(mesh, patch, &(*patches)[patch]);
    free(nodes);
    return PR_OK;
}

/* `latest` holds, for each mesh, one more than the number of the last object that smoothed it. */
static pr_status smooth_objects(const pr_scene *scene, size_t *latest, pr_smoothing *smoothing, pr_error *error)
{
    for (size_t i = 0; i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        const size_t before = latest[object->mesh];
        if (object->crease_degrees == 0 && !scene->meshes.items[object->mesh]->normals)
            continue;
        if (before > 0 && scene->objects.items[before - 1].crease_degrees == object->crease_degrees)
            smoothing->objects[i] = (pr_object_normals){smoothing->objects[before - 1].patches, true};
        else
            PR_TRY(smooth_mesh(scene->meshes.items[object->mesh], object->crease_degrees,
                               &smoothing->objects[i].patches, error));
        latest[object->mesh] = i + 1;
    }
    return PR_OK;
}

pr_status pr_smoothing_create(const pr_scene *scene, pr_smoothing *smoothing, pr_error *error)
{
    smoothing->objects = pr_allocate_zeroed(scene->objects.count, sizeof *smoothing->objects);
    smoothing->count = smoothing->objects ? scene->objects.count : 0;
    size_t *latest = pr_allocate_zeroed(scene->meshes.count, sizeof *latest);
    const pr_status status =
        smoothing->objects && latest ? smooth_objects(scene, latest, smoothing, error) : PR_FAIL_MEMORY(error);
    free(latest);
    return status;
}

void pr_smoothing_free(pr_smoothing *smoothing)
{
    for (size_t i = 0; i < smoothing->count; i++)
        if (!smoothing->objects[i].shared)
            free(smoothing->objects[i].patches);
    free(smoothing->objects);
}

pr_vec3 pr_smooth_normal(const pr_mesh *mesh, size_t patch, const pr_patch_normals *normals, double u, double v)
{
    const pr_patch_kind kind = mesh->patches[patch].kind;
    double weights[9];
    pr_patch_basis(kind, u, v, weights);
    pr_vec3 sum =
        pr_true_face(&mesh->true_faces, patch) ? pr_mesh_geometric_normal(mesh, patch, u, v) : pr_vec(0, 0, 0);
    for (int i = 0; i < (int)kind; i++)
        sum = pr_add_scaled(sum, load(normals, i), weights[i]);
    return sum;
}
