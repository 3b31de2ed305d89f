/* The threads that render a film's tile jobs. */
#ifndef PR_FILM_TILE_LOOP_H
#define PR_FILM_TILE_LOOP_H

#include "renderer/film/schedule.h"
#include "renderer/film/setup.h"

/* Takes a tile job that is rendered or empty, and leaves in its place the next one, or an empty one if there is no
 * more. Any number of threads may call it at once. */
typedef void pr_tile_job_exchange(void *context, pr_tile_job *tile_job);

/* Renders tile jobs until each thread has been left an empty one. */
void pr_render_tile_jobs(const pr_renderer *renderer, unsigned threads, pr_tile_job_exchange *exchange, void *context);

/* Called after each tile job, by one thread at a time. False stops the render. */
typedef bool pr_render_watcher(void *context, double fraction_done);

typedef struct {
    uint32_t samples;           /* what each tile is brought up to; 0 for all of the renderer's */
    unsigned threads;           /* 0 uses every core */
    bool in_rounds;             /* tiles take turns, which keeps each tile job short */
    pr_render_watcher *watcher; /* or NULL */
    void *context;
} pr_render_job;

/* Renders in parallel, going on from whatever samples each tile has. Adds to `counts` unless that is NULL.
 * If it is stopped it still succeeds, and the film is sound, with some tiles ahead of the others. */
pr_status pr_render_film(const pr_renderer *renderer, const pr_render_job *job, pr_film *film, pr_ray_counts *counts,
                         pr_error *error);

#endif
