/* What to call the step that a scene is at: a time, a mode of vibration or a buckling mode. */
#pragma once

#include "scene/description/scene.h"

enum { PR_STEP_NAME_SIZE = 128 };

/* Writes a number as text. */
typedef void pr_number_writer(double value, int digits, char text[64]);

/* As "t = 0.5" or "mode 2, 33.4 Hz"; empty for a lone time. `write` may be NULL. */
void pr_name_step(const pr_scene *scene, pr_number_writer *write, char name[PR_STEP_NAME_SIZE]);

bool pr_is_at_mode(const pr_scene *scene);

/* The last of many modes is seldom the one that is wanted. Adds a warning if the scene is at it only by default. */
pr_status pr_warn_of_last_mode(const pr_scene *scene, pr_strings *warnings, pr_error *error);
