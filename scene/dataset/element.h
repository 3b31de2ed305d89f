/* The element table: the shapes of cells, and where each format puts their nodes. */
#pragma once

#include "scene/dataset/face.h"

/* The order of the nodes that follow the corners. All formats agree on the corners. */
typedef enum {
    PR_ORDER_GMSH,
    PR_ORDER_VTK,
    PR_ORDER_ABAQUS,
    PR_ORDER_EXODUS, /* and that of CalculiX's results */
    PR_ORDER_MED,
    PR_ORDER_VTK_PARTIAL, /* VTK's cells that are quadratic in some directions only */
    PR_ORDER_GRID,        /* a quad whose nodes, corners too, are in the order of its lattice */
} pr_node_order;

enum { PR_MAX_FACES = 6, PR_MAX_CELL_NODES = PR_MAX_BASIS_SIZE };

/* A kind of cell as a format names it. With fewer nodes than its degree calls for, it lacks the last ones; with
 * more, it has bubbles. */
typedef struct {
    pr_shape shape;
    int degree, node_count;
    pr_node_order order;
    bool bezier;
    int degree_v, degree_w; /* along the second and the third axis; 0 if it is `degree` */
} pr_element;

/* One face of a cell, anticlockwise from outside if the cell is wound the usual way. */
typedef struct {
    pr_face_basis basis;
    int corners[4];                   /* each a position among the cell's nodes; a triangle repeats its last */
    int16_t nodes[PR_MAX_SLOTS];      /* the same for each slot, or -1 */
    int16_t bubble;                   /* the same for a node at its centre that has no slot, or -1 */
    pr_vec3 origin, along_u, along_v; /* in the reference shape */
} pr_face_map;

typedef struct {
    pr_element element;
    pr_node_map shape_functions;
    pr_vec3 *node_positions; /* in reference coordinates */
    int face_count;          /* 1 for a surface cell */
    pr_face_map faces[PR_MAX_FACES];
} pr_cell_type;

/* The basis that holds an element's shape functions. */
pr_basis pr_element_basis(const pr_element *element);

/* The element of Gmsh's that has all the nodes of its degree. */
pr_element pr_complete_element(pr_shape shape, int degree);

/* For an element that is drawn, and whose basis is within the limits. False if memory ran out. Free it either way. */
bool pr_cell_type_init(pr_cell_type *type, const pr_element *element);

void pr_cell_type_free(pr_cell_type *type);

int pr_shape_corner_count(pr_shape shape);

/* Fills `slots` from the nodes of one cell, and returns the face that they make. `flipped` swaps its u and v. */
pr_face_nodes pr_cell_face(const pr_face_map *map, bool flipped, const uint32_t *cell_nodes,
                           uint32_t slots[PR_MAX_SLOTS]);

/* The reference coordinates of a point of a face. */
static inline pr_vec3 pr_face_position(const pr_cell_type *type, int face, bool flipped, pr_uv at)
{
    const pr_face_map *map = &type->faces[face];
    const pr_vec3 point = pr_add_scaled(pr_add_scaled(map->origin, map->along_u, flipped ? at.v : at.u), map->along_v,
                                        flipped ? at.u : at.v);
    return type->element.shape == PR_SHAPE_PYRAMID ? pr_pyramid_to_cube(point) : point;
}

static inline void pr_swap_nodes(uint32_t *a, uint32_t *b)
{
    const uint32_t kept = *a;
    *a = *b;
    *b = kept;
}
