/* The colours of materials. */
#pragma once

#include "renderer/image/image.h"
#include "scene/description/scene.h"

/* A place on a mesh. */
typedef struct {
    const pr_mesh *mesh;
    uint32_t patch; /* PR_NO_INDEX inside the mesh */
    double u, v;
    pr_vec3 position; /* only inside, in the mesh's coordinates */
} pr_mesh_point;

/* The colour of a material or, for an emitter, its radiance. `image` is the one that its texture names, if any. */
pr_color pr_material_color(const pr_material *material, const pr_image *image, pr_mesh_point at);
