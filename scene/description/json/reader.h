/* The reader of scene files, in parts. assets/scene.schema.json and docs/scenes.md describe the same keys. */
#pragma once

#include "scene/description/assembly.h"
#include "scene/description/settings/table.h"
#include "scene/description/shapes/shapes.h"
#include "scene/io/json_values.h"

typedef struct {
    pr_scene *scene;
    const pr_read_options *options;
    bool opens_files;
    json_t *material_numbers;  /* by name */
    json_t *unnamed_materials; /* the same for those that are given in place, by their text */
    json_t *mesh_numbers;      /* by file or shape, and options. For a CAD file, it is the number of the assembly */
    PR_ARRAY(pr_assembly) assemblies;
    pr_index_map file_materials; /* see pr_take_file_appearance */
} pr_scene_reader;

/* Fills in `scene`, which has its defaults, from `text`, which it alters. */
pr_status pr_read_scene_text(pr_scene *scene, pr_bytes text, const pr_read_options *options, bool opens_files,
                             pr_error *error);

/* These take their own members of the root. */
void pr_read_settings(pr_scene_reader *reader, pr_json *root);
void pr_read_appearance(pr_scene_reader *reader, pr_json *root);

/* Stores the settings of one scope that are keys of `node`, which is the root or an object if `section` is NULL. */
void pr_read_keys(pr_scene_reader *reader, pr_json *node, const char *section, pr_setting_scope scope, void *values);

/* What an object takes from the solids that it is in. */
typedef struct {
    pr_transform transform;
    uint32_t material;
} pr_inherited;

/* `planes` is the scene's own "clip". */
void pr_read_objects(pr_scene_reader *reader, const pr_json *objects, const pr_json *planes);

/* Adds one object or, for a CAD file, one for each body that it places. */
void pr_read_object(pr_scene_reader *reader, pr_json *node, const pr_inherited *parent);
pr_transform pr_read_transform(pr_json node);

/* How many keys an object has among "patches" and the shapes. If it is one, pr_read_shape finds it a mesh. */
int pr_count_shapes(pr_json *object);
void pr_read_shape(pr_scene_reader *reader, pr_json *keys, const pr_read_options *options, pr_object *object);

/* Gives an object the mesh that is known by `identity`, or else a new one of the file at `path` or, with none, of
 * `shape`. It frees `identity`, which is NULL if memory ran out. */
void pr_find_mesh(pr_scene_reader *reader, const pr_json *node, char *identity, const char *path,
                  const pr_shape_faces *shape, const pr_mesh_options *options, pr_object *object);

/* Where `node` is, for a later message. The scene owns the text. */
const char *pr_keep_place(pr_scene_reader *reader, const pr_json *node);

/* As pr_json_text, for a path that starts from the scene file's folder. The scene owns the text. */
bool pr_read_path(pr_scene_reader *reader, pr_json node, const char **path);

void pr_read_image_file(pr_scene_reader *reader, pr_json node, pr_image_file *image);

/* The position in `names` of the "type", which every other key of the object depends on. */
unsigned pr_read_type(pr_json *node, const char *names);

void pr_read_materials(pr_scene_reader *reader, pr_json materials);

/* The number of the material that `node` names or describes; `fallback` if it is absent. */
uint32_t pr_read_material(pr_scene_reader *reader, pr_json node, uint32_t fallback);
