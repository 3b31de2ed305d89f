#include "lib/cell/bounds.h"

#include <float.h>

/* The derivative of a rational function is a mean of (w'/W) n (p' - p) + n ((w' - w)/W) (p - P), over neighbours p and
 * p'. Both w'/W - 1 and (w' - w)/W are within the greatest weight over the least, less 1, which vanishes as parts
 * shrink. */
double pr_rational_deviation(const pr_net *part, int axis, double slope, double range)
{
    double least = INFINITY, greatest = 0;
    for (int i = 1; i <= part->layout->size; i++) {
        least = pr_min(least, part->controls[i * part->stride - 1]);
        greatest = pr_max(greatest, part->controls[i * part->stride - 1]);
    }
    return (greatest / least - 1) * (slope + part->layout->edges[axis].degree * range);
}

static inline pr_height_range include_height(pr_height_range range, pr_shape shape, pr_vec3 y)
{
    const double sum = pr_simplex_sum(shape, y);
    return (pr_height_range){pr_box_include(range.box, y), pr_min(range.least_sum, sum),
                             pr_max(range.greatest_sum, sum)};
}

/* For a box that is measured from the part's origin. */
static void set_bounds(const pr_net *part, pr_box box, const pr_height_range *range, double slack,
                       pr_part_bounds *bounds)
{
    pr_part_frame *frame = &bounds->frame;
    double all_pads = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double pad = 2 * slack * pr_max_norm(frame->gradients[axis]);
        all_pads += pad;
        frame->low[axis] = pr_component(range->box.min, axis) - pad;
        frame->high[axis] = pr_component(range->box.max, axis) + pad;
    }
    frame->low[3] = range->least_sum - all_pads;
    frame->high[3] = range->greatest_sum + all_pads;
    bounds->box = pr_box_pad((pr_box){pr_add(part->origin, box.min), pr_add(part->origin, box.max)}, slack);
}

void pr_bound_parts(const pr_net *parts, const double *slacks, size_t count, pr_part_bounds *bounds)
{
    pr_fitted_frame fits[PR_MAX_FITS];
    const pr_isa isa = pr_isa_for_count(count);
    PR_FOR_ISA(pr_fit_frames, isa)(parts, count, fits);
    for (size_t i = 0; i < count; i++) {
        const pr_fitted_frame *fit = &fits[i];
        pr_part_frame *frame = &bounds[i].frame;
        frame->base = pr_add(parts[i].origin, fit->base);
        memcpy(frame->gradients, fit->gradients, sizeof fit->gradients);
        memcpy(bounds[i].tangents, fit->tangents, sizeof fit->tangents);
        bounds[i].slope = fit->slope;
        frame->distortion = fit->distortion;
        const bool is_weighted = parts[i].rational && isfinite(fit->distortion);
        for (int axis = 0; is_weighted && axis < pr_shape_dimension(parts[i].layout->basis.shape); axis++)
            frame->distortion += pr_rational_deviation(&parts[i], axis, 1 + fit->distortion,
                                                       pr_max_norm(pr_sub(fit->range.box.max, fit->range.box.min)));
        set_bounds(&parts[i], fit->box, &fit->range, slacks[i], &bounds[i]);
    }
}

/* The part, with its fourth number, is in the hull of the control points. What two levels leave of that hull has its
 * corners at the control points between them, and where the lines from one control point to another cross them. */
void pr_narrow_bounds(const pr_net *part, double low, double high, double slack, pr_part_bounds *bounds)
{
    enum { MOST_POINTS = 64 }; /* past which the pairs cost more than they save */
    const int size = part->layout->size;
    if (size > MOST_POINTS)
        return;
    const pr_vec3 base = pr_sub(bounds->frame.base, part->origin);
    pr_box box = pr_box_empty();
    pr_height_range range = {box, INFINITY, -INFINITY};
    for (int i = 0; i < size; i++) {
        const double from = part->controls[i * part->stride + 3];
        for (int j = 0; j < size && from <= high; j++) {
            const double to = part->controls[j * part->stride + 3];
            if (i == j ? to < low : !(to > from && to >= low))
                continue;
            const pr_vec3 start = pr_control_point(part, i), along = pr_sub(pr_control_point(part, j), start);
            for (int end = 0; end < 2; end++) {
                const pr_vec3 point =
                    pr_add_scaled(start, along, pr_clamp(((end ? high : low) - from) / (to - from), 0, 1));
                box = pr_box_include(box, point);
                range = include_height(range, part->layout->basis.shape,
                                       pr_reference_step(bounds->frame.gradients, pr_sub(point, base)));
            }
        }
    }
    set_bounds(part, box, &range, slack, bounds);
}

/* A mean tangent can vanish in a folded part, so there the control points decide. */
int pr_longest_edge(const pr_net *part, const pr_part_bounds *bounds)
{
    int longest = 0;
    double most = 0;
    for (int i = 0; i < part->layout->edge_count; i++) {
        const pr_net_edge *edge = &part->layout->edges[i];
        double length = pr_max_norm(pr_gradient_of(bounds->tangents, pr_edge_direction(edge)));
        const uint16_t *line = edge->points;
        for (int j = 0; bounds->frame.distortion >= 1 && j < edge->line_count; line += edge->lengths[j++])
            for (int k = 1; k < edge->lengths[j]; k++)
                length = pr_max(length, edge->degree * pr_max_norm(pr_sub(pr_control_point(part, line[k]),
                                                                          pr_control_point(part, line[k - 1]))));
        longest = length > most ? i : longest;
        most = pr_max(length, most);
    }
    return longest;
}

double pr_net_rounding(const pr_net *whole)
{
    double largest = 0;
    for (int i = 0; i < whole->layout->size; i++)
        largest = pr_max(largest, pr_max_norm(pr_control_point(whole, i)));
    return 1e-13 * largest + 4 * DBL_EPSILON * pr_max_norm(whole->origin);
}
