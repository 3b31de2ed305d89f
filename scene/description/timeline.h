/* The time steps of a scene: those of all its files together. */
#ifndef PR_DESCRIPTION_TIMELINE_H
#define PR_DESCRIPTION_TIMELINE_H

#include "scene/description/scene.h"

/* Sets the scene's times, its own and their count, and refuses a step that no file has. Files pair by their times or,
 * if those don't tell some file's steps apart, by their numbers. A file that lacks the step is to be shown at its
 * latest before it; but its fields are spoilt if the step was asked for and lies outside all of the file's.
 *
 * A file is first read at the step that has the scene's number. If that is wrong for some file, this gives an array, to
 * free, of the step to read for each mesh, or PR_LAST_STEP. Otherwise it gives NULL. `steps_to_read` may be NULL. */
pr_status pr_scene_pair_steps(pr_scene *scene, unsigned **steps_to_read, pr_error *error);

/* Warns if a file shows the field of that name at another step than the scene's. */
pr_status pr_scene_warn_of_time(pr_scene *scene, const char *name, pr_error *error);

#endif
