/* Rays against the level set f = level of a scalar in one volume cell.
 *
 * The cell is halved until the scalar is nearly linear in each part, so that its level set lies in a thin slab. A ray
 * that crosses the slab steeply enough meets it once at most, and Newton's method finds where. For any other ray, the
 * halving goes on. */
#pragma once

#include <patchray/trace.h>

#include "lib/base/array.h"
#include "lib/cell/bounds.h"

/* Each coefficient of the map, and each control point of the net, is x, y, z and the scalar. If that has a formula,
 * its operands follow, and the fourth number is spare. */
typedef struct {
    pr_cell_map map;
    pr_net net;
    pr_formula formula;
    int operand_count;
    double level;
    double slack, value_slack; /* more than the rounding in a position, and in the scalar */
    double noise;              /* in the scalar */
    double margin;             /* how far outside the domain a hit may be */
} pr_level_cell;

/* Sets the slacks, once all else is set. */
void pr_level_cell_finish(pr_level_cell *cell);

/* In a part, f = slope . y + e for the y of its frame. */
typedef struct {
    pr_vec3 normal;   /* in space: slope . y = normal . (p - base) */
    double low, high; /* of that on the level set */
    pr_part_frame frame;
    pr_vec3 slope, deviation; /* the second bounds de/deta */
} pr_level_slab;

enum { PR_MAX_PART_DEPTH = 23 };

typedef struct {
    pr_shape shape;
    pr_level_slab slab;
    pr_cell_region region;
    const pr_level_cell *cell;
    uint8_t depth, path[PR_MAX_PART_DEPTH];
} pr_level_part;

typedef struct {
    PR_ARRAY(pr_level_part) parts;
    PR_ARRAY(pr_box) boxes;
} pr_level_parts;

/* Appends the parts that may hold some of the level set, after `depth` halvings at most. False if memory ran out. */
bool pr_split_level_cell(const pr_level_cell *cell, int depth, pr_level_parts *parts);

typedef struct {
    pr_vec3 xi, gradient;
} pr_level_hit;

/* If the ray meets the level set in the part, its t_max is lowered to the first such place. One nearby in the same cell
 * may also be found. */
typedef struct {
    const pr_level_part *part;
    pr_ray *ray;
    pr_level_hit *hit;
    bool found;
} pr_level_search;

/* For at most PR_MAX_SOLVES searches, each with a ray of its own. */
void pr_search_level_parts(pr_level_search *searches, size_t count);
