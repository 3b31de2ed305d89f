/* The window's thread: it waits for input or a wakeup, deals with all that has come, and draws once. */
#include "renderer/apps/preview/preview.h"

#include <omp.h>
#include <stdio.h>

#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/apps/preview/state.h"
#include "renderer/apps/preview/threads/interrupt.h"

/* Time plays through in about this long, unless its steps would then come faster or slower than these, a second. */
static const double PLAYING_SECONDS = 4, FASTEST_STEPS = 30, SLOWEST_STEPS = 3;

/* A cycle takes this long, unless it would then have fewer frames than this. */
static const double CYCLE_SECONDS = 2, FEWEST_PHASES = 12;

/* The picture has what the sidebar leaves of the window. */
static pr_status share_window(pr_preview *preview, pr_error *error)
{
    PR_TRY(pr_window_measure(preview->window, &preview->size, error));
    preview->sidebar.size = pr_overlay_text_size(preview->size);
    const int inset = pr_sidebar_width(&preview->sidebar);
    preview->size.width = (unsigned)pr_max((double)preview->size.width - inset, 1);
    pr_window_set_inset(preview->window, inset);
    pr_viewer_resize(&preview->viewer, preview->size.width, preview->size.height);
    preview->needs_drawing = true;
    return PR_OK;
}

/* A pick belongs to the view that it was made in. */
static pr_status handle(pr_preview *preview, const pr_input *input, pr_error *error)
{
    pr_viewer *viewer = &preview->viewer;
    const uint64_t version = viewer->version;
    const size_t field = viewer->field;
    const int inset = pr_sidebar_width(&preview->sidebar);
    pr_preview_follow_pointer(preview, input);
    pr_preview_answer(preview, *input);
    preview->pointer_x += inset - pr_sidebar_width(&preview->sidebar);
    if (input->kind == PR_INPUT_EXPOSE || inset != pr_sidebar_width(&preview->sidebar))
        PR_TRY(share_window(preview, error));
    PR_TRY(pr_viewer_update(viewer, error));
    if (viewer->field != field)
        pr_preview_warn_of_field(preview);
    if (viewer->version != version)
        pr_overlay_set(&preview->overlay, PR_PANEL_PICK, "");
    return PR_OK;
}

static void show_error(pr_preview *preview, const pr_error *failure, const char *outcome)
{
    char text[PR_PANEL_TEXT_SIZE];
    snprintf(text, sizeof text, "%s\n%s", failure->message, outcome);
    fprintf(stderr, "patchray: %s\n", failure->message);
    pr_overlay_set(&preview->overlay, PR_PANEL_ERROR, text);
}

static pr_status collect_reload(pr_preview *preview, pr_error *error)
{
    pr_viewer *viewer = &preview->viewer;
    const pr_reload reload = pr_reloader_collect(preview->reloader);
    if (reload.view) {
        pr_preview_warn(preview, reload.view, &reload.view->warnings, reload.is_reloaded ? NULL : viewer->view);
        if (reload.view->state->source != viewer->view->state->source)
            pr_overlay_set(&preview->overlay, PR_PANEL_ERROR, "");
        pr_overlay_set(&preview->overlay, PR_PANEL_PICK, "");
        PR_TRY(pr_viewer_change_view(viewer, reload.view, &reload.choices, error));
    }
    if (reload.is_reloaded)
        fputs("patchray: reloaded\n", stderr);
    if (reload.failure.status == PR_OK)
        return PR_OK;
    if (reload.failed_choices == viewer->built.number) {
        show_error(preview, &reload.failure, "This is the last good scene. Save again to reload.");
        return PR_OK;
    }
    pr_preview_notify(preview, "%s", reload.failure.message);
    if (reload.failed_choices == viewer->choices.number)
        pr_viewer_withdraw_choices(viewer);
    return PR_OK;
}

static bool is_caught_up(const pr_preview *preview)
{
    return preview->frame.request == preview->request;
}

static bool awaits_next_step(const pr_preview *preview)
{
    return (preview->viewer.is_playing || preview->viewer.choices.swings) && !pr_viewer_is_waiting(&preview->viewer);
}

/* No step is skipped, however slow they are to read. */
static void play(pr_preview *preview)
{
    const double now = omp_get_wtime(), steps = (double)preview->viewer.view->scene->step_count;
    if (!awaits_next_step(preview) || now < preview->step_due)
        return;
    if (preview->viewer.choices.swings) {
        const double elapsed = now - preview->step_due + 1 / FASTEST_STEPS;
        pr_viewer_swing_on(&preview->viewer, pr_min(elapsed / CYCLE_SECONDS, 1 / FEWEST_PHASES));
        preview->step_due = now + 1 / FASTEST_STEPS;
        return;
    }
    preview->viewer.is_playing = pr_viewer_next_step(&preview->viewer, false, NULL) == PR_OK;
    preview->step_due = now + 1 / pr_clamp(steps / PLAYING_SECONDS, SLOWEST_STEPS, FASTEST_STEPS);
}

static void pass_on_choices(pr_preview *preview)
{
    if (preview->choices != preview->viewer.choices.number)
        pr_reloader_choose(preview->reloader, &preview->viewer.choices,
                           pr_viewer_keep_name(&preview->viewer, preview->viewer.settings.field.name));
    preview->choices = preview->viewer.choices.number;
}

/* Models are built no faster than frames come, since one that is never seen would only take time from those that are.
 */
static pr_status exchange_frames(pr_preview *preview, pr_error *error)
{
    const pr_viewer *viewer = &preview->viewer;
    if (preview->version != viewer->version)
        preview->request = pr_progressive_ask(preview->progressive, viewer->view, &viewer->renderer->settings);
    preview->version = viewer->version;
    const bool has_new_frame = pr_progressive_collect(preview->progressive, &preview->frame);
    preview->needs_drawing |= has_new_frame;
    if (has_new_frame || is_caught_up(preview)) {
        play(preview);
        pass_on_choices(preview);
    }
    const pr_error *failure = &preview->frame.failure;
    return failure->status == PR_OK ? PR_OK : PR_FAIL(error, failure->status, "%s", failure->message);
}

/* When there is next something to do with no input or wakeup. */
static double next_deadline(const pr_preview *preview)
{
    const double step = awaits_next_step(preview) && is_caught_up(preview) ? preview->step_due : INFINITY;
    return pr_min(pr_min(preview->notice_ends, preview->pointing_ends), step);
}

static pr_status run(pr_preview *preview, pr_error *error)
{
    PR_TRY(pr_window_open(preview->window, preview->viewer.navigator.width, preview->viewer.navigator.height, error));
    PR_TRY(handle(preview, &(pr_input){.kind = PR_INPUT_EXPOSE}, error));
    while (!preview->quitting && !pr_interrupted()) {
        PR_TRY(collect_reload(preview, error));
        PR_TRY(exchange_frames(preview, error));
        pr_preview_draw(preview);
        pr_input input;
        double patience = next_deadline(preview) - omp_get_wtime();
        for (; pr_window_wait(preview->window, patience, &input); patience = 0)
            PR_TRY(handle(preview, &input, error));
    }
    return PR_OK;
}

/* The display is tried before the input, which may be slow to read, and the input before a window appears. */
static pr_status start(pr_preview *preview, pr_error *error)
{
    const pr_preview_call *call = preview->call;
    pr_error reason;
    if (pr_window_create(&preview->window, &reason) != PR_OK)
        return PR_FAIL(error, reason.status, "%s; 'patchray render %s' makes a picture without one", reason.message,
                       call->path);
    const pr_wakeup wakeup = pr_window_wakeup(preview->window);
    pr_view *view;
    PR_TRY(pr_reloader_create(call, wakeup, &preview->reloader, &view, error));
    const pr_image_settings *image = &view->settings.image;
    PR_TRY(pr_viewer_create(view, image->width, image->height, &preview->viewer, error));
    pr_preview_warn(preview, view, &view->warnings, NULL);
    return pr_progressive_create(call->commit.threads, wakeup, &preview->progressive, error);
}

pr_status pr_preview_run(const pr_preview_call *call, pr_error *error)
{
    pr_preview preview = {.call = call, .notice_ends = INFINITY, .pointing_ends = INFINITY};
    pr_status status = start(&preview, error);
    if (status == PR_OK)
        status = pr_interrupts_catch(pr_window_wakeup(preview.window), error);
    if (status == PR_OK) {
        status = run(&preview, error);
        pr_interrupts_release();
    }
    pr_window_hide(preview.window); /* a reload may take a moment to stop */
    pr_progressive_destroy(preview.progressive);
    pr_reloader_destroy(preview.reloader);
    pr_window_destroy(preview.window);
    pr_picture_free(&preview.frame.picture);
    pr_overlay_free(&preview.overlay);
    pr_sidebar_free(&preview.sidebar);
    pr_viewer_free(&preview.viewer);
    return status;
}
