#include "scene/world/source.h"

#include <limits.h>

#include "lib/os/file.h"
#include "scene/dataset/reading/reading.h"
#include "scene/description/assemble.h"
#include "scene/description/assembly.h"
#include "scene/description/file_materials.h"
#include "scene/description/json/reader.h"
#include "scene/formats/assimp/formats.h"
#include "scene/formats/read.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

/* jansson counts positions in an int. */
#define MAX_SCENE_BYTES ((size_t)1 << 30)

static pr_status read_assembly(pr_scene *scene, const char *path, const pr_bytes *bytes, const pr_mesh_options *options,
                               pr_object whole, pr_error *error)
{
    pr_assembly assembly = {0};
    pr_status status = pr_assembly_open(scene, path, bytes, options, &assembly, error);
    if (status == PR_OK)
        status = pr_assembly_place(scene, &assembly, options, whole, NULL, error);
    pr_assembly_free(&assembly);
    return status;
}

/* `bytes` are the file's, or empty if it has not been read. */
static pr_status read_bare_mesh(pr_scene *scene, const pr_source_input *input, pr_bytes *bytes,
                                const pr_read_options *options, pr_error *error)
{
    PR_TRY(pr_scene_override(scene, options, error));
    const pr_mesh_options mesh_options = pr_mesh_options_from(scene, options);
    pr_object object = {.transform = pr_upright(options->up), .crease_degrees = options->crease_degrees};
    scene->settings.image.is_bare_mesh = true;
    scene->is_turned = object.transform.rows[2].z != 1;
    if (!input->make && pr_cad_format_of(input->name, bytes) != PR_NOT_CAD)
        return read_assembly(scene, input->name, bytes, &mesh_options, object, error);
    pr_mesh *mesh;
    PR_TRY(input->make ? input->make(input->context, &mesh_options, &mesh, error)
                       : pr_mesh_open(input->name, bytes, &mesh_options, &mesh, error));
    PR_TRY(pr_scene_add_mesh(scene, mesh, &object.mesh, error));
    if (!PR_PUSH(&scene->objects, object))
        return PR_FAIL_MEMORY(error);
    pr_index_map firsts = {0};
    const pr_status status = pr_take_file_appearance(scene, &firsts, options->up, scene->objects.items, error);
    pr_index_map_free(&firsts);
    scene->is_turned = scene->objects.items->transform.rows[2].z != 1;
    if (status == PR_OK && options->flat && !mesh->dataset.made_curves)
        return pr_scene_warn(scene, &scene->warnings, error,
                             "--flat has no effect, since it has no polygons with normals");
    return status;
}

static bool is_scene_file(const char *path, const pr_bytes *bytes)
{
    return pr_path_has_extension(path, ".json") || pr_path_has_extension(path, ".jsonc") ||
           pr_json_starts_object(bytes->data);
}

/* The caller frees `bytes`, which start empty. */
static pr_status read_input(pr_scene *scene, const pr_source_input *input, pr_bytes *bytes,
                            const pr_read_options *options, pr_error *error)
{
    if (input->text.text) {
        PR_TRY(pr_bytes_copy(input->text.text, input->text.length, bytes, error));
    } else if (input->make || (!pr_path_is_standard(input->name) && pr_has_model_extension(input->name))) {
        return read_bare_mesh(scene, input, bytes, options, error);
    } else {
        pr_tell_file(options->listener, input->name);
        PR_TRY(pr_file_read(input->name, MAX_SCENE_BYTES, bytes, error));
        if (!pr_is_binary_stl(bytes))
            PR_TRY(pr_text_narrow(bytes, scene->name, error));
        if (!is_scene_file(scene->name, bytes))
            return read_bare_mesh(scene, input, bytes, options, error);
        if (!pr_keep_text(&scene->files, scene->name))
            return PR_FAIL_MEMORY(error);
    }
    PR_TRY(pr_text_decode(bytes, scene->name, error));
    return pr_read_scene_text(scene, *bytes, options, !input->opens_no_files, error);
}

/* What glows in a model's own file is seldom meant to light it. */
static bool is_scenes_lamp(const pr_scene *scene, uint32_t material)
{
    return material != PR_NO_MATERIAL && scene->materials.items[material].kind == PR_EMITTER &&
           !scene->materials.items[material].is_from_file;
}

static bool has_own_light(const pr_scene *scene)
{
    for (const pr_object *object = scene->objects.items; object < scene->objects.items + scene->objects.count;
         object++) {
        const size_t groups =
            object->group_materials ? scene->meshes.items[object->mesh]->dataset.groups.names.count : 0;
        for (size_t i = 0; i <= groups; i++)
            if (is_scenes_lamp(scene, i < groups ? object->group_materials[i] : object->material))
                return true;
    }
    return scene->lights.count > 0;
}

static bool stamp_files(const pr_strings *paths, uint64_t *stamp)
{
    for (size_t i = 0; i < paths->count; i++) {
        const pr_file_status file = pr_file_status_of(paths->items[i]);
        if (file.kind != PR_REGULAR_FILE)
            return false;
        *stamp = pr_mix_bits(pr_mix_bits(*stamp ^ file.changed) ^ file.size);
    }
    return true;
}

/* 0 unless they are all there, and are plain files. */
static uint64_t stamp_of(const pr_scene *scene)
{
    uint64_t stamp = 0;
    bool are_there = stamp_files(&scene->files, &stamp);
    for (size_t i = 0; i < scene->meshes.count && are_there; i++)
        are_there = stamp_files(&scene->meshes.items[i]->dataset.files, &stamp);
    return are_there ? stamp : 0;
}

bool pr_source_is_stale(const pr_source *source)
{
    const uint64_t stamp = stamp_of(source->scene);
    return stamp != 0 && stamp != source->stamp;
}

static pr_status fill(pr_source *source, const pr_source_input *input, pr_read_options options, pr_error *error)
{
    char folder[PATH_MAX];
    pr_current_folder(folder, sizeof folder);
    if (!(source->folder = pr_path_beside(folder, "")))
        return PR_FAIL_MEMORY(error);
    source->commit = options.commit;
    source->commit.size = sizeof source->commit;
    PR_TRY(pr_scene_create(pr_input_name(input->name), &options, &source->scene, error));
    pr_scene *scene = source->scene;
    scene->reading.alone = input->alone;
    pr_bytes bytes = {0};
    const pr_status status = read_input(scene, input, &bytes, &options, error);
    free(bytes.data);
    PR_TRY(status);
    if (scene->background.kind == PR_BACKGROUND_UNSET)
        scene->background.kind = has_own_light(scene) ? PR_BACKGROUND_COLOR : PR_BACKGROUND_STUDIO;
    source->stamp = stamp_of(scene);
    return pr_timeline_create(scene, &source->timeline, error);
}

pr_status pr_source_open(const pr_source_input *input, const pr_read_options *options, pr_source **source,
                         pr_error *error)
{
    *source = pr_allocate(1, sizeof **source);
    if (!*source)
        return PR_FAIL_MEMORY(error);
    **source = (pr_source){.holders = 1, .images = PR_LAZY_START, .inputs = PR_LAZY_START};
    const pr_status status = fill(*source, input, options ? *options : (pr_read_options){0}, error);
    if (status != PR_OK) {
        pr_source_release(*source);
        *source = NULL;
    }
    return status;
}

void pr_source_release(pr_source *source)
{
    if (!source || --source->holders > 0)
        return;
    pr_lazy_free(&source->images);
    pr_lazy_free(&source->inputs);
    free(source->folder);
    pr_timeline_free(&source->timeline);
    pr_scene_free(source->scene);
    free(source);
}

static pr_status list_inputs(void *owner, void *inputs, pr_error *error)
{
    const pr_source *source = owner;
    const pr_scene *scene = source->scene;
    pr_strings paths = {0};
    pr_status status = pr_strings_append(&paths, &scene->files, error);
    for (size_t i = 0; i < scene->meshes.count && status == PR_OK; i++)
        status = pr_dataset_list_files(&scene->meshes.items[i]->dataset, &scene->reading, &paths, error);
    for (size_t i = 0; i < paths.count && status == PR_OK; i++)
        status = pr_inputs_add(inputs, source->folder, paths.items[i], error);
    pr_strings_free(&paths);
    return status;
}

static void free_inputs(void *inputs)
{
    pr_inputs_free(inputs);
}

pr_status pr_source_inputs(pr_source *source, const pr_inputs **inputs, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_inputs), list_inputs, free_inputs};
    PR_TRY(pr_lazy_make(&source->inputs, &kind, source, error));
    *inputs = source->inputs.part;
    return PR_OK;
}
