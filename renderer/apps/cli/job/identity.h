/* Telling whether two calls ask for the same render: for checkpoints, and between ranks. */
#ifndef PR_JOB_IDENTITY_H
#define PR_JOB_IDENTITY_H

#include "renderer/apps/cli/arguments/command.h"
#include "renderer/film/checkpoint.h"

/* Reads the scene's files again, and so fails if one of them is a pipe. Every option of the call counts, as it was
 * typed, unless it is in `ignored`, which ends with NULL. */
pr_status pr_identify(const pr_call *call, const pr_scene *scene, const pr_strings *more_files,
                      const char *const *ignored, pr_render_identity *identity, pr_error *error);

#endif
