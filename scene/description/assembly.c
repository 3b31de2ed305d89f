#include "scene/description/assembly.h"

#include "lib/base/transform.h"
#include "scene/dataset/reading/reading.h"
#include "scene/description/assemble.h"
#include "scene/formats/cad/body.h"

static pr_status list_groups(pr_assembly *assembly, pr_error *error)
{
    const pr_cad_model *model = &assembly->model;
    uint32_t group;
    for (const pr_cad_record *record = model->bodies.items[0]; record; record = pr_cad_next_record(model, record)) {
        for (const char *name = NULL; record->kind == PR_CAD_PLACEMENT && (name = pr_cad_next_name(record, name));)
            PR_TRY(pr_groups_add(&assembly->groups, pr_span_of(name), &group, error));
        if (record->kind == PR_CAD_FACE && record->face.color != PR_CAD_NO_COLOR) {
            const pr_color_name name = pr_cad_color_name(record->face.color);
            PR_TRY(pr_groups_add(&assembly->groups, pr_span_of(name.text), &group, error));
        }
    }
    return PR_OK;
}

pr_status pr_assembly_open(pr_scene *scene, const char *path, const pr_bytes *bytes, const pr_mesh_options *options,
                           pr_assembly *assembly, pr_error *error)
{
    const pr_cad_model *model = &assembly->model;
    PR_TRY(pr_cad_model_read(path, bytes, &options->reading, &assembly->model, error));
    PR_TRY(pr_strings_append(&scene->files, &model->files, error));
    for (size_t i = 0; i < model->warnings.count; i++) {
        pr_error warning;
        pr_error_set(&warning, PR_OK, "%s: %s", model->files.items[0], model->warnings.items[i]);
        PR_TRY(pr_strings_add(&scene->warnings, pr_span_of(warning.message), error));
    }
    PR_TRY(list_groups(assembly, error));
    return pr_strings_append(&scene->cad_groups, &assembly->groups.names, error);
}

typedef struct {
    pr_scene *scene;
    pr_assembly *assembly;
    const pr_mesh_options *options;
    const pr_group_style *styles;
    pr_error *error;
} placing;

static pr_group_style style_of(const placing *p, const char *name)
{
    uint32_t group;
    const bool is_styled = p->styles && pr_groups_find(&p->assembly->groups, name, &group, NULL) == PR_OK;
    return is_styled ? p->styles[group] : (pr_group_style){.material = PR_NO_MATERIAL};
}

/* The default material, in another colour. */
static pr_status find_material(const placing *p, int32_t color, uint32_t *number)
{
    if ((*number = pr_index_map_get(&p->assembly->materials, (uint32_t)color)) != PR_NO_INDEX)
        return PR_OK;
    const pr_color_name name = pr_cad_color_name(color);
    pr_material material = p->scene->materials.items[0];
    material.name = pr_keep_text(&p->scene->strings, name.text);
    material.color.colors[0] = pr_color_from_hex((unsigned)color);
    *number = (uint32_t)p->scene->materials.count;
    const bool is_added = material.name && PR_PUSH(&p->scene->materials, material) &&
                          pr_index_map_put(&p->assembly->materials, (uint32_t)color, *number);
    return is_added ? PR_OK : PR_FAIL_MEMORY(p->error);
}

static pr_status find_mesh(const placing *p, uint32_t body, uint32_t *number)
{
    const pr_cad_model *model = &p->assembly->model;
    if ((*number = pr_index_map_get(&p->assembly->meshes, body)) != PR_NO_INDEX)
        return PR_OK;
    pr_mesh *mesh;
    pr_dataset dataset;
    PR_TRY(pr_dataset_create(model->files.items[0], &p->options->reading, pr_fill_cad_body, &(pr_cad_body){model, body},
                             &dataset, p->error));
    PR_TRY(pr_mesh_from_dataset(&dataset, p->options, &mesh, p->error));
    PR_TRY(pr_scene_add_mesh(p->scene, mesh, number, p->error));
    return pr_index_map_put(&p->assembly->meshes, body, *number) ? PR_OK : PR_FAIL_MEMORY(p->error);
}

/* The colour that a group is named for, or PR_CAD_NO_COLOR. */
static int32_t color_named(const char *name)
{
    const bool is_color = name[0] == '#' && strlen(name) == 7 && strspn(name + 1, "0123456789abcdef") == 6;
    return is_color ? (int32_t)strtol(name + 1, NULL, 16) : PR_CAD_NO_COLOR;
}

static pr_status paint_faces(const placing *p, bool keeps_colors, pr_object *object)
{
    const pr_groups *groups = &p->scene->meshes.items[object->mesh]->dataset.groups;
    for (size_t i = 0; i < groups->names.count; i++) {
        const int32_t color = color_named(groups->names.items[i]);
        if (color == PR_CAD_NO_COLOR)
            continue;
        const pr_group_style style = style_of(p, groups->names.items[i]);
        if (style.hidden)
            return PR_FAIL(p->error, PR_BAD_INPUT, "assemblies, parts and bodies can be hidden, but not the faces %s",
                           groups->names.items[i]);
        if (!object->group_materials && !(object->group_materials = pr_no_group_materials(groups)))
            return PR_FAIL_MEMORY(p->error);
        object->group_materials[i] = style.material;
        if (style.material == PR_NO_MATERIAL && keeps_colors)
            PR_TRY(find_material(p, color, &object->group_materials[i]));
    }
    return PR_OK;
}

/* The innermost of its names that has a material gives it that. */
static pr_status place_body(const placing *p, const pr_cad_record *record, pr_object object)
{
    uint32_t material = PR_NO_MATERIAL;
    for (const char *name = NULL; (name = pr_cad_next_name(record, name));) {
        const pr_group_style style = style_of(p, name);
        if (style.hidden)
            return PR_OK;
        material = material == PR_NO_MATERIAL ? style.material : material;
    }
    const bool keeps_colors = material == PR_NO_MATERIAL && object.material == 0;
    if (keeps_colors && record->placement.color != PR_CAD_NO_COLOR)
        PR_TRY(find_material(p, record->placement.color, &material));
    object.material = material == PR_NO_MATERIAL ? object.material : material;
    object.transform = pr_transform_then(&record->placement.transform, &object.transform);
    PR_TRY(find_mesh(p, record->placement.body, &object.mesh));
    if (!PR_PUSH(&p->scene->objects, object))
        return PR_FAIL_MEMORY(p->error);
    return paint_faces(p, keeps_colors, &p->scene->objects.items[p->scene->objects.count - 1]);
}

pr_status pr_assembly_place(pr_scene *scene, pr_assembly *assembly, const pr_mesh_options *options, pr_object whole,
                            const pr_group_style *styles, pr_error *error)
{
    const placing p = {scene, assembly, options, styles, error};
    const size_t before = scene->objects.count;
    for (size_t i = 0; i < assembly->model.placements.count; i++)
        PR_TRY(place_body(&p, assembly->model.placements.items[i], whole));
    if (scene->objects.count == before)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: every part is hidden", assembly->model.files.items[0]);
    return PR_OK;
}

void pr_assembly_free(pr_assembly *assembly)
{
    pr_cad_model_free(&assembly->model);
    pr_groups_free(&assembly->groups);
    pr_index_map_free(&assembly->meshes);
    pr_index_map_free(&assembly->materials);
}
