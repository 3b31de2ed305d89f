/* How an affine map changes lengths. */
#pragma once

#include "lib/base/transform.h"

/* A bound on how much `map` lengthens any vector, which is exact for a rotation with a uniform scale. */
static inline double pr_largest_stretch(const pr_transform *map)
{
    double largest = 0;
    for (int i = 0; i < 3; i++) {
        const pr_vec3 products = pr_abs(pr_transform_vector(map, map->rows[i]));
        largest = pr_max(largest, products.x + products.y + products.z);
    }
    return sqrt(largest);
}

/* The factor by which `map` scales every length, or 0 if it has none. */
static inline double pr_uniform_scale(const pr_transform *map)
{
    const double squared = pr_dot(map->rows[0], map->rows[0]);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j <= i; j++)
            if (fabs(pr_dot(map->rows[i], map->rows[j]) - (i == j) * squared) > 1e-14 * squared)
                return 0;
    return sqrt(squared);
}
