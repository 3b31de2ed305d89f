/* All that the window's thread holds, and the parts of its work. */
#pragma once

#include "lib/base/error.h"
#include "renderer/apps/preview/control/controls.h"
#include "renderer/apps/preview/progressive/progressive.h"
#include "renderer/apps/preview/reload/reloader.h"
#include "renderer/apps/preview/sidebar/sidebar.h"
#include "renderer/apps/preview/window/overlay.h"

/* Times are omp_get_wtime's; INFINITY is never. */
typedef struct {
    const pr_preview_call *call;
    pr_window *window;
    pr_window_size size; /* of the picture */
    pr_reloader *reloader;
    pr_progressive *progressive;
    pr_viewer viewer;
    pr_controls controls;
    pr_sidebar sidebar;
    pr_overlay overlay;
    bool quitting;

    uint64_t version; /* the viewer's, when the progressive renderer was last asked */
    uint64_t request; /* the number of that request */
    uint64_t choices; /* the number of those that the reloader was last given */
    double step_due;  /* while time or a cycle plays */
    pr_preview_frame frame;

    bool needs_drawing;
    double notice_ends;
    double rate, rate_changes;
    bool has_pointer, has_pointed; /* in the window; and lately */
    double pointer_x, pointer_y, pointing_ends;
} pr_preview;

/* answers.c */

/* On the screen for a moment, and on standard error. */
PR_PRINTF(2) void pr_preview_notify(pr_preview *preview, const char *format, ...);

/* Does what an input asks. The viewer may be left stale. */
void pr_preview_answer(pr_preview *preview, pr_input input);

/* Prints those of a view's warnings that `before`, which may be NULL, didn't have. */
void pr_preview_warn(pr_preview *preview, const pr_view *view, const pr_strings *warnings, const pr_view *before);

/* Prints those that came of reading the field that the user has just chosen. */
void pr_preview_warn_of_field(pr_preview *preview);

/* drawing.c */

/* Takes note of where the pointer is, since guides show while it is in use. */
void pr_preview_follow_pointer(pr_preview *preview, const pr_input *input);

/* Draws the window, if anything in it has changed. */
void pr_preview_draw(pr_preview *preview);
