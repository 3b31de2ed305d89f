/* Components that depend on the axes, and the same in other axes. */
#pragma once

#include "scene/dataset/expression.h"

/* A place in a vector or a tensor. */
typedef struct {
    pr_family family;
    int row, column; /* the second is -1 in a vector */
} pr_direction;

/* False if a quantity with no expression is the same in any axes. */
bool pr_find_direction(const pr_quantity *quantity, pr_direction *direction);

/* Three unit vectors at right angles, in the file's axes. They may be a mirror image of those. */
typedef struct {
    pr_vec3 axes[3];
} pr_triad;

/* The world's axes as an object's file sees them. Of the transform, only the turn and the mirroring count. */
pr_triad pr_world_axes(const pr_transform *transform);

/* The component that has that place in those axes. */
pr_quantity pr_component_in(const pr_field *field, const pr_direction *direction, const pr_triad *triad);

/* The same in the axes r, t and z, which are those of `triad` turned about its third by the term `angle`. */
int pr_add_cylindrical(pr_expression_builder *builder, const pr_field *field, const pr_direction *direction,
                       const pr_triad *triad, int angle);
