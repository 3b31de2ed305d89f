/* The values that a quantity takes between its nodes, which may pass all of theirs. */
#pragma once

#include "scene/skin/mesh.h"

/* As a share of the range, which counts as no less than 0.2% of its ends. It is less than a step of colour. */
#define PR_EXTREME_TOLERANCE 1e-3

/* The cell whose values a patch shows, and its face or -1 for all of it. False if that is the patch before's too. */
bool pr_face_shown(const pr_mesh *mesh, const pr_quantity *quantity, size_t patch, uint32_t *cell, int *face);

/* Widens `range` to the least and the greatest value on the mesh's skin or, if `inside`, in all the cells that it
 * shows. Each end that moves is a value that the quantity takes, and is within the tolerance of the true extreme unless
 * the field is rough in very many cells. False if memory ran out. */
bool pr_widen_to_extremes(const pr_mesh *mesh, const pr_quantity *quantity, bool inside, double range[2]);
