/* The user's choice of arrows and streamlines. Like those of model_choices.h, these are for the reloader to build. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"

/* The field that they would be of: the one that is shown if it is a vector, or else a velocity or the first vector.
 * NULL if there is none. */
const char *pr_viewer_flow_field(const pr_viewer *viewer);

pr_status pr_viewer_switch_arrows(pr_viewer *viewer, pr_error *error);
pr_status pr_viewer_switch_streamlines(pr_viewer *viewer, pr_error *error);

/* Gives the arrows the scale that they have now, so that those of another step can be compared with them. */
void pr_viewer_hold_arrow_scale(pr_viewer *viewer);
