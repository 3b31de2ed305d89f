#include "lib/kernel/pieces/piece_shape.h"

#include "lib/kernel/pieces/piece.h"

/* Within this of the identity, two Jacobians differ by under a right angle, so Newton's steps always lead inward. */
#define MAX_DISTORTION 0.7

/* A piece thinner than this, for its width, gets F = z. */
#define FLAT_HEIGHT 1e-6

/* In local coordinates, heights and widths below these are mostly rounding. */
#define LEAST_HEIGHT 1e-11
#define LEAST_WIDTH 1e-9

static void find_frame(pr_piece_shape *piece)
{
    const pr_vec3 along_s = piece->surface.terms[1][0], along_t = piece->surface.terms[0][1];
    const pr_vec3 cross = pr_cross(along_s, along_t);
    const double area = pr_length(cross), longer = sqrt(pr_max(pr_dot(along_s, along_s), pr_dot(along_t, along_t)));
    piece->frame = pr_transform_identity();
    piece->width = area > LEAST_WIDTH * longer ? area / longer : 0;
    if (piece->width == 0)
        return;
    const pr_vec3 normal = pr_scale(cross, 1 / area);
    piece->frame.rows[0] = pr_scale(pr_cross(along_t, normal), 1 / area);
    piece->frame.rows[1] = pr_scale(pr_cross(normal, along_s), 1 / area);
    piece->frame.rows[2] = normal;
}

void pr_describe_piece(const pr_bezier *part, pr_piece_shape *shape)
{
    shape->surface = pr_power_patch_of(part, pr_domain_centre(part->kind), pr_parameter_step(part->kind));
    pr_vec3 hull[16];
    pr_bound_piece(hull, pr_patch_tight_hull(part, hull), shape);
}

void pr_bound_piece(const pr_vec3 *hull, int count, pr_piece_shape *shape)
{
    find_frame(shape);
    pr_bound_in_frame(hull, count, shape);
}

void pr_bound_in_frame(const pr_vec3 *hull, int count, pr_piece_shape *shape)
{
    pr_box box = pr_box_empty(), framed = pr_box_empty();
    double least_sum = INFINITY, greatest_sum = -INFINITY;
    for (int i = 0; i < count; i++) {
        const pr_vec3 point = pr_sub(hull[i], shape->surface.terms[0][0]),
                      image = pr_transform_point(&shape->frame, point);
        box = pr_box_include(box, point);
        framed = pr_box_include(framed, image);
        least_sum = pr_min(least_sum, image.x + image.y), greatest_sum = pr_max(greatest_sum, image.x + image.y);
    }
    shape->box = box;
    for (int axis = 0; axis < 3; axis++)
        shape->low[axis] = pr_component(framed.min, axis), shape->high[axis] = pr_component(framed.max, axis);
    shape->low[PR_ALONG_DIAGONAL] = least_sum, shape->high[PR_ALONG_DIAGONAL] = greatest_sum;
}

void pr_frame_box(const pr_piece_shape *shape, float *low, float *high)
{
    const double margin = PR_FRAME_MARGIN + PR_MOST_TILT, *most = shape->high;
    *low = (float)(pr_min(shape->low[PR_ALONG_X], shape->low[PR_ALONG_Y]) - margin);
    *high = (float)(shape->surface.kind == PR_QUAD ? pr_max(most[PR_ALONG_X], most[PR_ALONG_Y]) + margin
                                                   : most[PR_ALONG_DIAGONAL] + 2 * margin);
}

void pr_round_rows(pr_vec3 rows[3], float stored[3][3])
{
    for (int i = 0; i < 3; i++) {
        volatile float *row = stored[i]; /* gcc 12's vectoriser would drop a conversion there and back */
        row[0] = (float)rows[i].x, row[1] = (float)rows[i].y, row[2] = (float)rows[i].z;
        rows[i] = pr_vec(row[0], row[1], row[2]);
    }
}

pr_power_patch pr_piece_in_frame(const pr_piece_shape *shape, const pr_transform *frame)
{
    pr_power_patch graph;
    graph.kind = shape->surface.kind, graph.rational = shape->surface.rational;
    if (graph.rational)
        memcpy(graph.weights, shape->surface.weights, sizeof graph.weights);
    const pr_transform map = *frame;
    const int degree = graph.kind == PR_TRIANGLE ? 2 : 4;
#pragma GCC unroll 8
    for (int term = 1; term < 9; term++) {
        const int i = term / 3, j = term % 3;
        graph.terms[i][j] = i + j <= degree ? pr_transform_vector(&map, shape->surface.terms[i][j]) : pr_vec(0, 0, 0);
    }
    graph.terms[0][0] = frame->translation;
    return graph;
}

/* The spectral norm of d(x,y)/d(s,t) - I. */
static double distortion(const pr_power_patch *graph, double s, double t)
{
    const pr_jet jet = pr_power_patch_jet(graph, s, t);
    const double a = jet.du.x - 1, b = jet.dv.x, c = jet.du.y, d = jet.dv.y - 1;
    return 0.5 * (sqrt((a + d) * (a + d) + (b - c) * (b - c)) + sqrt((a - d) * (a - d) + (b + c) * (b + c)));
}

/* Bounds the distortion wherever |s|, |t| <= half_width, by the size of each term. It settles most pieces. */
static double distortion_bound(const pr_power_patch *graph, double half_width)
{
    const double powers[4] = {1, half_width, half_width * half_width, half_width * half_width * half_width};
    double sum = 0;
    for (int i = 0; i < 3; i++)
        for (int j = i < 2 ? 2 - i : 0; j < 3; j++)
            sum += (i + j) * powers[i + j - 1] * (fabs(graph->terms[i][j].x) + fabs(graph->terms[i][j].y));
    return sum;
}

/* With W kept well clear of zero, the Jacobian changes little between these samples. */
static bool is_rational_graph(const pr_power_patch *graph)
{
    enum { STEPS = 5 };
    const bool triangle = graph->kind == PR_TRIANGLE;
    const double low = -pr_padded_half_width(graph->kind), step = -low * (triangle ? 3 : 2) / STEPS;
    for (int i = 0; i <= STEPS; i++)
        for (int j = 0; j <= (triangle ? STEPS - i : STEPS); j++) {
            const double s = low + step * i, t = low + step * j, weight = pr_power_patch_weight(graph, s, t);
            if (!(weight > 0.5 && weight < 2 && distortion(graph, s, t) <= MAX_DISTORTION))
                return false;
        }
    return true;
}

bool pr_piece_is_graph(const pr_piece_shape *shape)
{
    if (shape->width == 0)
        return false;
    const pr_power_patch graph = pr_piece_in_frame(shape, &shape->frame);
    if (graph.rational)
        return is_rational_graph(&graph);
    const double high = pr_padded_half_width(graph.kind), low = -high;
    if (distortion_bound(&graph, graph.kind == PR_TRIANGLE ? high - low : high) < 0.99 * MAX_DISTORTION)
        return true;
    double worst = distortion(&graph, low, low);
    if (graph.kind == PR_TRIANGLE) { /* its Jacobian is linear, so the worst is at a corner */
        worst = pr_max(worst, pr_max(distortion(&graph, high - low, low), distortion(&graph, low, high - low)));
    } else {
        for (int i = 0; i < 4; i++)
            for (int j = 0; j < 4; j++)
                worst = pr_max(worst, distortion(&graph, low + (high - low) * i / 3, low + (high - low) * j / 3));
    }
    return worst <= MAX_DISTORTION;
}

pr_scaled_frame pr_scale_frame(const pr_piece_shape *shape, double tilt)
{
    const pr_vec3 *rows = shape->frame.rows;
    const double low = shape->low[PR_ALONG_Z], high = shape->high[PR_ALONG_Z], height = 0.5 * (high - low);
    const bool flat = height < pr_max(FLAT_HEIGHT * shape->width, LEAST_HEIGHT);
    const double z_scale = flat ? 1 / shape->width : (1 - 1.0 / PR_LIFT_STEPS) / (height + tilt),
                 lift = -0.5 * (low + high) * z_scale;
    return (pr_scaled_frame){
        {{rows[0], rows[1], pr_scale(rows[2], z_scale)}, {0, 0, lift}}, flat, (height + tilt) * z_scale};
}
