/* Discs: short cylinders round the patches under each node of a tree.
 *
 * A box stands off a slanting surface by as much as its own size, so from afar hundreds of boxes are nearer than the
 * nearest point. A disc stands off by the square of its size. */
#pragma once

#include "lib/kernel/geometry/patch_set.h"
#include "lib/tree/tree.h"

typedef struct {
    pr_vec3 centre;
    pr_vec3 axis; /* of unit length; or zero, which makes the disc a ball */
    double radius, half_height;
} pr_disc;

/* Returns an array, to free, with a disc for each node of a tree over a mesh's patches. NULL if memory ran out. */
pr_disc *pr_discs_of(const pr_tree *tree, const pr_patch_set *mesh, unsigned threads);

static inline double pr_disc_gap_squared(const pr_disc *disc, pr_vec3 point)
{
    const pr_vec3 offset = pr_sub(point, disc->centre);
    const double height = pr_dot(offset, disc->axis), above = pr_max(fabs(height) - disc->half_height, 0);
    const double beside = pr_max(pr_length(pr_add_scaled(offset, disc->axis, -height)) - disc->radius, 0);
    return above * above + beside * beside;
}
