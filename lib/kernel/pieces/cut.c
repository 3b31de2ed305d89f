#include "lib/kernel/pieces/cut.h"

#include "lib/kernel/pieces/paraboloid.h"
#include "lib/kernel/pieces/records.h"
#include "lib/kernel/pieces/region_lanes.h"
#include "lib/patch/slack.h"

/* The square of a smaller patch's size would underflow. */
#define LEAST_SIZE 1e-150

/* A piece of which a trim leaves less than this is cut, so that the parts outside can be dropped. */
#define LEAST_SHARE 0.5

/* A piece of a face is cut until its slope is within this angle of its paraboloid's. Rays that are nearer to tangent go
 * to subdivision. */
#define FACE_ANGLE 0.15

/* The kernel finds a rational piece from its patch's homogeneous points, and so rounds by the greatest weight over the
 * piece's own. Past this, that would not be well within the slack, and the piece gets no equation. */
#define MOST_WEIGHT_GAIN 32

/* Lists a region, or its parts if it must be halved along some `axes`. Those that a trim leaves nothing of are left
 * out. */
static void list_region(cutter *cut, listed_region listed, unsigned axes)
{
    if (!axes && cut->options->trimmed->patches) {
        const pr_region region = pr_region_of_code(listed.code);
        const double share = pr_untrimmed_share(cut->options->trimmed, cut->first + listed.patch, &region);
        if (share == 0)
            return;
        axes = share < LEAST_SHARE ? axes_to_halve(cut->kind, listed.code, (double[2]){0}, MAX_HALVINGS) : 0;
    }
    uint16_t parts[4];
    if (!axes)
        cut->regions[cut->count++] = listed;
    else
        for (int i = halve_region(cut->kind, listed.code, axes, parts); i-- > 0;)
            list_region(cut, (listed_region){listed.patch, parts[i]}, 0);
}

static vdouble distortion_of(const piece_shape *shape, jet local)
{
    return distortion(vd3_apply(shape->rows, local.ds), vd3_apply(shape->rows, local.dt));
}

/* Halves those of the `lanes` that may be, and returns them. */
static unsigned halve_lanes(cutter *cut, const cut_lanes *pieces, unsigned lanes)
{
    const graph_lanes *surface = &pieces->surface;
    vdouble bends[2] = {0};
    for (int end = 0; end < 4 && cut->kind == PR_QUAD; end++) {
        const vdouble far = vd_splat(end / 2 ? 1 : -1), zero = vd_splat(0);
        const parameters at = end % 2 ? (parameters){zero, far} : (parameters){far, zero};
        const jet here = patch_jet(PR_QUAD, cut->rational, surface->terms, surface->weights, at);
        const vdouble weight = cut->rational ? polynomial_at(PR_QUAD, surface->weights, at).position.x : vd_splat(1);
        bends[end % 2] = vd_max(distortion_of(&pieces->shape, here) + vd_abs(weight - 1), bends[end % 2]);
    }
    for (unsigned rest = lanes; rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        const listed_region listed = pieces->regions[lane];
        const unsigned axes =
            axes_to_halve(cut->kind, listed.code, (double[]){bends[0][lane], bends[1][lane]}, MAX_HALVINGS);
        if (axes)
            list_region(cut, listed, axes);
        else
            lanes ^= 1u << lane;
    }
    return lanes;
}

/* Whether a patch has no area, being a line or a curve, or so little that its neighbours' slack covers it.
 * Pu x Pv is at most cubic in each parameter, so a grid of five by five bounds it. With weights it is quintic. */
static bool is_collapsed(const cutter *cut, size_t patch, double scale)
{
    const pr_shared_points *points = cut->options->points;
    pr_bezier local = {.kind = cut->kind};
    for (int i = 0; i < pr_point_count(&local); i++)
        local.points[i] =
            pr_scale(pr_sub(*pr_shared_point(points, patch, i), *pr_shared_point(points, patch, 0)), scale);
    pr_set_weights(&local, cut->rational ? &cut->options->weights[PR_QUAD * patch] : NULL);
    const pr_vec3 *p = local.points;
    const pr_vec3 corner = local.kind == PR_QUAD ? pr_cross(p[3], p[1]) : pr_cross(p[3], p[4]);
    if (4 * pr_max_norm(corner) > PR_SLACK_OF_SIZE)
        return false;
    const int steps = local.rational ? 8 : 4;
    for (int i = 0; i <= steps; i++)
        for (int j = 0; j <= steps; j++) {
            const double v = (double)j / steps, u = (double)i / steps * (local.kind == PR_TRIANGLE ? 1 - v : 1);
            const pr_jet here = pr_patch_jet(&local, u, v);
            if (pr_max_norm(pr_cross(here.du, here.dv)) > PR_SLACK_OF_SIZE / 32)
                return false;
        }
    return true;
}

/* The lanes whose local control points are all within a quarter of the slack of where three corners put them. */
INLINE unsigned find_affine(pr_patch_kind kind, const vdouble3 *p)
{
    static const int ends[PR_TRIANGLE][2] = {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}};
    vdouble furthest = vd_splat(0);
    UNROLL
    for (int i = 1; i < (int)kind; i++) {
        const int row = i / 3, column = i % 3;
        const vdouble3 twice = kind == PR_QUAD ? vd3_add_scaled(vd3_scale(p[6], vd_splat(row)), p[2], vd_splat(column))
                                               : vd3_add(p[ends[i % PR_TRIANGLE][0]], p[ends[i % PR_TRIANGLE][1]]);
        furthest = vd_max(vd3_sum_norm(vd3_add_scaled(p[i], twice, vd_splat(-0.5))), furthest);
    }
    return vdmask_bits(vd_less(furthest, vd_splat(PR_SLACK_OF_SIZE / 4)));
}

/* Puts the regions' surfaces in local coordinates. Returns the lanes whose patches have a size whose square is sound.
 */
INLINE unsigned gather_regions(pr_patch_kind kind, const cutter *cut, cut_lanes *pieces)
{
    const pr_shared_points shared = *cut->options->points;
    const double *places[PR_QUAD][VDLANES], *weights[VDLANES];
    vint codes = (int)WHOLE_CODE - (vint){0};
    UNROLL
    for (int lane = 0; lane < VDLANES; lane++) {
        const listed_region region = pieces->regions[lane];
        const size_t patch = cut->first + region.patch;
        places[0][lane] = &pr_shared_point(&shared, patch, 0)->x;
        UNROLL
        for (int i = 1; i < (int)kind; i++)
            places[i][lane] = &pr_shared_point(&shared, patch, i)->x;
        weights[lane] = cut->rational ? &cut->options->weights[PR_QUAD * patch] : NULL;
        codes[lane] = region.code;
    }
    const vdouble3 anchor = pieces->anchor = gather_point(places[0]);
    vdouble3 points[PR_QUAD] = {0}, least = points[0], greatest = points[0];
    UNROLL
    for (int i = 1; i < (int)kind; i++) {
        points[i] = vd3_sub(gather_point(places[i]), anchor);
        least = vd3_min(points[i], least), greatest = vd3_max(points[i], greatest);
    }
    const vdouble3 sides = vd3_sub(greatest, least);
    const vdouble size = vd_sqrt(vd3_dot(sides, sides));
    pieces->scale = 0.5 * power_of_two_inverse(power_of_two_below(size));
    UNROLL
    for (int i = 1; i < (int)kind; i++)
        points[i] = vd3_scale(points[i], pieces->scale);
    pieces->affine = cut->rational ? 0 : find_affine(kind, points);
    const region_lanes regions = regions_of(kind, codes);
    const parameter_map map = map_of(kind, &regions, 0);
    graph_lanes *surface = &pieces->surface;
    surface->kind = kind, surface->rational = cut->rational, pieces->weight_gain = vd_splat(1);
    if (cut->rational) {
        vdouble given[PR_QUAD];
        vd_gather(weights, 0, kind, given);
        pieces->weight_gain =
            rational_surface_about(kind, given, points, map.centre, map.step, surface->terms, surface->weights);
    } else {
        surface_about(kind, points, map.centre, map.step, surface->terms);
    }
    return vdmask_bits(vd_less(vd_splat(LEAST_SIZE), size));
}

/* Makes pieces of `count` regions from `first` on, or cuts them. */
INLINE void cut_regions(pr_patch_kind kind, cutter *cut, size_t first, size_t count)
{
    cut_lanes pieces;
    for (size_t lane = 0; lane < VDLANES; lane++)
        pieces.regions[lane] = cut->regions[first + (lane < count ? lane : 0)];
    unsigned lanes = gather_regions(kind, cut, &pieces) & ((1u << count) - 1);
    describe_piece(kind, &pieces.surface, &pieces.shape);
    const unsigned graphs = find_graphs(kind, &pieces.surface, &pieces.shape, lanes);
    const unsigned tiny = vdmask_bits(vd_less(pieces.shape.area, vd_splat(PR_SLACK_OF_SIZE)));
    for (unsigned rest = lanes & tiny; rest; rest &= rest - 1) {
        const int lane = __builtin_ctz(rest);
        lanes ^= (unsigned)is_collapsed(cut, cut->first + pieces.regions[lane].patch, pieces.scale[lane]) << lane;
    }
    if (lanes & ~graphs)
        lanes ^= halve_lanes(cut, &pieces, lanes & ~graphs);
    if (!lanes)
        return;
    const vdouble gain = pieces.weight_gain / pieces.shape.least_weight;
    append_bounds(cut, &pieces.shape, pieces.anchor, pieces.scale, 0x1p-48 * gain, lanes);
    pieces.solvable =
        cut->options->with_equations ? lanes & graphs & vdmask_bits(vd_less(gain, vd_splat(MOST_WEIGHT_GAIN))) : 0;
    pieces.affine &= pieces.solvable, pieces.solvable ^= pieces.affine;
    pieces.flat = pieces.equation.precise = 0;
    if (pieces.solvable)
        find_equations(kind, cut, &pieces);
    for (; lanes; lanes &= lanes - 1)
        append_piece(cut, &pieces, __builtin_ctz(lanes));
}

static jet jet_in_lanes(const pr_face *face, pr_uv at)
{
    const pr_jet own = pr_face_jet(face, at);
    const double step = pr_parameter_step(face->kind);
    return (jet){vd3_splat(own.position), vd3_splat(pr_scale(own.du, step)), vd3_splat(pr_scale(own.dv, step))};
}

/* The region is of the stand-in `patch`. Each lane has the same piece. */
static bool cut_face_region(cutter *cut, uint32_t patch, const pr_face *face, double scale, uint32_t code)
{
    const pr_region region = pr_region_of_code(code);
    if (pr_untrimmed_share(cut->options->trimmed, patch, &region) == 0)
        return true;
    const pr_stand_in *stand_in = &cut->options->faces->stand_ins[patch];
    const pr_region in_face = pr_stand_in_part(stand_in, &region);
    pr_face_net part;
    pr_localize_face(face, &in_face, scale, &part);
    const pr_uv centre = pr_domain_centre(face->kind);
    const double step = pr_parameter_step(face->kind);
    piece_shape shape;
    start_shape(jet_in_lanes(&part.face, centre), &shape);
    const pr_vec3 middle = vd3_lane(&shape.centre, 0);
    const pr_vec3 rows[3] = {vd3_lane(&shape.rows[0], 0), vd3_lane(&shape.rows[1], 0), vd3_lane(&shape.rows[2], 0)};
    pr_face_piece piece = {.tag = {patch, PR_PACK(face->degree_u, PR_PIECE_U) | PR_PACK(face->degree_v, PR_PIECE_V)},
                           .points = face->points,
                           .scale = scale,
                           .centre = pr_region_map(&in_face, centre.u, centre.v),
                           .step = {step * in_face.along_u.u, step * in_face.along_v.v},
                           .region = code};
    const double angle = pr_fit_paraboloid(&part.face, middle, rows, shape.width[0], &piece.carrier);
    double bends[2] = {0};
    for (int end = 0; end < 4 && !(angle <= FACE_ANGLE); end++) {
        const pr_uv at = end % 2 ? (pr_uv){0.5, end > 1} : (pr_uv){end > 1, 0.5};
        bends[end % 2] = pr_max(distortion_of(&shape, jet_in_lanes(&part.face, at))[0], bends[end % 2]);
    }
    const unsigned axes = angle <= FACE_ANGLE ? 0 : axes_to_halve(face->kind, code, bends, MAX_FACE_HALVINGS);
    if (axes) {
        uint16_t parts[4];
        for (int i = halve_region(face->kind, code, axes, parts); i-- > 0;)
            if (!cut_face_region(cut, patch, face, scale, parts[i]))
                return false;
        return true;
    }
    if (isfinite(angle) && cut->options->with_equations)
        piece.tag.packed |=
            PR_PACK(2, PR_PIECE_DEGREE) |
            PR_PACK(PR_FACE_SOLVERS + (face->kind == PR_QUAD) + (face->weights ? 2 : 0), PR_PIECE_SOLVER);
    if (!reserve_pieces(cut->list))
        return false;
    for (int i = 0; i < pr_face_point_count(face); i++)
        include_offset(vd3_splat(pr_sub(part.points[i], middle)), &shape);
    append_bounds(cut, &shape, vd3_splat(face->points[0]), vd_splat(scale), vd_splat(0), 1);
    memcpy(append_record(cut->list, sizeof piece), &piece, sizeof piece);
    return true;
}

/* As is_collapsed. Pu x Pv has under twice the face's degrees, or three times with weights. */
static bool is_collapsed_face(const pr_face *face, double scale)
{
    const int steps = 3 * (face->degree_u > face->degree_v ? face->degree_u : face->degree_v);
    for (int i = 1; i <= steps; i++)
        for (int j = 1; j <= steps; j++) {
            const double v = j / (steps + 1.0), u = i / (steps + 1.0) * (face->kind == PR_TRIANGLE ? 1 - v : 1);
            const pr_jet here = pr_face_jet(face, (pr_uv){u, v});
            if (pr_max_norm(pr_cross(pr_scale(here.du, scale), pr_scale(here.dv, scale))) > PR_SLACK_OF_SIZE / 32)
                return false;
        }
    return true;
}

static bool cut_face(cutter *cut, uint32_t patch, const pr_face *face)
{
    const double size = pr_box_diagonal(pr_face_hull_box(face));
    return size < LEAST_SIZE || is_collapsed_face(face, pr_unit_scale(size)) ||
           cut_face_region(cut, patch, face, pr_unit_scale(size), WHOLE_CODE);
}

/* Cuts those of `count` patches that are of this form. */
static bool cut_form(cutter *cut, uint32_t count, pr_patch_kind kind, bool rational)
{
    cut->kind = kind, cut->rational = rational, cut->count = 0;
    for (uint32_t i = PR_COUNT_OF(classes); i-- > 0;)
        for (int degree = 0; classes[i].kind == kind && classes[i].rational == rational && degree <= classes[i].degree;
             degree++)
            cut->class_of[degree] = i, cut->float_degrees[degree] = pr_float_degree(classes[i].degree);
    for (uint32_t i = 0; i < count; i++)
        if (cut->options->kinds[cut->first + i] == kind + (rational ? PR_RATIONAL : 0) &&
            !pr_true_face(cut->options->faces, cut->first + i))
            list_region(cut, (listed_region){(uint16_t)i, WHOLE_CODE}, 0);
    for (size_t done = 0, lanes; done < cut->count; done += lanes) {
        lanes = cut->count - done < VDLANES ? cut->count - done : VDLANES;
        if (!reserve_pieces(cut->list))
            return false;
        if (kind == PR_QUAD)
            cut_regions(PR_QUAD, cut, done, lanes);
        else
            cut_regions(PR_TRIANGLE, cut, done, lanes);
    }
    return true;
}

bool PR_FOR_THIS_ISA(pr_cut_pieces)(uint32_t first, uint32_t count, const pr_cut_options *options, pr_piece_list *list)
{
    cutter cut;
    cut.options = options, cut.list = list, cut.first = first;
    for (int form = 0; form < 4; form++)
        if (!cut_form(&cut, count, form % 2 ? PR_QUAD : PR_TRIANGLE, form / 2))
            return false;
    for (uint32_t patch = first; patch < first + count; patch++) {
        const pr_face *face = pr_true_face(options->faces, patch);
        if (face && !cut_face(&cut, patch, face))
            return false;
    }
    return true;
}
