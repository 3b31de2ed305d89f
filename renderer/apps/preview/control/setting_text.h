/* A setting's value as the text that its option takes. */
#pragma once

#include "scene/description/settings/table.h"

/* To free; NULL if memory ran out. It is empty for a value that is absent, and has a line for each of a list of planes.
 * Numbers read back exactly. */
char *pr_setting_text(const pr_setting *setting, const pr_settings *settings);

/* The word at `place` in "one|two|three". */
pr_span pr_choice_name(const char *names, unsigned place);

/* Rounds to the power of ten that cuts `span` into 200 to 2000 parts, so that a value chosen by hand is short to write.
 */
double pr_shorten(double value, double span);
