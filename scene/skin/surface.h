/* A surface: the faces of a mesh that are drawn, with only the nodes that they use, on their way to being patches. */
#pragma once

#include "scene/dataset/match.h"
#include "scene/skin/boundary.h"

typedef struct {
    pr_face_basis basis;
    uint32_t first; /* of its slots */
} pr_surface_face;

typedef struct {
    PR_ARRAY(pr_vec3) nodes;
    PR_ARRAY(pr_surface_face) faces;
    PR_ARRAY(uint32_t) slots;
    PR_ARRAY(double) weights; /* for each slot, if any cell has weights */
} pr_surface;

/* Gives the mesh its patches, and a source for each. */
pr_status pr_make_patches(pr_mesh *mesh, const pr_boundary *boundary, pr_error *error);

/* Offers each edge as the item 4 face + edge: those of all the faces, or else of the quadratic Lagrange ones. */
void pr_surface_offer_edges(const pr_surface *surface, bool all, pr_matcher *matcher);

/* Stores in the mesh the faces of degree 3 or more, and those whose edges must follow them. `size` is the model's. */
pr_status pr_surface_find_faces(const pr_surface *surface, double size, pr_mesh *mesh, pr_error *error);

static inline pr_face_nodes pr_surface_get(const pr_surface *surface, size_t face)
{
    const pr_surface_face *at = &surface->faces.items[face];
    return (pr_face_nodes){at->basis, &surface->slots.items[at->first],
                           surface->weights.count > 0 ? &surface->weights.items[at->first] : NULL};
}

/* The node where an edge of a face starts. */
static inline uint32_t pr_face_corner(pr_face_nodes face, int edge)
{
    return face.slots[pr_corner_slot(face.basis, edge)];
}
