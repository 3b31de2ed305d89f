/* The world of a command's INPUT, with the figures that --stats reports. */
#pragma once

#include <patchray/locate.h>

#include "renderer/apps/cli/arguments/command.h"
#include "scene/description/quantities.h"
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
    pr_columns columns;          /* once they are found */
    const pr_prober *prober;     /* likewise */
    pr_locator *locator;         /* likewise */
    pr_strings warnings;         /* that have been printed */
    pr_model_stats stats;        /* the command adds its rays and trace_seconds */
};

/* Each fills a zeroed model, to free whether or not it succeeds, and goes further than the one before: it opens `path`
 * by the call's options, and refuses an output that is one of its files; reads the fields that its settings name; makes
 * its geometry. */
pr_status pr_model_open(const pr_call *call, const char *path, pr_model *model, pr_error *error);
pr_status pr_model_read(const pr_call *call, const char *path, pr_model *model, pr_error *error);
pr_status pr_model_build(const pr_call *call, const char *path, pr_model *model, pr_error *error);

pr_status pr_model_print_new_warnings(pr_model *model, const pr_strings *warnings, pr_error *error);

/* Reads the fields that a scene's settings name, or `all` of them, and prints the warnings that are new. */
pr_status pr_model_read_fields(pr_model *model, const pr_scene *scene, bool all, pr_error *error);

/* Takes the model to the step and the warp of `settings`. It is no longer built or cut. */
pr_status pr_model_change_state(pr_model *model, const pr_settings *settings, pr_error *error);

/* Gives a model that has been read its geometry and its view. */
pr_status pr_model_cut(pr_model *model, const pr_settings *settings, pr_error *error);

/* For a command that has no --field, and has nothing else that they may be meant for. */
void pr_warn_of_idle_field_options(const pr_call *call);

/* Of the field that its settings name. */
pr_status pr_model_find_quantities(pr_model *model, pr_error *error);

/* Gives a model that has been built its locator. An open surface is an error if `inside_only`, and otherwise a warning.
 */
pr_status pr_model_find_locator(pr_model *model, bool inside_only, pr_error *error);

/* Prints its warnings too. */
pr_status pr_model_find_prober(pr_model *model, pr_error *error);

pr_status pr_model_write_stats(const pr_call *call, const pr_model *model, pr_error *error);

/* Leaves it zeroed. */
void pr_model_free(pr_model *model);
