/* Newton's method in cells, with a cell in each lane. Nothing in it is fused, so an answer is the same in any batch,
 * and on any instruction set. The cells of one call may have any bases, but their maps have one stride. */
#pragma once

#include "lib/cell/level_set.h"
#include "lib/simd/dispatch.h"

enum { PR_MAX_SOLVES = 64 }; /* in one call */

/* X(xi) = point. In a surface cell, xi.z is the height over it. */
typedef struct {
    const pr_cell_map *map;
    bool converged;
    pr_vec3 target, xi; /* the point, from the map's origin; where to start, which becomes the answer */
    pr_vec3 tangents[3];
    pr_vec3 inward; /* the unit normal of the side that the point is furthest beyond */
    double outside; /* how far, which is negative in the cell */
} pr_point_solve;

typedef enum {
    PR_RAY_PASSES_BY, /* outside the part's bounds */
    PR_RAY_GRAZES,    /* it may cross the level set more than once */
    PR_RAY_DIVERGES,
    PR_RAY_CROSSES, /* though perhaps outside the part */
} pr_level_outcome;

/* X(xi) = o + t d and f(xi) = level, in a part of a cell. The cells of one call have one formula. */
typedef struct {
    const pr_level_cell *cell;
    const pr_level_slab *slab;
    const pr_cell_region *region;
    const pr_ray *ray;
    pr_shape shape;

    pr_level_outcome outcome;
    pr_vec3 start, heading; /* in the part's frame, y = start + t heading */
    double near, far;       /* the stretch that is within the part's bounds */
    double rate;            /* of slope . y, by t */
    double t;
    pr_level_hit hit;
} pr_level_solve;

typedef void pr_point_solver(pr_point_solve *solves, size_t count);
typedef void pr_level_solver(pr_level_solve *solves, size_t count);
PR_DECLARE_FOR_EACH_ISA(pr_point_solver, pr_solve_points);
PR_DECLARE_FOR_EACH_ISA(pr_level_solver, pr_solve_levels);
