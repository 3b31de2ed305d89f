#include "lib/query/index/disc.h"

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/base/threads.h"
#include "lib/query/index/placed_patch.h"

/* A node with more patches than this is seldom flat, and is left to its box. */
enum { MOST_PATCHES = 4096 };

/* The vector area of the polygon through the corners, times two. */
static pr_vec3 corner_area(const pr_patch_set *mesh, uint32_t patch)
{
    const pr_bezier item = pr_patch_set_item(mesh, patch);
    const pr_vec3 *p = item.points;
    if (item.kind == PR_TRIANGLE)
        return pr_cross(pr_sub(p[0], p[2]), pr_sub(p[1], p[2]));
    return pr_cross(pr_sub(p[8], p[0]), pr_sub(p[2], p[6]));
}

/* Patches may face either way, so each is turned to agree with those before it. */
static pr_vec3 mean_normal(const pr_patch_set *mesh, const uint32_t *items, uint32_t count)
{
    pr_vec3 sum = {0, 0, 0};
    for (uint32_t i = 0; i < count; i++) {
        const pr_vec3 area = corner_area(mesh, items[i]);
        sum = pr_dot(sum, area) < 0 ? pr_sub(sum, area) : pr_add(sum, area);
    }
    return pr_normalize(sum);
}

static pr_disc disc_of(const pr_tree *tree, const pr_tree_node *node, const pr_patch_set *mesh, const double *strays)
{
    if (node->count == 0 || node->count > MOST_PATCHES)
        return (pr_disc){.radius = INFINITY};
    const uint32_t *items = &tree->items[node->first];
    const pr_vec3 middle = pr_box_centre(node->box), axis = mean_normal(mesh, items, node->count);
    double low = INFINITY, high = -INFINITY, radius_squared = 0;
    for (uint32_t i = 0; i < node->count; i++)
        for (int k = 0; k < (int)pr_patch_set_kind(mesh, items[i]); k++) {
            const pr_vec3 offset = pr_sub(pr_patch_set_point(mesh, items[i], k), middle);
            const double height = pr_dot(offset, axis);
            const pr_vec3 across = pr_add_scaled(offset, axis, -height);
            low = pr_min(low, height);
            high = pr_max(high, height);
            radius_squared = pr_max(radius_squared, pr_dot(across, across));
        }
    double stray = 0;
    for (uint32_t i = 0; strays && i < node->count; i++)
        stray = pr_max(stray, strays[items[i]]);
    const double margin = stray + pr_box_rounding(node->box);
    return (pr_disc){pr_add_scaled(middle, axis, 0.5 * (low + high)), axis, sqrt(radius_squared) + margin,
                     0.5 * (high - low) + margin};
}

/* No point of the true surface is further than this from the hull of a patch's control points, since each of its own
 * control points is so near to some point of the patch. */
static double stray_of(const pr_patch_set *mesh, uint32_t number)
{
    if (!pr_true_face(&mesh->faces, number))
        return 0;
    const pr_bezier patch = pr_patch_set_item(mesh, number);
    pr_face_net surface;
    pr_patch_set_surface(mesh, number, pr_vec(0, 0, 0), &surface);
    const pr_face *face = &surface.face;
    double stray = 0;
    for (int i = 0, index = 0; i <= face->degree_u; i++)
        for (int j = 0; j < pr_face_row_length(face, i); j++) {
            const pr_vec3 near = pr_bezier_point(&patch, (double)i / face->degree_u, (double)j / face->degree_v);
            stray = pr_max(stray, pr_distance(face->points[index++], near));
        }
    return stray;
}

pr_disc *pr_discs_of(const pr_tree *tree, const pr_patch_set *mesh, unsigned threads)
{
    enum { CHUNK = 256 };
    double *strays = mesh->faces.stand_ins ? pr_allocate(mesh->count, sizeof *strays) : NULL;
    pr_disc *discs = strays || !mesh->faces.stand_ins ? pr_allocate_aligned(tree->node_count, sizeof *discs) : NULL;
    const uint32_t count = discs ? tree->node_count : 0, stray_count = strays ? mesh->count : 0;
#pragma omp parallel num_threads(pr_thread_count(threads)) if (count > CHUNK)
    {
#pragma omp for schedule(dynamic, CHUNK)
        for (uint32_t i = 0; i < stray_count; i++)
            strays[i] = stray_of(mesh, i);
#pragma omp for schedule(dynamic, CHUNK)
        for (uint32_t i = 0; i < count; i++)
            discs[i] = disc_of(tree, &tree->nodes[i], mesh, strays);
    }
    free(strays);
    return discs;
}
