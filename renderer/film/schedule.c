#include "renderer/film/schedule.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/error.h"
#include "lib/base/threads.h"

/* Short enough that a render stops promptly, and long enough to hide the cost of sending a tile job. */
static const double longest_tile_job_seconds = 0.2;

size_t pr_tile_job_size(const pr_tile_job *tile_job)
{
    const size_t length = tile_job->end > 0 ? (size_t)PR_TILE_PIXELS * tile_job->channels : 0;
    return offsetof(pr_tile_job, sums) + length * sizeof *tile_job->sums;
}

pr_status pr_schedule_start(pr_schedule *schedule, pr_error *error)
{
    const pr_film *film = schedule->film;
    const uint32_t goal = schedule->goal;
    schedule->step = 1;
    schedule->round_started = omp_get_wtime();
    for (unsigned tile = 0; tile < film->tile_count; tile++) {
        schedule->wanted += film->samples[tile] < goal ? goal - film->samples[tile] : 0;
        if (film->samples[tile] < film->samples[schedule->next_tile])
            schedule->next_tile = tile;
    }
    schedule->is_out = pr_allocate_zeroed(film->tile_count, sizeof *schedule->is_out);
    if (schedule->is_out)
        omp_init_lock(&schedule->lock);
    return schedule->is_out ? PR_OK : PR_FAIL_MEMORY(error);
}

void pr_schedule_free(pr_schedule *schedule)
{
    if (schedule->is_out)
        omp_destroy_lock(&schedule->lock);
    free(schedule->is_out);
    schedule->is_out = NULL;
}

/* Tile jobs grow fourfold until they are as long as they may be. Near the deadline they shrink, so that a round takes
 * half of the time left and the tiles end level. They end on multiples of a power of two, as the tests for noise do. */
static void start_round(pr_schedule *schedule, double now)
{
    schedule->next_tile = 0;
    if (schedule->slowest == 0)
        return;
    const double rounds_left = (schedule->deadline - now) / (now - schedule->round_started);
    const double step = fmin(schedule->step * fmin(4, 0.5 * rounds_left), longest_tile_job_seconds / schedule->slowest);
    schedule->step = 1u << ilogb(pr_clamp(step, 1, PR_MAX_SAMPLES));
    schedule->round_started = now;
    schedule->slowest = 0;
}

static void assign(pr_schedule *schedule, pr_tile_job *tile_job)
{
    const pr_film *film = schedule->film;
    const double now = omp_get_wtime();
    const uint32_t goal = now < schedule->deadline ? schedule->goal : 1;
    for (unsigned tried = 0; tried < film->tile_count; tried++) {
        if (schedule->next_tile == film->tile_count)
            start_round(schedule, now);
        const unsigned tile = schedule->next_tile++;
        const uint32_t first = film->samples[tile];
        if (schedule->is_out[tile] || first >= goal)
            continue;
        schedule->is_out[tile] = true;
        tile_job->tile = tile;
        tile_job->channels = film->channels;
        tile_job->first = first;
        const uint32_t end = (first / schedule->step + 1) * schedule->step;
        tile_job->end = end < goal ? end : goal;
        if (first > 0)
            memcpy(tile_job->sums, pr_film_block(film, tile), pr_film_block_length(film) * sizeof *film->sums);
        return;
    }
}

static void collect(pr_schedule *schedule, pr_tile_job *tile_job)
{
    pr_film *film = schedule->film;
    memcpy(pr_film_block(film, tile_job->tile), tile_job->sums, pr_film_block_length(film) * sizeof *film->sums);
    film->samples[tile_job->tile] = tile_job->end;
    schedule->is_out[tile_job->tile] = false;
    schedule->added += tile_job->end - tile_job->first;
    schedule->slowest = pr_max(schedule->slowest, tile_job->seconds / (tile_job->end - tile_job->first));
    pr_ray_counts_add(&schedule->counts, &tile_job->counts);
    tile_job->end = 0;
    if (schedule->watcher && !schedule->watcher(schedule->context, (double)schedule->added / (double)schedule->wanted))
        schedule->stopped = true;
}

void pr_schedule_exchange(pr_schedule *schedule, pr_tile_job *tile_job)
{
    omp_set_lock(&schedule->lock);
    schedule->started = true;
    if (tile_job->end > 0)
        collect(schedule, tile_job);
    if (!schedule->stopped)
        assign(schedule, tile_job);
    omp_unset_lock(&schedule->lock);
}
