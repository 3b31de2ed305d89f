/* The writer applies each option that it writes, as `render` will, so it knows what one takes away of the input's own
 * settings. What the named options leave undone goes to --set, which is applied after them. */
#include "renderer/apps/preview/control/render_command.h"

#include <string.h>

#include "renderer/apps/preview/control/setting_text.h"
#include "scene/description/settings/types.h"
#include "scene/io/path.h"

typedef struct {
    FILE *stream;
    pr_settings written, wanted;
    pr_strings texts; /* that `written` points to */
} command_writer;

/* One word of a shell, made of two parts. */
static void put_word(FILE *stream, const char *start, const char *text)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=:,./";
    const char *quote = text[strspn(text, plain)] ? "'" : "";
    fprintf(stream, " %s%s", start, quote);
    for (; *text; text++)
        if (*text == '\'')
            fputs("'\\''", stream);
        else
            fputc(*text, stream);
    fputs(quote, stream);
}

static void put_option(FILE *stream, const pr_option *option, const char *value)
{
    char start[64];
    snprintf(start, sizeof start, "%s%s", option->name, !value ? "" : (strncmp(value, "--", 2) == 0 ? "=" : " "));
    put_word(stream, start, value ? value : "");
}

static void put_assignment(FILE *stream, const pr_setting *setting, const char *value)
{
    char start[64];
    snprintf(start, sizeof start, "--set %s=", setting->key);
    put_word(stream, start, value);
}

/* Each writes what takes a row from the text `had` to the text `wanted`, if it can. */
typedef pr_status row_writer(command_writer *writer, const pr_setting *setting, const char *had, char *wanted,
                             pr_error *error);

/* An option can't take a value away, turn a switch off, or replace a list. */
static pr_status write_option(command_writer *writer, const pr_setting *setting, const char *had, char *wanted,
                              pr_error *error)
{
    const pr_option *option = &setting->option;
    if (!option->name || !*wanted || (!option->value && strcmp(wanted, "true") != 0) || (option->repeats && *had))
        return PR_OK;
    while (wanted) {
        const char *value = strsep(&wanted, option->repeats ? "\n" : "");
        put_option(writer->stream, option, option->value ? value : NULL);
        PR_TRY(pr_setting_apply(setting, value, &writer->written, &writer->texts, error));
    }
    return PR_OK;
}

static pr_status write_assignment(command_writer *writer, const pr_setting *setting, const char *had, char *wanted,
                                  pr_error *error)
{
    (void)had, (void)error;
    if (setting->key && setting->option.repeats && *wanted)
        put_assignment(writer->stream, setting, "");
    while (setting->key && wanted)
        put_assignment(writer->stream, setting, strsep(&wanted, setting->option.repeats ? "\n" : ""));
    return PR_OK;
}

static pr_status write_row(command_writer *writer, const pr_setting *setting, row_writer *write, pr_error *error)
{
    char *had = pr_setting_text(setting, &writer->written), *wanted = pr_setting_text(setting, &writer->wanted);
    pr_status status = had && wanted ? PR_OK : PR_FAIL_MEMORY(error);
    if (had && wanted && strcmp(had, wanted) != 0)
        status = write(writer, setting, had, wanted, error);
    free(had);
    free(wanted);
    return status;
}

static pr_status write_rows(command_writer *writer, row_writer *write, pr_error *error)
{
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++)
        if (setting->scope == PR_OF_SCENE && setting->type != &pr_sight_type)
            PR_TRY(write_row(writer, setting, write, error));
    return PR_OK;
}

/* Leaves out what has no effect on the picture. `render` refuses the options of a field, or of arrows or streamlines,
 * where there are none. */
static void simplify(pr_settings *wanted, const pr_settings *own)
{
    if (!wanted->field.name) {
        wanted->field = own->field;
        wanted->field.name = NULL;
        wanted->field.component[0] = '\0';
    }
    pr_flow_settings *flow = &wanted->flow;
    if (!flow->arrows.name) {
        flow->arrows = own->flow.arrows;
        flow->arrows.name = NULL;
    }
    if (!flow->streamlines.name) {
        flow->streamlines = own->flow.streamlines;
        flow->streamlines.name = NULL;
    }
    flow->place = pr_shows_flow(flow) ? flow->place : own->flow.place;
    if (wanted->camera.projection == PR_ORTHOGRAPHIC)
        wanted->camera.fov = own->camera.fov;
}

/* The camera's line is long, so it is written last, but it is applied first, as it drops the input's own camera. */
static pr_status write_settings(command_writer *writer, const char *sight, pr_error *error)
{
    const pr_setting *camera = pr_find_setting("camera");
    PR_TRY(pr_setting_apply(camera, sight, &writer->written, &writer->texts, error));
    writer->wanted.camera.up = writer->written.camera.up; /* which is now of unit length */
    PR_TRY(write_rows(writer, write_option, error));
    PR_TRY(write_rows(writer, write_assignment, error));
    put_option(writer->stream, &camera->option, sight);
    return PR_OK;
}

/* Those that act as the files are read, and the kernel's. */
static void put_other_options(FILE *stream, const pr_preview_call *call)
{
    for (size_t i = 0; i < call->given_count; i++) {
        const pr_setting *setting = pr_find_setting(call->given[i].option->name + strlen("--"));
        if (!setting || setting->scope != PR_OF_SCENE)
            put_option(stream, call->given[i].option, call->given[i].value);
    }
}

pr_status pr_write_render_command(FILE *stream, const pr_preview_call *call, const pr_settings *own,
                                  const pr_settings *wanted, pr_error *error)
{
    command_writer writer = {.stream = stream, .written = *own, .wanted = *wanted};
    simplify(&writer.wanted, own);
    char *sight = pr_setting_text(pr_find_setting("camera"), wanted);
    char *stem = pr_path_stem(pr_path_is_standard(call->path) ? "view" : call->path);
    pr_status status = sight && stem ? PR_OK : PR_FAIL_MEMORY(error);
    if (sight && stem) {
        fputs("patchray render", stream);
        put_word(stream, call->path[0] == '-' && call->path[1] ? "./" : "", call->path);
        put_other_options(stream, call);
        status = write_settings(&writer, sight, error);
        put_word(stream, stem[0] == '-' ? "-o ./" : "-o ", stem);
        fputs(".png\n", stream);
    }
    free(sight);
    free(stem);
    pr_strings_free(&writer.texts);
    return status;
}
