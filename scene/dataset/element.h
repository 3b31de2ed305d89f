/* The element table: the shapes of cells, and where each format puts their nodes. */
#ifndef PR_DATASET_ELEMENT_H
#define PR_DATASET_ELEMENT_H

#include "scene/skin/face.h"

typedef enum {
    PR_SHAPE_TRIANGLE,
    PR_SHAPE_QUAD,
    PR_SHAPE_TETRAHEDRON,
    PR_SHAPE_HEXAHEDRON,
    PR_SHAPE_WEDGE,
    PR_SHAPE_PYRAMID,
    PR_SHAPE_UNDRAWN, /* points and lines */
} pr_shape;

/* The order of the nodes that follow the corners. All formats agree on the corners. */
typedef enum {
    PR_ORDER_GMSH,
    PR_ORDER_VTK,
    PR_ORDER_ABAQUS,
    PR_ORDER_VTK_PARTIAL, /* VTK's cells that are quadratic in some directions only */
    PR_ORDER_GRID,        /* a quad whose nodes, corners too, are in the order of its slots */
} pr_node_order;

enum { PR_MAX_FACES = 6, PR_MAX_CELL_NODES = PR_MAX_SLOTS };

/* A kind of cell as a format names it. With fewer nodes than its degree calls for, it lacks the last ones. */
typedef struct {
    pr_shape shape;
    int degree, node_count;
    pr_node_order order;
    bool bezier;
    int degree_v; /* for PR_ORDER_GRID */
} pr_element;

/* One face of a cell, anticlockwise from outside if the cell is wound the usual way. */
typedef struct {
    pr_basis basis;
    int corners[4];              /* each a position among the cell's nodes; a triangle repeats its last */
    int16_t nodes[PR_MAX_SLOTS]; /* the same for each slot, or -1 */
} pr_face_map;

typedef struct {
    pr_element element;
    int face_count; /* 1 for a surface cell */
    pr_face_map faces[PR_MAX_FACES];
} pr_cell_type;

/* Works out the faces of an element that is drawn. */
void pr_cell_type_init(pr_cell_type *type, const pr_element *element);

int pr_shape_corner_count(pr_shape shape);

/* Fills `slots` from the nodes of one cell, and returns the face that they make. */
pr_face pr_cell_face(const pr_face_map *map, const uint32_t *cell_nodes, uint32_t slots[PR_MAX_SLOTS]);

static inline void pr_swap_nodes(uint32_t *a, uint32_t *b)
{
    const uint32_t kept = *a;
    *a = *b;
    *b = kept;
}

#endif
