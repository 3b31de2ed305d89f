/* Each node of a cell is a point of an integer lattice, and a format's node order says which. */
#pragma once

#include "scene/dataset/element.h"

/* An edge or a face: the points origin + i along_u + j along_v, for i and j up to the numbers of steps. */
typedef struct {
    int corner_count;
    pr_lattice_point origin, along_u, along_v;
    int steps_u, steps_v;
} pr_lattice_plane;

pr_lattice_point pr_plane_point(const pr_lattice_plane *plane, int i, int j);

/* Stores the point of each of the element's nodes. In a pyramid, i and j run to degree - k. */
void pr_list_nodes(const pr_element *element, pr_lattice_point points[PR_MAX_CELL_NODES]);

/* Stores the element's faces, and returns their number. */
int pr_list_faces(const pr_element *element, pr_lattice_plane faces[PR_MAX_FACES]);
