/* A command's INPUT, read and built, with the figures that --stats reports. */
#ifndef PR_CLI_MODEL_H
#define PR_CLI_MODEL_H

#include "renderer/apps/cli/arguments/command.h"
#include "scene/interior/cutaway.h"

typedef struct {
    uint64_t rays, hits;
    uint64_t implicit_hits; /* the hits whose degree is not 0; the rest are fallback_hits */
    double read_seconds, build_seconds, trace_seconds;
} pr_model_stats;

typedef struct {
    pr_scene *scene;
    pr_geometry *geometry;
    pr_model_stats stats; /* the command adds its rays and trace_seconds */
} pr_model;

/* Reads `path` by call->load, prints its warnings, and makes sure that no output of the call is a file that it read.
 * There is no geometry yet. Whether or not these succeed, end with pr_model_finish or pr_model_free. */
pr_status pr_model_read(const pr_call *call, const char *path, pr_model *model, pr_error *error);

/* Builds the geometry of a model that has been read, by call->commit. */
pr_status pr_model_build(const pr_call *call, pr_model *model, pr_error *error);

/* Reads and builds the call's first operand. */
pr_status pr_model_load(const pr_call *call, pr_model *model, pr_error *error);

/* Writes --stats if the command's `status` is PR_OK, frees the model, and returns the status of the whole. */
pr_status pr_model_finish(const pr_call *call, pr_model *model, pr_status status, pr_error *error);

void pr_model_free(pr_model *model);

void pr_warn_of_cutaway(const pr_cutaway *cutaway);

/* Loads, calls `work`, and finishes: the whole of most commands. */
typedef pr_status pr_model_work(const pr_call *call, pr_model *model, pr_error *error);
pr_status pr_model_run(const pr_call *call, pr_model_work *work, pr_error *error);

#endif
