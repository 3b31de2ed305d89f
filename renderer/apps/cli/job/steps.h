/* What the frames of an animation over time steps, or through a cycle, share: one warp scale, one range, one camera and
 * one ground.
 *
 * Few steps fit in memory at once, so each is visited to find these, and again when its frame is rendered. They are
 * those of all the steps, whichever frames a command renders, so that commands can divide the frames between them. */
#pragma once

#include "renderer/apps/cli/model.h"
#include "renderer/film/setup.h"

typedef struct {
    pr_model *model;
    unsigned first, last;
    bool is_cycle;        /* then its "steps" are the two ends of the swing, which bound all the shapes between */
    pr_settings settings; /* of every frame, but for the step or the phase */
    pr_box box;
    double greatest_arrow; /* in its field's units */
    bool moves;            /* whether the shape may differ between steps */
} pr_step_series;

/* Finds the warp's scale and the range, and prints the steps' warnings. The model is left at the last step, with the
 * series' settings. */
pr_status pr_step_series_survey(pr_model *model, unsigned first, unsigned last, pr_step_series *series,
                                pr_error *error);

/* The same for a cycle of the model's warp, at the model's step. */
pr_status pr_cycle_survey(pr_model *model, pr_step_series *series, pr_error *error);

/* Those of one of `count` frames. */
pr_settings pr_step_series_settings(const pr_step_series *series, unsigned frame, unsigned count);

typedef pr_status pr_step_visitor(void *context, const pr_state *state, pr_error *error);
pr_status pr_visit_steps(const pr_step_series *series, pr_warp warp, pr_step_visitor *visit, void *context,
                         pr_error *error);

/* Places the camera, the ground and the planes, once the model has been prepared at the last step. */
pr_status pr_step_series_frame(pr_step_series *series, pr_error *error);
