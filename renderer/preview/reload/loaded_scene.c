#include "renderer/preview/reload/loaded_scene.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "renderer/renderer.h"
#include "scene/assemble.h"
#include "scene/dataset/draft.h"
#include "scene/fields.h"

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

/* Settings that `render` would refuse make a broken save too. */
static pr_status try_settings(pr_loaded_scene *loaded, pr_error *error)
{
    pr_renderer *renderer;
    PR_TRY(pr_renderer_create(loaded->prepared, &loaded->scene->settings, &renderer, error));
    loaded->own_field = renderer->settings.field;
    pr_renderer_destroy(renderer);
    return PR_OK;
}

static pr_status fill(pr_loaded_scene *loaded, const pr_scene_source *source, pr_file_listener listener,
                      pr_error *error)
{
    pr_tell_file(listener, source->path);
    PR_TRY(source->load(source->context, listener, &loaded->scene, &loaded->geometry, error));
    for (size_t i = 0; i < loaded->scene->files.count; i++) /* for the images, which the prepared scene reads */
        pr_tell_file(listener, loaded->scene->files.items[i]);
    PR_TRY(pr_prepared_scene_create(loaded->scene, loaded->geometry, &loaded->prepared, error));
    PR_TRY(try_settings(loaded, error));
    return list_fields(loaded, error);
}

pr_status pr_loaded_scene_load(const pr_scene_source *source, pr_file_listener listener, pr_loaded_scene **loaded,
                               pr_error *error)
{
    *loaded = pr_allocate_zeroed(1, sizeof **loaded);
    if (!*loaded)
        return PR_FAIL_MEMORY(error);
    const pr_status status = fill(pr_loaded_scene_hold(*loaded), source, listener, error);
    if (status != PR_OK) {
        pr_loaded_scene_release(*loaded);
        *loaded = NULL;
    }
    return status;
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
    pr_strings_free(&loaded->field_names);
    pr_prepared_scene_destroy(loaded->prepared);
    pr_geometry_destroy(loaded->geometry);
    pr_scene_free(loaded->scene);
    free(loaded);
}
