/* Adding samples to one tile.
 *
 * A sample depends only on the renderer, its pixel and its number, and a pixel's samples are summed in order. So the
 * film's bytes do not depend on threads, on processes, or on how the range of samples was divided between calls. */
#pragma once

#include "renderer/core/film.h"
#include "renderer/transport/renderer.h"

typedef struct {
    uint64_t rays;          /* shadow rays too */
    uint64_t hits;          /* of the rays that looked for the nearest */
    uint64_t implicit_hits; /* those that the implicit equation gave */
    uint64_t lost_samples;  /* not finite, and so counted as black */
} pr_ray_counts;

void pr_ray_counts_add(pr_ray_counts *total, const pr_ray_counts *more);

/* One thread's working memory, good for any renderer. */
typedef struct pr_wavefront pr_wavefront;

/* NULL if memory ran out. Release it with free. */
pr_wavefront *pr_wavefront_create(void);

/* A copy of one tile, and a run of samples to add to it. */
typedef struct {
    uint32_t tile, channels;
    uint32_t first, end; /* the samples to add; an empty tile job has end = 0 */
    double seconds;      /* that they took */
    pr_ray_counts counts;
    double sums[PR_TILE_PIXELS * PR_MOST_CHANNELS]; /* the tile's block */
} pr_tile_job;

/* Ink that is laid over each of a tile's samples. */
typedef struct {
    pr_color ink;
    float covers[PR_TILE_SIDE][PR_TILE_SIDE];
} pr_overlay;

/* Adds the samples to the sums, and their rays to the counts, on the calling thread. False if every pixel has reached
 * the noise limit, so that no later sample would be taken. `overlay` may be NULL. */
bool pr_add_path_samples(const pr_renderer *renderer, const pr_overlay *overlay, pr_wavefront *wave, pr_tile_job *job);
