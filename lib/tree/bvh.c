/* The binary tree is collapsed to the wide one of least total node area, by the dynamic programme of Ylitie, Karras
 * and Laine, "Efficient incoherent ray traversal on GPUs through compressed wide BVHs" (2017). */
#include "lib/tree/bvh.h"

#include "lib/base/array.h"

#include <stdlib.h>
#include <string.h>

/* The best ways to stand for a binary node by at most n + 1 links. */
typedef struct {
    float area[PR_MAX_WIDTH];
    uint8_t left_links[PR_MAX_WIDTH]; /* how many go to its left child; 0 keeps the node whole */
} plan;

typedef struct {
    const pr_bvh_items *items;
    const pr_tree *tree;
    plan *plans;
    uint32_t width, box_width; /* of a row, and of a node of boxes */
    pr_bvh *bvh;
    size_t lines; /* used so far */
} bvh_builder;

static size_t node_lines(size_t rows, size_t children)
{
    return ((rows + 1) * children * sizeof(float) + PR_LINE - 1) / PR_LINE;
}

static void plan_node(const bvh_builder *build, uint32_t index)
{
    const pr_tree_node *node = &build->tree->nodes[index];
    plan *own = &build->plans[index];
    *own = (plan){0};
    if (!node->children)
        return;
    const plan *left = &build->plans[node->children], *right = left + 1;
    for (uint32_t n = 1; n < build->box_width; n++) {
        float least = INFINITY;
        uint32_t best = 0;
        for (uint32_t k = 0; k < n; k++) {
            const float area = left->area[k] + right->area[n - 1 - k];
            best = area < least ? k : best;
            least = area < least ? area : least;
        }
        own->area[n] = least, own->left_links[n] = (uint8_t)(best + 1);
    }
    const double scale = build->bvh->scale;
    const pr_box unit_box = {pr_scale(node->box.min, scale), pr_scale(node->box.max, scale)};
    own->area[0] = own->area[build->box_width - 1] + (float)pr_box_half_area(unit_box);
}

/* Lists the binary nodes that stand for `index` within `links` links, and counts them. */
static uint32_t list_children(const bvh_builder *build, uint32_t index, uint32_t links, uint32_t *children)
{
    const uint32_t left_links = build->plans[index].left_links[links - 1], left = build->tree->nodes[index].children;
    if (left_links == 0) {
        *children = index;
        return 1;
    }
    const uint32_t count = list_children(build, left, left_links, children);
    return count + list_children(build, left + 1, links - left_links, children + count);
}

static size_t count_lines(const bvh_builder *build, uint32_t index)
{
    if (!build->tree->nodes[index].children)
        return build->items->prisms ? node_lines(PR_PRISM_ROWS, build->width) : 0;
    uint32_t children[PR_MAX_WIDTH];
    size_t lines = node_lines(PR_BOX_ROWS, build->box_width);
    for (uint32_t i = list_children(build, index, build->box_width, children); i-- > 0;)
        lines += count_lines(build, children[i]);
    return lines;
}

static void set_column(const bvh_builder *build, size_t line, uint32_t column, const float *values, size_t rows,
                       pr_link link)
{
    float *cell = (float *)(build->bvh->nodes + line * PR_LINE) + column + column / build->width * rows * build->width;
    for (size_t row = 0; row < rows; row++, cell += build->width)
        *cell = values[row];
    memcpy(cell, &link, sizeof link);
}

static pr_link write_prisms(bvh_builder *build, const pr_tree_node *leaf)
{
    const size_t line = build->lines;
    build->lines += node_lines(PR_PRISM_ROWS, build->width);
    for (uint32_t column = 0; column < build->width; column++) {
        static const pr_prism nowhere = {{0, 0, 0, 2}}; /* |2| <= 1 */
        const uint32_t item = column < leaf->count ? build->tree->items[leaf->first + column] : 0;
        const pr_prism *prism = column < leaf->count ? &build->items->prisms[item] : &nowhere;
        set_column(build, line, column, prism->rows, PR_PRISM_ROWS,
                   column < leaf->count ? build->items->links[item] : 0);
    }
    return pr_link_to(PR_STEP_PRISMS, line);
}

static pr_link write_node(bvh_builder *build, uint32_t index, uint32_t depth)
{
    const pr_tree_node *node = &build->tree->nodes[index];
    if (depth > build->bvh->height)
        build->bvh->height = depth;
    if (!node->children)
        return build->items->prisms ? write_prisms(build, node) : build->items->links[build->tree->items[node->first]];
    const size_t line = build->lines;
    build->lines += node_lines(PR_BOX_ROWS, build->box_width);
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
        set_column(build, line, column, values, PR_BOX_ROWS, link);
    }
    return pr_link_to(PR_STEP_BOXES, line);
}

static bool collapse(bvh_builder *build)
{
    pr_bvh *bvh = build->bvh;
    const pr_box box = build->tree->nodes[0].box;
    bvh->scale = build->items->scale;
    bvh->box = pr_box_pad(box, PR_BVH_PAD / bvh->scale);
    for (uint32_t i = 0; i < build->items->count; i++)
        bvh->grain += pr_box_diagonal(build->items->boxes[i]);
    bvh->grain *= 0.5 * bvh->scale / build->items->count;
    for (uint32_t index = build->tree->node_count; index-- > 0;)
        plan_node(build, index);
    const size_t lines = count_lines(build, 0);
    bvh->nodes = lines <= PR_MAX_TARGET ? pr_allocate_aligned(lines, PR_LINE) : NULL;
    if (!bvh->nodes)
        return false;
    bvh->bytes = lines * PR_LINE;
    bvh->root = write_node(build, 0, 1);
    return true;
}

bool pr_bvh_build(const pr_bvh_items *items, pr_isa isa, unsigned threads, pr_bvh *bvh)
{
    const uint32_t width = pr_isa_lanes(isa);
    *bvh = (pr_bvh){.isa = isa, .root = pr_link_to(PR_STEP_FINISH, 0), .origin = items->origin, .scale = 1};
    if (items->count == 0)
        return true;
    pr_tree tree;
    if (!pr_tree_build(items->boxes, items->count, items->prisms ? width : 1, threads, &tree))
        return false;
    bvh_builder build = {items, &tree, pr_allocate(tree.node_count, sizeof(plan)), width, width * pr_box_blocks(width),
                         bvh,   0};
    const bool built = build.plans && collapse(&build);
    free(build.plans);
    pr_tree_free(&tree);
    return built;
}
