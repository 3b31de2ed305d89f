/* Dividing a film into tile jobs, so that a render may be saved, stopped or shared between machines.
 *
 * A tile job works on a copy of its tile, so the film is sound at every moment. Tiles take
 * turns, which makes the whole image sharpen together, and no worker ever waits for another. */
#pragma once

#include <omp.h>

#include "renderer/transport/tile.h"

/* A tile job holds no pointers, so this many of its first bytes can be sent to another process. */
size_t pr_tile_job_size(const pr_tile_job *tile_job);

/* Called after each tile job, by one thread at a time. False stops the render. */
typedef bool pr_render_watcher(void *context, double fraction_done);

/* Times are those of omp_get_wtime. */
typedef struct {
    pr_film *film;
    uint32_t goal;              /* samples for each pixel */
    double deadline;            /* after it, only tiles with no samples at all are given out */
    pr_render_watcher *watcher; /* or NULL */
    void *context;

    omp_lock_t lock; /* for the rest, and for the watcher */
    bool started, stopped;
    pr_ray_counts counts;
    uint64_t wanted, added; /* samples of tiles, since the start */
    bool *is_out;           /* for each tile */
    unsigned next_tile;
    uint32_t step; /* samples in a tile job, for this round of the tiles */
    double round_started;
    double slowest; /* seconds for one sample of a tile, in this round */
} pr_schedule;

/* The caller has set the members before the lock, and zeroed the rest. It goes on from the samples that the film has.
 */
pr_status pr_schedule_start(pr_schedule *schedule, pr_error *error);
void pr_schedule_free(pr_schedule *schedule);

/* Takes a tile job that is rendered or empty, and leaves the next one in its place. Any number of threads may call it
 * at once. One that is left an empty job can stop for good, since each unfinished tile is with a worker who will ask
 * again. */
void pr_schedule_exchange(pr_schedule *schedule, pr_tile_job *tile_job);
