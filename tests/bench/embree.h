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
                                     size_t triangle_count, bool high_quality, embree_cost *cost);
void embree_free(embree_scene *scene);

typedef struct {
    const pr_ray *rays; /* BENCH_RAYS of them */
    bool coherent, occlusion;
} embree_rays;

typedef struct {
    const embree_scene *scene;
    size_t width; /* of a packet; 1 for single rays */
} embree_way;

/* Tries a sample of the rays in each scene, singly and in packets of 8 and 16, and returns the quickest way. */
embree_way embree_best_way(embree_scene *const *scenes, size_t scene_count, embree_rays set);

/* Returns the time, which leaves out making Embree's own records of the rays. An occluded ray's distance is 0. */
double embree_trace(embree_way way, embree_rays set, float *distances);
