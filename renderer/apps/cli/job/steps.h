/* What the frames of an animation over time steps share: one warp scale, one range, one camera and one ground.
 *
 * Few steps fit in memory at once, so each is visited to find these, and again when its frame is rendered. They are
 * those of all the steps, whichever frames a command renders, so that commands can divide the frames between them. */
#pragma once

#include "renderer/apps/cli/model.h"
#include "renderer/film/setup.h"

typedef struct {
    pr_model *model;
    unsigned first, last;
    pr_settings settings; /* of every frame, but for the step */
    pr_box box;
    bool moves; /* whether the shape may differ between steps */
} pr_step_series;

/* Finds the warp's scale and the range, and prints the steps' warnings. The model is left at the last step, with the
 * series' settings. */
pr_status pr_step_series_survey(pr_model *model, unsigned first, unsigned last, pr_step_series *series,
                                pr_error *error);

typedef pr_status pr_step_visitor(void *context, const pr_state *state, pr_error *error);
pr_status pr_visit_steps(const pr_step_series *series, pr_warp warp, pr_step_visitor *visit, void *context,
                         pr_error *error);

/* Places the camera, the ground and the planes, once the model has been prepared at the last step. */
pr_status pr_step_series_frame(pr_step_series *series, pr_error *error);
