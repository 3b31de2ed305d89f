/* The ranks of a program without MPI: one. */
#include "renderer/apps/cli/ranks/ranks.h"

pr_status pr_ranks_start(pr_error *error)
{
    (void)error;
    return PR_OK;
}

void pr_ranks_finish(void)
{
}

bool pr_rank_is_root(void)
{
    return true;
}

bool pr_rank_is_alone(void)
{
    return true;
}

void pr_ranks_fit(pr_commit_options *options)
{
    (void)options;
}

void pr_ranks_broadcast(void *data, size_t size)
{
    (void)data, (void)size;
}

pr_status pr_ranks_agree(pr_status status, pr_error *error)
{
    (void)error;
    return status;
}

void pr_ranks_render(const pr_renderer *renderer, unsigned threads, pr_schedule *schedule)
{
    pr_render_tile_jobs(renderer, threads, pr_schedule_exchange, schedule);
}
