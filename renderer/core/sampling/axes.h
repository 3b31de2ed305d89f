/* Local axes. */
#pragma once

#include "lib/base/vec3.h"

/* Orthonormal and right-handed. */
typedef struct {
    pr_vec3 x, y, z;
} pr_axes;

/* Axes about the unit vector `z`. */
static inline pr_axes pr_axes_about(pr_vec3 z)
{
    pr_axes axes = {.z = z};
    pr_complete_basis(z, &axes.x, &axes.y);
    return axes;
}

static inline pr_vec3 pr_to_world(const pr_axes *frame, pr_vec3 local)
{
    return pr_add_scaled(pr_add_scaled(pr_scale(frame->x, local.x), frame->y, local.y), frame->z, local.z);
}
