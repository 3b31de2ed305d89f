/* Choosing among items in proportion to their weights. */
#pragma once

#include "lib/base/vec3.h"

/* Item i has the part of 0 to 1 from bounds[i] to bounds[i + 1]. */
typedef struct {
    double *bounds;
    size_t count;
} pr_distribution;

/* Turns weights, held in bounds[1] to bounds[count], into bounds. Returns their sum; if that is 0, don't choose. */
static inline double pr_distribution_accumulate(pr_distribution distribution)
{
    double *bounds = distribution.bounds;
    bounds[0] = 0;
    for (size_t i = 1; i <= distribution.count; i++)
        bounds[i] += bounds[i - 1];
    const double sum = bounds[distribution.count];
    for (size_t i = 1; i <= distribution.count && sum > 0; i++)
        bounds[i] /= sum;
    return sum;
}

static inline double pr_distribution_chance(pr_distribution distribution, size_t item)
{
    return distribution.bounds[item + 1] - distribution.bounds[item];
}

/* Chooses by `*number`, from 0 up to 1, and leaves in it the place within the item's part, to be used again. */
static inline size_t pr_distribution_choose(pr_distribution distribution, double *number)
{
    size_t item = 0;
    for (size_t span = distribution.count; span > 1; span -= span / 2)
        item += distribution.bounds[item + span / 2] <= *number ? span / 2 : 0;
    *number = pr_min((*number - distribution.bounds[item]) / pr_distribution_chance(distribution, item), 1 - 0x1p-40);
    return item;
}
