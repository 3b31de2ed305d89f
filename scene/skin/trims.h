/* The trims of a mesh: where its patches lie in their surfaces, and which of their points belong to a face. */
#pragma once

#include <patchray/geometry.h>

#include "scene/skin/mesh.h"

static inline bool pr_mesh_is_trimmed(const pr_mesh *mesh)
{
    return mesh->dataset.trims.trims.count > 0;
}

/* From a patch's (u,v) to the parameters of its surface or, where the file has none, to those of its face. */
pr_chart pr_mesh_chart(const pr_mesh *mesh, size_t patch);

/* Adds the mesh's patches, with the faces that they stand in for and their trims. */
pr_status pr_geometry_add_skin(pr_geometry *geometry, const pr_mesh *mesh, pr_error *error);
