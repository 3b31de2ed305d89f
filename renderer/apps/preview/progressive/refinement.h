/* Refining a request, a little at a time, from a sharp coarse pass to the very picture that `render` makes. */
#pragma once

#include "renderer/apps/preview/progressive/request.h"
#include "renderer/film/tile_loop.h"

typedef struct {
    const pr_renderer *renderer;
    pr_film film;
    uint32_t *developed; /* for each tile, the samples that the canvas shows */
    pr_picture canvas;   /* with no colour bar; the coarse pass, where a tile has no samples yet */
    pr_ray_counts counts;
    double seconds; /* spent on tracing */
} pr_refinement;

/* Makes the coarse pass, unless the job's watcher stops it. Free the refinement whether or not this succeeds. */
pr_status pr_refinement_start(const pr_frame_request *request, const pr_renderer *renderer, const pr_render_job *job,
                              pr_refinement *refinement, pr_error *error);
void pr_refinement_free(pr_refinement *refinement);

/* Adds samples until the job's watcher says to stop, or the pass ends. */
pr_status pr_refinement_advance(pr_refinement *refinement, pr_render_job job, pr_error *error);

/* Sets the frame's progress, and its picture, which has the request's size. */
pr_status pr_refinement_show(pr_refinement *refinement, unsigned threads, pr_preview_frame *frame, pr_error *error);
