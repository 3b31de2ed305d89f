/* The preview window.
 *
 *     window -> sidebar -> controls -> viewer -> progressive renderer -> window
 *                                       ^  |
 *                                       |  v
 *                            watch -> reloader
 *
 * The window's thread owns all but the progressive renderer and the reloader, which have threads of their own. What
 * passes between threads either never changes (a view of the world) or has one holder at a time (a request, a frame).
 */
#pragma once

#include "renderer/apps/preview/reload/choices.h"

/* Shows the input until the user quits. It answers on standard output, and reports on standard error. */
pr_status pr_preview_run(const pr_preview_call *call, pr_error *error);
