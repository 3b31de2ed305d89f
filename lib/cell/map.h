/* The map X(xi) from a cell's reference coordinates to space. */
#pragma once

#include "lib/cell/basis.h"

/* Each of the basis's `size` functions has `stride` coefficients: x, y and z measured from `origin`, then any others.
 */
typedef struct {
    pr_basis basis;
    int size, stride;
    pr_vec3 origin;
    double *coefficients;
    pr_rational_weights rational;
} pr_cell_map;

typedef struct {
    pr_vec3 offset;      /* from the map's origin */
    pr_vec3 tangents[3]; /* dX/dxi. A surface cell's third is along its normal, and about as long as the others */
} pr_cell_jet;

pr_cell_jet pr_map_jet(const pr_cell_map *map, pr_vec3 xi);

pr_vec3 pr_map_point(const pr_cell_map *map, pr_vec3 xi);

/* The gradients in space of the three reference coordinates. False, and zeros, if the tangents lie in one plane. */
bool pr_invert_tangents(const pr_vec3 tangents[3], pr_vec3 gradients[3]);

/* The gradient in space of a function that has this slope by the reference coordinates. */
static inline pr_vec3 pr_gradient_of(const pr_vec3 gradients[3], pr_vec3 slope)
{
    return pr_add_scaled(pr_add_scaled(pr_scale(gradients[0], slope.x), gradients[1], slope.y), gradients[2], slope.z);
}

/* The step in the reference coordinates that makes this move in space. */
static inline pr_vec3 pr_reference_step(const pr_vec3 gradients[3], pr_vec3 move)
{
    return pr_vec(pr_dot(gradients[0], move), pr_dot(gradients[1], move), pr_dot(gradients[2], move));
}

/* One of the bounds on the reference coordinates: how far a point is within it, and the gradient of that in space. */
typedef struct {
    double margin;
    pr_vec3 gradient;
} pr_cell_side;

enum { PR_MAX_CELL_SIDES = 6 };

/* Stores them all, and returns their number. A pyramid's last is its apex. */
static inline int pr_cell_sides(pr_shape shape, pr_vec3 xi, const pr_vec3 gradients[3], pr_cell_side *sides)
{
    int count = 1;
    sides[0] = (pr_cell_side){1, {0, 0, 0}};
    for (int axis = 0; axis < 3 && axis < pr_shape_dimension(shape); axis++) {
        const double at = pr_component(xi, axis);
        sides[count++] = (pr_cell_side){at, gradients[axis]};
        if (axis < pr_simplex_axes(shape))
            sides[0] = (pr_cell_side){sides[0].margin - at, pr_sub(sides[0].gradient, gradients[axis])};
        else
            sides[count++] = (pr_cell_side){1 - at, pr_scale(gradients[axis], -1)};
    }
    return count;
}

/* Completes the two tangents of a surface. */
static inline pr_vec3 pr_third_tangent(pr_vec3 a, pr_vec3 b)
{
    return pr_scale(pr_normalize(pr_cross(pr_normalize(a), pr_normalize(b))), pr_max(pr_max_norm(a), pr_max_norm(b)));
}
