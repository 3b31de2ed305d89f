#include "renderer/film/tile_loop.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"
#include "renderer/figure/figure.h"
#include "renderer/figure/skin_overlay.h"

/* What one thread works in, beside its wavefront. */
typedef struct {
    pr_lattice lattice;
    pr_tile_job job;
} tile_worker;

/* False if no later sample would be taken. */
static bool render_tile(const pr_renderer *renderer, pr_wavefront *wave, tile_worker *worker)
{
    const pr_image_settings *image = &renderer->settings.image;
    pr_tile_job *job = &worker->job;
    if (job->first == 0)
        memset(job->sums, 0, sizeof *job->sums * PR_TILE_PIXELS * job->channels);
    job->counts = (pr_ray_counts){0};
    worker->lattice.queue.renderer = renderer;
    worker->lattice.queue.counts = &job->counts;
    const pr_tile area = pr_tile_at(image->width, image->height, job->tile);
    pr_overlay skin;
    const pr_overlay *overlay = pr_draw_skin(&worker->lattice, area, &skin) ? &skin : NULL;
    if (image->mode != PR_MODE_FIGURE)
        return pr_add_path_samples(renderer, overlay, wave, job);
    pr_add_figure_samples(&worker->lattice, area, overlay, job);
    return true;
}

static void work(const pr_renderer *renderer, pr_wavefront *wave, tile_worker *worker, pr_tile_job_exchange *exchange,
                 pr_schedule *schedule)
{
    pr_tile_job *tile_job = &worker->job;
    for (exchange(schedule, tile_job); tile_job->end > 0; exchange(schedule, tile_job)) {
        const double start = omp_get_wtime();
        if (!render_tile(renderer, wave, worker))
            tile_job->end = renderer->settings.image.samples;
        tile_job->seconds = omp_get_wtime() - start;
    }
}

/* A thread with no memory to work in leaves the tile jobs to the others. */
void pr_render_tile_jobs(const pr_renderer *renderer, unsigned threads, pr_tile_job_exchange *exchange,
                         pr_schedule *schedule)
{
#pragma omp parallel num_threads(pr_thread_count(threads))
    {
        pr_wavefront *wave = pr_wavefront_create();
        tile_worker *worker = calloc(1, sizeof *worker);
        if (wave && worker)
            work(renderer, wave, worker, exchange, schedule);
        free(worker);
        free(wave);
    }
}

pr_status pr_render_film(const pr_renderer *renderer, const pr_render_job *job, pr_film *film, pr_ray_counts *counts,
                         pr_error *error)
{
    const pr_image_settings *image = &renderer->settings.image;
    if (film->width != image->width || film->height != image->height ||
        film->channels != pr_renderer_channels(renderer))
        return PR_FAIL(error, PR_BAD_CALL, "the film was made for other settings");
    pr_schedule schedule = {.film = film,
                            .goal = job->samples > 0 ? job->samples : image->samples,
                            .deadline = INFINITY,
                            .watcher = job->watcher,
                            .context = job->context};
    PR_TRY(pr_schedule_start(&schedule, error));
    if (!job->in_rounds)
        schedule.step = schedule.goal;
    pr_render_tile_jobs(renderer, job->threads, pr_schedule_exchange, &schedule);
    if (counts)
        pr_ray_counts_add(counts, &schedule.counts);
    pr_schedule_free(&schedule);
    return schedule.started ? PR_OK : PR_FAIL_MEMORY(error);
}
