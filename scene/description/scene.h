/* A scene: meshes placed in the world, their materials and lights, and how to picture them. */
#ifndef PR_DESCRIPTION_SCENE_H
#define PR_DESCRIPTION_SCENE_H

#include <patchray/solid.h>

#include "scene/description/appearance.h"
#include "scene/description/settings/settings.h"
#include "scene/skin/mesh.h"

#define PR_NO_MATERIAL UINT32_MAX

typedef struct {
    const char *name; /* or NULL */
    uint32_t mesh;
    pr_transform transform;
    uint32_t material;
    uint32_t *group_materials; /* NULL, or for each of the mesh's groups a material or PR_NO_MATERIAL */
    double crease_degrees;     /* shading normals are smoothed across creases of less than this */
    bool in_solid;             /* so that parts of it may be cut away */
} pr_object;

/* A plane that cuts some objects. Its normal points to what is cut away. */
typedef struct {
    pr_plane plane;
    uint32_t first_object, end_object;
    uint32_t material; /* of its cap */
    uint32_t node;     /* its place in pr_scene.solids */
} pr_clip_plane;

typedef struct {
    const char *name;            /* of the input, for messages */
    PR_ARRAY(pr_mesh *) meshes;  /* a file that is used twice is here once; its path is the mesh's first `files` */
    PR_ARRAY(pr_object) objects; /* those of the file, then a cap for each cut */
    PR_ARRAY(pr_solid_node) solids;
    PR_ARRAY(pr_clip_plane) cuts;
    PR_ARRAY(pr_material) materials; /* the first is for objects that name none */
    PR_ARRAY(pr_light) lights;
    pr_background background;
    pr_settings settings;     /* with the overrides that it was read with */
    pr_settings own_settings; /* without them */
    pr_warp warp;             /* as the meshes have been moved */

    unsigned threads;  /* that it was read on, for what is built later */
    size_t step_count; /* at least 1 */
    double *times;     /* of each step; NULL if no file has a time */
    double time;       /* of the step that was read, if there are several */

    pr_strings warnings; /* the meshes' too */
    pr_strings files;    /* every file that the scene depends on, the input first */
    pr_strings strings;  /* owns the text that the rest points to */
} pr_scene;

/* Reads a scene file, or any mesh file as a scene of one object. `options` may be NULL. */
pr_status pr_scene_read(const char *path, const pr_read_options *options, pr_scene **scene, pr_error *error);

/* As pr_scene_read, for a scene file called `name` that is in memory. Unless it `opens_files`, it refuses "file". */
pr_status pr_scene_parse(const char *name, const void *data, size_t size, bool opens_files,
                         const pr_read_options *options, pr_scene **scene, pr_error *error);

/* As pr_scene_read, for a mesh called `name` that is in no file. */
typedef pr_status pr_mesh_maker(void *context, const pr_mesh_options *options, pr_mesh **mesh, pr_error *error);
pr_status pr_scene_of_mesh(const char *name, pr_mesh_maker *make, void *context, const pr_read_options *options,
                           pr_scene **scene, pr_error *error);

/* Frees the meshes, and leaves no objects, solids or cuts. */
void pr_scene_drop_objects(pr_scene *scene);

/* `scene` may be NULL. */
void pr_scene_free(pr_scene *scene);

/* Adds a warning, after the scene's name. */
PR_PRINTF(3) pr_status pr_scene_warn(pr_scene *scene, pr_error *error, const char *format, ...);

/* Adds warnings of the fields that its settings name, as reading does. */
pr_status pr_scene_warn_of_settings(pr_scene *scene, pr_error *error);

/* Makes the committed geometry, in which meshes, objects and patches have the scene's numbers.
 * `options` may be NULL. The caller frees it with pr_geometry_destroy. */
pr_status pr_scene_build(const pr_scene *scene, const pr_commit_options *options, pr_geometry **geometry,
                         pr_error *error);

static inline const pr_mesh *pr_scene_mesh(const pr_scene *scene, uint32_t object)
{
    return scene->meshes.items[scene->objects.items[object].mesh];
}

/* The material of the first in a list of the object's groups that has one, or else the object's own. */
uint32_t pr_scene_material(const pr_scene *scene, uint32_t object, uint32_t groups);

static inline uint32_t pr_scene_patch_material(const pr_scene *scene, uint32_t object, uint32_t patch)
{
    const pr_object *placed = &scene->objects.items[object];
    return placed->group_materials
               ? pr_scene_material(scene, object, pr_scene_mesh(scene, object)->sources[patch].groups)
               : placed->material;
}

/* Whether the object, or any group of it, has an emitter for its material. */
bool pr_scene_object_emits(const pr_scene *scene, uint32_t object);

static inline pr_bezier pr_world_patch(const pr_scene *scene, uint32_t object, size_t patch)
{
    const pr_bezier own = pr_mesh_patch(pr_scene_mesh(scene, object), patch);
    return pr_patch_transformed(&own, &scene->objects.items[object].transform);
}

#endif
