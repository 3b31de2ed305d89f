/* Binned splitting, as in Wald, "On fast construction of SAH-based bounding volume hierarchies" (2007). Splits are
 * chosen on copies of the boxes in floats, with the three axes side by side. The nodes' own boxes are exact. */
#include "lib/tree/tree.h"

#include "lib/base/array.h"
#include "lib/base/threads.h"
#include "lib/simd/vfloat.h"

#include <stdlib.h>

enum {
    MOST_BINS = 16,
    HEURISTIC_DEPTH = PR_TREE_MAX_DEPTH - 31, /* below it, nodes are halved by count */
    TASK_ITEMS = 256,
    FEWEST_SAMPLES = 256, /* a split of many items is chosen on a sample of them */
};

/* Where the centres of a node's copies are closer together than this, the copies are made again at a larger scale. */
#define LEAST_SPREAD 0x1p-10f

typedef vfloat axes; /* x, y, z and a spare */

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

static float_box unite(float_box a, float_box b)
{
    return (float_box){vmax(a.below, b.below), vmax(a.above, b.above)};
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

/* Copies the boxes of some items into [-1,1]^3. */
static void make_copies(const tree_builder *build, uint32_t first, uint32_t count)
{
    const pr_box all = exact_box(build, first, count);
    const pr_vec3 origin = pr_box_centre(all);
    const double scale = 2 / pr_max(pr_max_norm(pr_sub(all.max, all.min)), 1e-300);
    for (uint32_t i = first; i < first + count; i++) {
        const pr_box *box = &build->boxes[build->tree->items[i]];
        const pr_vec3 below = pr_scale(pr_sub(origin, box->min), scale),
                      above = pr_scale(pr_sub(box->max, origin), scale);
        build->copies[i] = (float_box){{(float)below.x, (float)below.y, (float)below.z},
                                       {(float)above.x, (float)above.y, (float)above.z}};
    }
}

/* Equal bins along each axis, by the centres of boxes. */
typedef struct {
    int count;
    axes below, scale;
} binning;

/* Its whole part is the bin, if there is such a bin. */
static axes place_of(const binning *bins, float_box box)
{
    return (box.above - box.below + bins->below) * bins->scale;
}

/* One of each 2^shift items in a row, at a place among them that no regular mesh can keep step with. */
static uint32_t sample(uint32_t number, int shift)
{
    return number << shift | (uint32_t)((uint64_t)(number * 0x9e3779b9u) << shift >> 32);
}

static float_box bound_centres(const float_box *copies, uint32_t samples, int shift)
{
    float_box centres = no_box;
    for (uint32_t i = 0; i < samples; i++)
        centres = unite(centre_of(copies[sample(i, shift)]), centres);
    return centres;
}

/* Items that have been sorted along each axis. */
typedef struct {
    float_box boxes[3];
    axes counts;
} bin;

static bin join(bin a, const bin *b)
{
    return (bin){{unite(a.boxes[0], b->boxes[0]), unite(a.boxes[1], b->boxes[1]), unite(a.boxes[2], b->boxes[2])},
                 a.counts + b->counts};
}

/* Half the area times the number of leaves, which are costed as if full. It is infinite if there are none. */
INLINE axes cost_of(const bin *part, float leaves_each, float rounding)
{
    const float_box *box = part->boxes;
    axes side[4];
    transpose_fours(
        (axes[]){box[0].above + box[0].below, box[1].above + box[1].below, box[2].above + box[2].below, {0}}, side);
    const axes leaves = vfloat_of(__builtin_convertvector(part->counts * leaves_each + rounding, vint));
    return vmin((side[0] * (side[1] + side[2]) + side[1] * side[2]) * leaves, vsplat(INFINITY)); /* NaN if empty */
}

typedef struct {
    int axis;
    float first_right_bin; /* 0 if no plane parts the items */
} split;

static split best_split(const float_box *copies, uint32_t samples, int shift, uint32_t leaf_size, const binning *bins)
{
    const bin empty = {{no_box, no_box, no_box}, {0}};
    bin sorted[MOST_BINS], part = empty;
    int32_t counts[MOST_BINS][4] = {0};
    for (int i = 0; i < bins->count; i++)
        sorted[i] = empty;
    for (uint32_t i = 0; i < samples; i++) {
        const float_box copy = copies[sample(i, shift)];
        const vint own = __builtin_convertvector(vclamp(place_of(bins, copy), 0, (float)(bins->count - 1)), vint);
        for (int axis = 0; axis < 3; axis++) {
            sorted[own[axis]].boxes[axis] = unite(copy, sorted[own[axis]].boxes[axis]);
            counts[own[axis]][axis]++;
        }
    }
    for (int i = 0; i < bins->count; i++)
        sorted[i].counts = vfloat_of((vint)vload(counts[i]));
    const float leaves_each = (float)(1 << shift) / (float)leaf_size, rounding = 1 - 0.5f / (float)leaf_size;
    axes right_costs[MOST_BINS], least = vsplat(INFINITY), first_right = vsplat(0);
    for (int i = bins->count - 1; i > 0; i--)
        part = join(part, &sorted[i]), right_costs[i] = cost_of(&part, leaves_each, rounding);
    part = empty;
    for (int i = 1; i < bins->count; i++) {
        part = join(part, &sorted[i - 1]);
        const axes cost = cost_of(&part, leaves_each, rounding) + right_costs[i];
        first_right = vblend(vless(cost, least), vsplat((float)i), first_right), least = vmin(cost, least);
    }
    const int of_two = least[1] < least[0], axis = least[2] < least[of_two] ? 2 : of_two;
    return (split){axis, first_right[axis]};
}

/* Moves the left child's items to the front and counts them; 0 if no plane parts the items. */
static uint32_t partition(const tree_builder *build, uint32_t first, uint32_t count)
{
    float_box *copies = build->copies + first;
    uint32_t *items = build->tree->items + first;
    int shift = 0;
    while (count >> shift >= 2 * FEWEST_SAMPLES)
        shift++;
    float_box centres = bound_centres(copies, count >> shift, shift);
    axes spread = centres.above + centres.below;
    if (spread[0] + spread[1] + spread[2] < LEAST_SPREAD) {
        make_copies(build, first, count);
        centres = bound_centres(copies, count, shift = 0);
        spread = centres.above + centres.below;
    }
    const int bin_count = count < MOST_BINS / 2 ? 2 * (int)count : MOST_BINS;
    const binning bins = {bin_count, centres.below, (float)bin_count / (spread + 0x1p-100f)};
    const split best = best_split(copies, count >> shift, shift, build->leaf_size, &bins);
    uint32_t left = 0;
    for (uint32_t i = 0; i < count && best.first_right_bin > 0; i++) {
        const float_box copy = copies[i];
        const uint32_t item = items[i];
        copies[i] = copies[left], items[i] = items[left];
        copies[left] = copy, items[left] = item;
        left += ~vbits_at_most(vsplat(best.first_right_bin), place_of(&bins, copy)) >> best.axis & 1;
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
    const tree_builder build = {tree, boxes, pr_allocate_scratch(count, sizeof(float_box)), leaf_size};
    const bool allocated = tree->nodes && tree->items && build.copies;
    if (allocated) {
        for (uint32_t i = 0; i < count; i++)
            tree->items[i] = i;
        make_copies(&build, 0, count);
#pragma omp parallel num_threads(pr_thread_count(threads)) if (count > 4 * TASK_ITEMS)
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
