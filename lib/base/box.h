/* What the queries do with boxes, beyond what the kernel needs. */
#pragma once

#include <float.h>

#include "lib/base/vec3.h"

/* What rounding may do to the coordinates in a box. */
static inline double pr_box_rounding(pr_box box)
{
    return 8 * DBL_EPSILON * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
}

/* The square of the least distance between two boxes. */
static inline double pr_box_gap_squared(pr_box a, pr_box b)
{
    const pr_vec3 below = pr_sub(a.min, b.max), above = pr_sub(b.min, a.max);
    const pr_vec3 gap = pr_vec(pr_max(pr_max(below.x, above.x), 0), pr_max(pr_max(below.y, above.y), 0),
                               pr_max(pr_max(below.z, above.z), 0));
    return pr_dot(gap, gap);
}

static inline pr_box pr_box_overlap(pr_box a, pr_box b)
{
    return (pr_box){{pr_max(a.min.x, b.min.x), pr_max(a.min.y, b.min.y), pr_max(a.min.z, b.min.z)},
                    {pr_min(a.max.x, b.max.x), pr_min(a.max.y, b.max.y), pr_min(a.max.z, b.max.z)}};
}

static inline bool pr_box_holds(pr_box outer, pr_box inner)
{
    const pr_box both = pr_box_union(outer, inner);
    return pr_equal(both.min, outer.min) && pr_equal(both.max, outer.max);
}

/* The six directions along the axes. */
static inline pr_vec3 pr_box_side_direction(int side)
{
    return pr_scale(pr_vec(side / 2 == 0, side / 2 == 1, side / 2 == 2), side % 2 ? 1 : -1);
}

/* Whether `box` goes further than `other` against one of those directions. */
static inline bool pr_box_passes(pr_box box, pr_box other, int side)
{
    return side % 2 ? pr_component(box.min, side / 2) < pr_component(other.min, side / 2)
                    : pr_component(box.max, side / 2) > pr_component(other.max, side / 2);
}
