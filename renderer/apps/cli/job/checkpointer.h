/* A render's checkpoint: resuming from it, and saving it now and then. */
#pragma once

#include "renderer/film/checkpoint.h"

/* Times are those of omp_get_wtime. */
typedef struct {
    const char *path; /* NULL if there is none */
    pr_checkpoint_label label;
    double started, next_save;
    bool is_failing;
    bool has_less_input; /* than the render, so that it could not be resumed */
} pr_checkpointer;

pr_checkpointer pr_checkpointer_start(const char *path);

/* Fails if the checkpoint could not be written. If it exists, fills the film and the label's frame from it.
 * The rest of the label must be set. */
pr_status pr_checkpointer_resume(pr_checkpointer *checkpointer, pr_film *film, pr_error *error);

pr_status pr_checkpointer_save(pr_checkpointer *checkpointer, const pr_film *film, pr_error *error);

/* Saves if it is time to. A failure is only a warning, since the render may yet finish. */
void pr_checkpointer_save_if_due(pr_checkpointer *checkpointer, const pr_film *film);
