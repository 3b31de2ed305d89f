/* A reading of a world's input, at one step and with one warp. Worlds that differ only in other settings share it. */
#ifndef PR_API_READING_H
#define PR_API_READING_H

#include <pthread.h>

#include "renderer/api/input.h"
#include "renderer/transport/prepared_scene.h"

typedef struct {
    const pr_world_input *input;
    pr_read_options options;
    pr_commit_options commit;
    pr_options *overrides; /* those of `options` */

    pr_scene *scene;
    pr_geometry *geometry;

    /* Each of these is made when it is first wanted, by the functions below. */
    pthread_mutex_t lock; /* LLVM's OpenMP locks don't outlive a fork */
    pr_prepared_scene *prepared;
    pr_prober prober;
    char *info;
} pr_reading;

/* Reads with `options`, and then with those of `later` that act as a file is read; that may be NULL. `input` must
 * outlive the reading. Destroy it whether or not this succeeds. */
pr_status pr_reading_create(const pr_world_input *input, const pr_read_options *options, const pr_options *later,
                            const pr_commit_options *commit, pr_reading **reading, pr_error *error);

/* `reading` may be NULL. */
void pr_reading_destroy(pr_reading *reading);

/* Any number of threads may call these. What they give lasts as long as the reading. */
pr_status pr_reading_prepared(pr_reading *reading, const pr_prepared_scene **prepared, pr_error *error);
pr_status pr_reading_prober(pr_reading *reading, const pr_prober **prober, pr_error *error);
pr_status pr_reading_info(pr_reading *reading, const char **json, pr_error *error);

#endif
