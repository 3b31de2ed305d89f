/* VTK's polyhedra, in each of the ways that their faces are stored, and its prisms of five and six sides. */
#pragma once

#include "scene/formats/vtk/piece.h"

typedef struct {
    pr_dataset_builder *builder;
    pr_connectivity *faces; /* room to work in */
    const pr_vtk_piece *piece;
    size_t first_node; /* of the piece, in the builder */
    size_t type, index;
    size_t start, end; /* in the cells' connectivity */
} pr_vtk_polyhedron;

pr_status pr_vtk_add_polyhedron(const pr_vtk_polyhedron *polyhedron, pr_cell cell);
