/* The inside of pr_options, which holds the overrides of the commands and of the C API alike. */
#pragma once

#include <patchray/settings.h>

#include "scene/description/settings/table.h"

/* As pr_options_set. The caller adds the setting's name to a failure's message. */
pr_status pr_options_add(pr_options *options, const pr_setting *setting, const char *value, pr_error *error);

/* In the rest, `options` may be NULL. */

/* Whether the setting of this name has been given. */
bool pr_options_have(const pr_options *options, const char *name);

/* Each applies the options that its struct has members for. Text that those point to goes in `strings`. */
pr_status pr_override_settings(const pr_options *options, pr_settings *settings, pr_strings *strings, pr_error *error);
pr_status pr_override_reading(const pr_options *options, pr_read_options *reading, pr_strings *strings,
                              pr_error *error);

/* Whether any acts as a source is opened, and so comes too late for one that is open. */
bool pr_options_act_on_reading(const pr_options *options);
