#include "renderer/apps/preview/progressive/refinement.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "renderer/apps/preview/progressive/coarse_pass.h"
#include "renderer/apps/preview/progressive/pixel_mix.h"
#include "renderer/figure/annotate/annotations.h"
#include "renderer/film/denoise/denoise.h"
#include "renderer/film/develop.h"

/* Fewer would be too few to denoise. More would make a tile slow to give way to input. */
enum { SAMPLES_A_PASS = 4 };

/* Tracing goes on for this many times as long as denoising took, before the film is denoised again. */
static const double TRACING_TO_DENOISING = 4;

static bool is_noisy(const pr_renderer *renderer)
{
    const pr_mode mode = renderer->settings.image.mode;
    return mode == PR_MODE_PATH || (mode != PR_MODE_FIGURE && renderer->lens.radius > 0);
}

pr_status pr_refinement_start(const pr_frame_request *request, const pr_renderer *renderer, const pr_render_job *job,
                              pr_refinement *refinement, pr_error *error)
{
    *refinement = (pr_refinement){.renderer = renderer, .guided = *renderer};
    refinement->guided.settings.image.denoise |= is_noisy(renderer);
    pr_film *film = &refinement->film;
    PR_TRY(pr_renderer_film(&refinement->guided, film, error));
    refinement->shown = pr_allocate_zeroed(film->tile_count, sizeof *refinement->shown);
    if (!refinement->shown)
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_picture_create(film->width, film->height, &refinement->clean, error));
    PR_TRY(pr_picture_create(film->width, film->height, &refinement->canvas, error));
    pr_coarse_pass_report report;
    PR_TRY(pr_render_coarse_pass(request, film->height, job, &refinement->clean, &report, error));
    memcpy(refinement->canvas.pixels, refinement->clean.pixels, sizeof(pr_pixel) * film->width * film->height);
    return PR_OK;
}

void pr_refinement_free(pr_refinement *refinement)
{
    pr_picture_free(&refinement->canvas);
    pr_picture_free(&refinement->clean);
    free(refinement->shown);
    pr_film_free(&refinement->film);
}

pr_status pr_refinement_advance(pr_refinement *refinement, pr_render_job job, pr_error *error)
{
    const uint32_t all = refinement->renderer->settings.image.samples;
    const uint32_t goal = pr_film_least_samples(&refinement->film) + SAMPLES_A_PASS;
    job.samples = goal < all ? goal : all;
    const double start = omp_get_wtime();
    const pr_status status = pr_render_film(&refinement->guided, &job, &refinement->film, &refinement->counts, error);
    refinement->seconds += omp_get_wtime() - start;
    return status;
}

static bool may_go_on(const void *context)
{
    const pr_render_job *job = context;
    return !job->watcher || job->watcher(job->context, 0);
}

/* With the built-in denoiser, which is quick and can be stopped. */
static pr_status denoise(pr_refinement *refinement, const pr_render_job *job, pr_error *error)
{
    const pr_film *film = &refinement->film;
    const double start = omp_get_wtime();
    float *pixels = pr_allocate((size_t)film->width * film->height, PR_PLAIN_CHANNELS * sizeof *pixels);
    const pr_denoise_job denoising = {.threads = job->threads, .may_go_on = may_go_on, .context = job};
    const pr_status status =
        pixels ? pr_denoise_builtin(refinement->renderer, film, &denoising, pixels, error) : PR_FAIL_MEMORY(error);
    if (status == PR_OK)
        pr_expose_linear(refinement->renderer, pixels, job->threads, &refinement->clean);
    free(pixels);
    memset(refinement->shown, 0, film->tile_count * sizeof *refinement->shown);
    refinement->clean_samples = pr_film_least_samples(film);
    refinement->denoise_from = refinement->seconds + TRACING_TO_DENOISING * (omp_get_wtime() - start);
    return status;
}

/* Of the film in a tile that has `samples`. */
static double film_weight(const pr_renderer *renderer, uint32_t samples)
{
    const pr_image_settings *image = &renderer->settings.image;
    if (!is_noisy(renderer))
        return 1;
    return image->denoise ? 0 : (double)samples / image->samples;
}

static void show_tile(pr_refinement *refinement, unsigned tile)
{
    const pr_film *film = &refinement->film;
    const uint32_t weight = (uint32_t)(256 * film_weight(refinement->renderer, film->samples[tile]));
    pr_develop_tile(refinement->renderer, film, tile, &refinement->canvas);
    const pr_tile area = pr_tile_at(film->width, film->height, tile);
    for (size_t y = area.y; y < area.y + area.height && weight < 256; y++)
        for (size_t at = y * film->width + area.x; at < y * film->width + area.x + area.width; at++)
            refinement->canvas.pixels[at] =
                pr_pixel_mix(refinement->clean.pixels[at], refinement->canvas.pixels[at], weight);
    refinement->shown[tile] = film->samples[tile];
}

pr_status pr_refinement_show(pr_refinement *refinement, const pr_render_job *job, pr_preview_frame *frame,
                             pr_error *error)
{
    const pr_renderer *renderer = refinement->renderer;
    const pr_film *film = &refinement->film;
    frame->samples = pr_film_least_samples(film);
    frame->finished = frame->samples == renderer->settings.image.samples;
    frame->rays_per_second = refinement->seconds > 0 ? (double)refinement->counts.rays / refinement->seconds : 0;
    if (frame->finished && renderer->settings.image.denoise)
        return pr_develop_picture(renderer, film, job->threads, &frame->picture, error);
    if (!frame->finished && is_noisy(renderer) && frame->samples >= SAMPLES_A_PASS &&
        frame->samples >= 2 * refinement->clean_samples && refinement->seconds >= refinement->denoise_from)
        PR_TRY(denoise(refinement, job, error));
#pragma omp parallel for schedule(dynamic, 16) num_threads(pr_thread_count(job->threads))
    for (unsigned tile = 0; tile < film->tile_count; tile++)
        if (refinement->shown[tile] != film->samples[tile])
            show_tile(refinement, tile);
    memcpy(frame->picture.pixels, refinement->canvas.pixels, sizeof(pr_pixel) * film->width * film->height);
    pr_draw_annotations(renderer, &frame->picture);
    return PR_OK;
}
