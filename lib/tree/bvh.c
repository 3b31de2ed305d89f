/* The binary tree is collapsed to the wide one of least total node area, by the dynamic programme of Ylitie, Karras
 * and Laine, "Efficient incoherent ray traversal on GPUs through compressed wide BVHs" (2017). */
#include "lib/tree/bvh.h"

#include "lib/base/array.h"
#include "lib/base/threads.h"
#include "lib/simd/vfloat.h"

#include <stdlib.h>
#include <string.h>

enum { GRAIN_SAMPLES = 1024 };

/* The best ways to stand for a binary node by at most n + 1 links. */
typedef struct {
    float area[PR_MAX_WIDTH];
    uint8_t left_links[PR_MAX_WIDTH]; /* how many go to its left child; 0 keeps the node whole */
    uint32_t useful;                  /* more links than this are no better */
} plan;

typedef struct {
    const pr_bvh_items *items;
    const pr_tree *tree;
    plan *plans;
    uint32_t width, box_width; /* of a row, and of a node of boxes */
    pr_bvh *bvh;
    size_t first_leaf;            /* the place of the nodes of prisms, which follow all those of boxes */
    size_t box_nodes, leaf_count; /* so far */
    uint32_t *leaves;             /* the binary node of each */
} bvh_builder;

static size_t node_bytes(size_t rows, size_t children)
{
    return (rows + 1) * children * sizeof(float);
}

static void plan_node(const bvh_builder *build, uint32_t index)
{
    const pr_tree_node *node = &build->tree->nodes[index];
    plan *own = &build->plans[index];
    *own = (plan){.useful = 1};
    if (!node->children)
        return;
    const plan *left = &build->plans[node->children], *right = left + 1;
    own->useful = left->useful + right->useful < build->box_width ? left->useful + right->useful : build->box_width;
    for (uint32_t n = 1; n < own->useful; n++) {
        float least = INFINITY;
        uint32_t best = 0;
        for (uint32_t k = n > right->useful ? n - right->useful : 0; k < n && k < left->useful; k++) {
            const float area = left->area[k] + right->area[n - 1 - k];
            best = area < least ? k : best;
            least = area < least ? area : least;
        }
        own->area[n] = least, own->left_links[n] = (uint8_t)(best + 1);
    }
    const double scale = build->bvh->scale;
    const pr_box unit_box = {pr_scale(node->box.min, scale), pr_scale(node->box.max, scale)};
    own->area[0] = own->area[own->useful - 1] + (float)pr_box_half_area(unit_box);
}

/* Lists the binary nodes that stand for `index` within `links` links, and counts them. */
static uint32_t list_children(const bvh_builder *build, uint32_t index, uint32_t links, uint32_t *children)
{
    const plan *own = &build->plans[index];
    const uint32_t left_links = own->left_links[(links < own->useful ? links : own->useful) - 1],
                   left = build->tree->nodes[index].children;
    if (left_links == 0) {
        *children = index;
        return 1;
    }
    const uint32_t count = list_children(build, left, left_links, children);
    return count + list_children(build, left + 1, links - left_links, children + count);
}

static size_t count_box_nodes(const bvh_builder *build, uint32_t index)
{
    if (!build->tree->nodes[index].children)
        return 0;
    uint32_t children[PR_MAX_WIDTH];
    size_t count = 1;
    for (uint32_t i = list_children(build, index, build->box_width, children); i-- > 0;)
        count += count_box_nodes(build, children[i]);
    return count;
}

static void set_column(const bvh_builder *build, size_t place, uint32_t column, const void *values, size_t rows,
                       pr_link link)
{
    float *cell = (float *)(build->bvh->nodes + place) + column + (column < build->width ? 0 : rows * build->width);
    for (size_t row = 0; row < rows; row++, cell += build->width)
        memcpy(cell, (const float *)values + row, sizeof *cell);
    memcpy(cell, &link, sizeof link);
}

/* Leaves the nearest numbers that a node can hold, and stores them in two words. */
static vfloat pair_up(vfloat numbers, uint32_t *words)
{
    const vuint sign = (vuint)numbers & 0x80000000u;
    const vuint bits = sign | (vuint)vmax(vabs(numbers), vsplat(0x1p-40f)); /* so that none becomes a denormal */
    const vuint rounded = (bits + 0x8000) & 0xffff0000u, lower = (vuint){rounded[1], 0, rounded[3], 0} >> 16;
    const vuint pairs = ((bits - lower + 0x8000) & 0xffff0000u) | lower;
    words[0] = pairs[0], words[1] = pairs[2];
    return (vfloat)pairs;
}

/* Rounding turns a slab about the centre of its item's box. So it is first widened by the most that this can move it
 * within the box, and by the rounding of its new offset. There is a slab in each lane. */
static void pack_prism(const pr_prism *prism, pr_box box, double scale, uint32_t words[PR_PRISM_ROWS])
{
    const pr_vec3 centre = pr_scale(pr_box_centre(box), scale), half = pr_scale(pr_sub(box.max, box.min), 0.5 * scale);
    vfloat width = vsplat(1 + 0x1p-20f);
    for (int axis = 0; axis < 3; axis++)
        width += vabs(vload(prism->normals[axis])) * (float)(0x1.02p-8 * pr_component(half, axis) + PR_BVH_PAD / 4);
    const vfloat gain = 1 / width;
    vfloat offsets = vsplat(0);
    for (int axis = 0; axis < 3; axis++) {
        const vfloat normals = gain * vload(prism->normals[axis]);
        offsets += (normals - pair_up(normals, words + PR_SLABS + 2 * axis)) * (float)pr_component(centre, axis);
    }
    vstore(words, offsets + gain * vload(prism->offsets));
}

static void write_prisms(const bvh_builder *build, size_t number)
{
    const pr_bvh_items *items = build->items;
    const pr_tree_node *leaf = &build->tree->nodes[build->leaves[number]];
    const uint32_t *own = &build->tree->items[leaf->first];
    const size_t place = build->first_leaf + number * node_bytes(PR_PRISM_ROWS, build->width);
    for (uint32_t column = 0; column < leaf->count; column++) {
        const uint32_t later = leaf->first + column + PR_MAX_WIDTH < items->count ? own[column + PR_MAX_WIDTH] : 0;
        __builtin_prefetch(&items->prisms[later]), __builtin_prefetch(&items->links[later]);
        __builtin_prefetch(&items->boxes[later].min), __builtin_prefetch(&items->boxes[later].max.z);
        uint32_t words[PR_PRISM_ROWS];
        pack_prism(&items->prisms[own[column]], items->boxes[own[column]], items->scale, words);
        set_column(build, place, column, words, PR_PRISM_ROWS, items->links[own[column]]);
    }
    static const float nowhere[PR_PRISM_ROWS] = {2}; /* |2| <= 1 */
    for (uint32_t column = leaf->count; column < build->width; column++)
        set_column(build, place, column, nowhere, PR_PRISM_ROWS, 0);
}

/* A node of prisms is only given its place. */
static pr_link write_node(bvh_builder *build, uint32_t index, uint32_t depth)
{
    const pr_tree_node *node = &build->tree->nodes[index];
    if (depth > build->bvh->height)
        build->bvh->height = depth;
    if (!node->children) {
        const size_t place = build->first_leaf + build->leaf_count * node_bytes(PR_PRISM_ROWS, build->width);
        build->leaves[build->leaf_count++] = index;
        return pr_link_to(PR_STEP_PRISMS, place / PR_NODE_UNIT);
    }
    const size_t place = build->box_nodes++ * node_bytes(PR_BOX_ROWS, build->box_width);
    uint32_t children[PR_MAX_WIDTH];
    const uint32_t count = list_children(build, index, build->box_width, children);
    for (uint32_t column = 0; column < build->box_width; column++) {
        pr_vec3 centre = {0, 0, 0}, half = {-4, -4, -4};
        pr_link link = 0;
        if (column < count) {
            const pr_box box = pr_box_pad(build->tree->nodes[children[column]].box, PR_BVH_PAD / build->bvh->scale);
            centre = pr_scale(pr_box_centre(box), build->bvh->scale);
            half = pr_scale(pr_sub(box.max, box.min), 0.5 * build->bvh->scale);
            link = write_node(build, children[column], depth + 1);
        }
        const float values[PR_BOX_ROWS] = {(float)centre.x, (float)centre.y, (float)centre.z,
                                           (float)half.x,   (float)half.y,   (float)half.z};
        set_column(build, place, column, values, PR_BOX_ROWS, link);
    }
    return pr_link_to(PR_STEP_BOXES, place / PR_NODE_UNIT);
}

static bool collapse(bvh_builder *build, unsigned threads)
{
    pr_bvh *bvh = build->bvh;
    const pr_box box = build->tree->nodes[0].box;
    bvh->scale = build->items->scale;
    bvh->box = pr_box_pad(box, PR_BVH_PAD / bvh->scale);
    uint32_t samples = 0;
    for (uint32_t i = 0; i < build->items->count; i += build->items->count / GRAIN_SAMPLES + 1, samples++)
        bvh->grain += pr_box_diagonal(build->items->boxes[build->tree->items[i]]);
    bvh->grain *= 0.5 * bvh->scale / samples;
    for (uint32_t index = build->tree->node_count; index-- > 0;)
        plan_node(build, index);
    const size_t leaves = (build->tree->node_count + 1) / 2;
    build->first_leaf = count_box_nodes(build, 0) * node_bytes(PR_BOX_ROWS, build->box_width);
    const size_t bytes = build->first_leaf + leaves * node_bytes(PR_PRISM_ROWS, build->width);
    bvh->block = bytes / PR_NODE_UNIT <= PR_MAX_TARGET ? pr_allocate_aligned(bytes + PR_LINE, 1) : NULL;
    bvh->nodes = pr_line_start(bvh->block);
    if (!bvh->nodes)
        return false;
    bvh->bytes = bytes;
    bvh->root = write_node(build, 0, 1);
#pragma omp parallel for num_threads(pr_thread_count(threads)) if (leaves > 64)
    for (size_t i = 0; i < leaves; i++)
        write_prisms(build, i);
    return true;
}

bool pr_bvh_build(const pr_bvh_items *items, pr_isa isa, unsigned threads, pr_bvh *bvh)
{
    const uint32_t width = pr_isa_lanes(isa);
    *bvh = (pr_bvh){.isa = isa, .root = pr_link_to(PR_STEP_FINISH, 0), .origin = items->origin, .scale = 1};
    if (items->count == 0)
        return true;
    pr_tree tree;
    if (!pr_tree_build(items->boxes, items->count, width, threads, &tree))
        return false;
    bvh_builder build = {items,
                         &tree,
                         pr_allocate_scratch(tree.node_count, sizeof(plan)),
                         width,
                         width * pr_box_blocks(width),
                         bvh,
                         .leaves = pr_allocate(tree.node_count, sizeof(uint32_t))};
    const bool built = build.plans && build.leaves && collapse(&build, threads);
    free(build.plans);
    free(build.leaves);
    pr_tree_free(&tree);
    return built;
}
