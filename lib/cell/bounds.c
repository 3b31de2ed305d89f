#include "lib/cell/bounds.h"

#include <float.h>

/* The derivative's control values are the degree times the differences along each line, so their sum telescopes. */
static pr_vec3 mean_derivative(const pr_net *net, const pr_net_edge *edge, double *fourth)
{
    const uint16_t *line = edge->points;
    const int last_number = net->stride > 3 ? 3 : 0;
    const double share = (double)edge->degree / (net->layout->size - edge->line_count);
    pr_vec3 sum = {0, 0, 0};
    double rise = 0;
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++]) {
        const int first = line[0], last = line[edge->lengths[i] - 1];
        sum = pr_add(sum, pr_sub(pr_control_point(net, last), pr_control_point(net, first)));
        rise += net->controls[last * net->stride + last_number] - net->controls[first * net->stride + last_number];
    }
    *fourth = share * rise;
    return pr_scale(sum, share);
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
    pr_box box = pr_box_empty();
    for (int i = 0; i < layout->size; i++) {
        sum = pr_add(sum, pr_control_point(part, i));
        box = pr_box_include(box, pr_control_point(part, i));
    }
    double slope[3] = {0, 0, 0};
    for (int axis = 0; axis < pr_shape_dimension(layout->basis.shape); axis++)
        tangents[axis] = mean_derivative(part, &layout->edges[axis], &slope[axis]);
    bounds->box = box;
    bounds->slope = pr_vec(slope[0], slope[1], slope[2]);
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

/* The least and greatest y of some points, and of its sum in the simplex. */
typedef struct {
    pr_box box;
    double least_sum, greatest_sum;
} frame_range;

static inline frame_range include_height(frame_range range, pr_shape shape, pr_vec3 y)
{
    const double sum = pr_simplex_sum(shape, y);
    return (frame_range){pr_box_include(range.box, y), pr_min(range.least_sum, sum), pr_max(range.greatest_sum, sum)};
}

/* For a box that is measured from the part's origin. */
static void set_bounds(const pr_net *part, pr_box box, const frame_range *range, double slack, pr_part_bounds *bounds)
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

pr_part_bounds pr_bound_part(const pr_net *part, double slack)
{
    const pr_net_layout *layout = part->layout;
    const pr_shape shape = layout->basis.shape;
    pr_part_bounds bounds;
    pr_part_frame *frame = &bounds.frame;
    pr_vec3 base, heights[PR_MAX_BASIS_SIZE], deviation = {0, 0, 0};
    const bool regular = place_frame(part, &bounds, &base);

    frame_range range = {pr_box_empty(), INFINITY, -INFINITY};
    for (int i = 0; i < layout->size; i++) {
        heights[i] = pr_reference_step(frame->gradients, pr_sub(pr_control_point(part, i), base));
        range = include_height(range, shape, heights[i]);
    }
    for (int axis = 0; axis < pr_shape_dimension(shape); axis++)
        deviation = pr_add(
            deviation, pr_largest_deviation(&layout->edges[axis], heights, pr_edge_direction(&layout->edges[axis])));
    frame->distortion = regular ? pr_max_norm(deviation) : INFINITY;
    const double plain = frame->distortion, widest = pr_max_norm(pr_sub(range.box.max, range.box.min));
    for (int axis = 0; part->rational && regular && axis < pr_shape_dimension(shape); axis++)
        frame->distortion += pr_rational_deviation(part, axis, 1 + plain, widest);
    frame->base = pr_add(part->origin, base);
    set_bounds(part, bounds.box, &range, slack, &bounds);
    return bounds;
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
    frame_range range = {box, INFINITY, -INFINITY};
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
