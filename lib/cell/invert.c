#include "lib/cell/invert.h"

#include "lib/base/box.h"

static pr_preimage describe(const pr_point_solve *solve)
{
    const pr_shape shape = solve->map->basis.shape;
    const pr_vec3 xi = solve->xi, *tangents = solve->tangents;
    pr_preimage found = {pr_shape_clamp(shape, xi), solve->outside, solve->inward};
    if (pr_shape_dimension(shape) == 2)
        found = (pr_preimage){found.xi, pr_max(found.outside, fabs(xi.z) * pr_length(tangents[2])), {0, 0, 0}};
    /* Past a sharp corner, a point is near the plane of each face and yet far from the cell. */
    if (found.outside > 0)
        found.outside = pr_max(found.outside, 0.1 * pr_length(pr_gradient_of(tangents, pr_sub(xi, found.xi))));
    return found;
}

void pr_invert_all(pr_inversion *inversions, size_t count)
{
    pr_point_solve solves[PR_MAX_SOLVES];
    for (size_t i = 0; i < count; i++) {
        const pr_cell_map *map = solves[i].map = &inversions[i].map;
        solves[i].target = pr_sub(inversions[i].point, map->origin);
        solves[i].xi = pr_shape_clamp(map->basis.shape, inversions[i].start);
    }
    const pr_isa isa = pr_isa_for_count(count);
    PR_FOR_ISA(pr_solve_points, isa)(solves, count);
    for (size_t i = 0; i < count; i++) {
        inversions[i].converged = solves[i].converged;
        if (solves[i].converged)
            inversions[i].preimage = describe(&solves[i]);
    }
}

bool pr_invert_from(const pr_cell_map *map, pr_vec3 point, pr_vec3 start, pr_preimage *preimage)
{
    pr_inversion inversion = {*map, point, .start = start};
    pr_invert_all(&inversion, 1);
    if (inversion.converged)
        *preimage = inversion.preimage;
    return inversion.converged;
}

typedef struct {
    const pr_cell_map *map;
    pr_vec3 point;
    double distance, rounding;
    bool found;
    pr_preimage *preimage;
} preimage_search;

static int visit_part(void *context, const pr_net *part)
{
    preimage_search *s = context;
    const pr_shape shape = part->layout->basis.shape;
    pr_part_bounds bounds;
    pr_bound_parts(part, &s->rounding, 1, &bounds);
    const pr_vec3 y = pr_reference_step(bounds.frame.gradients, pr_sub(s->point, bounds.frame.base));
    if (!pr_frame_may_hold(&bounds.frame, shape, y, s->distance) ||
        pr_box_gap_squared(bounds.box, (pr_box){s->point, s->point}) > s->distance * s->distance)
        return PR_LEAVE_PART;
    const pr_vec3 start = pr_region_point(&part->region, pr_shape_clamp(shape, y));
    const bool converged = pr_invert_from(s->map, s->point, start, s->preimage);
    s->found = converged && s->preimage->outside <= s->distance;
    if (!s->found && pr_box_diagonal(bounds.box) <=
                         pr_min(s->distance, 1e4 * s->rounding) + 8 * s->rounding) { /* where the cell collapses */
        *s->preimage = (pr_preimage){.xi = start};
        s->found = true;
    }
    if (s->found)
        return PR_END_SEARCH;
    return converged && bounds.frame.distortion < PR_GENTLE_DISTORTION ? PR_LEAVE_PART
                                                                       : 2 * pr_longest_edge(part, &bounds);
}

bool pr_invert_anywhere(const pr_cell_map *map, const pr_net *net, pr_vec3 point, double distance,
                        pr_preimage *preimage)
{
    preimage_search s = {map, point, distance, pr_net_rounding(net), false, preimage};
    pr_net_search(net, NULL, 0, visit_part, &s);
    return s.found;
}
