/* A portion: a cell, one of its faces or edges, or a triangle of its section, as a map from a reference shape.
 *
 * A point eta of that shape lies at xi in the cell. One of one dimension is a quad, of which only x counts. */
#pragma once

#include "lib/cell/net.h"
#include "scene/description/quantities.h"

typedef enum { PR_WHOLE_CELL, PR_ONE_FACE, PR_ONE_EDGE, PR_SECTION_FACET } pr_portion_kind;

typedef struct {
    uint32_t object, cell;
    uint32_t index; /* of the face, of the edge's first corner, or of the facet */
    uint8_t kind;
    bool reversed; /* it is a surface cell whose back is its outer side */
} pr_portion;

/* Where a plane meets a simplex of a cell's reference shape, and parts its vertices into two sets. Each segment from
 * one set's hull to the other's crosses the plane once. A flat facet picks those segments out, and the section is where
 * they cross. */
typedef struct {
    pr_vec3 vertices[4];  /* those behind the plane come first */
    double corners[3][4]; /* of the flat facet, as weights of the vertices */
    uint8_t behind, plane;
    bool is_flat; /* in the reference shape, so that it is the section itself */
} pr_section_facet;

/* A plane in the world. Nodes that are nearer to it than the tolerance count as in it. */
typedef struct {
    pr_plane plane;
    double tolerance;
} pr_section_plane;

/* With only its scene, it is empty. */
typedef struct {
    const pr_scene *scene;
    PR_ARRAY(pr_portion) items;
    PR_ARRAY(pr_section_facet) facets;
    pr_section_plane planes[PR_MAX_PLANES];
} pr_portions;

void pr_portions_free(pr_portions *portions);

int pr_portion_dimension(const pr_portions *portions, size_t index);

/* 0 if there are none. */
int pr_highest_dimension(const pr_portions *portions);

/* A portion with a quantity on it. It points into itself, so it can't be copied. */
typedef struct {
    pr_portion portion;
    pr_shape shape;
    int dimension;
    pr_cell_region region; /* from eta to xi, unless there is a facet */
    const pr_section_facet *facet;
    const pr_transform *transform;
    pr_cell_map map; /* of the cell as it is shown */

    /* Unless it is direct, the quantity is no formula of a few polynomials, and its value is its one operand. */
    const pr_cell_set *set;
    const pr_quantity *quantity;
    bool is_direct, is_constant;
    pr_formula formula;
    int operand_count, field_size;
    pr_basis field_basis;
    pr_rational_weights field_weights;

    double points[3 * PR_MAX_BASIS_SIZE], heights[PR_MAX_BASIS_SIZE];
    double operands[PR_MAX_ENCLOSED_OPERANDS * PR_MAX_BASIS_SIZE]; /* side by side for each function */
} pr_loaded_portion;

bool pr_is_direct(const pr_cell_set *set, const pr_quantity *quantity, uint32_t cell);

void pr_load_portion(const pr_portions *portions, size_t index, const pr_quantity *quantities,
                     pr_loaded_portion *loaded);

/* The coefficients, in the map's basis, of a polynomial that has the sign of the height over the plane. */
void pr_load_heights(const pr_cell_map *map, const pr_transform *transform, const pr_section_plane *plane,
                     double *heights);

/* Also stores the derivatives of xi by eta, unless `rates` is NULL. */
pr_vec3 pr_portion_xi(const pr_loaded_portion *loaded, pr_vec3 eta, pr_vec3 rates[3]);

/* Returns the value at xi, and stores the operands there. */
double pr_portion_value(const pr_loaded_portion *loaded, pr_vec3 xi, double *operands);

static inline int pr_highest_degree(pr_basis basis)
{
    return (int)pr_max(basis.degrees[0], pr_max(basis.degrees[1], basis.degrees[2]));
}

/* In the world. */
pr_vec3 pr_cell_point_position(const pr_scene *scene, uint32_t object, pr_cell_point point);

#define PR_WHOLE_SHAPE ((pr_cell_region){.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})
