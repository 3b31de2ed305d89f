/* How near a ray must pass to a patch to hit it. */
#pragma once

#include "lib/base/vec3.h"

/* The slack is PR_SLACK_OF_SIZE times the patch's size plus PR_SLACK_OF_DISTANCE times the distance travelled.
 * That exceeds the rounding between neighbours' copies of an edge, and in the ray, so a seam can't leak. */
#define PR_SLACK_OF_SIZE 0x1p-43
#define PR_SLACK_OF_DISTANCE 0x1p-50

static inline double pr_slack(double size, double distance)
{
    return PR_SLACK_OF_SIZE * size + PR_SLACK_OF_DISTANCE * distance;
}

/* How far apart, along a ray that meets the normal at this cosine, two reports of one crossing can be. */
static inline double pr_crossing_spread(double size, double distance, double cosine)
{
    const double across = 32 * pr_slack(size, distance);
    return pr_min(across / fabs(cosine), size + across);
}
