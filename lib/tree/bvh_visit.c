/* One ray or point through a tree of prisms, for a caller that deals with the items itself. */
#include "lib/tree/node.h"

enum { STACK_ROOM = PR_MAX_WIDTH * (PR_TREE_MAX_DEPTH + 3) };

typedef struct {
    float distances[STACK_ROOM];
    pr_link links[STACK_ROOM];
} link_stack;

/* Puts the nearest of the entries from `first` on at the top. */
INLINE void sort_entries(link_stack *stack, uint32_t first, uint32_t top)
{
    for (uint32_t i = first + 1; i < top; i++) {
        const float distance = stack->distances[i];
        const pr_link link = stack->links[i];
        uint32_t at = i;
        for (; at > first && stack->distances[at - 1] < distance; at--)
            stack->distances[at] = stack->distances[at - 1], stack->links[at] = stack->links[at - 1];
        stack->distances[at] = distance, stack->links[at] = link;
    }
}

INLINE uint32_t push_met(link_stack *stack, uint32_t top, spans inside, vfloat links)
{
    const unsigned met = vbits_at_most(inside.near, inside.far);
    vcompress(met, links, stack->links + top);
    return top + vcompress(met, inside.near, stack->distances + top);
}

INLINE uint32_t open_node(const pr_bvh *bvh, pr_link link, const node_ray *ray, const float *spread, link_stack *stack,
                          uint32_t top)
{
    const vfloat *node = node_at(bvh->nodes, link);
    if (pr_link_step(link) == PR_STEP_PRISMS)
        return push_met(stack, top, meet_prisms(node, ray, spread), node[PR_PRISM_ROWS]);
    UNROLL
    for (uint32_t i = 0; i < pr_box_blocks(VLANES); i++, node += BOX_BLOCK)
        top = push_met(stack, top, meet_boxes(node, ray, spread), node[PR_BOX_ROWS]);
    return top;
}

INLINE void fetch_node(const pr_bvh *bvh, pr_link link)
{
    const char *node = bvh->nodes + (pr_link_step(link) == PR_STEP_OBJECT ? 0 : pr_link_target(link) * PR_NODE_UNIT);
    UNROLL
    for (size_t line = 0; line < BOX_BLOCK; line++)
        __builtin_prefetch(node + line * PR_LINE);
}

/* The node ray starts at t = `start`, and goes `gain` for each unit of t. */
INLINE void visit_items(const pr_bvh *bvh, node_ray ray, const float *spread, const double *t_max, double start,
                        double gain, pr_item_visitor *visit, void *context)
{
    link_stack stack;
    stack.distances[0] = 0, stack.links[0] = bvh->root;
    for (uint32_t top = 1; top > 0;) {
        const pr_link link = stack.links[--top];
        if (stack.distances[top] > ray.far)
            continue;
        if (pr_link_step(link) != PR_STEP_OBJECT) {
            const uint32_t first = top;
            top = open_node(bvh, link, &ray, spread, &stack, top);
            for (uint32_t i = first; i < top; i++)
                fetch_node(bvh, stack.links[i]);
            if (!spread)
                sort_entries(&stack, first, top);
        } else if (visit(context, (uint32_t)pr_link_target(link)))
            return;
        else if (!spread)
            ray.far = (float)pr_min((*t_max - start) * gain + PR_BVH_PAD, ray.far);
    }
}

INLINE node_ray node_ray_from(pr_vec3 origin, pr_vec3 direction, float far)
{
    node_ray ray = {.far = far};
    UNROLL
    for (int axis = 0; axis < 3; axis++) {
        const float heading = (float)pr_component(direction, axis);
        ray.origin[axis] = (float)pr_component(origin, axis);
        ray.direction[axis] = heading;
        ray.inverse[axis] = 1 / (fabsf(heading) > 0x1p-60f ? heading : 0x1p-60f);
        ray.inverse_size[axis] = fabsf(ray.inverse[axis]);
        ray.offset[axis] = ray.origin[axis] * ray.inverse[axis];
    }
    return ray;
}

void PR_FOR_THIS_ISA(pr_bvh_visit_ray)(const pr_bvh *bvh, const pr_ray *ray, pr_item_visitor *visit, void *context)
{
    const pr_ray own = {pr_sub(ray->origin, bvh->origin), ray->direction, ray->t_min, ray->t_max};
    const pr_vec3 reciprocal = {1 / own.direction.x, 1 / own.direction.y, 1 / own.direction.z};
    const double start = pr_enter_box(&bvh->box, &own, reciprocal), speed = pr_max_norm(own.direction);
    if (!bvh->nodes || !isfinite(start))
        return;
    const double gain = speed * bvh->scale;
    const node_ray unit =
        node_ray_from(pr_scale(pr_add_scaled(own.origin, own.direction, start), bvh->scale),
                      pr_scale(own.direction, 1 / speed), (float)pr_min((own.t_max - start) * gain + PR_BVH_PAD, 1e30));
    visit_items(bvh, unit, NULL, &ray->t_max, start, gain, visit, context);
}

/* A cube is a beam of no length. */
void PR_FOR_THIS_ISA(pr_bvh_visit_point)(const pr_bvh *bvh, pr_vec3 point, double distance, pr_item_visitor *visit,
                                         void *context)
{
    const pr_vec3 own = pr_sub(point, bvh->origin);
    if (!bvh->nodes || !pr_boxes_overlap(&bvh->box, (pr_box[]){pr_box_pad((pr_box){own, own}, distance)}))
        return;
    const float radius = (float)(distance * bvh->scale), spread[3] = {radius, radius, radius};
    visit_items(bvh, node_ray_from(pr_scale(own, bvh->scale), pr_vec(1, 1, 1), 0), spread, NULL, 0, 0, visit, context);
}
