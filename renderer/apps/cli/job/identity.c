#include "renderer/apps/cli/job/identity.h"

#include <errno.h>
#include <libdeflate.h>
#include <string.h>

#include "lib/os/file.h"
#include "scene/io/path.h"

static pr_status refuse_stream(const char *name, pr_error *error)
{
    return PR_FAIL(error, PR_BAD_CALL, "%s: a render that is checkpointed or shared must read plain files", name);
}

static pr_status add_file(const char *path, pr_render_identity *identity, pr_error *error)
{
    if (pr_file_is_special(path))
        return refuse_stream(path, error);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return PR_FAIL(error, PR_IO_ERROR, "%s: can't open: %s", path, strerror(errno));
    char buffer[1 << 16];
    for (size_t size = sizeof buffer; size == sizeof buffer;) {
        size = fread(buffer, 1, sizeof buffer, stream);
        identity->input_crc = libdeflate_crc32(identity->input_crc, buffer, size);
        identity->input_size += size;
    }
    const pr_status status =
        ferror(stream) ? PR_FAIL(error, PR_IO_ERROR, "%s: can't read: %s", path, strerror(errno)) : PR_OK;
    fclose(stream);
    return status;
}

static bool is_listed(const char *name, const char *const *list)
{
    while (*list && strcmp(name, *list) != 0)
        list++;
    return *list != NULL;
}

/* By name. The values of an option that repeats keep their order, which qsort does not promise. */
static void sort_given(const pr_call *call, pr_given_option sorted[PR_MAX_OPTIONS])
{
    for (size_t i = 0; i < call->given_count; i++) {
        size_t place = i;
        for (; place > 0 && strcmp(sorted[place - 1].option->name, call->given[i].option->name) > 0; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = call->given[i];
    }
}

static pr_status add_options(const pr_call *call, const char *const *ignored, char text[PR_OPTIONS_SIZE],
                             pr_error *error)
{
    pr_given_option sorted[PR_MAX_OPTIONS];
    sort_given(call, sorted);
    size_t length = 0;
    for (size_t i = 0; i < call->given_count; i++) {
        const char *name = sorted[i].option->name, *value = sorted[i].value;
        if (is_listed(name, ignored))
            continue;
        length += (size_t)snprintf(text + length, PR_OPTIONS_SIZE - length, "%s%s%s%s", length > 0 ? " " : "", name,
                                   value ? "=" : "", value ? value : "");
        if (length >= PR_OPTIONS_SIZE)
            return PR_FAIL(error, PR_BAD_CALL, "the picture's options may have %d bytes at most", PR_OPTIONS_SIZE - 1);
    }
    return PR_OK;
}

pr_status pr_identify(const pr_call *call, const pr_scene *scene, const pr_strings *more_files,
                      const char *const *ignored, pr_render_identity *identity, pr_error *error)
{
    *identity = (pr_render_identity){0};
    if (pr_path_is_standard(call->operands[0]))
        return refuse_stream(scene->name, error);
    for (size_t i = 0; i < scene->files.count; i++)
        PR_TRY(add_file(scene->files.items[i], identity, error));
    for (size_t i = 0; i < more_files->count; i++)
        if (!pr_strings_have(&scene->files, more_files->items[i]))
            PR_TRY(add_file(more_files->items[i], identity, error));
    return add_options(call, ignored, identity->options, error);
}
