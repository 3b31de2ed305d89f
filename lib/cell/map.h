/* The map X(xi) from a cell's reference coordinates to space. */
#ifndef PR_CELL_MAP_H
#define PR_CELL_MAP_H

#include "lib/cell/basis.h"

/* Each of the basis's `size` functions has `stride` coefficients: x, y and z measured from `origin`, then any others.
 */
typedef struct {
    pr_basis basis;
    int size, stride;
    pr_vec3 origin;
    double *coefficients;
} pr_cell_map;

typedef struct {
    pr_vec3 offset;      /* from the map's origin */
    pr_vec3 tangents[3]; /* dX/dxi. A surface cell's third is along its normal, and about as long as the others */
} pr_cell_jet;

/* For the weights that the map's basis has at some point. */
pr_cell_jet pr_map_sum(const pr_cell_map *map, const pr_scalar_jet *weights);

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

/* Completes the two tangents of a surface. */
static inline pr_vec3 pr_third_tangent(pr_vec3 a, pr_vec3 b)
{
    return pr_scale(pr_normalize(pr_cross(pr_normalize(a), pr_normalize(b))), pr_max(pr_max_norm(a), pr_max_norm(b)));
}

#endif
