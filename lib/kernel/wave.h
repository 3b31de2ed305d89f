/* The rays in flight. Each waits in the queue of the step that it needs next, and a queue is served all at once.
 * So no step branches on one ray's luck, neighbours hide each other's latency, and the solver's lanes are full. */
#ifndef PR_LIB_KERNEL_WAVE_H
#define PR_LIB_KERNEL_WAVE_H

#include "lib/base/transform.h"
#include "lib/kernel/kernel.h"
#include "lib/kernel/roots/pieces.h"

/* Rays enter a tree a packet at a time. */
enum { MAX_FLIGHTS = 96, PACKET = 16 };

enum { RATIONAL_CLASSES = 11 };

/* A ray in a tree's unit coordinates, from 0 to `far`. */
typedef struct {
    float origin[3], direction[3];
    float inverse[3], inverse_size[3], offset[3]; /* 1 / direction, its magnitude, and origin / direction */
    float far;
} probe;

/* A ray's way through one tree. */
typedef struct {
    _Alignas(PR_LINE) probe probe;
    float *stack; /* the distances of the children still to visit; their links are `stack_room` further on */
    const char *nodes;
    const pr_entrance *entrance;
    double start, scale; /* a distance along the probe is (the caller's t - start) scale */
    uint32_t top;
    float rest;   /* no entry of the stack is nearer; -1 unless a beam has filled it */
    pr_link link; /* what the ray is queued for */
} walk;

typedef struct {
    walk now;
    pr_ray ray;            /* in the mesh's coordinates, with a direction of length near 1; t_max falls with each hit */
    double t_scale;        /* the caller's t over the t of `ray`; a power of two */
    double limit;          /* the caller's t of the nearest hit so far, or else the caller's t_max */
    double t_min;          /* the caller's */
    uint64_t rank;         /* of that hit's piece: the lower wins a tie, whatever the order of visits */
    size_t index;          /* in the batch */
    const pr_piece *piece; /* that it is queued for, and the control points of its patch */
    const pr_vec3 *points;
    float *first_stack;
    walk outer; /* through the tree of objects, while `now` is inside one of them */
} flight;

typedef struct {
    flight *items[MAX_FLIGHTS + PACKET];
    size_t count;
} queue;

typedef struct {
    piece_group pieces; /* those that a solver served last */
    flight spare;       /* takes what is written for the empty lanes of a packet */
    pr_batch batch;
    const pr_entrance *first_entrance;
    size_t flights;
    size_t stack_room;
    size_t next, end; /* the rays of the batch that this thread has claimed and not yet launched */
    queue idle, entering, doubtful, waiting[PR_STEP_COUNT];
    queue rational[RATIONAL_CLASSES]; /* set only if the geometry has weights */
    queue unlinked;                   /* for pieces whose link names no solver */
    size_t rational_count;            /* the rays in all of `rational` */
} wave;

INLINE void enqueue(queue *line, flight *ray)
{
    line->items[line->count++] = ray;
}

/* Sorts rays into the queues by their links, with all pieces under PR_STEP_SUBDIVIDE for now. The lengths are the bytes
 * of one register: in memory, each ray would wait for the one before it. */
typedef uint64_t sorter;

_Static_assert(MAX_FLIGHTS <= UINT8_MAX && PR_STEP_SUBDIVIDE < sizeof(sorter), "a sorter holds every length");

INLINE sorter start_sorting(const wave *all)
{
    sorter lengths = 0;
    UNROLL
    for (int step = 0; step <= PR_STEP_SUBDIVIDE; step++)
        lengths |= (sorter)all->waiting[step].count << 8 * step;
    return lengths;
}

INLINE void sort(wave *all, sorter *lengths, flight *ray, pr_link link)
{
    const unsigned step = pr_link_step(link) < PR_STEP_SUBDIVIDE ? pr_link_step(link) : PR_STEP_SUBDIVIDE;
    ray->now.link = link;
    all->waiting[step].items[(uint8_t)(*lengths >> 8 * step)] = ray;
    *lengths += (sorter)1 << 8 * step;
}

INLINE void end_sorting(wave *all, sorter lengths)
{
    UNROLL
    for (int step = 0; step <= PR_STEP_SUBDIVIDE; step++)
        all->waiting[step].count = (uint8_t)(lengths >> 8 * step);
}

INLINE pr_link *links_of(const wave *all, const walk *way)
{
    return (pr_link *)(way->stack + all->stack_room);
}

INLINE void shorten(walk *way, double limit)
{
    const float far = (float)((limit - way->start) * way->scale + PR_BVH_PAD);
    way->probe.far = far < way->probe.far ? far : way->probe.far;
}

INLINE bool is_nearest(const flight *ray, double t, uint64_t rank)
{
    return t < ray->limit || (t == ray->limit && rank < ray->rank);
}

/* Takes a hit in the mesh's coordinates and the t of `ray->ray`. Returns false if the ray must look further. */
INLINE bool offer_hit(const wave *all, flight *ray, pr_intersection hit)
{
    const pr_batch *batch = &all->batch;
    const pr_entrance *entrance = ray->now.entrance;
    double own_t = hit.t;
    hit.t *= ray->t_scale;
    hit.object = entrance->object;
    const uint64_t rank = (uint64_t)hit.object << 32 | ray->now.link;
    if (!is_nearest(ray, hit.t, rank))
        return true;
    if (!(hit.t > ray->t_min)) /* the scaling may have underflowed or overflowed */
        return false;
    if (entrance->transform)
        hit.normal = pr_transform_normal(entrance->transform, hit.normal);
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

#endif
