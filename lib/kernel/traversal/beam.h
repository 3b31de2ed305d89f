/* Rays that run close together, as a camera's do, walk a mesh's tree as one beam. It finds every piece that any of them
 * may meet, and each ray then starts with its own among those. */
#pragma once

#include "lib/kernel/traversal/packet.h"
#include "lib/kernel/traversal/walk.h"

/* So many beams walk a tree together. If they meet more than BEAM_NODES each, or one meets more than BEAM_PIECES, they
 * are given up, and their rays walk alone. */
enum { MOST_BEAMS = 4, BEAM_NODES = 64 };

typedef struct {
    node_ray axis; /* the beam is a box of half sides `spread`, swept along this */
    float spread[3];
    bool formed;                           /* false once it is given up */
    uint32_t prisms[BEAM_PIECES + VLANES]; /* that it meets, each by the place of its first float in `nodes` */
    size_t count;
    const float *nodes;
} beam;

INLINE vmask members_in(const packet *rays, int row)
{
    return vmask_of(rays->members >> VLANES * row);
}

/* The range of the coordinate `along` that the members cover. False if any of them does not run mostly that way, or
 * starts so far out that its floats would round by more than the padding. */
INLINE bool find_extent(const packet *rays, int along, float *low, float *high)
{
    vfloat below = vsplat(0), above = vsplat(0); /* each is offset by 2, so as not to be negative */
    unsigned fit = 0;
    UNROLL
    for (int row = 0; row < PACKET_ROWS; row++) {
        const node_ray_lanes *own = &rays->node_rays[row];
        const vfloat start = own->origin[along], end = vclamp(start + own->direction[along] * own->far, -2, 2);
        const vfloat distance = vabs(own->origin[0]) + vabs(own->origin[1]) + vabs(own->origin[2]);
        fit |= vmask_bits(both(vless(vsplat(0.25f), vabs(own->direction[along])), vless(distance, vsplat(3.5f))))
               << VLANES * row;
        below = vblend(members_in(rays, row), vmax(2 - vmin(start, end), below), below);
        above = vblend(members_in(rays, row), vmax(2 + vmax(start, end), above), above);
    }
    *low = 2 - vgreatest(below) - (float)PR_BVH_PAD;
    *high = vgreatest(above) - 2 + (float)PR_BVH_PAD;
    return (rays->members & ~fit) == 0;
}

INLINE float lane_of(const vfloat *rows, size_t stride, int ray)
{
    return rows[(size_t)ray / VLANES * stride][ray % VLANES];
}

/* Takes each ray as a function of the coordinate in which they run most. The beam's axis is midway between the first
 * and last members, and no member strays further from it than at its two ends. False if that is more than `widest`. */
INLINE bool enclose(const packet *rays, float widest, beam *found)
{
    const int first = __builtin_ctz(rays->members), last = 31 - __builtin_clz(rays->members);
    const size_t stride = sizeof(node_ray_lanes) / sizeof(vfloat);
    float size[3], gap = 0;
    UNROLL
    for (int i = 0; i < 3; i++) {
        const float heading = lane_of(&rays->node_rays->direction[i], stride, first);
        size[i] = fabsf(heading);
        gap += fabsf(heading - lane_of(&rays->node_rays->direction[i], stride, last));
    }
    const int along = size[0] > size[1] ? (size[0] > size[2] ? 0 : 2) : (size[1] > size[2] ? 1 : 2);
    float low, high;
    if (!(gap < 8 * widest) || !find_extent(rays, along, &low, &high))
        return false;
    node_ray *axis = &found->axis;
    axis->far = high - low;
    axis->origin[along] = low, axis->direction[along] = 1, found->spread[along] = 0;
    UNROLL
    for (int turn = 1; turn < 3; turn++) {
        const int across = (along + turn) % 3;
        vfloat start[PACKET_ROWS], slope[PACKET_ROWS], stray = vsplat(0);
        UNROLL
        for (int row = 0; row < PACKET_ROWS; row++) {
            const node_ray_lanes *own = &rays->node_rays[row];
            slope[row] = own->direction[across] / own->direction[along];
            start[row] = own->origin[across] + (low - own->origin[along]) * slope[row];
        }
        const float origin = axis->origin[across] = 0.5f * (lane_of(start, 1, first) + lane_of(start, 1, last));
        const float heading = axis->direction[across] = 0.5f * (lane_of(slope, 1, first) + lane_of(slope, 1, last));
        UNROLL
        for (int row = 0; row < PACKET_ROWS; row++) {
            const vfloat near = start[row] - origin, far = near + axis->far * (slope[row] - heading);
            const vfloat most = vmax(vabs(near), vabs(far));
            stray = vblend(members_in(rays, row), vmax(most, stray), stray);
        }
        found->spread[across] = vgreatest(stray);
    }
    UNROLL
    for (int i = 0; i < 3; i++) {
        found->spread[i] += 4 * (float)PR_BVH_PAD; /* the axis may start outside the box, and round the more */
        axis->inverse[i] = 1 / copysignf(fabsf(axis->direction[i]) + 0x1p-60f, axis->direction[i]);
        axis->inverse_size[i] = fabsf(axis->inverse[i]);
        axis->offset[i] = axis->origin[i] * axis->inverse[i];
    }
    return found->spread[0] + found->spread[1] + found->spread[2] < 2 * widest;
}

INLINE unsigned links_to_boxes(vfloat links)
{
    const vfloat steps = __builtin_convertvector((vint)links & ((1 << PR_STEP_BITS) - 1), vfloat);
    return vbits_at_most(steps, vsplat(PR_STEP_BOXES));
}

/* Nodes to visit, each for one beam. */
typedef struct {
    pr_link links[MOST_BEAMS * BEAM_NODES + PR_MAX_WIDTH];
    int32_t beams[MOST_BEAMS * BEAM_NODES + PR_MAX_WIDTH];
} node_list;

INLINE size_t list_nodes(node_list *list, size_t count, unsigned chosen, vfloat links, int32_t owner)
{
    vstore(list->beams + count, (vfloat)(owner - (vint){0}));
    return count + vcompress(chosen, links, list->links + count);
}

/* Walks the tree breadth first with all the beams that are formed, so that they hide each other's latency. The nodes of
 * boxes are all visited first, so that no branch depends on a node's kind. */
static void find_prisms(const pr_bvh *bvh, beam *beams, size_t count)
{
    node_list inner, leaves;
    size_t inner_count = 0, leaf_count = 0;
    const vfloat top = (vfloat)((int32_t)bvh->root - (vint){0});
    const unsigned root_is_inner = pr_link_step(bvh->root) == PR_STEP_BOXES;
    for (size_t i = 0; i < count; i++) {
        inner_count = list_nodes(&inner, inner_count, beams[i].formed & root_is_inner, top, (int32_t)i);
        leaf_count = list_nodes(&leaves, leaf_count, beams[i].formed & !root_is_inner, top, (int32_t)i);
        beams[i].count = 0;
        beams[i].nodes = (const float *)bvh->nodes;
    }
    for (size_t i = 0; i < inner_count; i++) {
        const beam *own = &beams[inner.beams[i]];
        const vfloat *block = node_at(bvh->nodes, inner.links[i]);
        UNROLL
        for (uint32_t k = 0; k < pr_box_blocks(VLANES); k++, block += BOX_BLOCK) {
            const spans inside = meet_boxes(block, &own->axis, own->spread);
            const vfloat links = block[PR_BOX_ROWS];
            const unsigned met = vbits_at_most(inside.near, inside.far), deeper = met & links_to_boxes(links);
            inner_count = list_nodes(&inner, inner_count, deeper, links, inner.beams[i]);
            leaf_count = list_nodes(&leaves, leaf_count, met ^ deeper, links, inner.beams[i]);
        }
        if (inner_count + leaf_count > count * BEAM_NODES) {
            for (size_t k = 0; k < count; k++)
                beams[k].formed = false;
            return;
        }
    }
    for (size_t i = 0; i < leaf_count; i++) {
        beam *own = &beams[leaves.beams[i]];
        if (!own->formed)
            continue;
        const spans inside = meet_prisms(node_at(bvh->nodes, leaves.links[i]), &own->axis, own->spread);
        const uint32_t first = (uint32_t)(pr_link_target(leaves.links[i]) * PR_NODE_UNIT / sizeof(float));
        own->count += vcompress(vbits_at_most(inside.near, inside.far), (vfloat)(vnumbers() + (int32_t)first),
                                own->prisms + own->count);
        own->formed = own->count <= BEAM_PIECES;
    }
}

/* A beam is formed if the packet's members, which are entering one mesh, run within about a piece of each other. */
INLINE void form_beam(const pr_instance_view *view, const packet *rays, beam *found)
{
    found->formed = (rays->members & (rays->members - 1)) && view->set && view->bvh->height > 0 &&
                    enclose(rays, (float)view->bvh->grain, found);
}

/* Tests each prism against VLANES rays at once. A ray's nearest goes to `first_links`, where 0 finishes, and its others
 * go on its stack. */
INLINE void distribute_candidates(const wave *all, const node_ray_lanes *row, unsigned members, const beam *shared,
                                  ray_state *const rays[VLANES], pr_link first_links[VLANES])
{
    float distances[(BEAM_PIECES + 1) * VLANES];
    pr_link links[(BEAM_PIECES + 1) * VLANES];
    int32_t owners[(BEAM_PIECES + 1) * VLANES];
    size_t count = 0;
    const vfloat none = vsplat(INFINITY), far = vblend(vmask_of(members), row->far, vsplat(-1));
    vfloat nearest = none, second = none, nearest_link = vsplat(0);
    for (size_t i = 0; i < shared->count; i++) {
        spans inside = {vsplat(0), far};
        vfloat column[PR_PRISM_ROWS], form[4];
        UNROLL
        for (int k = 0; k < PR_PRISM_ROWS; k++)
            column[k] = vsplat(shared->nodes[shared->prisms[i] + (size_t)k * VLANES]);
        UNROLL
        for (int slab = 0; slab < PR_SLABS; slab++) {
            unpack_slab(column, slab, form);
            inside = meet_slab(inside, form, row->origin, row->direction, vsplat(1));
        }
        int32_t link;
        memcpy(&link, shared->nodes + shared->prisms[i] + PR_PRISM_ROWS * VLANES, sizeof link);
        const vfloat own = vblend(vless(inside.far, inside.near), none, inside.near);
        const vfloat own_link = (vfloat)(link - (vint){0}), later = vmax(own, nearest);
        const vmask nearer = vless(own, nearest);
        const unsigned pushed = vmask_bits(vless(later, none));
        vcompress(pushed, later, distances + count);
        vcompress(pushed, vblend(nearer, nearest_link, own_link), links + count);
        count += vcompress(pushed, (vfloat)vnumbers(), owners + count);
        second = vmin(later, second);
        nearest = vmin(own, nearest);
        nearest_link = vblend(nearer, own_link, nearest_link);
    }
    vstore(first_links, nearest_link);
    UNROLL
    for (int lane = 0; lane < VLANES; lane++)
        rays[lane]->now.node_ray.far = row->far[lane], rays[lane]->now.rest = second[lane];
    for (size_t i = 0; i < count; i++) {
        walk *way = &rays[owners[i]]->now;
        const uint32_t top = way->top++;
        way->stack[top] = distances[i];
        links_of(all, way)[top] = links[i];
    }
}
