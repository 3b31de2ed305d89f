/* The peer: Embree, on a model diced into flat faces. */
#ifndef TESTS_BENCH_EMBREE_H
#define TESTS_BENCH_EMBREE_H

#include "tests/bench/bench.h"

typedef struct embree_scene embree_scene;

typedef struct {
    double tolerance; /* the chord error, as a share of the model's diagonal */
    bool grids;       /* or else a mesh of quads */
    pr_isa isa;       /* the most that it may use; not PR_ISA_BEST */
} embree_settings;

typedef struct {
    size_t bytes;   /* vertices, indices and tree */
    double seconds; /* to build the tree; dicing is not counted */
} embree_cost;

embree_scene *embree_build(const bench_model *model, const embree_settings *settings, embree_cost *cost);
void embree_free(embree_scene *scene);

/* Traces BENCH_RAYS rays by single calls and as coherent streams, and returns the lesser time.
 * Making Embree's own ray records is not counted. */
double embree_trace(const embree_scene *scene, const pr_ray *rays, bool occlusion, size_t *hit_count);

#endif
