#include "lib/tree/search.h"

#include <stdlib.h>

#include "lib/base/array.h"
#include "lib/base/box.h"

bool pr_tree_over(size_t count, pr_box (*box_of)(const void *context, size_t item), const void *context,
                  uint32_t leaf_size, unsigned threads, pr_tree *tree)
{
    *tree = (pr_tree){0};
    pr_box *boxes = count < INT32_MAX ? pr_allocate(count, sizeof *boxes) : NULL;
    for (size_t i = 0; boxes && i < count; i++)
        boxes[i] = box_of(context, i);
    const bool built = boxes && pr_tree_build(boxes, (uint32_t)count, leaf_size, threads, tree);
    free(boxes);
    return built;
}

static inline double gap_squared(const pr_tree *tree, uint32_t node, const pr_search *search)
{
    return search->gap_squared ? search->gap_squared(search, node)
                               : pr_box_gap_squared(search->box, tree->nodes[node].box);
}

static void search_node(const pr_tree *tree, const pr_tree_node *node, pr_search *search)
{
    if (!node->children) {
        for (uint32_t i = 0; i < node->count; i++)
            search->visit(search, tree->items[node->first + i]);
        return;
    }
    const double gaps[2] = {gap_squared(tree, node->children, search), gap_squared(tree, node->children + 1, search)};
    const unsigned nearer = gaps[1] < gaps[0];
    for (unsigned i = 0; i < 2; i++)
        if (gaps[i ^ nearer] <= search->radius_squared)
            search_node(tree, &tree->nodes[node->children + (i ^ nearer)], search);
}

void pr_search_tree(const pr_tree *tree, pr_search *search)
{
    search_node(tree, tree->nodes, search);
}
