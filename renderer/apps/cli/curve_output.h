/* What the commands that write curves share. */
#pragma once

#include <patchray/curves.h>

#include "renderer/apps/cli/arguments/command.h"

extern const pr_option pr_curve_command_options[];

/* For a command whose settings are a pr_curve_options. Fails, before any work, if the output can't be written. */
pr_status pr_curve_options_of(const pr_call *call, pr_curve_options *options, pr_error *error);

/* Warns of the contacts, writes the polylines as OBJ, and frees the curves. `names` are those of the two sides. */
pr_status pr_write_curves(const pr_call *call, const char *const names[2], pr_curves *curves, pr_error *error);
