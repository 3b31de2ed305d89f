/* What the window's thread does and says in answer to the user. */
#include <errno.h>
#include <limits.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/base/utf8.h"
#include "lib/os/file.h"
#include "lib/os/system.h"
#include "renderer/apps/preview/control/render_command.h"
#include "renderer/apps/preview/state.h"
#include "renderer/apps/preview/window/captions.h"
#include "renderer/camera/camera_json.h"
#include "scene/description/fields.h"
#include "scene/io/path.h"

static const double NOTICE_SECONDS = 3;

void pr_preview_notify(pr_preview *preview, const char *format, ...)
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

static void pick(pr_preview *preview, double x, double y)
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

static pr_status take_free_name(const char *from, const char *stem, char name[NAME_MAX + 1], pr_error *error)
{
    for (unsigned number = 1;; number++) {
        snprintf(name, NAME_MAX + 1, "%.*s-%03u.png", PR_UTF8_START(stem, 240), number);
        if (pr_rename_exclusively(from, name))
            return PR_OK;
        if (errno != EEXIST)
            return PR_FAIL(error, PR_IO_ERROR, "%s: can't write: %s", name, strerror(errno));
    }
}

/* Writes STEM-001.png, or the first such name that is free, in the current folder. STEM is that of `input`. */
static pr_status save_screenshot(const char *input, const pr_picture *picture, bool with_alpha, char name[NAME_MAX + 1],
                                 pr_error *error)
{
    char *stem = pr_path_stem(pr_path_is_standard(input) ? "view" : input);
    if (!stem)
        return PR_FAIL_MEMORY(error);
    char temporary[64];
    snprintf(temporary, sizeof temporary, ".patchray-%ld-picture.tmp", pr_process_id());
    pr_status status = pr_png_write(temporary, picture, with_alpha, 0, error);
    if (status == PR_OK)
        status = take_free_name(temporary, stem, name, error);
    else
        pr_error_prefix(error, "the picture was not saved");
    remove(temporary);
    free(stem);
    return status;
}

static void save(pr_preview *preview)
{
    const pr_preview_frame *frame = &preview->frame;
    char name[NAME_MAX + 1];
    pr_error error;
    if (!frame->picture.pixels)
        pr_preview_notify(preview, "there is no picture to save yet");
    else if (save_screenshot(preview->call->path, &frame->picture, frame->transparent, name, &error) != PR_OK)
        pr_preview_notify(preview, "%s", error.message);
    else if (frame->finished)
        pr_preview_notify(preview, "saved %s", name);
    else
        pr_preview_notify(preview, "saved %s, at %u of %u samples", name, frame->samples, frame->all_samples);
}

static void print_camera(pr_preview *preview)
{
    char json[PR_CAMERA_JSON_SIZE];
    pr_camera_json(&preview->viewer.navigator.camera, json);
    puts(json);
    fflush(stdout);
    pr_preview_notify(preview, "printed the camera, for --size %ux%u", preview->size.width, preview->size.height);
}

static void print_command(pr_preview *preview)
{
    const pr_settings settings = pr_viewer_settings(&preview->viewer);
    pr_error error;
    const pr_status status =
        pr_write_render_command(stdout, preview->call, &preview->viewer.view->scene->own_settings, &settings, &error);
    fflush(stdout);
    pr_preview_notify(preview, "%s", status == PR_OK ? "printed the render command" : error.message);
}

static void reload(pr_preview *preview)
{
    if (pr_path_is_standard(preview->call->path))
        pr_preview_notify(preview, "standard input can't be read again");
    else
        pr_reloader_ask(preview->reloader);
}

static void answer_key(pr_preview *preview, int key)
{
    pr_overlay *overlay = &preview->overlay;
    if (key == PR_KEY_TAB)
        preview->sidebar.is_open = !preview->sidebar.is_open;
    else if (key == 's')
        save(preview);
    else if (key == 'c')
        print_camera(preview);
    else if (key == 'p')
        print_command(preview);
    else if (key == 'r')
        reload(preview);
    else if (key == 'h')
        pr_overlay_set(overlay, PR_PANEL_HELP, pr_overlay_shows(overlay, PR_PANEL_HELP) ? "" : pr_controls_help);
}

void pr_preview_answer(pr_preview *preview, pr_input input)
{
    pr_error notice;
    const pr_action action = pr_sidebar_apply(&preview->sidebar, &input, &preview->viewer, &notice) == PR_OK
                                 ? pr_controls_apply(&preview->controls, &input, &preview->viewer, &notice)
                                 : PR_ACTION_NOTICE;
    if (action == PR_ACTION_NOTICE)
        pr_preview_notify(preview, "%s", notice.message);
    else if (action == PR_ACTION_PICK && pr_overlay_has_opener_at(&preview->overlay, input.x, input.y))
        answer_key(preview, PR_KEY_TAB);
    else if (action == PR_ACTION_PICK)
        pick(preview, input.x, input.y);
    else if (action == PR_ACTION_KEY)
        answer_key(preview, input.key);
    preview->quitting |= action == PR_ACTION_QUIT;
}

/* A cutaway's goes on the screen too, as it says why that is empty. */
void pr_preview_warn(pr_preview *preview, const pr_view *view, const pr_strings *warnings, const pr_view *before)
{
    for (size_t i = 0; i < warnings->count; i++) {
        if (before && pr_strings_have(&before->warnings, warnings->items[i]))
            continue;
        pr_error warning; /* for its treatment of control characters */
        pr_error_set(&warning, PR_OK, "%s", warnings->items[i]);
        if (pr_strings_have(&view->shown->warnings, warnings->items[i]))
            pr_preview_notify(preview, "warning: %s", warning.message);
        else
            fprintf(stderr, "patchray: warning: %s\n", warning.message);
    }
}

void pr_preview_warn_of_field(pr_preview *preview)
{
    const pr_view *view = preview->viewer.view;
    pr_strings warnings = {0};
    pr_scene_read_field(view->scene, preview->viewer.settings.field.name, &warnings, NULL);
    pr_preview_warn(preview, view, &warnings, view);
    pr_strings_free(&warnings);
}
