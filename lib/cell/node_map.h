/* How the values at a cell's nodes become the coefficients of a complete basis.
 *
 * Most cells have a node at each lattice point. A serendipity cell lacks some, and those are blended from the border of
 * their edge, face or cell. Other shape functions, such as a pyramid's, are a matrix. */
#pragma once

#include "lib/base/array.h"
#include "lib/cell/basis.h"

/* A point that has no node takes `weight` times another's value. */
typedef struct {
    uint16_t point, source;
    double weight;
} pr_blend_term;

/* Zeroed, it can be freed. */
typedef struct {
    pr_basis basis;
    int size, node_count;
    int16_t *nodes; /* at each lattice point, or -1 */

    PR_ARRAY(pr_blend_term) blends; /* in an order in which each source is known before it is used */
    double *matrix;                 /* in place of both, unless NULL: for each lattice point, each node's weight */
} pr_node_map;

/* These return false if memory ran out. Free the map either way. */

/* For nodes at the given lattice points. A pyramid becomes a hexahedron whose top nodes are all the apex, as in VTK;
 * its points are given in the pyramid's own lattice, where i and j run to degree - k. */
bool pr_node_map_at(pr_basis basis, const pr_lattice_point *points, int node_count, pr_node_map *map);

/* For a pyramid with the rational shape functions of Bergot, Cohen and Durufle (2010), as in Gmsh. It has all its
 * nodes, or is of degree 2 and lacks the last. */
bool pr_node_map_of_pyramid(int degree, const pr_lattice_point *points, int node_count, pr_node_map *map);

/* The reference coordinates of a point of a pyramid that has the corners (0,0,0), (1,0,0), (1,1,0), (0,1,0), (0,0,1).
 */
static inline pr_vec3 pr_pyramid_to_cube(pr_vec3 point)
{
    return point.z < 1 ? pr_vec(point.x / (1 - point.z), point.y / (1 - point.z), point.z) : pr_vec(0.5, 0.5, 1);
}

/* With a zeroed matrix, for the caller to fill. */
bool pr_node_map_of_matrix(pr_basis basis, int node_count, pr_node_map *map);

void pr_node_map_free(pr_node_map *map);

/* Node i has `width` values from values[stride rows[i]] on, or is absent if that row is UINT32_MAX. NULL rows stand for
 * 0, 1, 2 and so on. Stores as many for each lattice point, whose coefficients start `spacing` apart. */
void pr_node_map_apply(const pr_node_map *map, const uint32_t *rows, const double *values, size_t stride, int width,
                       double *coefficients, int spacing);
