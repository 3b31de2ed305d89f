#include "lib/query/index/disc.h"

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/base/threads.h"

/* A node with more patches than this is seldom flat, and is left to its box. */
enum { MOST_PATCHES = 4096 };

/* The vector area of the polygon through the corners, times two. */
static pr_vec3 corner_area(const pr_patch *patch)
{
    const pr_vec3 *p = patch->points;
    if (patch->kind == PR_TRIANGLE)
        return pr_cross(pr_sub(p[0], p[2]), pr_sub(p[1], p[2]));
    return pr_cross(pr_sub(p[8], p[0]), pr_sub(p[2], p[6]));
}

/* Patches may face either way, so each is turned to agree with those before it. */
static pr_vec3 mean_normal(const pr_patch *patches, const uint32_t *items, uint32_t count)
{
    pr_vec3 sum = {0, 0, 0};
    for (uint32_t i = 0; i < count; i++) {
        const pr_vec3 area = corner_area(&patches[items[i]]);
        sum = pr_dot(sum, area) < 0 ? pr_sub(sum, area) : pr_add(sum, area);
    }
    return pr_normalize(sum);
}

static pr_disc disc_of(const pr_tree *tree, const pr_tree_node *node, const pr_patch *patches)
{
    if (node->count == 0 || node->count > MOST_PATCHES)
        return (pr_disc){.radius = INFINITY};
    const uint32_t *items = &tree->items[node->first];
    const pr_vec3 middle = pr_box_centre(node->box), axis = mean_normal(patches, items, node->count);
    double low = INFINITY, high = -INFINITY, radius_squared = 0;
    for (uint32_t i = 0; i < node->count; i++)
        for (int k = 0; k < pr_point_count(&patches[items[i]]); k++) {
            const pr_vec3 offset = pr_sub(patches[items[i]].points[k], middle);
            const double height = pr_dot(offset, axis);
            const pr_vec3 across = pr_add_scaled(offset, axis, -height);
            low = pr_min(low, height);
            high = pr_max(high, height);
            radius_squared = pr_max(radius_squared, pr_dot(across, across));
        }
    const double rounding = pr_box_rounding(node->box);
    return (pr_disc){pr_add_scaled(middle, axis, 0.5 * (low + high)), axis, sqrt(radius_squared) + rounding,
                     0.5 * (high - low) + rounding};
}

pr_disc *pr_discs_of(const pr_tree *tree, const pr_patch *patches, unsigned threads)
{
    enum { CHUNK = 256 };
    pr_disc *discs = pr_allocate_aligned(tree->node_count, sizeof *discs);
    const uint32_t count = discs ? tree->node_count : 0;
#pragma omp parallel for num_threads(pr_thread_count(threads)) schedule(dynamic, CHUNK) if (count > CHUNK)
    for (uint32_t i = 0; i < count; i++)
        discs[i] = disc_of(tree, &tree->nodes[i], patches);
    return discs;
}
