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
                 void *context)
{
    pr_tile_job *tile_job = &worker->job;
    for (exchange(context, tile_job); tile_job->end > 0; exchange(context, tile_job)) {
        const double start = omp_get_wtime();
        if (!render_tile(renderer, wave, worker))
            tile_job->end = renderer->settings.image.samples;
        tile_job->seconds = omp_get_wtime() - start;
    }
}

/* A thread with no memory to work in leaves the tile jobs to the others. */
void pr_render_tile_jobs(const pr_renderer *renderer, unsigned threads, pr_tile_job_exchange *exchange, void *context)
{
#pragma omp parallel num_threads(pr_thread_count(threads))
    {
        pr_wavefront *wave = pr_wavefront_create();
        tile_worker *worker = calloc(1, sizeof *worker);
        if (wave && worker)
            work(renderer, wave, worker, exchange, context);
        free(worker);
        free(wave);
    }
}

/* What the threads of pr_render_film share. */
typedef struct {
    const pr_render_job *job;
    omp_lock_t lock; /* for the rest, and for the watcher */
    pr_schedule schedule;
    bool started, stopped;
} film_render;

static void exchange_with_film(void *context, pr_tile_job *tile_job)
{
    film_render *render = context;
    const pr_render_job *job = render->job;
    omp_set_lock(&render->lock);
    render->started = true;
    if (tile_job->end > 0) {
        pr_schedule_collect(&render->schedule, tile_job);
        render->stopped |= job->watcher && !job->watcher(job->context, pr_schedule_progress(&render->schedule));
    }
    if (!render->stopped)
        pr_schedule_deal(&render->schedule, tile_job);
    omp_unset_lock(&render->lock);
}

pr_status pr_render_film(const pr_renderer *renderer, const pr_render_job *job, pr_film *film, pr_ray_counts *counts,
                         pr_error *error)
{
    const pr_image_settings *image = &renderer->settings.image;
    if (film->width != image->width || film->height != image->height ||
        film->channels != pr_renderer_channels(renderer))
        return PR_FAIL(error, PR_BAD_CALL, "the film was made for other settings");
    film_render render = {.job = job};
    PR_TRY(
        pr_schedule_create(film, job->samples > 0 ? job->samples : image->samples, INFINITY, &render.schedule, error));
    if (!job->in_rounds)
        render.schedule.step = render.schedule.goal;
    omp_init_lock(&render.lock);
    pr_render_tile_jobs(renderer, job->threads, exchange_with_film, &render);
    omp_destroy_lock(&render.lock);
    if (counts)
        pr_ray_counts_add(counts, &render.schedule.counts);
    pr_schedule_free(&render.schedule);
    return render.started ? PR_OK : PR_FAIL_MEMORY(error);
}
