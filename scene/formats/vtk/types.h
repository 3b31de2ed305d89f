/* VTK's cell types. */
#pragma once

#include "scene/dataset/element.h"

/* The types that need more than their entry in the table. */
enum {
    PR_VTK_POLY_VERTEX = 2,
    PR_VTK_LINE = 3,
    PR_VTK_POLY_LINE = 4,
    PR_VTK_TRIANGLE = 5,
    PR_VTK_TRIANGLE_STRIP = 6,
    PR_VTK_POLYGON = 7,
    PR_VTK_PIXEL = 8,
    PR_VTK_QUAD = 9,
    PR_VTK_VOXEL = 11,
    PR_VTK_PENTAGONAL_PRISM = 15,
    PR_VTK_HEXAGONAL_PRISM = 16,
    PR_VTK_POLYHEDRON = 42,
    PR_VTK_LAGRANGE_TRIANGLE = 69, /* from here on, a cell's node count gives its degree */
    PR_VTK_BEZIER_CURVE = 75,
    PR_VTK_BEZIER_TRIANGLE = 76,
    PR_VTK_BEZIER_QUAD = 77,
};

/* The element that a cell of `type` with `node_count` nodes is. `degrees` are those in each direction, or zeros if the
 * file gives none. A first-order element may use fewer nodes than the cell has. */
pr_status pr_vtk_element(size_t type, size_t node_count, const size_t degrees[3], pr_element *element, pr_error *error);

/* Before VTK 9, two edges of a Lagrange hexahedron had each other's place. Few writers say which order they keep to,
 * so this takes the one that puts the nodes nearer their edges. */
void pr_vtk_settle_hexahedron(const pr_element *element, const pr_vec3 *positions, uint32_t *nodes);
