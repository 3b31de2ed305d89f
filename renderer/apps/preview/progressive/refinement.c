#include "renderer/apps/preview/progressive/refinement.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "renderer/apps/preview/progressive/coarse_pass.h"
#include "renderer/figure/annotate/annotations.h"
#include "renderer/film/develop.h"

/* Fewer would put noise in place of the coarse pass. More would make a tile slow to give way to input. */
enum { SAMPLES_A_PASS = 4 };

pr_status pr_refinement_start(const pr_frame_request *request, const pr_renderer *renderer, const pr_render_job *job,
                              pr_refinement *refinement, pr_error *error)
{
    *refinement = (pr_refinement){.renderer = renderer};
    pr_film *film = &refinement->film;
    PR_TRY(pr_renderer_film(renderer, film, error));
    refinement->developed = pr_allocate_zeroed(film->tile_count, sizeof *refinement->developed);
    if (!refinement->developed)
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_picture_create(film->width, film->height, &refinement->canvas, error));
    pr_coarse_pass_report report;
    return pr_render_coarse_pass(request, film->height, job, &refinement->canvas, &report, error);
}

void pr_refinement_free(pr_refinement *refinement)
{
    pr_picture_free(&refinement->canvas);
    free(refinement->developed);
    pr_film_free(&refinement->film);
}

pr_status pr_refinement_advance(pr_refinement *refinement, pr_render_job job, pr_error *error)
{
    const uint32_t all = refinement->renderer->settings.image.samples;
    const uint32_t goal = pr_film_least_samples(&refinement->film) + SAMPLES_A_PASS;
    job.samples = goal < all ? goal : all;
    const double start = omp_get_wtime();
    const pr_status status = pr_render_film(refinement->renderer, &job, &refinement->film, &refinement->counts, error);
    refinement->seconds += omp_get_wtime() - start;
    return status;
}

static void develop_new_tiles(pr_refinement *refinement, unsigned threads)
{
    const pr_film *film = &refinement->film;
#pragma omp parallel for schedule(dynamic, 16) num_threads(pr_thread_count(threads))
    for (unsigned tile = 0; tile < film->tile_count; tile++) {
        if (refinement->developed[tile] != film->samples[tile])
            pr_develop_tile(refinement->renderer, film, tile, &refinement->canvas);
        refinement->developed[tile] = film->samples[tile];
    }
}

pr_status pr_refinement_show(pr_refinement *refinement, unsigned threads, pr_preview_frame *frame, pr_error *error)
{
    const pr_renderer *renderer = refinement->renderer;
    pr_picture *picture = &frame->picture;
    frame->samples = pr_film_least_samples(&refinement->film);
    frame->finished = frame->samples == renderer->settings.image.samples;
    frame->rays_per_second = refinement->seconds > 0 ? (double)refinement->counts.rays / refinement->seconds : 0;
    if (frame->finished)
        return pr_develop_picture(renderer, &refinement->film, threads, picture, error);
    develop_new_tiles(refinement, threads);
    memcpy(picture->pixels, refinement->canvas.pixels, sizeof *picture->pixels * picture->width * picture->height);
    pr_draw_annotations(renderer, picture);
    return PR_OK;
}
