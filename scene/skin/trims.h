/* The trims of a mesh: where its patches lie in their surfaces, and which of their points belong to a face. */
#pragma once

#include <patchray/geometry.h>

#include "scene/skin/mesh.h"

static inline bool pr_mesh_is_trimmed(const pr_mesh *mesh)
{
    return mesh->dataset.trims.trims.count > 0;
}

/* From the (u,v) of a patch's whole cell to the parameters of its surface, if the file has any. */
static inline pr_chart pr_cell_chart(const pr_mesh *mesh, size_t patch)
{
    const uint32_t cell = mesh->origins[patch].cell;
    return cell < mesh->dataset.charts.count ? mesh->dataset.charts.items[cell] : PR_PLAIN_CHART;
}

/* The same from the patch's own (u,v), which differ if it is a stand-in. */
pr_chart pr_mesh_chart(const pr_mesh *mesh, size_t patch);

static inline bool pr_patch_is_trimmed(const pr_mesh *mesh, size_t patch)
{
    return pr_cell_chart(mesh, patch).trim != PR_UNTRIMMED;
}

/* Whether a point of a patch is part of its face. */
bool pr_trims_keep(const pr_mesh *mesh, size_t patch, pr_uv at);

/* For a trimmed patch: the surface's parameters, scaled to run from 0 to 1 across the face's loops. */
pr_uv pr_trimmed_texture(const pr_mesh *mesh, size_t patch, pr_uv at);

/* How many of the file's faces are shown. */
size_t pr_mesh_face_count(const pr_mesh *mesh);

/* Adds the mesh's patches, with the faces that they stand in for and their trims. */
pr_status pr_geometry_add_skin(pr_geometry *geometry, const pr_mesh *mesh, pr_error *error);
