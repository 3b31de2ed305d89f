/* A surface: the faces of a model that are drawn, with only the nodes that they use.
 *
 * From here on a field has values for each of these nodes, for each face, or for each slot. */
#ifndef PR_SKIN_SURFACE_H
#define PR_SKIN_SURFACE_H

#include "scene/skin/boundary.h"
#include "scene/skin/match.h"

typedef struct {
    pr_basis basis;
    uint32_t first;    /* of its slots */
    uint16_t borrowed; /* a bit for each slot that holds a neighbour's node, for which it has no values of its own */
} pr_surface_face;

typedef struct pr_surface {
    PR_ARRAY(pr_vec3) nodes;
    PR_ARRAY(pr_surface_face) faces;
    PR_ARRAY(uint32_t) slots;
} pr_surface;

/* Gives the draft's mesh its surface, and a source for each face. */
pr_status pr_surface_build(pr_draft *draft, const pr_boundary *boundary);

/* Offers each edge of each face as the item 4 face + edge. */
void pr_surface_offer_edges(const pr_surface *surface, bool bezier_too, pr_matcher *matcher);

/* Where a straight edge meets a curved one between the same corners, gives it the curved one's middle node. */
pr_status pr_surface_join_orders(pr_surface *surface, pr_error *error);

/* Replaces the mesh's surface, which has faces of degree 3 or more, by quadratic faces within the tolerance. */
pr_status pr_surface_fit(pr_draft *draft);

/* Releases the arrays, but not `surface` itself. */
void pr_surface_free(pr_surface *surface);

static inline pr_face pr_surface_get(const pr_surface *surface, size_t face)
{
    return (pr_face){surface->faces.items[face].basis, &surface->slots.items[surface->faces.items[face].first]};
}

/* The node where an edge of a face starts. */
static inline uint32_t pr_face_corner(pr_face face, int edge)
{
    return face.slots[pr_corner_slot(face.basis, edge)];
}

#endif
