/* Refining a request, a little at a time, from a sharp coarse pass to the very picture that `render` makes.
 *
 * A few samples would look like speckle. So what is shown is a clean picture, which is the coarse pass and later the
 * film denoised, and the film itself fades in over it. With n of N samples the film has the weight n / N and its noise
 * goes as 1 / sqrt(n), so no picture on the way has more noise than the last. */
#pragma once

#include "renderer/apps/preview/progressive/request.h"
#include "renderer/film/tile_loop.h"

typedef struct {
    const pr_renderer *renderer;
    pr_renderer guided; /* a copy, which fills the film with guides too if it is noisy */
    pr_film film;
    pr_picture clean, canvas; /* with no annotations; the canvas is the mix of the clean picture and the film */
    uint32_t *shown;          /* for each tile, the samples that the canvas shows */
    uint32_t clean_samples;   /* the fewest that the film had when it was last denoised */
    pr_ray_counts counts;
    double seconds;      /* spent on tracing */
    double denoise_from; /* in those: the film is not denoised again until then */
} pr_refinement;

/* Makes the coarse pass. Free the refinement whether or not this succeeds. Each of these returns soon after the job's
 * watcher says to stop, and only advancing may be stopped and then gone on with. */
pr_status pr_refinement_start(const pr_frame_request *request, const pr_renderer *renderer, const pr_render_job *job,
                              pr_refinement *refinement, pr_error *error);
void pr_refinement_free(pr_refinement *refinement);

/* Adds a few samples to each tile. */
pr_status pr_refinement_advance(pr_refinement *refinement, pr_render_job job, pr_error *error);

/* Sets the frame's progress, and its picture, which has the request's size. */
pr_status pr_refinement_show(pr_refinement *refinement, const pr_render_job *job, pr_preview_frame *frame,
                             pr_error *error);
