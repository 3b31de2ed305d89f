/* The texture coordinates of a point of a mesh. */
#pragma once

#include "scene/dataset/material.h"
#include "scene/skin/mesh.h"

/* A place on a mesh. */
typedef struct {
    const pr_mesh *mesh;
    uint32_t patch; /* PR_NO_INDEX inside the mesh */
    double u, v;
    pr_vec3 position; /* only inside, in the mesh's coordinates */
} pr_mesh_point;

/* Where the texture is looked up, with its scale and offset applied. Only PR_MAP_SPACE has a third coordinate. */
pr_vec3 pr_texture_coordinates(const pr_texture *texture, pr_mesh_point at);

/* Those coordinates on a patch, and their derivatives by its u and v. */
pr_jet pr_texture_jet(const pr_texture *texture, pr_mesh_point at);
