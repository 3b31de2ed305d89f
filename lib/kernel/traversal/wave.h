/* The rays being traced. Each waits in the queue of the step that it needs next, and a queue is served all at once.
 * So no step branches on one ray's luck, neighbours hide each other's latency, and the solver's lanes are full. */
#pragma once

#include "lib/base/transform.h"
#include "lib/kernel/geometry/batch.h"
#include "lib/kernel/roots/piece_group.h"
#include "lib/tree/node.h"

/* Rays enter a tree a packet at a time. */
enum { MAX_RAY_STATES = 96, PACKET = 16 };

/* A ray's way through one tree. */
typedef struct {
    _Alignas(PR_LINE) node_ray node_ray;
    float *stack; /* the distances of the children still to visit; their links are `stack_room` further on */
    const char *nodes;
    const pr_instance_view *view;
    double start, scale; /* a distance along the node ray is (the caller's t - start) scale */
    uint32_t top;
    float rest;   /* no entry of the stack is nearer; -1 unless a beam has filled it */
    pr_link link; /* what the ray is queued for */
} walk;

typedef struct {
    walk now;
    pr_ray ray;     /* in the mesh's coordinates, with a direction of length near 1; t_max falls with each hit */
    double t_scale; /* the caller's t over the t of `ray`; a power of two */
    double limit;   /* the caller's t of the nearest hit so far, or else the caller's t_max */
    double t_min;   /* the caller's */
    uint64_t rank;  /* of that hit's piece: the lower wins a tie, whatever the order of visits */
    size_t index;   /* in the batch */
    const pr_piece_tag *piece; /* that it is queued for, and the control points of its patch */
    const pr_vec3 *points;
    float *first_stack;
    walk outer; /* through the tree of objects, while `now` is inside one of them */
} ray_state;

typedef struct {
    ray_state *items[MAX_RAY_STATES + PACKET];
    size_t count;
} queue;

typedef struct {
    ray_state spare;    /* takes what is written for the empty lanes of a packet */
    piece_group pieces; /* those that a solver served last */
    kept_faces faces;
    pr_batch batch;
    const pr_instance_view *first_view;
    size_t state_count;
    size_t stack_room;
    size_t next, end;      /* the rays of the batch that this thread has claimed and not yet launched */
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

INLINE void shorten(walk *way, double limit)
{
    const float far = (float)((limit - way->start) * way->scale + PR_BVH_PAD);
    way->node_ray.far = far < way->node_ray.far ? far : way->node_ray.far;
}

INLINE bool is_nearest(const ray_state *ray, double t, uint64_t rank)
{
    return t < ray->limit || (t == ray->limit && rank < ray->rank);
}

/* Takes a hit in the mesh's coordinates and the t of `ray->ray`. Returns false if the ray must look further. */
INLINE bool offer_hit(const wave *all, ray_state *ray, pr_intersection hit)
{
    const pr_batch *batch = &all->batch;
    const pr_instance_view *view = ray->now.view;
    double own_t = hit.t;
    hit.t *= ray->t_scale;
    hit.object = view->object;
    const uint64_t rank = (uint64_t)hit.object << 32 | ray->now.link;
    if (!is_nearest(ray, hit.t, rank))
        return true;
    if (!(hit.t > ray->t_min)) /* the scaling may have underflowed or overflowed */
        return false;
    if (view->trimmed && pr_side_of_patch_point(view->trimmed, hit.patch, (pr_uv){hit.u, hit.v}) == PR_OUTSIDE_TRIM)
        return false;
    if (view->transform)
        hit.normal = pr_transform_normal(view->transform, hit.normal);
    if (batch->keep) {
        pr_intersection shown = hit;
        if (!batch->keep(batch->context, ray->index, &shown) || !(shown.t > ray->t_min) ||
            !is_nearest(ray, shown.t, rank))
            return false;
        own_t = shown.t == hit.t ? own_t : shown.t / ray->t_scale;
        hit = shown;
    }
    if (batch->occluded) {
        batch->occluded[ray->index] = true;
        ray->now.top = ray->outer.top = 0;
        return true;
    }
    if (batch->hits)
        batch->hits[ray->index] = pr_public_hit(&hit);
    else
        batch->intersections[ray->index] = hit;
    ray->limit = hit.t;
    ray->rank = rank;
    ray->ray.t_max = own_t;
    shorten(&ray->now, hit.t);
    return true;
}
