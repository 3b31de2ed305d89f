/* The operations of lib/patch, for tests whose patches have no weights. */
#pragma once

#include "lib/patch/patch.h"

static inline pr_jet plain_jet(const pr_patch *patch, double u, double v)
{
    const pr_bezier whole = pr_bezier_of(patch, NULL);
    return pr_patch_jet(&whole, u, v);
}

static inline pr_patch plain_relative(const pr_patch *patch, pr_vec3 origin)
{
    const pr_bezier whole = pr_bezier_of(patch, NULL), moved = pr_patch_relative(&whole, origin);
    return pr_without_weights(&moved);
}

static inline pr_patch plain_transformed(const pr_patch *patch, const pr_transform *map)
{
    const pr_bezier whole = pr_bezier_of(patch, NULL), image = pr_patch_transformed(&whole, map);
    return pr_without_weights(&image);
}
