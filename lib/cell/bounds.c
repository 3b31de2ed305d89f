#include "lib/cell/bounds.h"

#include <float.h>

/* The derivative's control values are the degree times the differences along each line, so their sum telescopes. */
void pr_mean_derivative(const pr_net *net, const pr_net_edge *edge, double mean[4])
{
    const uint16_t *line = edge->points;
    const int width = net->stride > 3 ? 4 : 3;
    const double share = (double)edge->degree / (net->layout->size - edge->line_count);
    mean[0] = mean[1] = mean[2] = mean[3] = 0;
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++]) {
        const double *first = &net->controls[line[0] * net->stride];
        const double *last = &net->controls[line[edge->lengths[i] - 1] * net->stride];
        for (int k = 0; k < width; k++)
            mean[k] += share * (last[k] - first[k]);
    }
}

pr_vec3 pr_largest_deviation(const pr_net_edge *edge, const pr_vec3 *values, pr_vec3 expected)
{
    const uint16_t *line = edge->points;
    pr_vec3 largest = {0, 0, 0};
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++])
        for (int k = 1; k < edge->lengths[i]; k++) {
            const pr_vec3 gap =
                pr_abs(pr_sub(pr_scale(pr_sub(values[line[k]], values[line[k - 1]]), edge->degree), expected));
            largest = pr_vec(pr_max(largest.x, gap.x), pr_max(largest.y, gap.y), pr_max(largest.z, gap.z));
        }
    return largest;
}

/* Where the mean tangents lie in one plane, the axes of space stand in for them. */
static bool place_frame(const pr_net *part, pr_part_bounds *bounds, pr_vec3 *base)
{
    const pr_net_layout *layout = part->layout;
    pr_vec3 *tangents = bounds->tangents, sum = {0, 0, 0};
    bounds->box = pr_box_empty();
    for (int i = 0; i < layout->size; i++) {
        sum = pr_add(sum, pr_control_point(part, i));
        bounds->box = pr_box_include(bounds->box, pr_control_point(part, i));
    }
    for (int axis = 0; axis < pr_shape_dimension(layout->basis.shape); axis++) {
        double mean[4];
        pr_mean_derivative(part, &layout->edges[axis], mean);
        tangents[axis] = pr_vec(mean[0], mean[1], mean[2]);
    }
    if (pr_shape_dimension(layout->basis.shape) == 2)
        tangents[2] = pr_third_tangent(tangents[0], tangents[1]);
    *base = pr_sub(pr_scale(sum, 1.0 / layout->size), pr_gradient_of(tangents, pr_shape_centre(layout->basis.shape)));
    if (pr_invert_tangents(tangents, bounds->frame.gradients))
        return true;
    const double scale = 1 / pr_max(pr_max_norm(pr_sub(bounds->box.max, bounds->box.min)), 1e-300);
    for (int axis = 0; axis < 3; axis++)
        bounds->frame.gradients[axis] = pr_scale(pr_vec(axis == 0, axis == 1, axis == 2), scale);
    return false;
}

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

pr_part_bounds pr_bound_part(const pr_net *part, double slack)
{
    const pr_net_layout *layout = part->layout;
    const pr_shape shape = layout->basis.shape;
    pr_part_bounds bounds;
    pr_part_frame *frame = &bounds.frame;
    pr_vec3 base, heights[PR_MAX_BASIS_SIZE], deviation = {0, 0, 0};
    const bool regular = place_frame(part, &bounds, &base);

    pr_box range = pr_box_empty();
    double least_sum = INFINITY, greatest_sum = -INFINITY, pads[4] = {0, 0, 0, 0};
    for (int i = 0; i < layout->size; i++) {
        heights[i] = pr_reference_step(frame->gradients, pr_sub(pr_control_point(part, i), base));
        range = pr_box_include(range, heights[i]);
        least_sum = pr_min(least_sum, pr_simplex_sum(shape, heights[i]));
        greatest_sum = pr_max(greatest_sum, pr_simplex_sum(shape, heights[i]));
    }
    for (int axis = 0; axis < 3; axis++) {
        pads[axis] = 2 * slack * pr_max_norm(frame->gradients[axis]);
        pads[3] += pads[axis];
        frame->low[axis] = pr_component(range.min, axis) - pads[axis];
        frame->high[axis] = pr_component(range.max, axis) + pads[axis];
        if (axis < pr_shape_dimension(shape))
            deviation = pr_add(deviation, pr_largest_deviation(&layout->edges[axis], heights,
                                                               pr_edge_direction(&layout->edges[axis])));
    }
    frame->low[3] = least_sum - pads[3];
    frame->high[3] = greatest_sum + pads[3];
    frame->distortion = regular ? pr_max_norm(deviation) : INFINITY;
    const double plain = frame->distortion, widest = pr_max_norm(pr_sub(range.max, range.min));
    for (int axis = 0; part->rational && regular && axis < pr_shape_dimension(shape); axis++)
        frame->distortion += pr_rational_deviation(part, axis, 1 + plain, widest);
    frame->base = pr_add(part->origin, base);
    bounds.box =
        pr_box_pad((pr_box){pr_add(part->origin, bounds.box.min), pr_add(part->origin, bounds.box.max)}, slack);
    return bounds;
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
