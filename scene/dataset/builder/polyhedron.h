/* Polyhedra of the first order, convex or not. Each is cut into tetrahedra and pyramids, which share its number and its
 * row. This adds nodes, after all that the builder has; a point field needs no values at those, since it gets them when
 * it is completed. */
#pragma once

#include "scene/dataset/builder/builder.h"

enum { PR_MAX_POLYHEDRON_EDGES = 5000 };

/* `faces` has `length` numbers: for each face its count of corners, and then their nodes, which the caller has checked
 * to exist. A face may be wound either way. `cell` gives the number, the row and the groups. */
pr_status pr_builder_add_polyhedron(pr_dataset_builder *builder, pr_cell cell, const uint32_t *faces, size_t length);
