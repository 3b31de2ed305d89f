/* Adding samples to one tile.
 *
 * A sample depends only on the renderer, its pixel and its number, and a pixel's samples are summed in order. So the
 * film's bytes do not depend on threads, on processes, or on how the range of samples was divided between calls. */
#ifndef PR_TRANSPORT_TILE_H
#define PR_TRANSPORT_TILE_H

#include "renderer/renderer.h"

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

/* Adds samples `first` to `end` - 1 to a tile's `block` (see pr_film_block), which must hold the sums of all before
 * `first`, or anything at all if that is 0. Adds to `counts`. It stays on the calling thread. */
void pr_render_tile(const pr_renderer *renderer, pr_wavefront *wave, unsigned tile, uint32_t first, uint32_t end,
                    double *block, pr_ray_counts *counts);

#endif
