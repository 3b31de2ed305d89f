/* Visiting the items of a tree that a box, or each of a batch of queries, may touch. These are inline so that their
 * visitors can be. */
#pragma once

#include <patchray/trace.h>

#include "lib/tree/tree.h"

/* Returns true to end the walk. */
typedef bool pr_item_visitor(void *context, uint32_t item);

static inline bool pr_boxes_overlap(const pr_box *a, const pr_box *b)
{
    return (a->min.x <= b->max.x) & (b->min.x <= a->max.x) & (a->min.y <= b->max.y) & (b->min.y <= a->max.y) &
           (a->min.z <= b->max.z) & (b->min.z <= a->max.z);
}

/* Each says whether the walk was ended. */
static inline bool pr_visit_leaf(const pr_tree *tree, const pr_tree_node *leaf, pr_item_visitor *visit, void *context)
{
    for (uint32_t i = 0; i < leaf->count; i++)
        if (visit(context, tree->items[leaf->first + i]))
            return true;
    return false;
}

static inline bool pr_tree_visit_box(const pr_tree *tree, pr_box box, pr_item_visitor *visit, void *context)
{
    uint32_t stack[PR_TREE_MAX_DEPTH + 2];
    stack[0] = 0;
    for (size_t count = pr_boxes_overlap(&tree->nodes->box, &box); count > 0;) {
        const pr_tree_node *node = &tree->nodes[stack[--count]];
        if (!node->children && pr_visit_leaf(tree, node, visit, context))
            return true;
        for (uint32_t child = node->children; node->children && child < node->children + 2; child++) {
            stack[count] = child;
            count += pr_boxes_overlap(&tree->nodes[child].box, &box);
        }
    }
    return false;
}

/* Where the ray enters the box, or INFINITY. */
static inline double pr_enter_box(const pr_box *box, const pr_ray *ray, pr_vec3 reciprocal)
{
    double near = ray->t_min, far = ray->t_max;
    for (int axis = 0; axis < 3; axis++) {
        const double origin = pr_component(ray->origin, axis), gain = pr_component(reciprocal, axis);
        const double a = (pr_component(box->min, axis) - origin) * gain,
                     b = (pr_component(box->max, axis) - origin) * gain;
        near = pr_max(pr_min(a, b), near);
        far = pr_min(pr_max(a, b), far);
    }
    return near <= far ? near : INFINITY;
}

typedef bool pr_box_test(void *context, const pr_box *box, uint32_t query);
typedef void pr_list_visitor(void *context, uint32_t item, const uint32_t *queries, size_t count);

/* Visits each item with those of the `queries` that pass the test of its boxes. It reorders the list. */
static inline void pr_tree_visit_list(const pr_tree *tree, uint32_t *queries, size_t count, pr_box_test *touches,
                                      pr_list_visitor *visit, void *context)
{
    struct {
        uint32_t node;
        size_t count; /* of the queries that touch its parent, which are the first */
    } stack[PR_TREE_MAX_DEPTH + 2];
    stack[0].node = 0, stack[0].count = count;
    for (size_t top = tree->nodes->count > 0; top > 0;) {
        const pr_tree_node *node = &tree->nodes[stack[--top].node];
        size_t touching = 0;
        for (size_t i = 0; i < stack[top].count; i++) {
            const uint32_t query = queries[i];
            queries[i] = queries[touching];
            queries[touching] = query;
            touching += touches(context, &node->box, query) ? 1 : 0;
        }
        for (uint32_t i = 0; touching > 0 && !node->children && i < node->count; i++)
            visit(context, tree->items[node->first + i], queries, touching);
        for (uint32_t i = 2; touching > 0 && node->children && i-- > 0; top++)
            stack[top].node = node->children + i, stack[top].count = touching;
    }
}
