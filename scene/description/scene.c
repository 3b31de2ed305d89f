#include "scene/description/scene.h"

#include "lib/base/error.h"

#include <stdlib.h>

void pr_scene_free_state(pr_scene *scene)
{
    for (size_t i = 0; i < scene->meshes.count; i++)
        pr_mesh_free(scene->meshes.items[i]);
    for (size_t i = 0; i < scene->objects.count; i++)
        free(scene->objects.items[i].group_materials);
    free(scene->meshes.items);
    free(scene->objects.items);
    free(scene->solids.items);
    free(scene->cuts.items);
    free(scene->file_steps);
    pr_strings_free(&scene->warnings);
    pr_strings_free(&scene->files);
    pr_strings_free(&scene->strings);
}

void pr_scene_free(pr_scene *scene)
{
    if (!scene)
        return;
    pr_scene_free_state(scene);
    free(scene->materials.items);
    free(scene->lights.items);
    pr_strings_free(&scene->cad_groups);
    free(scene);
}

pr_status pr_scene_warn(const pr_scene *scene, pr_strings *warnings, pr_error *error, const char *format, ...)
{
    pr_error warning;
    va_list arguments;
    va_start(arguments, format);
    pr_error_set_list(&warning, PR_OK, format, arguments);
    va_end(arguments);
    pr_error_prefix(&warning, "%s", scene->name);
    return pr_strings_add(warnings, pr_span_of(warning.message), error);
}

pr_status pr_scene_go_on(const pr_scene *scene, pr_error *error)
{
    if (!scene->reading.may_go_on || scene->reading.may_go_on(scene->reading.context))
        return PR_OK;
    return PR_FAIL(error, PR_STOPPED, "%s: the reading was stopped", scene->name);
}

pr_status pr_scene_check_step(const pr_scene *scene, pr_error *error)
{
    if (scene->settings.step == PR_LAST_STEP || scene->settings.step < scene->step_count)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "there is no step %u; the last, counting from 0, is %zu", scene->settings.step,
                   scene->step_count - 1);
}

pr_dataset_options pr_reading_at(const pr_scene *scene, unsigned step)
{
    pr_dataset_options options = scene->reading;
    options.has_step = step != PR_LAST_STEP;
    options.step = step;
    return options;
}

uint32_t *pr_no_group_materials(const pr_groups *groups)
{
    uint32_t *materials = pr_allocate(groups->names.count, sizeof *materials);
    for (size_t i = 0; materials && i < groups->names.count; i++)
        materials[i] = PR_NO_MATERIAL;
    return materials;
}

uint32_t pr_scene_material(const pr_scene *scene, uint32_t object, uint32_t groups)
{
    const pr_object *placed = &scene->objects.items[object];
    const pr_group_link *links = pr_scene_mesh(scene, object)->dataset.groups.links.items;
    uint32_t files_own = PR_NO_MATERIAL;
    for (uint32_t link = groups; link != 0 && placed->group_materials; link = links[link].next) {
        const uint32_t material = placed->group_materials[links[link].group];
        if (material != PR_NO_MATERIAL && !scene->materials.items[material].is_from_file)
            return material;
        files_own = files_own == PR_NO_MATERIAL ? material : files_own;
    }
    return files_own == PR_NO_MATERIAL ? placed->material : files_own;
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
