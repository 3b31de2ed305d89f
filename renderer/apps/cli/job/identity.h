/* Telling whether two calls ask for the same render: for checkpoints, and between ranks. */
#pragma once

#include "renderer/apps/cli/job/steps.h"
#include "renderer/film/checkpoint.h"

/* Reads the files of the model and of all its fields again, and so fails if one of them is a pipe. Those of the other
 * `steps` follow, unless that is NULL. Every option of the call counts, as it was typed, unless it is in `ignored`,
 * which ends with NULL. Checkpoints hold the result, so neither the files nor their order may ever change. */
pr_status pr_identify(const pr_call *call, const pr_model *model, const pr_step_series *steps,
                      const char *const *ignored, pr_render_identity *identity, pr_error *error);
