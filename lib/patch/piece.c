#include "lib/patch/piece.h"

#include "lib/base/transform.h"
#include "lib/cayley/equation.h"
#include "lib/kernel/trim/slack.h"

#include <string.h>

enum { MAX_CUTS = 3 };
_Static_assert(PR_REGION_STEPS == 1 << MAX_CUTS, "a region must be a whole number of steps");

/* Within this of the identity, two Jacobians differ by under a right angle, so Newton's steps always lead inward. */
#define MAX_DISTORTION 0.7

/* A piece thinner than this, for its width, gets F = z. */
#define FLAT_HEIGHT 1e-6

/* In local coordinates, heights and widths below these are mostly rounding. */
#define LEAST_HEIGHT 1e-11
#define LEAST_WIDTH 1e-9

/* Rounding its frame to floats may move a piece by this share of its width. A thinner sliver gets no equation. */
#define MOST_TILT 1e-3

#define CLASS_ENTRY(kind, degree) {kind, degree},
static const struct {
    pr_patch_kind kind;
    int degree;
} classes[] = {PR_PIECE_CLASSES(CLASS_ENTRY)};

typedef struct {
    uint32_t patch;
    double scale;
    pr_vec3 offset; /* of the anchor from the bounds' origin */
    bool with_equations;
    pr_piece_list *list;
} cutter;

/* A candidate piece, in local coordinates. */
typedef struct {
    pr_power_patch surface;
    pr_vec3 hull[16]; /* measured from the centre, surface.terms[0][0] */
    int hull_count;
    pr_transform frame; /* from the centre, with z not yet scaled */
    double width;       /* the least distance that changes x or y by 1; 0 if the tangents give no frame */
} shape;

typedef struct {
    double low, high;
} range;

static range hull_range(const shape *piece, pr_vec3 direction)
{
    range found = {INFINITY, -INFINITY};
    for (int i = 0; i < piece->hull_count; i++) {
        const double value = pr_dot(direction, piece->hull[i]);
        found = (range){pr_min(found.low, value), pr_max(found.high, value)};
    }
    return found;
}

static void find_frame(shape *piece)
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

static void describe(const pr_patch *part, shape *piece)
{
    piece->surface = pr_power_patch_of(part, pr_domain_centre(part->kind), pr_parameter_step(part->kind));
    piece->hull_count = pr_patch_tight_hull(part, piece->hull);
    for (int i = 0; i < piece->hull_count; i++)
        piece->hull[i] = pr_sub(piece->hull[i], piece->surface.terms[0][0]);
    find_frame(piece);
}

static pr_power_patch in_frame(const pr_power_patch *surface, const pr_transform *frame)
{
    pr_power_patch graph = {.kind = surface->kind};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            graph.terms[i][j] = pr_transform_vector(frame, surface->terms[i][j]);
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

static bool is_graph(const shape *piece)
{
    if (piece->width == 0)
        return false;
    const pr_power_patch graph = in_frame(&piece->surface, &piece->frame);
    const double high = pr_padded_reach(graph.kind), low = -high;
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

static bool append_bounds(const cutter *cut, const shape *piece)
{
    const double size = 1 / cut->scale;
    const pr_vec3 centre = pr_add_scaled(cut->offset, piece->surface.terms[0][0], size), *rows = piece->frame.rows;
    pr_box box = pr_box_empty();
    for (int i = 0; i < piece->hull_count; i++)
        box = pr_box_include(box, pr_add_scaled(centre, piece->hull[i], size));
    const pr_vec3 directions[PR_SLABS] = {rows[0], rows[1], rows[2], pr_add(rows[0], rows[1])};
    pr_prism prism;
    for (int i = 0; i < PR_SLABS; i++) {
        const pr_vec3 normal = pr_normalize(directions[i]);
        const range span = hull_range(piece, normal);
        prism.slabs[i] = (pr_slab){normal, pr_dot(normal, centre) + 0.5 * (span.low + span.high) * size,
                                   0.5 * (span.high - span.low) * size};
    }
    return PR_PUSH(&cut->list->boxes, box) && PR_PUSH(&cut->list->prisms, prism);
}

/* The frame with its z scaled. */
typedef struct {
    pr_transform map;
    bool flat;
    double height; /* bounds |z| on the piece */
} scaled_frame;

/* `tilt` is room for the heights to change by, when the frame is rounded. */
static scaled_frame scale_frame(const shape *piece, double tilt)
{
    const pr_vec3 *rows = piece->frame.rows;
    const range z = hull_range(piece, rows[2]);
    const double height = 0.5 * (z.high - z.low);
    const bool flat = height < pr_max(FLAT_HEIGHT * piece->width, LEAST_HEIGHT);
    const double z_scale = 1 / (flat ? piece->width : height + tilt), lift = -0.5 * (z.low + z.high) * z_scale;
    return (scaled_frame){
        {{rows[0], rows[1], pr_scale(rows[2], z_scale)}, {0, 0, lift}}, flat, (height + tilt) * z_scale};
}

static bool find_equation(const shape *piece, const scaled_frame *frame, pr_equation *equation)
{
    if (frame->flat) {
        equation->f.degree = 1;
        equation->residual = frame->height;
        return true;
    }
    const pr_power_patch graph = in_frame(&piece->surface, &frame->map);
    return pr_equation_find(&graph, equation) && equation->f.degree > 1;
}

/* Stores the frame in the record, and leaves in `map` what the record now says. */
static void round_frame(pr_transform *map, pr_piece *record)
{
    for (int i = 0; i < 3; i++) {
        float *row = record->rows[i];
        row[0] = (float)map->rows[i].x, row[1] = (float)map->rows[i].y, row[2] = (float)map->rows[i].z;
    }
    record->lift = (float)map->translation.z;
    const volatile pr_piece *stored = record; /* gcc 12's vectoriser would drop a conversion there and back */
    for (int i = 0; i < 3; i++)
        map->rows[i] = pr_vec(stored->rows[i][0], stored->rows[i][1], stored->rows[i][2]);
    map->translation.z = stored->lift;
}

static void set_box(const shape *piece, const pr_vec3 rows[3], pr_piece *record)
{
    const range x = hull_range(piece, rows[0]), y = hull_range(piece, rows[1]);
    record->low = (float)(pr_min(x.low, y.low) - PR_FRAME_MARGIN);
    record->high = (float)(piece->surface.kind == PR_QUAD
                               ? pr_max(x.high, y.high) + PR_FRAME_MARGIN
                               : hull_range(piece, pr_add(rows[0], rows[1])).high + 2 * PR_FRAME_MARGIN);
}

/* Sets the record's frame, box and equation, and returns the degree; or returns 0 if floats can't hold the piece. */
static int implicitize(const shape *piece, pr_piece *record)
{
    double radius = 0;
    for (int i = 0; i < piece->hull_count; i++)
        radius = pr_max(radius, pr_dot(piece->hull[i], piece->hull[i]));
    const double tilt = 0x1p-23 * sqrt(radius); /* twice what rounding a unit row to floats can do */
    scaled_frame frame = scale_frame(piece, tilt);
    if (tilt > MOST_TILT * piece->width || (frame.flat && frame.height > 2 * MOST_TILT))
        return 0;
    round_frame(&frame.map, record);
    set_box(piece, frame.map.rows, record);
    pr_equation equation;
    if (!find_equation(piece, &frame, &equation))
        return 0;
    const int degree = equation.f.degree;
    double weight = 1;
    if (degree > 1) {
        const double side = piece->surface.kind == PR_QUAD ? record->high : record->high - record->low;
        const double reach = pr_max(pr_max(side, -record->low), 1);
        weight = pr_polynomial_bound(&equation.f, reach, pr_frame_top(degree));
        for (int i = 0; i < PR_TERM_COUNT(degree); i++) { /* a tiny term could make a denormal, which is slow */
            const double term = equation.f.terms[i] * (1 / weight);
            record->terms[i] = fabs(term) > 0x1p-60 ? (float)term : 0;
        }
    }
    record->residual = (float)(equation.residual / weight);
    return degree;
}

static uint32_t region_field(double value, int field)
{
    return (uint32_t)(value * PR_REGION_STEPS) << 8 * field;
}

static bool append_piece(const cutter *cut, const shape *piece, const pr_region *region, bool with_equation)
{
    enum { MOST_UNITS = (sizeof(pr_piece) + PR_MAX_TERMS * sizeof(float)) / PR_PIECE_UNIT + 1 };
    pr_piece_list *list = cut->list;
    const size_t first = list->units.count;
    if (!PR_RESERVE(&list->units, first + MOST_UNITS))
        return false;
    pr_piece *record = (pr_piece *)&list->units.items[first];
    *record = (pr_piece){.exponent = (float)ilogb(cut->scale), .patch = cut->patch};
    const int degree = with_equation ? implicitize(piece, record) : 0;
    const bool solvable = degree > 0;
    size_t index = 0;
    while (classes[index].kind != piece->surface.kind || classes[index].degree < degree)
        index++;
    const size_t terms = degree > 1 ? (size_t)PR_TERM_COUNT(degree) : 0;
    const size_t room = degree > 1 ? (size_t)PR_TERM_COUNT(classes[index].degree) : 0;
    const size_t units = (sizeof *record + room * sizeof(float) + PR_PIECE_UNIT - 1) / PR_PIECE_UNIT;
    memset(record->terms + terms, 0, units * PR_PIECE_UNIT - sizeof *record - terms * sizeof(float));
    list->units.count += units;

    /* A flat sliver that is left to subdivision is still a plane, which a ray can lie in. */
    const bool plane = with_equation && !solvable && scale_frame(piece, 0).flat;
    record->region = region_field(region->origin.u, 0) | region_field(region->origin.v, 1) |
                     region_field(1 + region->along_u.u, 2) | (uint32_t)(plane ? 1 : degree) << 24;
    const pr_step step = solvable ? (pr_step)(PR_STEP_SOLVE + index) : PR_STEP_SUBDIVIDE;
    return PR_PUSH(&list->links, pr_link_to(step, first)) && append_bounds(cut, piece);
}

static bool cut_region(const cutter *cut, const pr_patch *local, const pr_region *region, int cuts)
{
    const pr_patch part = cuts > 0 ? pr_patch_restrict(local, region) : *local;
    shape piece;
    describe(&part, &piece);
    const bool graph = is_graph(&piece);
    if (!graph && cuts < MAX_CUTS) {
        for (int quarter = 0; quarter < 4; quarter++) {
            const pr_region smaller = pr_region_quarter(local->kind, region, quarter);
            if (!cut_region(cut, local, &smaller, cuts + 1))
                return false;
        }
        return true;
    }
    return append_piece(cut, &piece, region, graph && cut->with_equations);
}

/* Whether the patch has no area, being a line or a curve, or so little that its neighbours' slack covers it.
 * Pu x Pv is at most cubic in each parameter, so a grid of five by five bounds it. */
static bool is_collapsed(const pr_patch *local)
{
    for (int i = 0; i < 5; i++)
        for (int j = 0; j < 5; j++) {
            const double v = 0.25 * j, u = 0.25 * i * (local->kind == PR_TRIANGLE ? 1 - v : 1);
            const pr_jet jet = pr_patch_jet(local, u, v);
            if (pr_max_norm(pr_cross(jet.du, jet.dv)) > PR_SLACK_OF_SIZE / 32)
                return false;
        }
    return true;
}

static pr_patch local_patch(const pr_patch *patch, double scale)
{
    pr_patch local = pr_patch_relative(patch, patch->points[0]);
    for (int i = 0; i < pr_point_count(patch); i++)
        local.points[i] = pr_scale(local.points[i], scale);
    return local;
}

bool pr_cut_pieces(const pr_patch *patch, uint32_t number, pr_vec3 origin, bool with_equations, pr_piece_list *list)
{
    const double size = pr_box_diagonal(pr_patch_hull_box(patch));
    if (size < 1e-150) /* its square would underflow */
        return true;
    const cutter cut = {number, pr_unit_scale(size), pr_sub(patch->points[0], origin), with_equations, list};
    const pr_patch local = local_patch(patch, cut.scale);
    return is_collapsed(&local) || cut_region(&cut, &local, &PR_WHOLE_REGION, 0);
}

pr_piece_place pr_piece_place_of(const pr_piece *piece, const pr_patch *patch)
{
    double fields[3];
    for (int i = 0; i < 3; i++)
        fields[i] = (double)(piece->region >> 8 * i & 255) / PR_REGION_STEPS;
    const double scale = ldexp(1, (int)piece->exponent), extent = fields[2] - 1;
    pr_piece_place place = {.anchor = patch->points[0],
                            .scale = scale,
                            .patch = local_patch(patch, scale),
                            .region = {{fields[0], fields[1]}, {extent, 0}, {0, extent}}};
    place.part = extent == 1 ? place.patch : pr_patch_restrict(&place.patch, &place.region);
    return place;
}

bool pr_piece_holds_line(const pr_piece *piece, const pr_piece_place *place, const pr_ray *ray)
{
    if (pr_piece_degree(piece) == 0 || pr_piece_degree(piece) > 2)
        return false;
    shape exact;
    describe(&place->part, &exact);
    const scaled_frame frame = scale_frame(&exact, 0);
    pr_equation equation;
    if (!find_equation(&exact, &frame, &equation) || equation.f.degree > 2)
        return false;

    /* From the ray's point nearest the frame's centre, a step each way to about the border of the box. */
    const pr_vec3 local = pr_sub(pr_scale(pr_sub(ray->origin, place->anchor), place->scale), exact.surface.terms[0][0]);
    const pr_vec3 origin = pr_transform_point(&frame.map, local);
    pr_vec3 step = pr_transform_vector(&frame.map, ray->direction);
    step = pr_scale(step, 1 / pr_max_norm(step));
    double change = fabs(step.z);
    if (!frame.flat) {
        const pr_vec3 middle = pr_add_scaled(origin, step, -pr_dot(origin, step) / pr_dot(step, step));
        const pr_vec3 points[PR_POINT_GROUP] = {middle, pr_add(middle, step), pr_sub(middle, step)};
        double values[PR_POINT_GROUP];
        pr_polynomial_values(&equation.f, points, values);
        change = pr_max(fabs(values[1] - values[0]), fabs(values[2] - values[0]));
    }
    const double gain = equation.f.degree * (2 / exact.width + pr_length(frame.map.rows[2]));
    return change + equation.residual < gain * (PR_SLACK_OF_SIZE / 64);
}
