/* Nodes, and the cells that join them. */
#pragma once

#include "lib/cell/map.h"
#include "scene/dataset/element.h"

/* A part of a polyhedron is a cone on its first face. These mark the faces that lie within the polyhedron. */
enum { PR_INNER_SIDES = 16, PR_INNER_BASE = 32 };

typedef struct {
    int64_t number;  /* that the file gives it, or its position from 0 where it gives none */
    uint32_t first;  /* where its nodes start in the connectivity */
    uint32_t row;    /* its place in cell fields */
    uint32_t groups; /* a list: see groups.h */
    uint16_t type;   /* an index into the set's types */
    uint8_t
        inner_edges; /* of a part of a polygon or a polyhedron: a bit for each edge that is a cut, and those above */
    bool rational;   /* a Bezier cell whose nodes have weights */
} pr_cell;

typedef PR_ARRAY(pr_vec3) pr_node_array;
typedef PR_ARRAY(pr_cell) pr_cell_array;
typedef PR_ARRAY(uint32_t) pr_connectivity; /* a node other than a corner may be PR_NO_INDEX */
typedef PR_ARRAY(pr_cell_type) pr_type_array;
typedef PR_ARRAY(double) pr_weight_array; /* beside the connectivity, and set only for rational cells */

/* A node that was added within a polyhedron takes `weight` times the values of one of the file's. */
typedef struct {
    uint32_t node, source;
    double weight;
} pr_node_blend;

typedef PR_ARRAY(pr_node_blend) pr_blend_array;
typedef PR_ARRAY(uint32_t) pr_cell_list;
typedef struct pr_coincidence pr_coincidence;

typedef struct {
    pr_node_array nodes;
    pr_cell_array cells;
    pr_connectivity connectivity;
    pr_type_array types;
    pr_weight_array weights;
    pr_blend_array blends;       /* in the order of their nodes */
    pr_cell_list mesh_starts;    /* the first cell of each of the file's separate meshes, but for cell 0 */
    pr_coincidence *coincidence; /* NULL unless some of those lie in each other */
} pr_cell_set;

/* A point of one of a set's cells. */
typedef struct {
    uint32_t cell;
    pr_vec3 xi;
} pr_cell_point;

/* Releases those of the set's arrays that are not also `lender`'s, which may be NULL. */
void pr_cell_set_free(pr_cell_set *set, const pr_cell_set *lender);

bool pr_same_cells(const pr_cell_set *a, const pr_cell_set *b);

void pr_coincidence_free(pr_coincidence *coincidence);

/* Finds or adds the type of an element that is drawn. False if memory ran out. */
bool pr_find_cell_type(pr_type_array *types, const pr_element *element, uint16_t *type);

static inline const pr_cell_type *pr_type_of(const pr_cell_set *set, uint32_t cell)
{
    return &set->types.items[set->cells.items[cell].type];
}

static inline const uint32_t *pr_nodes_of(const pr_cell_set *set, uint32_t cell)
{
    return &set->connectivity.items[set->cells.items[cell].first];
}

static inline pr_rational_weights pr_weights_of(const pr_cell_set *set, uint32_t cell)
{
    const pr_cell *at = &set->cells.items[cell];
    return (pr_rational_weights){at->rational ? &set->weights.items[at->first] : NULL,
                                 pr_type_of(set, cell)->shape_functions.nodes};
}

/* One face of a cell, as pr_cell_face gives it, with the cell's weights if it has any. */
pr_face_nodes pr_face_of(const pr_cell_set *set, uint32_t cell, int face, bool flipped, uint32_t slots[PR_MAX_SLOTS],
                         double weights[PR_MAX_SLOTS]);

static inline bool pr_is_volume_cell(const pr_cell_set *set, uint32_t cell)
{
    return pr_type_of(set, cell)->face_count > 1;
}

static inline bool pr_has_volume_cells(const pr_cell_set *set)
{
    for (size_t i = 0; i < set->types.count; i++)
        if (set->types.items[i].face_count > 1)
            return true;
    return false;
}

/* The cell's shape, in its own basis. `coefficients` becomes the map's, and has room for `stride` numbers for each. */
pr_cell_map pr_load_cell(const pr_cell_set *set, uint32_t cell, double *coefficients, int stride);
