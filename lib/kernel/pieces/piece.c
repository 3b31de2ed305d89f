#include "lib/kernel/pieces/piece.h"

#include "lib/kernel/pieces/piece_shape.h"
#include "lib/patch/power_patch.h"
#include "lib/patch/slack.h"

pr_region pr_region_of_code(uint32_t code)
{
    const uint32_t u = PR_UNPACK(code, PR_PIECE_U), v = PR_UNPACK(code, PR_PIECE_V),
                   turned = PR_UNPACK(code, PR_PIECE_TURNED);
    const pr_uv size = {1.0 / (1 << (31 - __builtin_clz(u))), 1.0 / (1 << (31 - __builtin_clz(v)))};
    const double sign = turned ? -1 : 1;
    return (pr_region){{(u + turned) * size.u - 1, (v + turned) * size.v - 1}, {sign * size.u, 0}, {0, sign * size.v}};
}

pr_piece_place pr_piece_place_of(const pr_piece *piece, const pr_bezier *patch)
{
    const double scale = ldexp(1, (int)PR_UNPACK(piece->frame, PR_FRAME_EXPONENT) - PR_EXPONENT_BIAS);
    pr_piece_place place;
    place.anchor = patch->points[0], place.scale = scale, place.patch = *patch;
    place.region = pr_region_of_code(piece->tag.packed);
    for (int i = 0; i < pr_point_count(patch); i++)
        place.patch.points[i] = pr_scale(pr_sub(patch->points[i], place.anchor), scale);
    place.part = place.region.along_u.u * place.region.along_v.v == 1 ? place.patch
                                                                      : pr_patch_restrict(&place.patch, &place.region);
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
INLINE bool holds_line(pr_patch_kind kind, const pr_piece_place *place, const pr_ray *ray)
{
    const pr_power_patch power = pr_power_patch_of(&place->part, pr_domain_centre(kind), pr_parameter_step(kind));
    graph_lanes graph = {.reach = vd_splat(1),
                         .side = vd_splat(1),
                         .top = vd_splat(1),
                         .negligible = vd_splat(1e-7),
                         .kind = kind,
                         .rational = power.rational};
    for (int i = 0; i < (int)kind; i++) {
        const int term = kind == PR_TRIANGLE && i == 5 ? 6 : i;
        graph.terms[i] = vd3_splat(power.terms[term / 3][term % 3]);
        graph.weights[i].x = vd_splat(power.rational ? power.weights[term / 3][term % 3] : 0);
    }
    piece_shape shape;
    describe_piece(kind, &graph, &shape);
    const scaled_frame frame = scale_frame(&shape, vd_splat(0));
    const pr_transform map = {{vd3_lane(&frame.rows[0], 0), vd3_lane(&frame.rows[1], 0), vd3_lane(&frame.rows[2], 0)},
                              {0, 0, frame.lift[0]}};
    const pr_vec3 heading = pr_transform_vector(&map, ray->direction);
    const pr_vec3 step = pr_scale(heading, 1 / pr_max_norm(heading));
    const double rounding = (2 / shape.width[0] + pr_length(map.rows[2])) * (PR_SLACK_OF_SIZE / 64);
    if (frame.flat)
        return fabs(step.z) + frame.height[0] < rounding;
    put_in_frame(kind, frame.rows, frame.lift, graph.terms, graph.terms);
    equation_lanes equation;
    PR_FOR_THIS_ISA(pr_find_equations)(&graph, 1, &equation);
    pr_polynomial f = {.degree = 2};
    if (equation.degree[0] != f.degree)
        return false;
    for (int i = 0; i < PR_TERM_COUNT(2); i++)
        f.terms[i] = equation.f.terms[i][0];
    const pr_vec3 local = pr_sub(pr_scale(pr_sub(ray->origin, place->anchor), place->scale), power.terms[0][0]);
    return change_along(&f, pr_transform_point(&map, local), step) + equation.residual[0] < 2 * rounding;
}

bool pr_piece_holds_line(const pr_piece *piece, const pr_piece_place *place, const pr_ray *ray)
{
    if (pr_piece_degree(&piece->tag) == 0 || pr_piece_degree(&piece->tag) > 2)
        return false;
    return place->part.kind == PR_QUAD ? holds_line(PR_QUAD, place, ray) : holds_line(PR_TRIANGLE, place, ray);
}
