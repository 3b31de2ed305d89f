#include "lib/cell/frames.h"

#include "lib/cell/lanes.h"

typedef struct {
    vdouble3 min, max;
} box_lanes;

/* A pr_fitted_frame in each lane. */
typedef union {
    struct {
        box_lanes box, range;
        vdouble least_sum, greatest_sum;
        vdouble3 base, gradients[3], tangents[3];
        vdouble slope[3], distortion;
    };
    vdouble columns[sizeof(pr_fitted_frame) / sizeof(double)];
} frame_lanes;

typedef struct {
    vdouble3 point;
    vdouble fourth;
} control_lanes;

INLINE box_lanes include_point(box_lanes box, vdouble3 p)
{
    return (box_lanes){vd3_min(box.min, p), vd3_max(box.max, p)};
}

/* Finds the box too, and returns the mean of the points. */
INLINE vdouble3 load_controls(const pr_net *parts, size_t count, control_lanes *controls, frame_lanes *frame)
{
    const double *rows[VDLANES];
    for (size_t lane = 0; lane < VDLANES; lane++)
        rows[lane] = parts[lane < count ? lane : 0].controls;
    const size_t size = (size_t)parts->layout->size, stride = (size_t)parts->stride;
    box_lanes box = {vd3_splat(pr_box_empty().min), vd3_splat(pr_box_empty().max)};
    vdouble3 sum = vd3_splat(pr_vec(0, 0, 0));
    for (size_t i = 0; i < size; i++) {
        vdouble columns[4];
        gather_control(rows, i * stride, size * stride, columns);
        controls[i] = (control_lanes){vector_at(columns), columns[3]};
        sum = vd3_add(sum, controls[i].point);
        box = include_point(box, controls[i].point);
    }
    frame->box = box;
    return vd3_scale(sum, vd_splat(1.0 / (double)size));
}

/* The derivative's control values are the degree times the differences along each line, so their sum telescopes. */
INLINE control_lanes mean_derivative(const control_lanes *controls, int size, const pr_net_edge *edge)
{
    const uint16_t *line = edge->points;
    const vdouble share = vd_splat((double)edge->degree / (size - edge->line_count));
    control_lanes sum = {vd3_splat(pr_vec(0, 0, 0)), vd_splat(0)};
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++]) {
        const control_lanes *first = &controls[line[0]], *last = &controls[line[edge->lengths[i] - 1]];
        sum = (control_lanes){vd3_add(sum.point, vd3_sub(last->point, first->point)),
                              sum.fourth + (last->fourth - first->fourth)};
    }
    return (control_lanes){vd3_scale(sum.point, share), sum.fourth * share};
}

/* Returns a bit for each lane whose mean tangents span space. In the others, the axes of space stand in for them. */
INLINE unsigned place_frames(const pr_net_layout *layout, const control_lanes *controls, vdouble3 mean,
                             frame_lanes *frame)
{
    const bool surface = pr_shape_dimension(layout->basis.shape) == 2;
    frame->slope[2] = vd_splat(0);
    for (int axis = 0; axis < 3 - surface; axis++) {
        const control_lanes derivative = mean_derivative(controls, layout->size, &layout->edges[axis]);
        frame->tangents[axis] = derivative.point, frame->slope[axis] = derivative.fourth;
    }
    if (surface)
        complete_tangents(frame->tangents);
    frame->base = vd3_sub(mean, combine(frame->tangents, vd3_splat(pr_shape_centre(layout->basis.shape))));
    const unsigned regular = invert_tangents(frame->tangents, frame->gradients);
    const vdouble scale = 1 / vd_max(max_norm(vd3_sub(frame->box.max, frame->box.min)), vd_splat(1e-300));
    UNROLL
    for (int axis = 0; axis < 3; axis++)
        frame->gradients[axis] = vd3_blend(vdmask_of(regular), frame->gradients[axis],
                                           vd3_scale(vd3_splat(pr_vec(axis == 0, axis == 1, axis == 2)), scale));
    return regular;
}

/* Puts the control points in the frame. */
INLINE void find_ranges(const pr_net_layout *layout, control_lanes *controls, frame_lanes *frame)
{
    const int axes = pr_simplex_axes(layout->basis.shape);
    box_lanes range = {vd3_splat(pr_box_empty().min), vd3_splat(pr_box_empty().max)};
    vdouble least = vd_splat(INFINITY), most = vd_splat(-INFINITY);
    for (int i = 0; i < layout->size; i++) {
        const vdouble3 y = controls[i].point = vd3_apply(frame->gradients, vd3_sub(controls[i].point, frame->base));
        const vdouble sum = axes == 1 ? y.x : axes == 2 ? y.x + y.y : y.x + y.y + y.z;
        range = include_point(range, y);
        least = vd_min(least, sum), most = vd_max(most, sum);
    }
    frame->range = range, frame->least_sum = least, frame->greatest_sum = most;
}

/* The largest difference between an edge's direction and the control values of the derivative along it. */
INLINE vdouble3 largest_deviation(const control_lanes *controls, const pr_net_edge *edge)
{
    const uint16_t *line = edge->points;
    const vdouble3 expected = vd3_splat(pr_edge_direction(edge));
    vdouble3 largest = vd3_splat(pr_vec(0, 0, 0));
    for (int i = 0; i < edge->line_count; line += edge->lengths[i++])
        for (int k = 1; k < edge->lengths[i]; k++) {
            const vdouble3 step = vd3_sub(controls[line[k]].point, controls[line[k - 1]].point);
            const vdouble3 gap = vd3_sub(vd3_scale(step, vd_splat(edge->degree)), expected);
            largest = vd3_max(largest, (vdouble3){vd_abs(gap.x), vd_abs(gap.y), vd_abs(gap.z)});
        }
    return largest;
}

void PR_FOR_THIS_ISA(pr_fit_frames)(const pr_net *parts, size_t count, pr_fitted_frame *frames)
{
    const pr_net_layout *layout = parts->layout;
    for (size_t first = 0; first < count; first += VDLANES) {
        control_lanes controls[layout->size];
        frame_lanes frame;
        const vdouble3 mean = load_controls(parts + first, count - first, controls, &frame);
        const unsigned regular = place_frames(layout, controls, mean, &frame);
        find_ranges(layout, controls, &frame);
        vdouble3 deviation = vd3_splat(pr_vec(0, 0, 0));
        for (int axis = 0; axis < pr_shape_dimension(layout->basis.shape); axis++)
            deviation = vd3_add(deviation, largest_deviation(controls, &layout->edges[axis]));
        frame.distortion = vd_blend(vdmask_of(regular), max_norm(deviation), vd_splat(INFINITY));
        pr_fitted_frame spare;
        double *rows[VDLANES];
        for (size_t lane = 0; lane < VDLANES; lane++)
            rows[lane] = (double *)(first + lane < count ? &frames[first + lane] : &spare);
        vd_scatter(rows, PR_COUNT_OF(frame.columns), frame.columns);
    }
}
