/* A scene: meshes placed in the world, their materials and lights, and how to picture them. */
#pragma once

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

/* What a file shows at one of a scene's steps. If it lacks that step, it shows its latest before it. */
typedef struct {
    unsigned step; /* its own, or PR_LAST_STEP */
    bool is_at_other_time;
    bool is_out_of_range; /* the step was asked for, and lies before its first or after its last */
} pr_file_step;

typedef struct {
    const char *name;                    /* of the input, for messages */
    const char *step_place, *warp_place; /* likewise: where the input gives those, or else its name */
    PR_ARRAY(pr_material) materials;     /* the first is for objects that name none */
    PR_ARRAY(pr_light) lights;
    pr_background background;
    pr_settings settings;       /* with the overrides that it was read with */
    pr_settings own_settings;   /* without them */
    pr_dataset_options reading; /* of further steps and fields */
    unsigned threads;           /* that it was read on, for what is built later */
    bool is_turned;             /* it is a bare model, whose up is not z */
    pr_strings cad_groups;      /* every name in its CAD files, since an assembly's is in no mesh */
    size_t step_count;          /* at least 1 */
    const double *times;        /* of each step; NULL if no file has a time */

    /* Each state of a world has its own of the rest, and borrows the above from its source. */
    PR_ARRAY(pr_mesh *) meshes;  /* a file that is used twice is here once; its path is the mesh's first `files` */
    PR_ARRAY(pr_object) objects; /* those of the file, then a cap for each cut */
    PR_ARRAY(pr_solid_node) solids;
    PR_ARRAY(pr_clip_plane) cuts;
    double time;              /* of its step, if there are several */
    pr_file_step *file_steps; /* for each mesh but that of the caps */
    pr_warp warp;             /* as the meshes have been moved */
    bool is_lifted;           /* that warp is by a scalar */
    pr_strings warnings;      /* a state's has the meshes' too */
    pr_strings files;         /* of a source alone: the input and its images, but not its meshes */
    pr_strings strings;       /* owns the text that the rest points to */
} pr_scene;

/* `scene` may be NULL. */
void pr_scene_free(pr_scene *scene);

/* Frees only what a state has its own of. */
void pr_scene_free_state(pr_scene *scene);

/* Adds a warning to a list, after the scene's name. */
PR_PRINTF(4)
pr_status pr_scene_warn(const pr_scene *scene, pr_strings *warnings, pr_error *error, const char *format, ...);

/* Fails with PR_STOPPED if whoever opened the scene wants no more of it. */
pr_status pr_scene_go_on(const pr_scene *scene, pr_error *error);

/* Refuses a step that is past the scene's last. */
pr_status pr_scene_check_step(const pr_scene *scene, pr_error *error);

/* The options that read a mesh at one of its own steps, which may be PR_LAST_STEP. */
pr_dataset_options pr_reading_at(const pr_scene *scene, unsigned step);

/* An array, to free, with PR_NO_MATERIAL for each group. NULL if memory ran out. */
uint32_t *pr_no_group_materials(const pr_groups *groups);

static inline const pr_mesh *pr_scene_mesh(const pr_scene *scene, uint32_t object)
{
    return scene->meshes.items[scene->objects.items[object].mesh];
}

/* The material of the first in a list of the object's groups that has one, or else the object's own. One
 * that the scene chose comes before one from the model's file. */
uint32_t pr_scene_material(const pr_scene *scene, uint32_t object, uint32_t groups);

static inline uint32_t pr_scene_patch_material(const pr_scene *scene, uint32_t object, uint32_t patch)
{
    const pr_object *placed = &scene->objects.items[object];
    return placed->group_materials
               ? pr_scene_material(scene, object, pr_scene_mesh(scene, object)->origins[patch].groups)
               : placed->material;
}

/* Whether the object, or any group of it, has an emitter for its material. */
bool pr_scene_object_emits(const pr_scene *scene, uint32_t object);

static inline pr_bezier pr_world_patch(const pr_scene *scene, uint32_t object, size_t patch)
{
    const pr_bezier own = pr_mesh_patch(pr_scene_mesh(scene, object), patch);
    return pr_patch_transformed(&own, &scene->objects.items[object].transform);
}
