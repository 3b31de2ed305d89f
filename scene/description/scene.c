#include "scene/description/scene.h"

#include "lib/base/error.h"

#include <stdlib.h>

void pr_scene_drop_objects(pr_scene *scene)
{
    for (size_t i = 0; i < scene->meshes.count; i++)
        pr_mesh_free(scene->meshes.items[i]);
    for (size_t i = 0; i < scene->objects.count; i++)
        free(scene->objects.items[i].group_materials);
    scene->meshes.count = scene->objects.count = scene->solids.count = scene->cuts.count = 0;
}

void pr_scene_free(pr_scene *scene)
{
    if (!scene)
        return;
    pr_scene_drop_objects(scene);
    free(scene->times);
    free(scene->meshes.items);
    free(scene->objects.items);
    free(scene->solids.items);
    free(scene->cuts.items);
    free(scene->materials.items);
    free(scene->lights.items);
    pr_strings_free(&scene->warnings);
    pr_strings_free(&scene->files);
    pr_strings_free(&scene->strings);
    free(scene);
}

pr_status pr_scene_warn(pr_scene *scene, pr_error *error, const char *format, ...)
{
    pr_error warning;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    pr_error_prefix(&warning, "%s", scene->name);
    return pr_strings_add(&scene->warnings, pr_span_of(warning.message), error);
}

static pr_status fill_geometry(const pr_scene *scene, pr_geometry *geometry, pr_error *error)
{
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_mesh *mesh = scene->meshes.items[i];
        PR_TRY(pr_geometry_add_rational_mesh(geometry, mesh->patches, mesh->weights, mesh->patch_count, NULL, error));
    }
    for (size_t i = 0; i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        PR_TRY(pr_geometry_add_object(geometry, object->mesh, &object->transform, NULL, error));
    }
    return PR_OK;
}

pr_status pr_scene_build(const pr_scene *scene, const pr_commit_options *options, pr_geometry **geometry,
                         pr_error *error)
{
    PR_TRY(pr_geometry_create(geometry, error));
    pr_status status = fill_geometry(scene, *geometry, error);
    if (status == PR_OK)
        status = pr_geometry_commit(*geometry, options, error);
    if (status == PR_OK)
        status = pr_geometry_set_solids(*geometry, scene->solids.items, scene->solids.count, error);
    if (status == PR_BAD_INPUT)
        pr_error_prefix(error, "%s", scene->name);
    if (status != PR_OK) {
        pr_geometry_destroy(*geometry);
        *geometry = NULL;
    }
    return status;
}

uint32_t pr_scene_material(const pr_scene *scene, uint32_t object, uint32_t groups)
{
    const pr_object *placed = &scene->objects.items[object];
    const pr_group_link *links = pr_scene_mesh(scene, object)->dataset.groups.links.items;
    for (uint32_t link = groups; link != 0 && placed->group_materials; link = links[link].next)
        if (placed->group_materials[links[link].group] != PR_NO_MATERIAL)
            return placed->group_materials[links[link].group];
    return placed->material;
}

bool pr_scene_object_emits(const pr_scene *scene, uint32_t object)
{
    const pr_object *placed = &scene->objects.items[object];
    const size_t group_count = placed->group_materials ? pr_scene_mesh(scene, object)->dataset.groups.names.count : 0;
    for (size_t i = 0; i < group_count; i++) {
        const uint32_t material = placed->group_materials[i];
        if (material != PR_NO_MATERIAL && scene->materials.items[material].kind == PR_EMITTER)
            return true;
    }
    return scene->materials.items[placed->material].kind == PR_EMITTER;
}
