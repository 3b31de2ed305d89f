/* The peer: Embree, on a model diced into flat faces. */
#pragma once

#include "tests/bench/bench.h"

typedef struct embree_scene embree_scene;

typedef struct {
    double tolerance;  /* the chord error, as a share of the model's diagonal */
    bool grids;        /* or else a mesh of quads */
    bool high_quality; /* of its tree; or else medium */
    pr_isa isa;        /* the most that it may use; not PR_ISA_BEST */
} embree_settings;

typedef struct {
    size_t bytes;   /* vertices, indices and tree */
    double seconds; /* to build the tree; dicing is not counted */
} embree_cost;

const char *embree_version(void);

embree_scene *embree_build(const bench_model *model, const embree_settings *settings, embree_cost *cost);
embree_scene *embree_build_triangles(const float *vertices, size_t vertex_count, const uint32_t *triangles,
                                     size_t triangle_count, embree_cost *cost);
void embree_free(embree_scene *scene);

/* Traces BENCH_RAYS rays singly and in packets of 8 and 16, and returns the least time.
 * Making Embree's own ray records is not counted. */
double embree_trace(const embree_scene *scene, const pr_ray *rays, bool occlusion, bool coherent, size_t *hit_count);
