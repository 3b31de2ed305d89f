/* Ear clipping: a convex corner whose triangle holds no other corner can be cut off. */
#include "scene/dataset/builder/polygon.h"

typedef struct {
    const pr_vec3 *positions;
    const uint32_t *nodes;
    size_t count;
    pr_vec3 normal;
    uint16_t next[PR_MAX_POLYGON_CORNERS]; /* among the corners that are left */
} polygon;

static pr_vec3 position(const polygon *p, size_t corner)
{
    return p->positions[p->nodes[corner]];
}

/* Positive if the path a, b, c turns the way that the polygon does. */
static double turn(const polygon *p, pr_vec3 a, pr_vec3 b, pr_vec3 c)
{
    return pr_dot(p->normal, pr_cross(pr_sub(b, a), pr_sub(c, b)));
}

static pr_vec3 mean_normal(const polygon *p)
{
    const pr_vec3 first = position(p, 0);
    pr_vec3 sum = {0, 0, 0};
    for (size_t i = 2; i < p->count; i++)
        sum = pr_add(sum, pr_cross(pr_sub(position(p, i - 1), first), pr_sub(position(p, i), first)));
    return pr_max_norm(sum) > 0 ? pr_scale(sum, 1 / pr_max_norm(sum)) : sum;
}

static bool is_convex(const polygon *p)
{
    for (size_t i = 0; i < p->count; i++)
        if (!(turn(p, position(p, i), position(p, p->next[i]), position(p, p->next[p->next[i]])) > 0))
            return false;
    return true;
}

/* Whether the corner after `before` is an ear. */
static bool is_ear(const polygon *p, uint16_t before)
{
    const uint16_t after = p->next[p->next[before]];
    const pr_vec3 a = position(p, before), b = position(p, p->next[before]), c = position(p, after);
    if (!(turn(p, a, b, c) > 0))
        return false;
    for (uint16_t other = p->next[after]; other != before; other = p->next[other]) {
        const pr_vec3 x = position(p, other);
        const bool repeated = pr_equal(x, a) || pr_equal(x, b) || pr_equal(x, c); /* at the bridge to a hole */
        if (!repeated && turn(p, a, b, x) >= 0 && turn(p, b, c, x) >= 0 && turn(p, c, a, x) >= 0)
            return false;
    }
    return true;
}

static pr_polygon_part cut_ear(polygon *p, uint16_t before)
{
    pr_polygon_part part = {{before, p->next[before], p->next[p->next[before]]}, 0};
    for (int edge = 0; edge < 3; edge++)
        if ((part.corners[edge] + 1u) % p->count != part.corners[(edge + 1) % 3])
            part.inner_edges |= (uint8_t)(1 << edge);
    p->next[before] = part.corners[2];
    return part;
}

pr_status pr_polygon_split(pr_dataset_builder *builder, const uint32_t *nodes, size_t count, pr_polygon_parts *parts)
{
    if (count < 3 || count > PR_MAX_POLYGON_CORNERS)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a face has %zu corners, not from 3 to %d", count,
                       PR_MAX_POLYGON_CORNERS);
    if (!PR_RESERVE(parts, count - 2))
        return PR_FAIL_MEMORY(builder->error);
    polygon p;
    p.positions = builder->nodes.items;
    p.nodes = nodes;
    p.count = count;
    p.normal = mean_normal(&p);
    for (size_t i = 0; i < count; i++)
        p.next[i] = (uint16_t)(i + 1 < count ? i + 1 : 0);
    bool fan = count == 3 || is_convex(&p);
    uint16_t at = 0;
    parts->count = 0;
    for (size_t left = count, misses = 0; left > 2;) {
        if (fan || left == 3 || is_ear(&p, at)) {
            parts->items[parts->count++] = cut_ear(&p, at);
            left--;
            misses = 0;
        } else {
            at = p.next[at];
            fan = ++misses == left; /* it crosses itself or has no area */
        }
        /* The search takes time that grows faster than the file does. */
        PR_TRY(pr_builder_spend(builder, fan ? 0 : left, 1));
    }
    return PR_OK;
}

pr_status pr_builder_add_first_order_cell(pr_dataset_builder *builder, pr_shape shape, pr_cell cell,
                                          const uint32_t *nodes)
{
    const pr_element element = {
        .shape = shape, .degree = 1, .node_count = pr_shape_corner_count(shape), .order = PR_ORDER_VTK};
    PR_TRY(pr_builder_spend(builder, 1, sizeof cell + (size_t)element.node_count * sizeof *nodes));
    PR_TRY(pr_builder_type(builder, &element, &cell.type));
    return pr_builder_add_cell(builder, cell, nodes);
}

pr_status pr_builder_add_polygon(pr_dataset_builder *builder, pr_cell cell, const uint32_t *nodes, size_t count)
{
    pr_polygon_parts parts = {0};
    pr_status status = pr_polygon_split(builder, nodes, count, &parts);
    for (size_t i = 0; i < parts.count && status == PR_OK; i++) {
        const uint16_t *at = parts.items[i].corners;
        cell.inner_edges = parts.items[i].inner_edges;
        status = pr_builder_add_first_order_cell(builder, PR_SHAPE_TRIANGLE, cell,
                                                 (const uint32_t[]){nodes[at[0]], nodes[at[1]], nodes[at[2]]});
    }
    free(parts.items);
    return status;
}
