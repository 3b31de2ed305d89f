/* The user's choice of a field, a component and their colours. */
#pragma once

#include "renderer/apps/preview/control/viewer.h"

/* The place of a field in the viewer's field_names, or their count if `name` is NULL or unknown. */
size_t pr_viewer_find_field(const pr_viewer *viewer, const char *name);

/* By places in the viewer's field_names and components. A failure shows no field. */
pr_status pr_viewer_show_field(pr_viewer *viewer, size_t field, pr_error *error);
pr_status pr_viewer_show_component(pr_viewer *viewer, size_t component, pr_error *error);

/* The place of the one that is shown, or their count if it goes by another name. */
size_t pr_viewer_component(const pr_viewer *viewer);

/* Go round the fields and none, the field's components, and the colour maps. */
pr_status pr_viewer_next_field(pr_viewer *viewer, bool backward, pr_error *error);
pr_status pr_viewer_next_component(pr_viewer *viewer, bool backward, pr_error *error);
pr_status pr_viewer_next_colormap(pr_viewer *viewer, bool backward, pr_error *error);

void pr_viewer_set_colormap(pr_viewer *viewer, pr_colormap colormap);

/* Moves the low end (0) or the high (1) to a value in the colour bar's units. A failure changes nothing. */
pr_status pr_viewer_set_range_end(pr_viewer *viewer, int end, double value, pr_error *error);
pr_status pr_viewer_switch_log(pr_viewer *viewer, pr_error *error);

/* Lets the range follow the field's values, or keeps it as it is now. One of no width can't be kept. */
void pr_viewer_fit_range(pr_viewer *viewer);
void pr_viewer_hold_range(pr_viewer *viewer);

/* For the viewer itself. The first puts what was chosen in `before` into settings that are a new scene's. The second
 * updates the viewer or, failing that, leaves it stale with no field. */
void pr_viewer_adopt_coloring(pr_viewer *viewer, const pr_field_settings *before);
pr_status pr_viewer_try_coloring(pr_viewer *viewer, pr_error *error);
