/* A CAD file in a scene: a mesh for each of its bodies, and an object for each place where it has one. */
#pragma once

#include "scene/description/scene.h"
#include "scene/formats/cad/model.h"

/* Zeroed, it is empty. It is needed only while the scene is being put together. */
typedef struct {
    pr_cad_model model;
    pr_groups groups;       /* the names of its assemblies, parts, bodies and faces' colours */
    pr_index_map meshes;    /* the scene's, by body */
    pr_index_map materials; /* the scene's, by colour */
} pr_assembly;

typedef struct {
    bool hidden;
    uint32_t material; /* or PR_NO_MATERIAL */
} pr_group_style;

/* `bytes` are the file's, or empty if it has not been read. Free the assembly even on failure. */
pr_status pr_assembly_open(pr_scene *scene, const char *path, const pr_bytes *bytes, const pr_mesh_options *options,
                           pr_assembly *assembly, pr_error *error);

/* Adds objects like `whole`, which places the file. If it has the default material, they take the file's colours.
 * `styles` has one for each of the assembly's groups, or is NULL. */
pr_status pr_assembly_place(pr_scene *scene, pr_assembly *assembly, const pr_mesh_options *options, pr_object whole,
                            const pr_group_style *styles, pr_error *error);

void pr_assembly_free(pr_assembly *assembly);
