#include "lib/kernel/pieces/piece.h"

#include "lib/kernel/pieces/piece_shape.h"
#include "lib/patch/slack.h"

void pr_localize_patch(pr_bezier *patch, double scale)
{
    const pr_vec3 anchor = patch->points[0];
    for (int i = 0; i < pr_point_count(patch); i++)
        patch->points[i] = pr_scale(pr_sub(patch->points[i], anchor), scale);
}

pr_piece_place pr_piece_place_of(const pr_piece *piece, const pr_bezier *patch)
{
    const double scale = ldexp(1, (int)PR_UNPACK(piece->frame, PR_FRAME_EXPONENT) - PR_EXPONENT_BIAS),
                 step = 1.0 / PR_REGION_STEPS;
    const pr_uv corner = {step * PR_UNPACK(piece->tag.packed, PR_PIECE_U),
                          step * PR_UNPACK(piece->tag.packed, PR_PIECE_V)};
    const double extent = step * PR_UNPACK(piece->tag.packed, PR_PIECE_EXTENT) - 1;
    pr_piece_place place;
    place.anchor = patch->points[0], place.scale = scale, place.patch = *patch;
    place.region = (pr_region){corner, {extent, 0}, {0, extent}};
    pr_localize_patch(&place.patch, scale);
    place.part = extent == 1 ? place.patch : pr_patch_restrict(&place.patch, &place.region);
    return place;
}

/* How much F changes along a line, over about the width of the box. */
static double change_along(const pr_polynomial *f, pr_vec3 origin, pr_vec3 step)
{
    const pr_vec3 middle = pr_add_scaled(origin, step, -pr_dot(origin, step) / pr_dot(step, step));
    const double value = pr_polynomial_value(f, middle);
    return pr_max(fabs(pr_polynomial_value(f, pr_add(middle, step)) - value),
                  fabs(pr_polynomial_value(f, pr_sub(middle, step)) - value));
}

/* The record's floats are too coarse for this, so the frame and the equation are found again. */
bool pr_piece_holds_line(const pr_piece *piece, const pr_piece_place *place, const pr_ray *ray)
{
    if (pr_piece_degree(&piece->tag) == 0 || pr_piece_degree(&piece->tag) > 2)
        return false;
    pr_piece_shape shape;
    pr_describe_piece(&place->part, &shape);
    const pr_scaled_frame frame = pr_scale_frame(&shape, 0);
    const pr_vec3 heading = pr_transform_vector(&frame.map, ray->direction);
    const pr_vec3 step = pr_scale(heading, 1 / pr_max_norm(heading));
    const double rounding = (2 / shape.width + pr_length(frame.map.rows[2])) * (PR_SLACK_OF_SIZE / 64);
    if (frame.flat)
        return fabs(step.z) + frame.height < rounding;
    const pr_graph graph = {pr_piece_in_frame(&shape, &frame.map), 1e-7, 1, 1};
    pr_equation equation;
    pr_find_equations_baseline(&graph, 1, &equation);
    pr_polynomial f = {.degree = 2};
    if (equation.f.degree != f.degree)
        return false;
    memcpy(f.terms, equation.f.terms, PR_TERM_COUNT(2) * sizeof *f.terms);
    const pr_vec3 local = pr_sub(pr_scale(pr_sub(ray->origin, place->anchor), place->scale), shape.surface.terms[0][0]);
    return change_along(&f, pr_transform_point(&frame.map, local), step) + equation.residual < 2 * rounding;
}
