/* Dealing a film out in tile jobs, so that a render may be saved, stopped or shared between machines.
 *
 * A tile job works on a copy of its tile, so the film is sound at every moment. Tiles take
 * turns, which makes the whole image sharpen together, and no worker ever waits for another. */
#ifndef PR_FILM_SCHEDULE_H
#define PR_FILM_SCHEDULE_H

#include "renderer/transport/tile.h"

/* A tile job holds no pointers, so this many of its first bytes can be sent to another process. */
size_t pr_tile_job_size(const pr_tile_job *tile_job);

/* It is for one thread at a time. Times are those of omp_get_wtime. */
typedef struct {
    pr_film *film;
    uint32_t goal;   /* samples for each pixel */
    double deadline; /* after it, only tiles with no samples at all are dealt */
    pr_ray_counts counts;
    uint64_t wanted, added; /* samples of tiles, since the start */

    bool *is_out; /* for each tile */
    unsigned next_tile;
    uint32_t step; /* samples in a tile job, for this round of the tiles */
    double round_started;
    double slowest; /* seconds for one sample of a tile, in this round */
} pr_schedule;

/* Goes on from whatever samples the film has. On failure there is nothing to free. */
pr_status pr_schedule_create(pr_film *film, uint32_t goal, double deadline, pr_schedule *schedule, pr_error *error);
void pr_schedule_free(pr_schedule *schedule);

/* Fills an empty tile job, if there is work. If there is none the caller can leave for good, since each unfinished tile
 * is with a worker who will ask again. */
void pr_schedule_deal(pr_schedule *schedule, pr_tile_job *tile_job);

/* Puts a rendered tile job into the film, and empties it. */
void pr_schedule_collect(pr_schedule *schedule, pr_tile_job *tile_job);

/* The share of the wanted samples that has been added. */
static inline double pr_schedule_progress(const pr_schedule *schedule)
{
    return (double)schedule->added / (double)schedule->wanted;
}

#endif
