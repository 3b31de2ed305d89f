#include "renderer/apps/cli/job/identity.h"

#include <errno.h>
#include <libdeflate.h>
#include <string.h>

#include "lib/os/file.h"
#include "scene/dataset/reading/reading.h"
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

/* A damaged field that the picture doesn't use is no reason to refuse it. */
static pr_status list_files(const pr_state *state, pr_strings *paths, pr_error *error)
{
    const pr_scene *scene = &state->scene;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t k = 0; k < dataset->fields.count; k++)
            if (pr_dataset_read_field(dataset, &dataset->fields.items[k], &scene->reading, NULL) == PR_NO_MEMORY)
                return PR_FAIL_MEMORY(error);
    }
    return pr_state_list_files(state, paths, error);
}

static pr_status list_new_files(void *paths, const pr_state *state, pr_error *error)
{
    pr_strings own = {0};
    pr_status status = list_files(state, &own, error);
    for (size_t i = 0; i < own.count && status == PR_OK; i++)
        if (!pr_strings_have(paths, own.items[i]) && !pr_keep_text(paths, own.items[i]))
            status = PR_FAIL_MEMORY(error);
    pr_strings_free(&own);
    return status;
}

pr_status pr_identify(const pr_call *call, const pr_model *model, const pr_step_series *steps,
                      const char *const *ignored, pr_render_identity *identity, pr_error *error)
{
    *identity = (pr_render_identity){0};
    if (pr_path_is_standard(call->operands[0]))
        return refuse_stream(model->scene->name, error);
    pr_strings paths = {0};
    pr_status status = list_files(model->state, &paths, error);
    if (status == PR_OK && steps)
        status = pr_visit_steps(steps, (pr_warp){0}, list_new_files, &paths, error);
    for (size_t i = 0; i < paths.count && status == PR_OK; i++)
        status = add_file(paths.items[i], identity, error);
    pr_strings_free(&paths);
    return status == PR_OK ? add_options(call, ignored, identity->options, error) : status;
}
