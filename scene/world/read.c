/* Reading any input as a scene. */
#include "scene/description/assemble.h"
#include "scene/description/fields.h"
#include "scene/description/json/reader.h"
#include "scene/description/settings/overrides.h"
#include "scene/description/timeline.h"
#include "scene/description/warp.h"
#include "scene/io/path.h"
#include "scene/io/text.h"
#include "scene/world/caps.h"

#include <stdlib.h>

/* jansson counts positions in an int. */
#define MAX_SCENE_BYTES ((size_t)1 << 30)

static pr_status make_bare_mesh(pr_scene *scene, pr_mesh_maker *make, void *context, const pr_read_options *options,
                                pr_error *error)
{
    PR_TRY(pr_scene_settle(scene, options, error));
    const pr_mesh_options mesh_options = pr_mesh_options_from(scene, options);
    pr_object object = {.transform = pr_upright(options->up), .crease_degrees = options->crease_degrees};
    pr_mesh *mesh;
    PR_TRY(make(context, &mesh_options, &mesh, error));
    scene->settings.image.is_bare_mesh = true;
    PR_TRY(pr_scene_add_mesh(scene, mesh, &object.mesh, error));
    if (!PR_PUSH(&scene->objects, object))
        return PR_FAIL_MEMORY(error);
    const pr_status status = pr_scene_pair_steps(scene, NULL, error);
    if (status != PR_OK)
        pr_error_prefix(error, "%s", scene->name);
    return status;
}

typedef struct {
    const char *path;
    pr_bytes *bytes; /* the file's, or empty if it has not been read yet */
} mesh_file;

static pr_status read_mesh_file(void *context, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error)
{
    const mesh_file *file = context;
    return pr_mesh_take(file->path, file->bytes, options, mesh, error);
}

static bool is_scene_file(const char *path, const pr_bytes *bytes)
{
    return pr_path_has_extension(path, ".json") || pr_path_has_extension(path, ".jsonc") ||
           pr_json_starts_object(bytes->data);
}

/* For a file whose content must show what it is. */
static pr_status read_content(pr_scene *scene, const char *path, pr_bytes *bytes, const pr_read_options *options,
                              pr_error *error)
{
    PR_TRY(pr_text_narrow(bytes, scene->name, error));
    if (is_scene_file(scene->name, bytes)) {
        if (!pr_keep_text(&scene->files, scene->name))
            return PR_FAIL_MEMORY(error);
        PR_TRY(pr_text_decode(bytes, scene->name, error));
        return pr_read_scene_text(scene, *bytes, options, true, error);
    }
    return make_bare_mesh(scene, read_mesh_file, &(mesh_file){path, bytes}, options, error);
}

static pr_status read_input(pr_scene *scene, const char *path, const pr_read_options *options, pr_error *error)
{
    if (!pr_path_is_standard(path) && pr_mesh_has_extension(path))
        return make_bare_mesh(scene, read_mesh_file, &(mesh_file){path, &(pr_bytes){0}}, options, error);
    pr_bytes bytes;
    PR_TRY(pr_file_read(path, MAX_SCENE_BYTES, &bytes, error));
    const pr_status status = read_content(scene, path, &bytes, options, error);
    free(bytes.data);
    return status;
}

static bool has_own_light(const pr_scene *scene)
{
    for (uint32_t i = 0; i < scene->objects.count; i++)
        if (pr_scene_object_emits(scene, i))
            return true;
    return scene->lights.count > 0;
}

pr_status pr_scene_warn_of_settings(pr_scene *scene, pr_error *error)
{
    const pr_settings *settings = &scene->settings;
    if (scene->warp.name && !(settings->field.name && strcmp(settings->field.name, scene->warp.name) == 0))
        PR_TRY(pr_scene_warn_of_time(scene, scene->warp.name, error));
    if (settings->field.name)
        PR_TRY(pr_scene_warn_of_quantity(scene, settings->field.name, settings->field.component, error));
    const char *iso = settings->cutaway.iso.name;
    if (iso && !(settings->field.name && strcmp(iso, settings->field.name) == 0))
        PR_TRY(pr_scene_warn_of_quantity(scene, iso, pr_iso_component(settings), error));
    return PR_OK;
}

/* A scene file's own step and warp have been dealt with, so that its errors have a place. */
static pr_status choose_state(pr_scene *scene, const pr_read_options *options, pr_error *error)
{
    if (pr_options_have(options->overrides, "warp"))
        PR_TRY(pr_scene_warp(scene, &scene->settings.warp, error));
    return pr_scene_warn_of_settings(scene, error);
}

/* Applies what is left of the options and defaults to a scene that has been read, or frees one that hasn't. */
static pr_status finish(pr_status status, const pr_read_options *options, pr_scene **scene, pr_error *error)
{
    if (status == PR_OK && (status = choose_state(*scene, options, error)) != PR_OK)
        pr_error_prefix(error, "%s", (*scene)->name);
    if (status == PR_OK)
        status = pr_scene_add_caps(*scene, error);
    if (status != PR_OK) {
        pr_scene_free(*scene);
        *scene = NULL;
    } else if ((*scene)->background.kind == PR_BACKGROUND_UNSET) {
        (*scene)->background.kind = has_own_light(*scene) ? PR_BACKGROUND_COLOR : PR_BACKGROUND_STUDIO;
    }
    return status;
}

pr_status pr_scene_read(const char *path, const pr_read_options *options, pr_scene **scene, pr_error *error)
{
    pr_read_options own = options ? *options : (pr_read_options){0};
    pr_status status = pr_scene_create(pr_input_name(path), &own, scene, error);
    if (status == PR_OK)
        status = read_input(*scene, path, &own, error);
    return finish(status, &own, scene, error);
}

pr_status pr_scene_of_mesh(const char *name, pr_mesh_maker *make, void *context, const pr_read_options *options,
                           pr_scene **scene, pr_error *error)
{
    pr_read_options own = *options;
    pr_status status = pr_scene_create(name, &own, scene, error);
    if (status == PR_OK)
        status = make_bare_mesh(*scene, make, context, &own, error);
    return finish(status, &own, scene, error);
}

pr_status pr_scene_parse(const char *name, const void *data, size_t size, bool opens_files,
                         const pr_read_options *options, pr_scene **scene, pr_error *error)
{
    pr_read_options own = options ? *options : (pr_read_options){0};
    pr_bytes bytes = {0};
    pr_status status = pr_scene_create(name, &own, scene, error);
    if (status == PR_OK)
        status = pr_bytes_copy(data, size, &bytes, error);
    if (status == PR_OK)
        status = pr_text_decode(&bytes, name, error);
    if (status == PR_OK)
        status = pr_read_scene_text(*scene, bytes, &own, opens_files, error);
    free(bytes.data);
    return finish(status, &own, scene, error);
}
