/* The control points of a list of patches. One that several patches have, to the last bit, is kept once. */
#pragma once

#include "lib/patch/patch.h"

/* Added to the kind of a patch that has weights, where kinds are listed beside the points. */
enum { PR_RATIONAL = 16 };

/* Zeroed, it can be freed. */
typedef struct {
    pr_vec3 *points; /* a double follows the last, so that each can be read as four */
    size_t count;
    uint8_t *numbers;      /* of each patch's points; three bytes follow the last, so that each can be read as four */
    uint32_t number_bytes; /* as few as the list's length allows; the least significant is first */
    uint32_t number_mask;
    uint32_t patch_bytes; /* room for the most numbers that any patch has */
} pr_shared_points;

static inline const uint8_t *pr_point_numbers(const pr_shared_points *shared, size_t patch)
{
    return shared->numbers + patch * shared->patch_bytes;
}

static inline const pr_vec3 *pr_shared_point(const pr_shared_points *shared, size_t patch, int point)
{
    const uint8_t *at = pr_point_numbers(shared, patch) + (size_t)point * shared->number_bytes;
    const uint32_t four = at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
    return &shared->points[four & shared->number_mask];
}

/* No patch has more than `most` points, and `most` times `count` is below 2^32. False if memory ran out. */
bool pr_share_points(const pr_patch *patches, size_t count, size_t most, pr_shared_points *shared);

void pr_shared_points_free(pr_shared_points *shared);
