/* The window's thread: it waits for input or a wakeup, deals with all that has come, and draws once. */
#include "renderer/preview/preview.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "renderer/camera/camera_json.h"
#include "renderer/preview/control/controls.h"
#include "renderer/preview/interrupt.h"
#include "renderer/preview/progressive/progressive.h"
#include "renderer/preview/reload/reloader.h"
#include "renderer/preview/window/captions.h"
#include "renderer/preview/window/overlay.h"
#include "renderer/preview/window/screenshot.h"
#include "scene/io/path.h"

static const double NOTICE_SECONDS = 3;

/* Between changes of the title's rate, which could not be read if it changed with every picture. */
static const double RATE_SECONDS = 0.5;

typedef struct {
    const pr_scene_source *source;
    pr_window *window;
    pr_window_size size;
    pr_reloader *reloader;
    pr_progressive *progressive;
    pr_viewer viewer;
    pr_controls controls;
    pr_overlay overlay;

    uint64_t version,
        request; /* the viewer's when the progressive renderer was last asked, and that request's number */
    pr_preview_frame frame;
    bool needs_drawing, quitting;
    double notice_ends;
    double rate, rate_changes;
} preview_state;

/* On the screen for a moment, and on standard error. */
PR_PRINTF(2) static void notify(preview_state *preview, const char *format, ...)
{
    pr_error notice; /* for its treatment of control characters */
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&notice, PR_OK, format, arguments);
    va_end(arguments);
    fprintf(stderr, "patchray: %s\n", notice.message);
    pr_overlay_set(&preview->overlay, PR_PANEL_NOTICE, notice.message);
    preview->notice_ends = omp_get_wtime() + NOTICE_SECONDS;
}

/* The panel's lines are printed as one. */
static void print_pick(const char *caption)
{
    for (const char *at = caption; *at; at++)
        if (*at == '\t' || *at == '\n')
            fputs(*at == '\t' ? ": " : "; ", stdout);
        else
            putchar(*at);
    putchar('\n');
    fflush(stdout);
}

static void pick(preview_state *preview, double x, double y)
{
    const pr_renderer *renderer = preview->viewer.renderer;
    const pr_pick found = pr_pick_at(renderer, x, y);
    char caption[PR_CAPTION_SIZE] = "";
    if (found.hit.object != PR_NO_OBJECT) {
        pr_caption_pick(renderer, &found, caption);
        print_pick(caption);
    }
    pr_overlay_set(&preview->overlay, PR_PANEL_PICK, caption);
    preview->overlay.marker_x = x;
    preview->overlay.marker_y = y;
}

static void save(preview_state *preview)
{
    const pr_preview_frame *frame = &preview->frame;
    char name[NAME_MAX + 1];
    pr_error error;
    if (!frame->picture.pixels)
        notify(preview, "there is no picture to save yet");
    else if (pr_save_screenshot(preview->source->path, &frame->picture, frame->transparent, name, &error) != PR_OK)
        notify(preview, "%s", error.message);
    else if (frame->finished)
        notify(preview, "saved %s", name);
    else
        notify(preview, "saved %s, at %u of %u samples", name, frame->samples, frame->all_samples);
}

static void print_camera(preview_state *preview)
{
    char json[PR_CAMERA_JSON_SIZE];
    pr_camera_json(&preview->viewer.navigator.camera, json);
    puts(json);
    fflush(stdout);
    notify(preview, "printed the camera, for --size %ux%u", preview->size.width, preview->size.height);
}

static void reload(preview_state *preview)
{
    if (pr_path_is_standard(preview->source->path))
        notify(preview, "standard input can't be read again");
    else
        pr_reloader_ask(preview->reloader);
}

static void answer(preview_state *preview, const pr_input *input)
{
    pr_overlay *overlay = &preview->overlay;
    pr_error notice;
    switch (pr_controls_apply(&preview->controls, input, &preview->viewer, &notice)) {
    case PR_ACTION_NONE:
        break;
    case PR_ACTION_PICK:
        pick(preview, input->x, input->y);
        break;
    case PR_ACTION_NOTICE:
        notify(preview, "%s", notice.message);
        break;
    case PR_ACTION_SAVE:
        save(preview);
        break;
    case PR_ACTION_CAMERA:
        print_camera(preview);
        break;
    case PR_ACTION_RELOAD:
        reload(preview);
        break;
    case PR_ACTION_HELP:
        pr_overlay_set(overlay, PR_PANEL_HELP, pr_overlay_shows(overlay, PR_PANEL_HELP) ? "" : pr_controls_help);
        break;
    case PR_ACTION_QUIT:
        preview->quitting = true;
        break;
    }
}

/* A pick belongs to the view that it was made in. */
static pr_status handle(preview_state *preview, const pr_input *input, pr_error *error)
{
    pr_viewer *viewer = &preview->viewer;
    const uint64_t version = viewer->version;
    if (input->kind == PR_INPUT_EXPOSE) {
        PR_TRY(pr_window_measure(preview->window, &preview->size, error));
        pr_viewer_resize(viewer, preview->size.width, preview->size.height);
        preview->needs_drawing = true;
    }
    answer(preview, input);
    PR_TRY(pr_viewer_update(viewer, error));
    if (viewer->version != version)
        pr_overlay_set(&preview->overlay, PR_PANEL_PICK, "");
    return PR_OK;
}

static void show_error(preview_state *preview, const pr_error *failure, const char *outcome)
{
    char text[PR_PANEL_TEXT_SIZE];
    snprintf(text, sizeof text, "%s\n%s", failure->message, outcome);
    fprintf(stderr, "patchray: %s\n", failure->message);
    pr_overlay_set(&preview->overlay, PR_PANEL_ERROR, text);
}

static pr_status collect_reload(preview_state *preview, pr_error *error)
{
    const pr_reload loaded = pr_reloader_collect(preview->reloader);
    if (loaded.loaded) {
        PR_TRY(pr_viewer_change_scene(&preview->viewer, loaded.loaded, error));
        pr_overlay_set(&preview->overlay, PR_PANEL_ERROR, "");
        pr_overlay_set(&preview->overlay, PR_PANEL_PICK, "");
        fputs("patchray: reloaded\n", stderr);
    }
    if (loaded.failure.status != PR_OK)
        show_error(preview, &loaded.failure, "This is the last good scene. Save again to reload.");
    return PR_OK;
}

static pr_status exchange_frames(preview_state *preview, pr_error *error)
{
    const pr_viewer *viewer = &preview->viewer;
    if (preview->version != viewer->version)
        preview->request = pr_progressive_ask(preview->progressive, viewer->loaded, &viewer->renderer->settings);
    preview->version = viewer->version;
    if (pr_progressive_collect(preview->progressive, &preview->frame))
        preview->needs_drawing = true;
    const pr_error *failure = &preview->frame.failure;
    return failure->status == PR_OK ? PR_OK : PR_FAIL(error, failure->status, "%s", failure->message);
}

static void set_title(preview_state *preview, double now)
{
    const pr_preview_frame *frame = &preview->frame;
    if (frame->rays_per_second > 0 && (now >= preview->rate_changes || frame->finished)) {
        preview->rate = frame->rays_per_second;
        preview->rate_changes = now + RATE_SECONDS;
    }
    char title[PR_CAPTION_SIZE];
    pr_caption_title(preview->viewer.renderer, frame->request == preview->request ? frame->samples : 0, preview->rate,
                     title);
    pr_window_set_title(preview->window, title);
}

static void draw(preview_state *preview)
{
    const double now = omp_get_wtime();
    if (now >= preview->notice_ends) {
        pr_overlay_set(&preview->overlay, PR_PANEL_NOTICE, "");
        preview->notice_ends = INFINITY;
    }
    if ((preview->needs_drawing || preview->overlay.changed) && preview->frame.picture.pixels) {
        pr_window_fill(preview->window, &preview->frame.picture, preview->frame.transparent);
        pr_overlay_draw(&preview->overlay, preview->window, preview->size);
        pr_window_show(preview->window);
        preview->needs_drawing = false;
    }
    set_title(preview, now);
}

static pr_status run(preview_state *preview, pr_error *error)
{
    while (!preview->quitting && !pr_interrupted()) {
        PR_TRY(collect_reload(preview, error));
        PR_TRY(exchange_frames(preview, error));
        draw(preview);
        pr_input input;
        double patience = preview->notice_ends - omp_get_wtime();
        for (; pr_window_wait(preview->window, patience, &input); patience = 0)
            PR_TRY(handle(preview, &input, error));
    }
    return PR_OK;
}

/* The display is tried before the input, which may be slow to read, and the input before a window appears. */
static pr_status start(preview_state *preview, pr_error *error)
{
    const pr_scene_source *source = preview->source;
    pr_error reason;
    if (pr_window_create(&preview->window, &reason) != PR_OK)
        return PR_FAIL(error, reason.status, "%s; 'patchray render %s' makes a picture without one", reason.message,
                       source->path);
    const pr_wakeup wakeup = pr_window_wakeup(preview->window);
    pr_loaded_scene *loaded;
    PR_TRY(pr_reloader_create(source, wakeup, &preview->reloader, &loaded, error));
    const pr_image_settings *image = &loaded->scene->settings.image;
    PR_TRY(pr_viewer_create(loaded, image->width, image->height, &preview->viewer, error));
    return pr_progressive_create(source->threads, wakeup, &preview->progressive, error);
}

static pr_status open_and_run(preview_state *preview, pr_error *error)
{
    PR_TRY(pr_window_open(preview->window, preview->viewer.navigator.width, preview->viewer.navigator.height, error));
    PR_TRY(handle(preview, &(pr_input){.kind = PR_INPUT_EXPOSE}, error));
    return run(preview, error);
}

pr_status pr_preview_run(const pr_scene_source *source, pr_error *error)
{
    preview_state preview = {.source = source, .notice_ends = INFINITY};
    pr_status status = start(&preview, error);
    if (status == PR_OK)
        status = pr_interrupts_catch(pr_window_wakeup(preview.window), error);
    if (status == PR_OK) {
        status = open_and_run(&preview, error);
        pr_interrupts_release();
    }
    pr_window_hide(preview.window); /* a long reload may have yet to end */
    pr_progressive_destroy(preview.progressive);
    pr_reloader_destroy(preview.reloader);
    pr_window_destroy(preview.window);
    pr_picture_free(&preview.frame.picture);
    pr_overlay_free(&preview.overlay);
    pr_viewer_free(&preview.viewer);
    return status;
}
