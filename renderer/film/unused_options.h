/* Telling the user of options that have no effect on a picture. */
#pragma once

#include "renderer/figure/annotate/annotations.h"

/* Calls `warn` for each of the `given` options, which may be NULL, that the renderer's other settings or the kind of
 * file at `path` leave with no effect. `path` may be NULL. A scene file's own keys get no warning, since one file may
 * serve several modes. */
void pr_warn_of_unused_options(const pr_renderer *renderer, const pr_options *given, const char *path,
                               pr_warning_sink *warn, void *context);
