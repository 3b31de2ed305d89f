#include "renderer/film/tile_loop.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "lib/base/threads.h"

void pr_ray_counts_add(pr_ray_counts *total, const pr_ray_counts *more)
{
    total->rays += more->rays;
    total->hits += more->hits;
    total->implicit_hits += more->implicit_hits;
    total->lost_samples += more->lost_samples;
}

/* What the threads of one render share. */
typedef struct {
    const pr_renderer *renderer;
    const pr_render_job *job;
    pr_film *film;
    uint32_t end;
    atomic_uint next_tile;
    atomic_bool stopped;
    omp_lock_t lock; /* for the rest, and for the watcher */
    unsigned tiles_done;
    pr_ray_counts counts;
} shared_work;

static void report(shared_work *work, const pr_ray_counts *counts)
{
    omp_set_lock(&work->lock);
    pr_ray_counts_add(&work->counts, counts);
    work->tiles_done++;
    const pr_render_job *job = work->job;
    if (job->watcher && !job->watcher(job->context, (double)work->tiles_done / work->film->tile_count))
        work->stopped = true;
    omp_unset_lock(&work->lock);
}

/* A thread with no memory to work in leaves the tiles to the others. */
static void take_tiles(shared_work *work)
{
    pr_wavefront *wave = pr_wavefront_create();
    pr_film *film = work->film;
    while (wave && !work->stopped) {
        const unsigned tile = work->next_tile++;
        if (tile >= film->tile_count)
            break;
        pr_ray_counts counts = {0};
        if (film->samples[tile] < work->end) {
            pr_render_tile(work->renderer, wave, tile, film->samples[tile], work->end, pr_film_block(film, tile),
                           &counts);
            film->samples[tile] = work->end;
        }
        report(work, &counts);
    }
    free(wave);
}

pr_status pr_render_film(const pr_renderer *renderer, const pr_render_job *job, pr_film *film, pr_ray_counts *counts,
                         pr_error *error)
{
    const pr_image_settings *image = &renderer->settings.image;
    if (film->width != image->width || film->height != image->height ||
        film->channels != pr_renderer_channels(renderer))
        return PR_FAIL(error, PR_BAD_CALL, "the film was made for other settings");
    shared_work work = {
        .renderer = renderer, .job = job, .film = film, .end = job->samples > 0 ? job->samples : image->samples};
    omp_init_lock(&work.lock);
#pragma omp parallel num_threads(pr_thread_count(job->threads))
    take_tiles(&work);
    omp_destroy_lock(&work.lock);
    if (counts)
        pr_ray_counts_add(counts, &work.counts);
    return work.tiles_done > 0 ? PR_OK : PR_FAIL_MEMORY(error);
}
