/* What the frames of an animation over time steps share: one warp scale, one range, one camera and one ground.
 *
 * A scene holds one step, so each is read to find these, and again when its frame is rendered. They are those of all
 * the steps, whichever frames a command renders, so that commands can divide the frames between them. */
#ifndef PR_JOB_STEPS_H
#define PR_JOB_STEPS_H

#include "renderer/apps/cli/model.h"
#include "renderer/film/setup.h"

typedef struct {
    const pr_call *call;
    unsigned first, last;
    pr_strings files, warnings; /* of all the steps */
    pr_box box;
    bool moves;              /* whether the shape may differ between steps */
    pr_field_settings field; /* only its range and extent count */

    bool is_framed;
    pr_plane_list clips, slices;
    pr_camera camera;
    pr_ground_settings ground;
} pr_step_series;

/* Prints the steps' warnings, but for those of `scene`, which the call has read. An automatic warp is replaced in the
 * call's overrides. Free the series whether or not this succeeds. */
pr_status pr_step_series_survey(const pr_call *call, const pr_scene *scene, unsigned first, unsigned last,
                                pr_step_series *series, pr_error *error);

void pr_step_series_free(pr_step_series *series);

/* Puts a step, not yet built, in place of the model's. Its scene lists the files of them all. */
pr_status pr_step_series_read(const pr_step_series *series, unsigned step, pr_model *model, pr_error *error);

/* Places the camera, the ground and the planes, given the last step. */
pr_status pr_step_series_frame(pr_step_series *series, const pr_prepared_scene *last, pr_error *error);

/* The scene's settings, with what the frames share. */
pr_settings pr_step_series_settings(const pr_step_series *series, const pr_scene *scene);

#endif
