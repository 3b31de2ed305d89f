/* The processes that share a render. patchray links single.c, and patchray-mpi links mpi.c.
 *
 * One process, the root, alone holds the film, writes files and prints. A collective call is one that every process
 * makes, in the same order. */
#pragma once

#include "renderer/film/tile_loop.h"

/* Collective, first and last of all. */
pr_status pr_ranks_start(pr_error *error);
void pr_ranks_finish(void);

bool pr_rank_is_root(void);
bool pr_rank_is_alone(void);

/* Collective. Where the options leave them open, picks an instruction set that all have, so that all round alike,
 * and shares each machine's cores between its processes. */
void pr_ranks_fit(pr_commit_options *options);

/* Collective. Copies the root's data to the others. */
void pr_ranks_broadcast(void *data, size_t size);

/* Collective. If any process has failed, all return the status and the error of the first. */
pr_status pr_ranks_agree(pr_status status, pr_error *error);

/* Collective. As pr_render_tile_jobs, with every thread of every process served by the root's schedule.
 * On SIGTERM, which may mean that another process is dead, the root returns without waiting for the rest. */
void pr_ranks_render(const pr_renderer *renderer, unsigned threads, pr_schedule *schedule);
