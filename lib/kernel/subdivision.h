/* The safety net: finding a hit by halving a piece until Newton's method is sure to find it. */
#ifndef PR_KERNEL_SUBDIVISION_H
#define PR_KERNEL_SUBDIVISION_H

#include "lib/kernel/geometry/intersection.h"
#include "lib/kernel/pieces/piece.h"

/* Finds the nearest hit on a piece, and sets all of `hit` but its object and patch.
 * The ray is in the patch's coordinates, and its direction has a length near 1. */
bool pr_subdivide(const pr_piece_place *place, const pr_ray *ray, pr_intersection *hit);

#endif
