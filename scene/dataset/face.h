/* The nodes of one face, and a quadratic face's conversion to Bezier form.
 *
 * A face keeps its nodes in a grid of slots: slot i (degree_v + 1) + j lies at u = i / degree_u, v = j / degree_v.
 * A triangle uses the slots with u + v <= 1. A slot may be empty: an edge without middle nodes is straight, and a face
 * without inner nodes is blended from its edges. First-order faces are stored as second-order ones with such gaps. */
#pragma once

#include "lib/base/index_map.h"
#include "lib/cell/node_map.h"
#include "lib/patch/patch.h"

enum { PR_MAX_SLOTS = (PR_MAX_CELL_DEGREE + 1) * (PR_MAX_CELL_DEGREE + 1) };

typedef struct {
    pr_patch_kind kind;
    uint8_t degree_u, degree_v;
    bool bezier; /* the nodes are control points, not points of the surface */
} pr_face_basis;

typedef struct {
    pr_face_basis basis;
    const uint32_t *slots; /* a node's index, or PR_NO_INDEX */
    const double *weights; /* for each slot of a Bezier face, or NULL. An empty slot repeats the first */
} pr_face_nodes;

static inline bool pr_face_is_quadratic(pr_face_basis basis)
{
    return basis.degree_u == 2 && basis.degree_v == 2;
}

static inline size_t pr_slot_count(pr_face_basis basis)
{
    return (size_t)(basis.degree_u + 1) * (size_t)(basis.degree_v + 1);
}

/* Whether it has weights that don't cancel. */
static inline bool pr_face_is_rational(pr_face_nodes face)
{
    for (size_t i = 1; face.weights && i < pr_slot_count(face.basis); i++)
        if (face.weights[i] != face.weights[0])
            return true;
    return false;
}

/* The slot of the corner where an edge starts (see pr_domain_corner); edges count round and round. */
size_t pr_corner_slot(pr_face_basis basis, int edge);

/* The slot of the middle node of a quadratic face's edge. */
static inline size_t pr_middle_slot(pr_face_basis basis, int edge)
{
    return (pr_corner_slot(basis, edge) + pr_corner_slot(basis, edge + 1)) / 2;
}

/* Turns the values in a quadratic face's slots into control values, in the order of a patch's points. `filled` has a
 * bit for each slot that holds a node. */
void pr_face_controls(pr_face_basis basis, unsigned filled, const double values[9], double controls[9]);

/* The patch that a quadratic face is. */
pr_bezier pr_face_patch(pr_face_nodes face, const pr_vec3 *nodes);
