/* The shapes of cells, and their reference domains.
 *
 * A point of a cell has the reference coordinates xi = (x,y,z), each from 0 to 1. The first few share a simplex, where
 * their sum is at most 1 too. A surface cell has z = 0. A pyramid is a cube whose face z = 1 is the apex. */
#pragma once

#include "lib/base/vec3.h"

typedef enum {
    PR_SHAPE_TRIANGLE,
    PR_SHAPE_QUAD,
    PR_SHAPE_TETRAHEDRON,
    PR_SHAPE_HEXAHEDRON,
    PR_SHAPE_WEDGE,
    PR_SHAPE_PYRAMID,
    PR_SHAPE_UNDRAWN, /* points and lines */
} pr_shape;

static inline int pr_shape_dimension(pr_shape shape)
{
    return shape <= PR_SHAPE_QUAD ? 2 : 3;
}

/* How many coordinates share the simplex. */
static inline int pr_simplex_axes(pr_shape shape)
{
    if (shape == PR_SHAPE_TETRAHEDRON)
        return 3;
    return shape == PR_SHAPE_TRIANGLE || shape == PR_SHAPE_WEDGE ? 2 : 1;
}

/* The sum of those coordinates. */
static inline double pr_simplex_sum(pr_shape shape, pr_vec3 xi)
{
    const int axes = pr_simplex_axes(shape);
    return xi.x + (axes > 1 ? xi.y : 0) + (axes > 2 ? xi.z : 0);
}

static inline pr_vec3 pr_shape_centre(pr_shape shape)
{
    static const pr_vec3 centres[] = {{1.0 / 3, 1.0 / 3, 0}, {0.5, 0.5, 0},           {0.25, 0.25, 0.25},
                                      {0.5, 0.5, 0.5},       {1.0 / 3, 1.0 / 3, 0.5}, {0.5, 0.5, 0.5}};
    return centres[shape];
}

/* How far xi is from the domain's border: negative outside. */
static inline double pr_shape_margin(pr_shape shape, pr_vec3 xi)
{
    const double margin = pr_min(pr_min(xi.x, 1 - pr_simplex_sum(shape, xi)), pr_min(xi.y, 1 - xi.y));
    return pr_shape_dimension(shape) == 2 ? margin : pr_min(pr_min(xi.z, 1 - xi.z), margin);
}

/* A point of the domain that is near xi. */
static inline pr_vec3 pr_shape_clamp(pr_shape shape, pr_vec3 xi)
{
    xi = pr_vec(pr_clamp(xi.x, 0, 1), pr_clamp(xi.y, 0, 1), pr_clamp(xi.z, 0, pr_shape_dimension(shape) - 2));
    const double sum = pr_simplex_sum(shape, xi);
    return sum > 1 ? pr_vec(xi.x / sum, xi.y / sum, shape == PR_SHAPE_TETRAHEDRON ? xi.z / sum : xi.z) : xi;
}
