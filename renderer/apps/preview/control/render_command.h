/* The `render` command for a picture, made from the table of settings: an option for each row whose value is not the
 * input's own. */
#pragma once

#include <stdio.h>

#include "renderer/apps/preview/reload/choices.h"

/* Writes one line for a POSIX shell. `own` are the input's settings, and the camera of `wanted` is placed. */
pr_status pr_write_render_command(FILE *stream, const pr_preview_call *call, const pr_settings *own,
                                  const pr_settings *wanted, pr_error *error);
