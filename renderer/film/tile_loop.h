/* The threads that render a film's tile jobs. */
#pragma once

#include "renderer/film/schedule.h"
#include "renderer/film/setup.h"

/* pr_schedule_exchange, or a call of it in another process. */
typedef void pr_tile_job_exchange(pr_schedule *schedule, pr_tile_job *tile_job);

/* Renders tile jobs until each thread has been left an empty one. */
void pr_render_tile_jobs(const pr_renderer *renderer, unsigned threads, pr_tile_job_exchange *exchange,
                         pr_schedule *schedule);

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
