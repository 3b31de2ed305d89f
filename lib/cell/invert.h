/* From a point in space to a cell's reference coordinates. */
#pragma once

#include "lib/cell/newton.h"

typedef struct {
    pr_vec3 xi;     /* in the domain */
    double outside; /* about how far the point is from the cell; in a volume cell, minus its distance from the border */
    pr_vec3 inward; /* the unit normal of the nearest face of a volume cell, or zero */
} pr_preimage;

/* A part whose distortion is under this has no preimage but the one that Newton's method finds. */
#define PR_GENTLE_DISTORTION 0.4

typedef struct {
    pr_cell_map map;
    pr_vec3 point, start;
    bool converged; /* though perhaps outside the cell */
    pr_preimage preimage;
} pr_inversion;

/* Newton's method, for at most PR_MAX_SOLVES maps of one stride. */
void pr_invert_all(pr_inversion *inversions, size_t count);

/* The same for one. Unless it converges, this returns false and leaves the preimage alone. */
bool pr_invert_from(const pr_cell_map *map, pr_vec3 point, pr_vec3 start, pr_preimage *preimage);

/* By subdivision of the map's net. False if the cell is not within `distance` of the point. */
bool pr_invert_anywhere(const pr_cell_map *map, const pr_net *net, pr_vec3 point, double distance,
                        pr_preimage *preimage);
