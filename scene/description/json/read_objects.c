/* One object: its shape or its file, and its place. */
#include "lib/base/transform.h"
#include "scene/description/assemble.h"
#include "scene/description/file_materials.h"
#include "scene/description/json/reader.h"

#include <stdio.h>
#include <stdlib.h>

/* Text, to free, that is the same for two objects just if they can share a mesh. NULL if memory ran out. */
static char *mesh_identity(const char *path, const pr_mesh_options *options)
{
    char *identity = NULL;
    size_t size;
    FILE *stream = open_memstream(&identity, &size);
    if (!stream)
        return NULL;
    bool written = fprintf(stream, "%a %a %a %d %d %s", options->tolerance, options->reading.smooth_degrees,
                           options->reading.beam_radius, options->reading.thickness, options->reading.flat, path) > 0;
    for (size_t i = 0; i < options->hidden_count; i++)
        written = written && fprintf(stream, "\n%s", options->hidden[i]) > 0;
    for (size_t i = 0; i < options->wanted_count; i++)
        written = written && fprintf(stream, "\t%s", options->wanted[i]) > 0;
    if (fclose(stream) == 0 && written)
        return identity;
    free(identity);
    return NULL;
}

void pr_find_mesh(pr_scene_reader *reader, const pr_json *node, char *identity, const char *path,
                  const pr_shape_faces *shape, const pr_mesh_options *options, pr_object *object)
{
    if (!pr_json_allocated(node, identity != NULL))
        return;
    const json_t *known = json_object_get(reader->mesh_numbers, identity);
    pr_error *error = node->document->error;
    pr_mesh *mesh;
    if (known)
        object->mesh = (uint32_t)json_integer_value(known);
    else if (pr_json_check(node, path ? pr_mesh_open(path, NULL, options, &mesh, error)
                                      : pr_mesh_from_shape(shape, options, &mesh, error)) &&
             pr_json_check(node, pr_scene_add_mesh(reader->scene, mesh, &object->mesh, error)))
        pr_json_allocated(node,
                          json_object_set_new_nocheck(reader->mesh_numbers, identity, json_integer(object->mesh)) == 0);
    free(identity);
}

static pr_group_style read_group(pr_scene_reader *reader, pr_json node)
{
    pr_group_style style = {.material = PR_NO_MATERIAL};
    if (pr_json_object(&node)) {
        pr_json_flag(pr_json_member(&node, "hidden"), &style.hidden);
        style.material = pr_read_material(reader, pr_json_member(&node, "material"), PR_NO_MATERIAL);
        pr_json_finish(&node, NULL);
    }
    return style;
}

static void read_visible_groups(pr_scene_reader *reader, const pr_json *file, const char *path, const pr_json *groups,
                                pr_mesh_options options, pr_object *object)
{
    PR_ARRAY(const char *) hidden = {0}, wanted = {0};
    for (pr_json entry = {0}; pr_json_next_entry(groups, &entry);)
        if (read_group(reader, entry).hidden)
            pr_json_allocated(&entry, PR_PUSH(&hidden, entry.key));
        else
            pr_json_allocated(&entry, PR_PUSH(&wanted, entry.key));
    options.wanted = wanted.items;
    options.wanted_count = wanted.count;
    options.hidden = hidden.items;
    options.hidden_count = hidden.count;
    if (pr_json_ok(file))
        pr_find_mesh(reader, file, mesh_identity(path, &options), path, NULL, &options, object);
    free(hidden.items);
    free(wanted.items);
}

static void read_group_materials(pr_scene_reader *reader, const pr_json *groups, pr_object *object)
{
    if (!pr_json_present(groups))
        return;
    const pr_mesh *mesh = reader->scene->meshes.items[object->mesh];
    object->group_materials = pr_no_group_materials(&mesh->dataset.groups);
    if (!pr_json_allocated(groups, object->group_materials != NULL))
        return;
    uint32_t group;
    for (pr_json entry = {0}; pr_json_next_entry(groups, &entry);)
        if (pr_json_check(&entry, pr_groups_find(&mesh->dataset.groups, entry.key, &group, groups->document->error)))
            object->group_materials[group] = read_group(reader, entry).material;
}

/* NULL on failure. */
static pr_assembly *find_assembly(pr_scene_reader *reader, const pr_json *file, const char *path,
                                  const pr_mesh_options *options)
{
    char *identity = mesh_identity(path, options);
    const json_t *known = identity ? json_object_get(reader->mesh_numbers, identity) : NULL;
    const json_int_t number = known ? json_integer_value(known) : (json_int_t)reader->assemblies.count;
    if (!known && pr_json_allocated(
                      file, identity && PR_PUSH(&reader->assemblies, (pr_assembly){0}) &&
                                json_object_set_new_nocheck(reader->mesh_numbers, identity, json_integer(number)) == 0))
        pr_json_check(file, pr_assembly_open(reader->scene, path, &(pr_bytes){0}, options,
                                             &reader->assemblies.items[number], file->document->error));
    free(identity);
    return pr_json_ok(file) ? &reader->assemblies.items[number] : NULL;
}

/* Puts the file's bodies in place of the scene's last object. */
static void read_assembly(pr_scene_reader *reader, const pr_json *file, const char *path, const pr_json *groups,
                          const pr_mesh_options *options)
{
    pr_scene *scene = reader->scene;
    pr_error *error = file->document->error;
    pr_assembly *assembly = find_assembly(reader, file, path, options);
    pr_group_style *styles = assembly ? pr_allocate(assembly->groups.names.count, sizeof *styles) : NULL;
    if (!assembly || !styles) {
        pr_json_allocated(file, !assembly);
        return;
    }
    for (size_t i = 0; i < assembly->groups.names.count; i++)
        styles[i] = (pr_group_style){.material = PR_NO_MATERIAL};
    uint32_t group;
    for (pr_json entry = {0}; pr_json_next_entry(groups, &entry);)
        if (pr_json_check(&entry, pr_groups_find(&assembly->groups, entry.key, &group, error)))
            styles[group] = read_group(reader, entry);
    if (pr_json_ok(file)) {
        const pr_object whole = scene->objects.items[--scene->objects.count];
        pr_json_check(file, pr_assembly_place(scene, assembly, options, whole, styles, error));
    }
    free(styles);
}

/* Takes the keys that only an object with a "file" has, refuses any others, and then reads the file. */
static void read_file_object(pr_scene_reader *reader, pr_json *node, const pr_json *file, pr_read_options *own,
                             pr_object *object)
{
    pr_read_keys(reader, node, NULL, PR_OF_FILE, own);
    const pr_json groups = pr_json_member(node, "groups");
    const pr_mesh_options options = pr_mesh_options_from(reader->scene, own);
    const char *path;
    if (!pr_json_finish(node, NULL) || !pr_read_path(reader, *file, &path))
        return;
    if (pr_cad_format_of(path, &(pr_bytes){0}) != PR_NOT_CAD) {
        read_assembly(reader, file, path, &groups, &options);
        return;
    }
    read_visible_groups(reader, file, path, &groups, options, object);
    read_group_materials(reader, &groups, object);
    if (pr_json_ok(file))
        pr_json_check(file, pr_take_file_appearance(reader->scene, &reader->file_materials, own->up, object,
                                                    file->document->error));
}

void pr_read_object(pr_scene_reader *reader, pr_json *node, const pr_inherited *parent)
{
    pr_scene *scene = reader->scene;
    if (!pr_json_allocated(node, PR_PUSH(&scene->objects, (pr_object){0})))
        return;
    pr_object *object = &scene->objects.items[scene->objects.count - 1];
    const int shapes = pr_count_shapes(node);
    const pr_json file = pr_json_member(node, "file");
    pr_json_keep_text(pr_json_member(node, "name"), &scene->strings, &object->name);
    object->material = pr_read_material(reader, pr_json_member(node, "material"), parent->material);
    pr_read_options options = *reader->options;
    pr_read_keys(reader, node, NULL, PR_OF_OBJECT, &options);
    object->crease_degrees = options.crease_degrees;
    const pr_transform upright = pr_upright(options.up);
    const pr_transform placement = pr_read_transform(pr_json_member(node, "transform"));
    const pr_transform own = pr_transform_then(&upright, &placement);
    object->transform = pr_transform_then(&own, &parent->transform);

    if (file.value && shapes == 0)
        read_file_object(reader, node, &file, &options, object);
    else if (pr_json_finish(node, NULL) && shapes == 1 && !file.value)
        pr_read_shape(reader, node, &options, object);
    else
        pr_json_fail(node, "an object has exactly one of \"patches\", \"file\" and the shapes, or is a solid");
}
