/* What the ray kernel is given. It is written once, and compiled for each instruction set. */
#pragma once

#include "lib/kernel/geometry/geometry.h"

/* Rays to trace on the calling thread. Their answers go to one of the three arrays, and the others are NULL. */
typedef struct pr_batch {
    const pr_geometry *geometry;
    uint32_t object; /* PR_NO_OBJECT for all */
    const pr_ray *rays;
    size_t count;
    pr_hit *hits;
    pr_intersection *intersections;
    bool *occluded;
    pr_hit_filter *keep; /* or NULL */
    void *context;
    size_t *claimed; /* NULL, or else the threads that share this count take `share` rays at a time */
    size_t share;
} pr_batch;

/* Answers a ray with a miss. */
static inline void pr_batch_clear(const pr_batch *batch, size_t index)
{
    if (batch->hits)
        batch->hits[index] = (pr_hit){.t = INFINITY, .object = PR_NO_OBJECT};
    if (batch->intersections)
        batch->intersections[index] = PR_MISS;
    if (batch->occluded)
        batch->occluded[index] = false;
}

typedef void pr_batch_tracer(const pr_batch *batch);
PR_DECLARE_FOR_EACH_ISA(pr_batch_tracer, pr_trace_wavefront);
