/* Affine maps. */
#pragma once

#include "lib/base/vec3.h"

static inline pr_transform pr_transform_identity(void)
{
    return (pr_transform){{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}};
}

static inline pr_vec3 pr_transform_vector(const pr_transform *map, pr_vec3 v)
{
    return pr_vec(pr_dot(map->rows[0], v), pr_dot(map->rows[1], v), pr_dot(map->rows[2], v));
}

static inline pr_vec3 pr_transform_point(const pr_transform *map, pr_vec3 p)
{
    return pr_add(pr_transform_vector(map, p), map->translation);
}

static inline double pr_transform_determinant(const pr_transform *map)
{
    return pr_dot(map->rows[0], pr_cross(map->rows[1], map->rows[2]));
}

/* At least the most that `map` lengthens a vector. */
static inline double pr_transform_stretch(const pr_transform *map)
{
    const pr_vec3 sums = pr_add(pr_abs(map->rows[0]), pr_add(pr_abs(map->rows[1]), pr_abs(map->rows[2])));
    return sums.x + sums.y + sums.z;
}

/* The direction of (M a) x (M b) at unit length, given that of a x b. */
pr_vec3 pr_transform_normal(const pr_transform *map, pr_vec3 normal);

/* A box round the image of `box`. */
pr_box pr_transform_box(const pr_transform *map, pr_box box);

/* The map that applies `first`, then `second`. */
pr_transform pr_transform_then(const pr_transform *first, const pr_transform *second);

/* A right-handed turn about `axis`, which may have any length but zero. Quarter turns about x, y or z are exact. */
pr_transform pr_transform_rotation(pr_vec3 axis, double degrees);

/* False if `map` is singular or not finite. */
bool pr_transform_invert(const pr_transform *map, pr_transform *inverse);
