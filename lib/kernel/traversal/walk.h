/* Walking a tree with a stack for each ray. */
#pragma once

#include "lib/kernel/traversal/wave.h"

/* A stack is unsorted: a pop takes the nearest of its top VLANES entries, and VLANES infinities lie below its first.
 * Above this height a pop takes the last entry instead, which limits growth to one node's children a level. */
enum { NEAREST_FIRST_TOP = 3 * VLANES };

/* A shaft may put this many pieces on a stack at once. */
enum { SHAFT_PIECES = 64 };

/* The entries that a walk through a tree of this height can touch. */
INLINE size_t stack_room_for(uint32_t height)
{
    const size_t alone = NEAREST_FIRST_TOP + (size_t)VLANES * pr_box_blocks(VLANES) * (height + 1);
    return VLANES + (alone > SHAFT_PIECES ? alone : SHAFT_PIECES);
}

INLINE void init_stack(walk *way, float *bottom)
{
    vstore(bottom, vsplat(INFINITY));
    way->stack = bottom + VLANES;
    way->top = 0;
}

INLINE void push_children(const wave *all, walk *way, const spans *inside, const vfloat *links, uint32_t blocks)
{
    float *distances = way->stack;
    pr_link *places = links_of(all, way);
    uint32_t top = way->top;
    UNROLL
    for (uint32_t i = 0; i < blocks; i++) {
        const unsigned met = vbits_at_most(inside[i].near, inside[i].far);
        vcompress(met, links[i * BOX_BLOCK], places + top);
        top += vcompress(met, inside[i].near, distances + top);
    }
    way->top = top;
}

INLINE void test_boxes(const wave *all, ray_state *ray)
{
    const vfloat *node = node_at(ray->now.nodes, ray->now.link);
    spans inside[2];
    UNROLL
    for (uint32_t i = 0; i < pr_box_blocks(VLANES); i++)
        inside[i] = meet_boxes(node + i * BOX_BLOCK, &ray->now.node_ray, NULL);
    push_children(all, &ray->now, inside, node + PR_BOX_ROWS, pr_box_blocks(VLANES));
}

INLINE void test_prisms(const wave *all, ray_state *ray)
{
    const vfloat *node = node_at(ray->now.nodes, ray->now.link);
    const spans inside = meet_prisms(node, &ray->now.node_ray, NULL);
    push_children(all, &ray->now, &inside, node + PR_PRISM_ROWS, 1);
}

/* Any hit settles an occlusion ray, so it takes its links as they come. */
INLINE pr_link pop_last(const wave *all, walk *way)
{
    const uint32_t any_left = way->top > 0;
    way->top -= any_left;
    return links_of(all, way)[way->top] & -any_left; /* 0 finishes */
}

/* The bits of the least of the top VLANES distances, with its place among them for the last few. */
INLINE int32_t find_nearest(const walk *way)
{
    return vint_least(((vint)vload(way->stack + way->top - VLANES) & -VLANES) | vnumbers());
}

/* Returns the ray's next link. If the nearest entry is past the nearest hit, so are all the top VLANES, and they go. */
INLINE pr_link pop_nearest(const wave *all, walk *way, int32_t found)
{
    const uint32_t top = way->top;
    float *distances = way->stack + top - VLANES;
    pr_link *links = links_of(all, way) + top - VLANES;
    if (__builtin_expect(top > NEAREST_FIRST_TOP, 0)) {
        way->top = top - 1;
        return distances[VLANES - 1] <= way->node_ray.far ? links[VLANES - 1] : pr_link_to(PR_STEP_POP, 0);
    }
    const int nearest = found & (VLANES - 1);
    int32_t far;
    memcpy(&far, &way->node_ray.far, sizeof far);
    /* All ones if it is before the nearest hit, in arithmetic: a branch would be a coin toss. */
    const uint32_t live = (uint32_t)(((int64_t)(found - nearest) - far - 1) >> 63);
    const uint32_t rest = top > VLANES ? top - VLANES : 0;
    const pr_link next = (links[nearest] & live) | (pr_link_to(rest > 0 ? PR_STEP_POP : PR_STEP_FINISH, 0) & ~live);
    way->top = ((top - 1) & live) | (rest & ~live);
    distances[nearest] = distances[VLANES - 1];
    links[nearest] = links[VLANES - 1];
    return next;
}
