#include "scene/description/file_materials.h"

#include "lib/base/transform.h"
#include "scene/dataset/file_appearance.h"
#include "scene/description/assemble.h"

static bool list_image(pr_scene *scene, const pr_image_file *image)
{
    return !image->path || image->data || pr_strings_have(&scene->files, image->path) ||
           pr_keep_text(&scene->files, image->path);
}

/* After the file's own comes the default material, in the colours of the vertices. */
static bool add_materials(pr_scene *scene, const pr_file_appearance *appearance)
{
    for (size_t i = 0; i < appearance->materials.count; i++) {
        pr_material material = appearance->materials.items[i].material;
        if (appearance->corner_colors.count == 0)
            material.vertex_colors = PR_VERTEX_COLORS_IGNORED;
        if (!PR_PUSH(&scene->materials, material) || !list_image(scene, &material.color.image) ||
            !list_image(scene, &material.roughness_map.image) || !list_image(scene, &material.bump.image))
            return false;
    }
    pr_material painted = scene->materials.items[0];
    painted.vertex_colors = PR_VERTEX_COLORS_REPLACE;
    return appearance->corner_colors.count == 0 || PR_PUSH(&scene->materials, painted);
}

pr_status pr_take_file_appearance(pr_scene *scene, pr_index_map *firsts, pr_up_axis up, pr_object *object,
                                  pr_error *error)
{
    const pr_dataset *dataset = &scene->meshes.items[object->mesh]->dataset;
    const pr_file_appearance *appearance = dataset->appearance;
    if (appearance && appearance->is_y_up && up == PR_UP_DEFAULT) {
        const pr_transform upright = pr_upright(PR_UP_Y);
        object->transform = pr_transform_then(&upright, &object->transform);
    }
    if (!appearance || object->material != 0 || appearance->materials.count + appearance->corner_colors.count == 0)
        return PR_OK;
    uint32_t first = pr_index_map_get(firsts, object->mesh);
    if (first == PR_NO_INDEX) {
        first = (uint32_t)scene->materials.count;
        if (!add_materials(scene, appearance) || !pr_index_map_put(firsts, object->mesh, first))
            return PR_FAIL_MEMORY(error);
    }
    if (appearance->corner_colors.count > 0)
        object->material = first + (uint32_t)appearance->materials.count;
    if (!object->group_materials && !(object->group_materials = pr_no_group_materials(&dataset->groups)))
        return PR_FAIL_MEMORY(error);
    for (uint32_t i = 0; i < appearance->materials.count; i++) {
        const uint32_t group = appearance->materials.items[i].group;
        if (group != PR_NO_INDEX && object->group_materials[group] == PR_NO_MATERIAL)
            object->group_materials[group] = first + i;
    }
    return PR_OK;
}
