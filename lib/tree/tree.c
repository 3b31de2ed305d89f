/* Binned splitting, as in Wald, "On fast construction of SAH-based bounding volume hierarchies" (2007). */
#include "lib/tree/tree.h"

#include "lib/base/array.h"
#include "lib/base/threads.h"

#include <stdlib.h>

enum {
    BINS = 16,
    HEURISTIC_DEPTH = PR_TREE_MAX_DEPTH - 31, /* below it, nodes are halved by count */
    TASK_ITEMS = 1024,
};

typedef struct {
    pr_box box;
    uint32_t index;
} item;

typedef struct {
    pr_tree *tree;
    item *items;
    uint32_t leaf_size;
} tree_builder;

/* Equal bins along one axis, by the centres of boxes. */
typedef struct {
    int axis;
    double start, scale;
} binning;

typedef struct {
    pr_box box;
    uint32_t count;
} bin;

typedef struct {
    binning bins;
    int first_right_bin;
    double cost;
} split;

static int bin_of(const binning *bins, const pr_box *box)
{
    const double centre = pr_component(pr_box_centre(*box), bins->axis);
    return (int)pr_clamp((centre - bins->start) * bins->scale, 0, BINS - 1);
}

static bin merge(bin a, bin b)
{
    return (bin){pr_box_union(a.box, b.box), a.count + b.count};
}

static double cost_of(bin part, uint32_t leaf_size)
{
    const uint32_t leaves = (part.count + leaf_size - 1) / leaf_size;
    return pr_box_half_area(part.box) * leaves;
}

static void try_axis(const item *items, uint32_t count, uint32_t leaf_size, binning bins, split *best)
{
    const bin empty = {pr_box_empty(), 0};
    bin filled[BINS], from[BINS];
    for (int i = 0; i < BINS; i++)
        filled[i] = empty;
    for (uint32_t i = 0; i < count; i++) {
        bin *target = &filled[bin_of(&bins, &items[i].box)];
        *target = merge(*target, (bin){items[i].box, 1});
    }
    bin left = empty, right = empty;
    for (int i = BINS - 1; i > 0; i--)
        from[i] = right = merge(right, filled[i]);
    for (int i = 1; i < BINS; i++) {
        left = merge(left, filled[i - 1]);
        const double cost = cost_of(left, leaf_size) + cost_of(from[i], leaf_size);
        if (left.count > 0 && from[i].count > 0 && cost < best->cost)
            *best = (split){bins, i, cost};
    }
}

/* Moves the left child's items to the front and counts them; 0 if no plane parts the items. */
static uint32_t partition(item *items, uint32_t count, uint32_t leaf_size, pr_box centres)
{
    split best = {.cost = INFINITY};
    for (int axis = 0; axis < 3; axis++) {
        const double start = pr_component(centres.min, axis), extent = pr_component(centres.max, axis) - start;
        if (extent > 0)
            try_axis(items, count, leaf_size, (binning){axis, start, BINS / extent}, &best);
    }
    uint32_t left = 0;
    for (uint32_t i = 0; i < count; i++) {
        const item next = items[i];
        items[i] = items[left];
        items[left] = next;
        left += bin_of(&best.bins, &next.box) < best.first_right_bin;
    }
    return left;
}

static void build_node(const tree_builder *build, uint32_t index, uint32_t first, uint32_t count, int depth)
{
    item *items = build->items + first;
    pr_box box = pr_box_empty(), centres = pr_box_empty();
    for (uint32_t i = 0; i < count; i++) {
        box = pr_box_union(box, items[i].box);
        centres = pr_box_include(centres, pr_box_centre(items[i].box));
    }
    if (count <= build->leaf_size) {
        build->tree->nodes[index] = (pr_tree_node){box, first, count, 0};
        for (uint32_t i = 0; i < count; i++)
            build->tree->items[first + i] = items[i].index;
        return;
    }
    const uint32_t parted = depth < HEURISTIC_DEPTH ? partition(items, count, build->leaf_size, centres) : 0;
    const uint32_t left = parted > 0 ? parted : count / 2;
    const uint32_t children = __atomic_fetch_add(&build->tree->node_count, 2, __ATOMIC_RELAXED);
    build->tree->nodes[index] = (pr_tree_node){box, first, count, children};
    if (left >= TASK_ITEMS) {
#pragma omp task
        build_node(build, children, first, left, depth + 1);
    } else {
        build_node(build, children, first, left, depth + 1);
    }
    build_node(build, children + 1, first + left, count - left, depth + 1);
}

bool pr_tree_build(const pr_box *boxes, uint32_t count, uint32_t leaf_size, unsigned threads, pr_tree *tree)
{
    *tree = (pr_tree){pr_allocate(2 * (size_t)count + 1, sizeof *tree->nodes), pr_allocate(count, sizeof(uint32_t)), 1};
    const tree_builder build = {tree, pr_allocate_aligned(count, sizeof(item)), leaf_size};
    const bool allocated = tree->nodes && tree->items && build.items;
    if (allocated) {
        for (uint32_t i = 0; i < count; i++)
            build.items[i] = (item){boxes[i], i};
#pragma omp parallel num_threads(pr_thread_count(threads)) if (count > TASK_ITEMS)
#pragma omp single
        build_node(&build, 0, 0, count, 0);
    } else {
        pr_tree_free(tree);
    }
    free(build.items);
    return allocated;
}

void pr_tree_free(pr_tree *tree)
{
    free(tree->nodes);
    free(tree->items);
    *tree = (pr_tree){0};
}
