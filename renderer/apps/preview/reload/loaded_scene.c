#include "renderer/apps/preview/reload/loaded_scene.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "renderer/film/setup.h"
#include "scene/dataset/builder/builder.h"
#include "scene/description/assemble.h"
#include "scene/description/fields.h"
#include "scene/description/settings/overrides.h"
#include "scene/io/number.h"

const pr_field *pr_loaded_scene_field(const pr_loaded_scene *loaded, const char *name)
{
    const pr_field *field = NULL;
    for (size_t i = 0; name && !field && i < loaded->scene->meshes.count; i++)
        field = pr_dataset_field(&loaded->scene->meshes.items[i]->dataset, name);
    return field;
}

size_t pr_loaded_scene_find_field(const pr_loaded_scene *loaded, const char *name)
{
    const pr_field *field = pr_loaded_scene_field(loaded, name);
    size_t i = 0;
    while (i < loaded->field_names.count && pr_loaded_scene_field(loaded, loaded->field_names.items[i]) != field)
        i++;
    return i;
}

/* A field that its own name doesn't select is the cell field behind a point field. */
static bool list_field(pr_loaded_scene *loaded, const pr_mesh *mesh, const pr_field *field)
{
    char *name;
    if (asprintf(&name, "%s%s", pr_dataset_field(&mesh->dataset, field->name) == field ? "" : "cell:", field->name) < 0)
        return false;
    const bool is_new = pr_dataset_field(&mesh->dataset, name) == field &&
                        pr_loaded_scene_find_field(loaded, name) == loaded->field_names.count;
    const bool listed = !is_new || pr_keep_text(&loaded->field_names, name);
    free(name);
    return listed;
}

static pr_status list_fields(pr_loaded_scene *loaded, pr_error *error)
{
    for (size_t i = 0; i < loaded->scene->meshes.count; i++) {
        const pr_mesh *mesh = loaded->scene->meshes.items[i];
        for (size_t j = 0; j < mesh->dataset.fields.count; j++)
            if (!list_field(loaded, mesh, &mesh->dataset.fields.items[j]))
                return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

pr_settings pr_loaded_scene_settings(const pr_loaded_scene *loaded, const pr_model_choices *choices)
{
    pr_settings settings = loaded->scene->settings;
    if (choices->has_step)
        settings.step = choices->step;
    if (choices->has_warp)
        settings.warp = choices->warp.name ? choices->warp : loaded->scene->own_settings.warp;
    if (choices->has_cutaway)
        settings.cutaway = choices->cutaway;
    return settings;
}

static pr_status set_warp(pr_options *options, const pr_warp *warp, pr_error *error)
{
    char scale[PR_NUMBER_SIZE] = "auto", *text;
    if (!warp->automatic)
        pr_format_double(warp->scale, scale);
    if (asprintf(&text, "%s:%s", warp->name, scale) < 0)
        return PR_FAIL_MEMORY(error);
    const pr_status status = pr_options_set(options, "warp", text, error);
    free(text);
    return status;
}

static pr_status gather_options(const pr_scene_source *source, const pr_model_choices *choices, pr_options *options,
                                pr_error *error)
{
    for (size_t i = 0; i < source->given_count; i++) {
        const pr_given_option *given = &source->given[i];
        const pr_setting *setting = pr_find_setting(given->option->name + strlen("--"));
        if (setting && !(choices->has_warp && setting == pr_find_setting("warp")))
            PR_TRY(pr_options_add(options, setting, given->value, error));
    }
    if (choices->has_step) {
        char step[PR_NUMBER_SIZE];
        pr_format_double(choices->step, step);
        PR_TRY(pr_options_set(options, "step", step, error));
    }
    return choices->has_warp && choices->warp.name ? set_warp(options, &choices->warp, error) : PR_OK;
}

static pr_status read_scene(pr_loaded_scene *loaded, const pr_scene_source *source, pr_file_listener listener,
                            pr_error *error)
{
    pr_options *options;
    PR_TRY(pr_options_create(&options, error));
    const pr_read_options reading = {.overrides = options, .threads = source->commit.threads, .listener = listener};
    pr_status status = gather_options(source, &loaded->choices, options, error);
    if (status == PR_OK)
        status = pr_scene_read(source->path, &reading, &loaded->scene, error);
    pr_options_destroy(options);
    return status;
}

/* Settings that `render` would refuse make a broken save too. */
static pr_status try_settings(const pr_loaded_scene *loaded, pr_error *error)
{
    pr_renderer *renderer;
    PR_TRY(pr_renderer_create(loaded->prepared, &loaded->scene->settings, &renderer, error));
    pr_renderer_destroy(renderer);
    return PR_OK;
}

static pr_status fill(pr_loaded_scene *loaded, const pr_scene_source *source, pr_file_listener listener,
                      pr_error *error)
{
    pr_tell_file(listener, source->path);
    PR_TRY(read_scene(loaded, source, listener, error));
    PR_TRY(pr_scene_build(loaded->scene, &source->commit, &loaded->geometry, error));
    for (size_t i = 0; i < loaded->scene->files.count; i++) /* for the images, which the prepared scene reads */
        pr_tell_file(listener, loaded->scene->files.items[i]);
    loaded->scene->settings = pr_loaded_scene_settings(loaded, &loaded->choices);
    PR_TRY(pr_prepared_scene_create(loaded->scene, loaded->geometry, &loaded->prepared, error));
    PR_TRY(try_settings(loaded, error));
    return list_fields(loaded, error);
}

static pr_status create(const pr_model_choices *choices, pr_loaded_scene **loaded, pr_error *error)
{
    *loaded = pr_allocate_zeroed(1, sizeof **loaded);
    if (!*loaded)
        return PR_FAIL_MEMORY(error);
    pr_loaded_scene_hold(*loaded)->choices = *choices;
    return PR_OK;
}

static pr_status keep_if_good(pr_status status, pr_loaded_scene **loaded)
{
    if (status != PR_OK) {
        pr_loaded_scene_release(*loaded);
        *loaded = NULL;
    }
    return status;
}

pr_status pr_loaded_scene_load(const pr_scene_source *source, const pr_model_choices *choices,
                               pr_file_listener listener, pr_loaded_scene **loaded, pr_error *error)
{
    PR_TRY(create(choices, loaded, error));
    return keep_if_good(fill(*loaded, source, listener, error), loaded);
}

bool pr_loaded_scene_can_recut(const pr_loaded_scene *loaded, const pr_model_choices *choices)
{
    const pr_model_choices *had = &loaded->choices;
    const pr_warp *a = &had->warp, *b = &choices->warp;
    const bool same_name = a->name && b->name ? strcmp(a->name, b->name) == 0 : a->name == b->name;
    return had->has_step == choices->has_step && had->step == choices->step && had->has_warp == choices->has_warp &&
           same_name && a->scale == b->scale && a->automatic == b->automatic;
}

pr_status pr_loaded_scene_recut(pr_loaded_scene *previous, const pr_model_choices *choices, pr_loaded_scene **loaded,
                                pr_error *error)
{
    PR_TRY(create(choices, loaded, error));
    pr_loaded_scene *made = *loaded;
    made->lender = pr_loaded_scene_hold(previous->lender ? previous->lender : previous);
    made->scene = previous->scene;
    made->geometry = previous->geometry;
    made->field_names = previous->field_names;
    const pr_settings settings = pr_loaded_scene_settings(made, choices);
    return keep_if_good(pr_prepared_scene_recut(previous->prepared, &settings, &made->prepared, error), loaded);
}

pr_loaded_scene *pr_loaded_scene_hold(pr_loaded_scene *loaded)
{
    loaded->holders++;
    return loaded;
}

void pr_loaded_scene_release(pr_loaded_scene *loaded)
{
    if (!loaded || --loaded->holders > 0)
        return;
    pr_prepared_scene_destroy(loaded->prepared);
    if (loaded->lender) {
        pr_loaded_scene_release(loaded->lender);
    } else {
        pr_strings_free(&loaded->field_names);
        pr_geometry_destroy(loaded->geometry);
        pr_scene_free(loaded->scene);
    }
    free(loaded);
}
