/* Visiting the items of a tree that a box or a ray may touch. These are inline so that their visitors can be. */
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

/* Nearer boxes come first, and the visitor may lower the ray's t_max. */
static inline bool pr_tree_visit_ray(const pr_tree *tree, const pr_ray *ray, pr_item_visitor *visit, void *context)
{
    const pr_vec3 reciprocal = {1 / ray->direction.x, 1 / ray->direction.y, 1 / ray->direction.z};
    uint32_t nodes[PR_TREE_MAX_DEPTH + 2];
    double entries[PR_TREE_MAX_DEPTH + 2];
    nodes[0] = 0;
    entries[0] = tree->nodes->count > 0 ? pr_enter_box(&tree->nodes->box, ray, reciprocal) : INFINITY;
    for (size_t count = 1; count > 0;) {
        const pr_tree_node *node = &tree->nodes[nodes[--count]];
        if (!(entries[count] < ray->t_max))
            continue;
        if (!node->children) {
            if (pr_visit_leaf(tree, node, visit, context))
                return true;
            continue;
        }
        const double ts[2] = {pr_enter_box(&tree->nodes[node->children].box, ray, reciprocal),
                              pr_enter_box(&tree->nodes[node->children + 1].box, ray, reciprocal)};
        for (uint32_t i = 0, farther = ts[1] > ts[0]; i < 2; i++) {
            nodes[count] = node->children + (i ^ farther);
            entries[count] = ts[i ^ farther];
            count += ts[i ^ farther] < INFINITY;
        }
    }
    return false;
}
