/* The ray kernel. It is written once, over the types in lanes.h, and compiled for each instruction set. */
#ifndef PR_LIB_KERNEL_KERNEL_H
#define PR_LIB_KERNEL_KERNEL_H

#include "lib/cayley/equation.h"
#include "lib/kernel/geometry/geometry.h"
#include "lib/tree/visit.h"

/* Rays to trace on the calling thread. Their answers go to one of the three arrays, and the others are NULL. */
typedef struct {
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

/* For a tree with prisms, whose items are linked as objects. Nearer items come first on a ray, whose t_max the visitor
 * may lower. */
typedef struct {
    void (*along_ray)(const pr_bvh *bvh, const pr_ray *ray, pr_item_visitor *visit, void *context);
    void (*near_point)(const pr_bvh *bvh, pr_vec3 point, double distance, pr_item_visitor *visit, void *context);
} pr_bvh_visitors;

extern const pr_bvh_visitors pr_visitors_baseline, pr_visitors_avx2, pr_visitors_avx512;

typedef struct pr_kernel {
    pr_isa isa;
    uint32_t width; /* of the trees that it walks */
    pr_equation_finder *find_equations;
    void (*trace)(const pr_batch *batch);
    const pr_bvh_visitors *visit;
} pr_kernel;

extern const pr_kernel pr_kernel_baseline, pr_kernel_avx2, pr_kernel_avx512;

/* NULL if this build or this processor lacks `isa`. */
const pr_kernel *pr_kernel_for(pr_isa isa);

#endif
