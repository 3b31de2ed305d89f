/* Rays that run close together, as a camera's do, walk a tree as one shaft. It finds every piece or object that any
 * of them may meet. */
#pragma once

#include "lib/kernel/traversal/packet.h"
#include "lib/kernel/traversal/walk.h"

/* A shaft that meets more nodes than this, or more than SHAFT_PIECES, is given up, and its rays walk alone. */
enum { SHAFT_NODES = 128 };

/* In unit coordinates, the most that a shaft may spread, and the furthest that its rays may come from. Within these,
 * all that it rounds is within the tree's padding. */
#define WIDEST_SHAFT 0.125
#define LONGEST_SHAFT 0x1p24

/* Every ray of a packet is within `spread` of `middle`, in its origin and its direction, and within its limits. */
typedef struct {
    pr_ray middle;
    struct {
        pr_vec3 origin, direction;
    } spread;
} ray_bounds;

/* A ray's doubles lie side by side, so this needs no transposing. NaN is passed over, as such a ray meets nothing.
 * The middle of two infinities is made infinite too, for a norm would pass over a NaN. */
INLINE void bound_rays(const pr_ray *rays, size_t count, ray_bounds *bounds)
{
    enum { PARTS = RAY_DOUBLES / VDLANES };
    union {
        vdouble parts[PARTS];
        pr_ray ray;
    } low, high, middle, spread;
    UNROLL
    for (size_t part = 0; part < PARTS; part++) {
        vdouble least[2] = {vd_splat(INFINITY), vd_splat(INFINITY)}, greatest[2] = {-least[0], -least[0]};
        UNROLL
        for (size_t i = 0; i < PACKET; i++) {
            const vdouble own = (vdouble)vload((const double *)&rays[i < count ? i : 0] + part * VDLANES);
            least[i % 2] = vd_min(own, least[i % 2]), greatest[i % 2] = vd_max(own, greatest[i % 2]);
        }
        const vdouble a = low.parts[part] = vd_min(least[0], least[1]);
        const vdouble b = high.parts[part] = vd_max(greatest[0], greatest[1]);
        const vdouble centre = middle.parts[part] = vd_min(0.5 * (a + b), b);
        spread.parts[part] = vd_max(centre - a, b - centre);
    }
    bounds->middle = middle.ray;
    bounds->middle.t_min = low.ray.t_min, bounds->middle.t_max = high.ray.t_max;
    bounds->spread.origin = spread.ray.origin, bounds->spread.direction = spread.ray.direction;
}

typedef struct {
    node_ray axis; /* the shaft is a box of half sides `spread`, swept along this */
    float spread[3];
    double near, far; /* the caller's t at its ends */
    enum { EMPTY, FORMED, GIVEN_UP } state;
    uint32_t prisms[SHAFT_PIECES + VLANES]; /* that it meets, each by the place of its first float in the nodes */
    size_t count;
} shaft;

/* Moves a vector and its spread into a tree's axes. The spread grows by what that rounds. */
INLINE void apply_inverse(const pr_instance_view *view, pr_vec3 *vector, pr_vec3 *spread)
{
    const pr_vec3 *rows = view->inverse_rows, v = *vector, s = pr_add_scaled(*spread, pr_abs(v), 0x1p-48);
    *vector = pr_vec(pr_dot(rows[0], v), pr_dot(rows[1], v), pr_dot(rows[2], v));
    *spread = pr_vec(pr_dot(pr_abs(rows[0]), s), pr_dot(pr_abs(rows[1]), s), pr_dot(pr_abs(rows[2]), s));
}

/* At t, the rays are within spread.origin + |t| spread.direction of the middle one. The shaft is given up unless that
 * is within about an item of the tree, all through its box. */
INLINE void form_shaft(const pr_instance_view *view, ray_bounds rays, shaft *found)
{
    pr_vec3 o = rays.middle.origin, d = rays.middle.direction;
    if (view->transform) {
        o = pr_sub(o, view->translation);
        apply_inverse(view, &o, &rays.spread.origin), apply_inverse(view, &d, &rays.spread.direction);
    }
    o = pr_sub(o, view->origin);
    const double speed = pr_max_norm(d), scale = view->scale;
    found->count = 0, found->state = GIVEN_UP;
    if (!(4 * pr_max_norm(rays.spread.direction) < speed))
        return;
    /* No ray is in the box at a greater |t| than this. */
    const double distance = pr_max_norm(o) + pr_max_norm(rays.spread.origin), pace = 1 / speed;
    const double latest = (distance + 2 / scale) * pace * (4.0 / 3);
    double near = rays.middle.t_min, far = rays.middle.t_max;
    node_ray *axis = &found->axis;
    UNROLL
    for (int i = 0; i < 3; i++) {
        const double heading = pr_component(d, i) * pace, inverse = 1 / copysign(fabs(heading) + 0x1p-60, heading);
        const double spread =
            pr_component(rays.spread.origin, i) + latest * pr_component(rays.spread.direction, i) + PR_BVH_PAD / scale;
        const double a = (pr_component(view->box.min, i) - spread - pr_component(o, i)) * (inverse * pace);
        const double b = (pr_component(view->box.max, i) + spread - pr_component(o, i)) * (inverse * pace);
        near = pr_max(pr_min(a, b), near), far = pr_min(pr_max(a, b), far);
        axis->direction[i] = (float)heading, axis->inverse[i] = (float)inverse;
        axis->inverse_size[i] = fabsf(axis->inverse[i]);
    }
    if (!(distance * scale < LONGEST_SHAFT && latest < 0x1p900 && latest > 0x1p-900))
        return;
    if (!(near < far) || view->bvh->height == 0) {
        found->state = EMPTY;
        return;
    }
    const double last = pr_max(fabs(near), fabs(far));
    const pr_vec3 spread = pr_scale(pr_add_scaled(rays.spread.origin, rays.spread.direction, last), scale);
    const pr_vec3 entry = pr_scale(pr_add_scaled(o, d, near), scale);
    UNROLL
    for (int i = 0; i < 3; i++) {
        found->spread[i] = (float)(pr_component(spread, i) + 4 * PR_BVH_PAD);
        axis->origin[i] = (float)pr_component(entry, i);
        axis->offset[i] = axis->origin[i] * axis->inverse[i];
    }
    axis->far = (float)((far - near) * speed * scale + PR_BVH_PAD);
    found->near = near, found->far = far;
    if (spread.x + spread.y + spread.z < pr_min(2 * view->bvh->grain, WIDEST_SHAFT))
        found->state = FORMED;
}

INLINE unsigned links_to_boxes(vfloat links)
{
    const vfloat steps = __builtin_convertvector((vint)links & ((1 << PR_STEP_BITS) - 1), vfloat);
    return vbits_at_most(steps, vsplat(PR_STEP_BOXES));
}

/* Walks the tree breadth first, so that a level's nodes hide each other's latency. The nodes of boxes are all visited
 * first, so that no branch depends on a node's kind. */
INLINE void find_prisms(const pr_bvh *bvh, shaft *own)
{
    pr_link inner[SHAFT_NODES + PR_MAX_WIDTH], leaves[SHAFT_NODES + PR_MAX_WIDTH];
    inner[0] = leaves[0] = bvh->root;
    size_t inner_count = pr_link_step(bvh->root) == PR_STEP_BOXES, leaf_count = 1 - inner_count, count = 0;
    own->state = GIVEN_UP;
    for (size_t i = 0; i < inner_count; i++) {
        const vfloat *block = node_at(bvh->nodes, inner[i]);
        UNROLL
        for (uint32_t k = 0; k < pr_box_blocks(VLANES); k++, block += BOX_BLOCK) {
            const spans inside = meet_boxes(block, &own->axis, own->spread);
            const vfloat links = block[PR_BOX_ROWS];
            const unsigned met = vbits_at_most(inside.near, inside.far), deeper = met & links_to_boxes(links);
            inner_count += vcompress(deeper, links, inner + inner_count);
            leaf_count += vcompress(met ^ deeper, links, leaves + leaf_count);
        }
        if (inner_count + leaf_count > SHAFT_NODES)
            return;
    }
    for (size_t i = 0; i < leaf_count; i++) {
        const spans inside = meet_prisms(node_at(bvh->nodes, leaves[i]), &own->axis, own->spread);
        const uint32_t first = (uint32_t)(pr_link_target(leaves[i]) * PR_NODE_UNIT / sizeof(float));
        count += vcompress(vbits_at_most(inside.near, inside.far), (vfloat)(vnumbers() + (int32_t)first),
                           own->prisms + count);
        if (count > SHAFT_PIECES)
            return;
    }
    own->count = count, own->state = FORMED;
}

INLINE const float *prism_of(const pr_instance_view *view, const shaft *shared, size_t i)
{
    return (const float *)view->bvh->nodes + shared->prisms[i];
}

INLINE pr_link link_of(const float *prism)
{
    pr_link link;
    memcpy(&link, prism + PR_PRISM_ROWS * VLANES, sizeof link);
    return link;
}

/* The pieces whose prisms a packet's rays meet, and where each ray enters each. That is INFINITY for a ray that misses
 * the piece, or is done with it. */
typedef struct {
    size_t count;
    pr_link links[SHAFT_PIECES];
    vfloat near[SHAFT_PIECES][PACKET_ROWS];
} candidate_list;

/* Tests each of the shaft's prisms against all the rays. */
INLINE void list_candidates(const pr_instance_view *view, const packet *rays, const shaft *shared,
                            candidate_list *found)
{
    size_t count = 0;
    for (size_t i = 0; i < shared->count; i++) {
        const float *prism = prism_of(view, shared, i);
        vfloat column[PR_PRISM_ROWS];
        UNROLL
        for (int k = 0; k < PR_PRISM_ROWS; k++)
            column[k] = vsplat(prism[k * VLANES]);
        unsigned met = 0;
        UNROLL
        for (int row = 0; row < PACKET_ROWS; row++) {
            const node_ray_lanes *own = &rays->node_rays[row];
            spans inside = {vsplat(0), own->far};
            UNROLL
            for (int slab = 0; slab < PR_SLABS; slab++) {
                vfloat form[4];
                unpack_slab(column, slab, form);
                inside = meet_slab(inside, form, own->origin, own->direction, vsplat(1));
            }
            const vmask meets = unless(vmask_of(rays->members >> VLANES * row), vless(inside.far, inside.near));
            found->near[count][row] = vblend(meets, inside.near, vsplat(INFINITY));
            met |= vmask_bits(meets);
        }
        found->links[count] = link_of(prism);
        pr_prefetch(piece_at(view->set, found->links[count]), 2 * (size_t)PR_LINE);
        count += met != 0;
    }
    found->count = count;
}

typedef struct {
    vint links;
    unsigned lanes; /* that have one before their nearest hit */
} nearest_candidates;

/* Each ray of a row is done with its piece in `taken`, where 0 is none, and finds the nearest that it has left. */
INLINE nearest_candidates next_candidates(candidate_list *found, const packet *rays, int row, vint taken)
{
    vfloat nearest = vsplat(INFINITY), links = vsplat(0);
    for (size_t i = 0; i < found->count; i++) {
        const vint link = (int32_t)found->links[i] - (vint){0};
        const vfloat near = found->near[i][row] = vselect(link == taken, vsplat(INFINITY), found->near[i][row]);
        links = vblend(vless(near, nearest), (vfloat)link, links);
        nearest = vmin(near, nearest);
    }
    const unsigned lanes = vbits_at_most(nearest, rays->node_rays[row].far);
    return (nearest_candidates){(vint)links, lanes};
}
