/* Telling the user what a picture leaves out: options that have no effect, and images that can't be used. */
#pragma once

#include "renderer/figure/annotate/annotations.h"

/* Calls `warn` for each of the `given` options, which may be NULL, that the renderer's other settings or the kind of
 * file at `path` leave with no effect. `path` may be NULL. A scene file's own keys get no warning, since one file may
 * serve several modes. Then it gives the warnings of the textures. */
void pr_warn_of_omissions(const pr_renderer *renderer, const pr_options *given, const char *path, pr_warning_sink *warn,
                          void *context);
