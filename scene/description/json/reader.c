#include "scene/description/json/reader.h"

#include "scene/description/assemble.h"
#include "scene/io/path.h"

#include <stdlib.h>

enum { FORMAT_VERSION = 1 };

bool pr_read_path(pr_scene_reader *reader, pr_json node, const char **path)
{
    const char *relative;
    if (!pr_json_text(node, &relative))
        return false;
    if (!reader->opens_files) {
        pr_json_fail(&node, "a scene in memory can't name files");
        return false;
    }
    char *joined = pr_path_beside(reader->scene->name, relative);
    /* A file called "-" is a file here, not standard input. */
    *path = joined ? pr_keep_text(&reader->scene->strings, pr_path_is_standard(joined) ? "./-" : joined) : NULL;
    free(joined);
    return pr_json_allocated(&node, *path != NULL);
}

static void read_version(pr_json node)
{
    unsigned version;
    if (pr_json_whole(node, 1, UINT32_MAX, &version) && version > FORMAT_VERSION)
        pr_json_fail(&node, "this scene is of version %u, and this patchray reads version %d", version, FORMAT_VERSION);
}

const char *pr_keep_place(pr_scene_reader *reader, const pr_json *node)
{
    char place[PR_JSON_PLACE_SIZE];
    pr_json_place(node, place);
    const char *kept = pr_keep_text(&reader->scene->strings, place);
    pr_json_allocated(node, kept != NULL);
    return kept;
}

/* Meshes are read last, so that a slip anywhere else is reported at once. */
static void read_root(pr_scene_reader *reader, pr_json *root)
{
    pr_scene *scene = reader->scene;
    const char *schema;
    pr_json_text(pr_json_member(root, "$schema"), &schema);
    read_version(pr_json_member(root, "version"));
    pr_read_settings(reader, root);
    pr_read_appearance(reader, root);
    const pr_json objects = pr_json_member(root, "objects"), planes = pr_json_member(root, "clip");
    if (!pr_json_finish(root, "objects"))
        return;
    const pr_json step = pr_json_member(root, "step"), warp = pr_json_member(root, "warp");
    scene->step_place = pr_keep_place(reader, step.value ? &step : root);
    scene->warp_place = pr_keep_place(reader, &warp);
    if (pr_json_ok(root))
        root->document->status = pr_scene_override(scene, reader->options, root->document->error);
    pr_read_objects(reader, &objects, &planes);
}

pr_status pr_read_scene_text(pr_scene *scene, pr_bytes text, const pr_read_options *options, bool opens_files,
                             pr_error *error)
{
    pr_scene_reader reader = {scene,         options,       opens_files,      json_object(),
                              json_object(), json_object(), .assemblies = {0}};
    pr_json_document document;
    pr_json root = pr_json_open(&document, scene->name, text, error);
    if (pr_json_object(&root) &&
        pr_json_allocated(&root, reader.material_numbers && reader.unnamed_materials && reader.mesh_numbers))
        read_root(&reader, &root);
    json_decref(reader.material_numbers);
    json_decref(reader.unnamed_materials);
    json_decref(reader.mesh_numbers);
    for (size_t i = 0; i < reader.assemblies.count; i++)
        pr_assembly_free(&reader.assemblies.items[i]);
    free(reader.assemblies.items);
    pr_index_map_free(&reader.file_materials);
    return pr_json_close(&document);
}
