/* The rays being traced. Each waits in the queue of the step that it needs next, and a queue is served all at once.
 * So no step branches on one ray's luck, neighbours hide each other's latency, and the solver's lanes are full. */
#pragma once

#include "lib/kernel/refine/offer.h"
#include "lib/kernel/roots/piece_group.h"
#include "lib/tree/node.h"

/* Rays enter a tree a packet at a time. */
enum { MAX_RAY_STATES = 64, PACKET = 16 };

/* A ray's way through one tree. */
typedef struct {
    _Alignas(PR_LINE) node_ray node_ray;
    float *stack; /* the distances of the children still to visit; their links are `stack_room` further on */
    const char *nodes;
    const pr_instance_view *view;
    double start;   /* a distance along the node ray is (t - start) times the tree's scale */
    double t_scale; /* the caller's t over that t, as in a pair_row */
    uint32_t top;
    pr_link link; /* what the ray is queued for */
} walk;

typedef struct {
    walk now;
    pr_ray ray;                /* as in a pair_row */
    size_t index;              /* in the batch */
    const pr_piece_tag *piece; /* that it is queued for */
    float *first_stack;
    walk outer; /* through the tree of objects, while `now` is inside one of them */
} ray_state;

typedef struct {
    ray_state *items[MAX_RAY_STATES + PACKET];
    size_t count;
} queue;

typedef struct {
    ray_state spare;                             /* takes what is written for the empty lanes of a packet */
    piece_group queued_pieces, packet_pieces[2]; /* those that were solved last */
    kept_faces faces;
    pr_batch batch;
    const pr_instance_view *first_view;
    size_t state_count;
    size_t stack_room;
    uint64_t busy_solvers; /* a bit for each of `solving` that is not empty */
    queue idle, entering, waiting[PR_STEP_COUNT], solving[PR_SOLVER_COUNT];
} wave;

INLINE void enqueue(queue *line, ray_state *ray)
{
    line->items[line->count++] = ray;
}

/* Sorts rays into the queues by their links. The lengths are the bytes of one register: in memory,
 * each ray would wait for the one before it. */
typedef uint64_t queue_lengths;

_Static_assert(MAX_RAY_STATES <= UINT8_MAX && PR_STEP_COUNT <= sizeof(queue_lengths), "each length is one byte");

INLINE queue_lengths start_sorting(const wave *all)
{
    queue_lengths lengths = 0;
    UNROLL
    for (int step = 0; step < PR_STEP_COUNT; step++)
        lengths |= (queue_lengths)all->waiting[step].count << 8 * step;
    return lengths;
}

INLINE void sort(wave *all, queue_lengths *lengths, ray_state *ray, pr_link link)
{
    const unsigned step = pr_link_step(link);
    ray->now.link = link;
    all->waiting[step].items[(uint8_t)(*lengths >> 8 * step)] = ray;
    *lengths += (queue_lengths)1 << 8 * step;
}

INLINE void end_sorting(wave *all, queue_lengths lengths)
{
    UNROLL
    for (int step = 0; step < PR_STEP_COUNT; step++)
        all->waiting[step].count = (uint8_t)(lengths >> 8 * step);
}

INLINE pr_link *links_of(const wave *all, const walk *way)
{
    return (pr_link *)(way->stack + all->stack_room);
}

INLINE const pr_piece_tag *piece_at(const pr_patch_set *set, pr_link link)
{
    return (const pr_piece_tag *)(set->pieces + pr_link_target(link) * PR_PIECE_UNIT);
}

INLINE void shorten(walk *way, double t_max)
{
    const float far = (float)((t_max - way->start) * way->view->scale + PR_BVH_PAD);
    way->node_ray.far = far < way->node_ray.far ? far : way->node_ray.far;
    way->top = t_max == -INFINITY ? 0 : way->top;
}
