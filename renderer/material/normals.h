/* Shading normals that hide the small creases between patches. */
#pragma once

#include "scene/description/scene.h"

typedef struct {
    float controls[9][3]; /* of the normal, or a stand-in's change to it, as a patch of the same kind */
    float tilt;           /* the sine of the most that it leans from the true normal at a node */
} pr_patch_normals;

typedef struct {
    pr_patch_normals *patches; /* NULL if the object keeps its true normals */
    bool shared;               /* with an earlier object, which owns them */
} pr_object_normals;

typedef struct {
    pr_object_normals *objects;
    size_t count;
} pr_smoothing;

/* Free it whether or not this succeeds. */
pr_status pr_smoothing_create(const pr_scene *scene, pr_smoothing *smoothing, pr_error *error);
void pr_smoothing_free(pr_smoothing *smoothing);

/* In the mesh's coordinates, and near unit length. */
pr_vec3 pr_smooth_normal(const pr_mesh *mesh, size_t patch, const pr_patch_normals *normals, double u, double v);
