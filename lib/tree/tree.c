/* Binned splitting, as in Wald, "On fast construction of SAH-based bounding volume hierarchies" (2007). Splits are
 * chosen on copies of the boxes in floats, with the three axes side by side. The nodes' own boxes are exact. */
#include "lib/tree/tree.h"

#include "lib/base/array.h"
#include "lib/base/threads.h"

#include <stdlib.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

enum {
    MOST_BINS = 16,
    HEURISTIC_DEPTH = PR_TREE_MAX_DEPTH - 31, /* below it, nodes are halved by count */
    TASK_ITEMS = 1024,
};

/* Where the centres of a node's copies are closer together than this, the copies are made again at a larger scale. */
#define LEAST_SPREAD 0x1p-10f

typedef float axes __attribute__((vector_size(4 * sizeof(float)))); /* x, y, z and a spare */
typedef int32_t axis_numbers __attribute__((vector_size(sizeof(axes))));

/* A box as its greatest corner and the negative of its least, so that a union takes only maxima. */
typedef struct {
    axes below, above;
} float_box;

static const float_box no_box = {{-INFINITY, -INFINITY, -INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

typedef struct {
    pr_tree *tree;
    const pr_box *boxes;
    float_box *copies; /* in the order of tree->items */
    uint32_t leaf_size;
} tree_builder;

static axes greater(axes a, axes b)
{
#ifdef __SSE__
    return _mm_max_ps(a, b);
#else
    return (axes)(((a > b) & (axis_numbers)a) | (~(a > b) & (axis_numbers)b));
#endif
}

static float_box unite(float_box a, float_box b)
{
    return (float_box){greater(a.below, b.below), greater(a.above, b.above)};
}

static float half_area(float_box box)
{
    const axes side = box.above + box.below;
    return side[0] * side[1] + side[1] * side[2] + side[2] * side[0];
}

/* Twice the centre, as a box. */
static float_box centre_of(float_box box)
{
    return (float_box){box.below - box.above, box.above - box.below};
}

static pr_box exact_box(const tree_builder *build, uint32_t first, uint32_t count)
{
    pr_box box = pr_box_empty();
    for (uint32_t i = first; i < first + count; i++)
        box = pr_box_union(box, build->boxes[build->tree->items[i]]);
    return box;
}

/* Copies the boxes of some items into [-1,1]^3, and returns the box of their centres. */
static float_box make_copies(const tree_builder *build, uint32_t first, uint32_t count)
{
    const pr_box all = exact_box(build, first, count);
    const pr_vec3 origin = pr_box_centre(all);
    const double scale = 2 / pr_max(pr_max_norm(pr_sub(all.max, all.min)), 1e-300);
    float_box centres = no_box;
    for (uint32_t i = first; i < first + count; i++) {
        const pr_box *box = &build->boxes[build->tree->items[i]];
        const pr_vec3 below = pr_scale(pr_sub(origin, box->min), scale),
                      above = pr_scale(pr_sub(box->max, origin), scale);
        build->copies[i] = (float_box){{(float)below.x, (float)below.y, (float)below.z},
                                       {(float)above.x, (float)above.y, (float)above.z}};
        centres = unite(centre_of(build->copies[i]), centres);
    }
    return centres;
}

/* Equal bins along each axis, by the centres of boxes. */
typedef struct {
    int count;
    axes below, scale;
} binning;

static axis_numbers bins_of(const binning *bins, float_box box)
{
    const axes zero = {0}, last = zero + (float)(bins->count - 1);
    const axes place = greater((box.above - box.below + bins->below) * bins->scale, zero); /* NaN becomes 0 */
    return __builtin_convertvector(-greater(-place, -last), axis_numbers);
}

typedef struct {
    int axis, first_right_bin;
    float cost;
} split;

/* Leaves are costed as if full. */
static void try_axis(const float_box *boxes, const int32_t *counts, int bins, int axis, uint32_t leaf_size, split *best)
{
    const float share = 1 / (float)leaf_size, most = 1 - 0.5f * share;
    float right_costs[MOST_BINS];
    float_box part = no_box;
    int32_t right = 0, left = 0;
    for (int i = bins - 1; i > 0; i--) {
        part = unite(part, boxes[i]), right += counts[i];
        right_costs[i] = right > 0 ? half_area(part) * (float)(int64_t)((float)right * share + most) : INFINITY;
    }
    part = no_box;
    split found = *best;
    for (int i = 1; i < bins; i++) {
        part = unite(part, boxes[i - 1]), left += counts[i - 1];
        const float cost = half_area(part) * (float)(int64_t)((float)left * share + most) + right_costs[i];
        found = left > 0 && cost < found.cost ? (split){axis, i, cost} : found;
    }
    *best = found;
}

static split best_split(const float_box *copies, uint32_t count, uint32_t leaf_size, const binning *bins)
{
    float_box boxes[3][MOST_BINS];
    int32_t counts[3][MOST_BINS] = {0};
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < bins->count; i++)
            boxes[axis][i] = no_box;
    for (uint32_t i = 0; i < count; i++) {
        const axis_numbers bin = bins_of(bins, copies[i]);
        for (int axis = 0; axis < 3; axis++) {
            boxes[axis][bin[axis]] = unite(copies[i], boxes[axis][bin[axis]]);
            counts[axis][bin[axis]]++;
        }
    }
    split best = {.cost = INFINITY};
    for (int axis = 0; axis < 3; axis++)
        try_axis(boxes[axis], counts[axis], bins->count, axis, leaf_size, &best);
    return best;
}

/* Moves the left child's items to the front and counts them; 0 if no plane parts the items. */
static uint32_t partition(const tree_builder *build, uint32_t first, uint32_t count)
{
    float_box *copies = build->copies + first, centres = no_box;
    uint32_t *items = build->tree->items + first;
    for (uint32_t i = 0; i < count; i++)
        centres = unite(centre_of(copies[i]), centres);
    axes spread = centres.above + centres.below;
    if (spread[0] + spread[1] + spread[2] < LEAST_SPREAD) {
        centres = make_copies(build, first, count);
        spread = centres.above + centres.below;
    }
    const int bin_count = count < MOST_BINS ? (int)count : MOST_BINS;
    const binning bins = {bin_count, centres.below, (float)bin_count / (spread + 0x1p-100f)};
    const split best = best_split(copies, count, build->leaf_size, &bins);
    uint32_t left = 0;
    for (uint32_t i = 0; i < count; i++) {
        const float_box copy = copies[i];
        const uint32_t item = items[i];
        copies[i] = copies[left], items[i] = items[left];
        copies[left] = copy, items[left] = item;
        left += bins_of(&bins, copy)[best.axis] < best.first_right_bin;
    }
    return left;
}

/* An inner node's box is left for later. */
static void build_node(const tree_builder *build, uint32_t index, uint32_t first, uint32_t count, int depth)
{
    if (count <= build->leaf_size) {
        build->tree->nodes[index] = (pr_tree_node){exact_box(build, first, count), first, count, 0};
        return;
    }
    const uint32_t parted = depth < HEURISTIC_DEPTH ? partition(build, first, count) : 0;
    const uint32_t left = parted > 0 ? parted : count / 2;
    const uint32_t children = __atomic_fetch_add(&build->tree->node_count, 2, __ATOMIC_RELAXED);
    build->tree->nodes[index] = (pr_tree_node){.first = first, .count = count, .children = children};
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
    const tree_builder build = {tree, boxes, pr_allocate_aligned(count, sizeof(float_box)), leaf_size};
    const bool allocated = tree->nodes && tree->items && build.copies;
    if (allocated) {
        for (uint32_t i = 0; i < count; i++)
            tree->items[i] = i;
        make_copies(&build, 0, count);
#pragma omp parallel num_threads(pr_thread_count(threads)) if (count > TASK_ITEMS)
#pragma omp single
        build_node(&build, 0, 0, count, 0);
        for (uint32_t i = tree->node_count; i-- > 0;) {
            const pr_tree_node *pair = &tree->nodes[tree->nodes[i].children];
            if (tree->nodes[i].children)
                tree->nodes[i].box = pr_box_union(pair[0].box, pair[1].box);
        }
    } else {
        pr_tree_free(tree);
    }
    free(build.copies);
    return allocated;
}

void pr_tree_free(pr_tree *tree)
{
    free(tree->nodes);
    free(tree->items);
    *tree = (pr_tree){0};
}
