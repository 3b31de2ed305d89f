/* The world of a command's INPUT, with the figures that --stats reports. */
#ifndef PR_CLI_MODEL_H
#define PR_CLI_MODEL_H

#include "renderer/apps/cli/arguments/command.h"
#include "scene/world/view.h"

typedef struct {
    uint64_t rays, hits;
    uint64_t implicit_hits; /* the hits whose degree is not 0; the rest are fallback_hits */
    double read_seconds, build_seconds, trace_seconds;
} pr_model_stats;

struct pr_model {
    pr_state *state;
    const pr_scene *scene;       /* the state's */
    const pr_geometry *geometry; /* likewise, once it is built */
    pr_view *view;               /* once it is cut */
    pr_strings warnings;         /* that have been printed */
    pr_model_stats stats;        /* the command adds its rays and trace_seconds */
};

/* Opens `path` by the call's options, and makes sure that no output of the call is a file that it names. Whether or not
 * these succeed, end with pr_model_finish or pr_model_free. */
pr_status pr_model_open(const pr_call *call, const char *path, pr_model *model, pr_error *error);

/* Opens it, and reads the fields that its settings name. */
pr_status pr_model_read(const pr_call *call, const char *path, pr_model *model, pr_error *error);

/* Reads the fields that a scene's settings name, or `all` of them, and prints the warnings that are new. */
pr_status pr_model_read_fields(pr_model *model, const pr_scene *scene, bool all, pr_error *error);

/* Takes the model to the step and the warp of `settings`. It is no longer built or cut. */
pr_status pr_model_change_state(pr_model *model, const pr_settings *settings, pr_error *error);

/* Gives a model that has been read its geometry. */
pr_status pr_model_build(pr_model *model, pr_error *error);

/* Builds it, and gives it its view. */
pr_status pr_model_cut(pr_model *model, const pr_settings *settings, pr_error *error);

/* Writes --stats if the command's `status` is PR_OK, frees the model, and returns the status of the whole. */
pr_status pr_model_finish(const pr_call *call, pr_model *model, pr_status status, pr_error *error);

void pr_model_free(pr_model *model);

/* Reads and builds the first operand, calls `work`, and finishes: the whole of most commands. */
pr_status pr_model_run(const pr_call *call, pr_model_work *work, pr_error *error);

#endif
