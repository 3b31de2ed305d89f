/* Walking a tree, with one ray against all the children of a node at once. */
#ifndef PR_TRAVERSAL_WALK_H
#define PR_TRAVERSAL_WALK_H

#include "lib/kernel/wave.h"

/* A stack is unsorted: a pop takes the nearest of its top WIDTH entries, and WIDTH infinities lie under its floor.
 * Above this height a pop takes the last entry instead, which limits growth to one node's children a level. */
enum { NEAREST_FIRST_TOP = 3 * WIDTH };

enum { BOX_BLOCK = PR_BOX_ROWS + 1 };

/* A beam may put this many pieces on a stack at once. */
enum { BEAM_PIECES = 64 };

/* The entries that a walk through a tree of this height can touch. */
INLINE size_t stack_room_for(uint32_t height)
{
    const size_t alone = NEAREST_FIRST_TOP + (size_t)WIDTH * pr_box_blocks(WIDTH) * (height + 1);
    return WIDTH + (alone > BEAM_PIECES ? alone : BEAM_PIECES);
}

INLINE void lay_floor(walk *way, float *bottom)
{
    wide_store(bottom, wide_splat(INFINITY));
    way->stack = bottom + WIDTH;
    way->top = 0;
}

INLINE const wide *node_at(const char *nodes, pr_link link)
{
    return (const wide *)(nodes + pr_link_target(link) * PR_LINE);
}

/* Where a ray is inside each child; nowhere if near > far. */
typedef struct {
    wide near, far;
} spans;

INLINE spans narrow(spans inside, wide middle, wide half)
{
    return (spans){wide_greater(middle - half, inside.near), wide_lesser(middle + half, inside.far)};
}

/* A `spread` widens the probe into a beam, by so much along each axis. */
INLINE spans meet_boxes(const wide *node, const probe *ray, const float *spread)
{
    spans inside = {wide_splat(0), wide_splat(ray->far)};
    UNROLL
    for (int axis = 0; axis < 3; axis++)
        inside = narrow(inside, node[axis] * ray->inverse[axis] - ray->offset[axis],
                        (spread ? node[3 + axis] + spread[axis] : node[3 + axis]) * ray->inverse_size[axis]);
    return inside;
}

/* Narrows to |n . (o + t d) + c| <= half_width, where `slab` is n and c. */
INLINE spans meet_slab(spans inside, const wide slab[4], const wide o[3], const wide d[3], wide half_width)
{
    const wide start = slab[3] + slab[0] * o[0] + slab[1] * o[1] + slab[2] * o[2];
    const wide inverse = -1 / (slab[0] * d[0] + slab[1] * d[1] + slab[2] * d[2] + 0x1p-80f); /* never of 0 */
    return narrow(inside, start * inverse, half_width * wide_magnitude(inverse));
}

INLINE spans meet_prisms(const wide *node, const probe *ray, const float *spread)
{
    const wide o[3] = {wide_splat(ray->origin[0]), wide_splat(ray->origin[1]), wide_splat(ray->origin[2])};
    const wide d[3] = {wide_splat(ray->direction[0]), wide_splat(ray->direction[1]), wide_splat(ray->direction[2])};
    spans inside = {wide_splat(0), wide_splat(ray->far)};
    UNROLL
    for (int i = 0; i < PR_SLABS; i++) {
        const wide *n = node + 4 * i;
        const wide half_width = spread ? 1 + spread[0] * wide_magnitude(n[0]) + spread[1] * wide_magnitude(n[1]) +
                                             spread[2] * wide_magnitude(n[2])
                                       : wide_splat(1);
        inside = meet_slab(inside, n, o, d, half_width);
    }
    return inside;
}

INLINE void push_children(const wave *all, walk *way, const spans *inside, const wide *links, uint32_t blocks)
{
    float *distances = way->stack;
    pr_link *places = links_of(all, way);
    uint32_t top = way->top;
    UNROLL
    for (uint32_t i = 0; i < blocks; i++) {
        const unsigned met = wide_at_most(inside[i].near, inside[i].far);
        wide_keep(met, links[i * BOX_BLOCK], places + top);
        top += wide_keep(met, inside[i].near, distances + top);
    }
    way->top = top;
}

INLINE void test_boxes(const wave *all, flight *ray)
{
    const wide *node = node_at(ray->now.nodes, ray->now.link);
    spans inside[2];
    UNROLL
    for (uint32_t i = 0; i < pr_box_blocks(WIDTH); i++)
        inside[i] = meet_boxes(node + i * BOX_BLOCK, &ray->now.probe, NULL);
    push_children(all, &ray->now, inside, node + PR_BOX_ROWS, pr_box_blocks(WIDTH));
}

INLINE void test_prisms(const wave *all, flight *ray)
{
    const wide *node = node_at(ray->now.nodes, ray->now.link);
    const spans inside = meet_prisms(node, &ray->now.probe, NULL);
    push_children(all, &ray->now, &inside, node + PR_PRISM_ROWS, 1);
}

/* Any hit settles an occlusion ray, so it takes its links as they come. */
INLINE pr_link pop_last(const wave *all, walk *way)
{
    const uint32_t any_left = way->top > 0;
    way->top -= any_left;
    return links_of(all, way)[way->top] & -any_left; /* 0 finishes */
}

/* The bits of the least of the top WIDTH distances, with its place among them for the last few. */
INLINE int32_t find_nearest(const walk *way)
{
    return wide_least(((wide_bits)wide_load(way->stack + way->top - WIDTH) & -WIDTH) | lane_numbers());
}

/* Returns the ray's next link. If the nearest entry is past the nearest hit, so are all the top WIDTH, and they go. */
INLINE pr_link pop_nearest(const wave *all, walk *way, int32_t found)
{
    const uint32_t top = way->top;
    float *distances = way->stack + top - WIDTH;
    pr_link *links = links_of(all, way) + top - WIDTH;
    if (__builtin_expect(top > NEAREST_FIRST_TOP, 0)) {
        way->top = top - 1;
        return distances[WIDTH - 1] <= way->probe.far ? links[WIDTH - 1] : pr_link_to(PR_STEP_POP, 0);
    }
    const int nearest = found & (WIDTH - 1);
    int32_t far;
    memcpy(&far, &way->probe.far, sizeof far);
    /* All ones if it is within reach, in arithmetic: a branch would be a coin toss. */
    const uint32_t live = (uint32_t)(((int64_t)(found - nearest) - far - 1) >> 63);
    const uint32_t rest = top > WIDTH ? top - WIDTH : 0;
    const pr_link next = (links[nearest] & live) | (pr_link_to(rest > 0 ? PR_STEP_POP : PR_STEP_FINISH, 0) & ~live);
    way->top = ((top - 1) & live) | (rest & ~live);
    distances[nearest] = distances[WIDTH - 1];
    links[nearest] = links[WIDTH - 1];
    return next;
}

#endif
