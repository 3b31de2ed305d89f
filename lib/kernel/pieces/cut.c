#include "lib/kernel/pieces/cut.h"

#include "lib/kernel/pieces/paraboloid.h"
#include "lib/patch/slack.h"

enum { MAX_CUTS = 3, GROUP = 8 };
_Static_assert(PR_REGION_STEPS == 1 << MAX_CUTS, "a region must be a whole number of steps");

#define DOUBTFUL_ANGLE 2e-3

/* A piece of which a trim leaves less than this is cut, so that the parts outside can be dropped. */
#define LEAST_SHARE 0.5

/* A piece of a face is cut until its slope is within this angle of its paraboloid's. Rays that are nearer to tangent go
 * to subdivision. */
#define FACE_ANGLE 0.15
enum { MAX_FACE_CUTS = 4 };

/* The kernel finds a rational piece from its patch's homogeneous points, and so rounds by the greatest weight over the
 * piece's own. Past this, that would not be well within the slack, and the piece gets no equation. */
#define MOST_WEIGHT_GAIN 32

#define CLASS_ENTRY(form, kind, degree) {IS_##form, kind, degree},
enum { IS_polynomial, IS_rational };
static const struct {
    bool rational;
    pr_patch_kind kind;
    int degree;
} classes[] = {PR_PIECE_CLASSES(CLASS_ENTRY)};

/* Curved pieces of one kind, which wait to have their equations found together. */
typedef struct {
    size_t count;
    size_t places[GROUP]; /* in the list */
    char records[GROUP][sizeof(pr_piece)];
    pr_graph graphs[GROUP];
} waiting_pieces;

typedef struct {
    const pr_cut_options *options;
    pr_piece_list *list;
    waiting_pieces waiting[4]; /* triangles and quads; then the same with weights */

    /* The current patch. */
    uint32_t number;
    double scale;
    pr_vec3 offset; /* of its first control point from the tree's origin */
    const pr_bezier *local;
} cutter;

static bool append_bounds(const cutter *cut, const pr_piece_shape *shape)
{
    const double size = 1 / cut->scale, to_tree = size * cut->options->scale;
    const pr_vec3 centre = pr_add_scaled(cut->offset, shape->surface.terms[0][0], size), *rows = shape->frame.rows;
    const pr_box box = {pr_add_scaled(centre, shape->box.min, size), pr_add_scaled(centre, shape->box.max, size)};
    const pr_vec3 directions[PR_SLABS] = {rows[0], rows[1], rows[2], pr_add(rows[0], rows[1])};
    const pr_vec3 in_tree = pr_scale(centre, cut->options->scale);
    pr_prism prism;
    for (int i = 0; i < PR_SLABS; i++) {
        const double middle = pr_dot(directions[i], in_tree) + 0.5 * (shape->low[i] + shape->high[i]) * to_tree;
        pr_set_slab(&prism, i, directions[i], middle, 0.5 * (shape->high[i] - shape->low[i]) * to_tree);
    }
    return PR_PUSH(&cut->list->boxes, box) && PR_PUSH(&cut->list->prisms, prism) && PR_PUSH(&cut->list->links, 0);
}

/* Stores F as a record of its class has it, and counts the words. Adds what that changes in the box to its residual. */
static size_t store_terms(const pr_graph *graph, pr_equation *equation, int degree, pr_piece *record)
{
    const int count = PR_TERM_COUNT(equation->f.degree), floats = PR_TERM_COUNT(pr_float_degree(degree));
    union {
        float value;
        uint32_t bits;
    } terms[PR_MAX_TERMS], upper;
    for (int i = 0; i < PR_TERM_COUNT(degree); i++) /* a tiny term could make a denormal, which is slow */
        terms[i].value = (float)(i < count && fabs(equation->f.terms[i]) > 0x1p-60 ? equation->f.terms[i] : 0);
    memcpy(record->terms, terms, (size_t)floats * sizeof(float));
    const double reach = pr_max(graph->side, graph->top);
    double change = 0;
    for (int total = degree; total > 0; total--, change *= reach)
        for (int i = PR_TERM_COUNT(total - 1); i >= floats && i < PR_TERM_COUNT(total); i++)
            upper.bits = (terms[i].bits + 0x8000) & 0xffff0000, change += fabsf(upper.value - terms[i].value);
    const bool precise = change > graph->negligible;
    const uint32_t half = precise ? 0 : 0x8000;
    equation->residual += precise ? 0 : change;
    record->tag.packed |= PR_PACK(precise, PR_PIECE_PRECISE);
    uint32_t *word = record->terms + floats;
    for (int i = floats; i < PR_TERM_COUNT(degree); i += 2)
        *word++ = ((terms[i].bits + half) & 0xffff0000) | (terms[i + 1].bits + half) >> 16;
    for (int i = floats; precise && i < PR_TERM_COUNT(degree); i += 2)
        *word++ = terms[i].bits << 16 | (terms[i + 1].bits & 0xffff);
    return (size_t)(word - record->terms);
}

static uint32_t pack_residual(double residual)
{
    const float value = (float)pr_clamp(residual * (1 + 0x1p-20), 0x1p-31, 1);
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return PR_PACK(((bits - PR_LEAST_RESIDUAL_BITS) >> PR_RESIDUAL_SHIFT) + 1, PR_PIECE_RESIDUAL);
}

/* Appends the record of the piece at `place`. With no equation, its solver is subdivision. */
static bool append_record(pr_piece_list *list, size_t place, const pr_piece *head, const pr_power_patch *surface,
                          const pr_graph *graph, pr_equation *equation)
{
    const int degree = equation ? equation->f.degree : 0;
    uint32_t index = 0;
    while (classes[index].rational != surface->rational || classes[index].kind != surface->kind ||
           classes[index].degree < degree)
        index++;
    const size_t first = list->units.count;
    if (!PR_RESERVE(&list->units, first + PR_UNITS_FOR(sizeof *head + PR_MAX_TERMS * sizeof(float))))
        return false;
    pr_piece *record = memcpy(&list->units.items[first], head, sizeof *head);
    const size_t words = degree > 1 ? store_terms(graph, equation, classes[index].degree, record) : 0;
    if (degree > 0)
        record->tag.packed |= PR_PACK(degree, PR_PIECE_DEGREE) | PR_PACK(1 + index, PR_PIECE_SOLVER) |
                              pack_residual(equation->residual + equation->rounding);
    list->units.count += PR_UNITS_FOR(sizeof *head + words * sizeof(float));
    list->links.items[place] = pr_link_to(PR_STEP_PIECE, first);
    return true;
}

static bool finish_waiting(const cutter *cut, waiting_pieces *waiting)
{
    pr_equation equations[GROUP];
    const size_t count = waiting->count;
    waiting->count = 0;
    if (count > 0)
        cut->options->find_equations(waiting->graphs, count, equations);
    for (size_t i = 0; i < count; i++) {
        pr_piece head;
        memcpy(&head, waiting->records[i], sizeof head);
        const pr_graph *graph = &waiting->graphs[i];
        if (!append_record(cut->list, waiting->places[i], &head, &graph->surface, graph, &equations[i]))
            return false;
    }
    return true;
}

/* An error e in F leaves in doubt the rays within about sqrt(40 e) height / width of tangent. F may lose its top
 * degrees while that is under DOUBTFUL_ANGLE, so the pieces of a fine mesh have short equations. */
static double negligible_share(const pr_piece_shape *shape)
{
    const double slope = DOUBTFUL_ANGLE * 2 * shape->width / (shape->high[PR_ALONG_Z] - shape->low[PR_ALONG_Z]);
    return pr_clamp(slope * slope / 40, 5e-7, 2e-4);
}

static bool append_graph(cutter *cut, const pr_piece_shape *shape, size_t place, pr_piece *head)
{
    const pr_patch_kind kind = shape->surface.kind;
    const pr_vec3 furthest = pr_box_union((pr_box){.max = pr_abs(shape->box.min)}, (pr_box){.max = shape->box.max}).max;
    const double tilt = 0x1p-24 * pr_length(furthest); /* what rounding a row of unit length to floats can do */
    pr_scaled_frame frame = pr_scale_frame(shape, tilt);
    head->tag.packed |= PR_PACK(frame.flat, PR_PIECE_DEGREE); /* a ray can lie in a plane that is left to subdivision */
    float low, high;
    pr_frame_box(shape, &low, &high);
    const double below = ceil(-low * PR_BOX_STEPS), above = ceil(high * PR_BOX_STEPS);
    if (tilt > PR_MOST_TILT * shape->width || (frame.flat && frame.height > 2 * PR_MOST_TILT) ||
        pr_max(below, above) > 127)
        return append_record(cut->list, place, head, &shape->surface, NULL, NULL);
    pr_round_rows(frame.map.rows, head->rows);
    const double lift = frame.map.translation.z, steps = (int)((1 + lift) * PR_LIFT_STEPS + 0.5);
    frame.map.translation.z = steps / PR_LIFT_STEPS - 1;
    head->frame |= PR_PACK(below, PR_FRAME_LOW) | PR_PACK(above, PR_FRAME_HIGH) | PR_PACK(steps, PR_FRAME_LIFT);
    if (frame.flat) {
        pr_equation plane;
        plane.f.degree = 1, plane.rounding = pr_term_rounding(1) * pr_frame_top(1);
        plane.residual = frame.height + fabs(frame.map.translation.z - lift);
        return append_record(cut->list, place, head, &shape->surface, NULL, &plane);
    }
    waiting_pieces *waiting = &cut->waiting[(kind == PR_QUAD) + 2 * shape->surface.rational];
    const double side = pr_max(pr_max(kind == PR_QUAD ? above : above + below, below) / PR_BOX_STEPS, 1);
    waiting->places[waiting->count] = place;
    memcpy(waiting->records[waiting->count], head, sizeof *head);
    waiting->graphs[waiting->count] =
        (pr_graph){pr_piece_in_frame(shape, &frame.map), negligible_share(shape), side, pr_frame_top(2)};
    return ++waiting->count < GROUP || finish_waiting(cut, waiting);
}

static bool keeps_digits(const pr_bezier *patch, const pr_bezier *part)
{
    double greatest = 0, least = INFINITY;
    for (int i = 0; i < pr_point_count(patch); i++)
        greatest = pr_max(greatest, patch->weights[i]), least = pr_min(least, part->weights[i]);
    return greatest <= MOST_WEIGHT_GAIN * least;
}

static bool cut_region(cutter *cut, const pr_region *region, int cuts)
{
    const double share = pr_untrimmed_share(cut->options->trimmed, cut->number, region);
    if (share == 0)
        return true;
    pr_bezier part;
    if (cuts > 0)
        part = pr_patch_restrict(cut->local, region);
    pr_piece_shape shape;
    pr_describe_piece(cuts > 0 ? &part : cut->local, &shape);
    const bool graph = pr_piece_is_graph(&shape);
    if ((!graph || share < LEAST_SHARE) && cuts < MAX_CUTS) {
        for (int quarter = 0; quarter < 4; quarter++) {
            const pr_region smaller = pr_region_quarter(cut->local->kind, region, quarter);
            if (!cut_region(cut, &smaller, cuts + 1))
                return false;
        }
        return true;
    }
    pr_piece head = {.frame = PR_PACK(ilogb(cut->scale) + PR_EXPONENT_BIAS, PR_FRAME_EXPONENT),
                     .tag.patch = cut->number};
    head.tag.packed = PR_PACK(region->origin.u * PR_REGION_STEPS, PR_PIECE_U) |
                      PR_PACK(region->origin.v * PR_REGION_STEPS, PR_PIECE_V) |
                      PR_PACK((1 + region->along_u.u) * PR_REGION_STEPS, PR_PIECE_EXTENT);
    const size_t place = cut->list->links.count;
    if (!append_bounds(cut, &shape))
        return false;
    const bool solvable = graph && (!cut->local->rational || keeps_digits(cut->local, cuts > 0 ? &part : cut->local));
    return solvable && cut->options->find_equations
               ? append_graph(cut, &shape, place, &head)
               : append_record(cut->list, place, &head, &shape.surface, NULL, NULL);
}

/* Whether the patch has no area, being a line or a curve, or so little that its neighbours' slack covers it.
 * Pu x Pv is at most cubic in each parameter, so a grid of five by five bounds it. With weights it is quintic. */
static bool is_collapsed(const pr_bezier *local)
{
    const pr_vec3 *p = local->points; /* the first corner settles most patches */
    const pr_vec3 corner = local->kind == PR_QUAD ? pr_cross(p[3], p[1]) : pr_cross(p[3], p[4]);
    if (4 * pr_max_norm(corner) > PR_SLACK_OF_SIZE)
        return false;
    const int steps = local->rational ? 8 : 4;
    for (int i = 0; i <= steps; i++)
        for (int j = 0; j <= steps; j++) {
            const double v = (double)j / steps, u = (double)i / steps * (local->kind == PR_TRIANGLE ? 1 - v : 1);
            const pr_jet jet = pr_patch_jet(local, u, v);
            if (pr_max_norm(pr_cross(jet.du, jet.dv)) > PR_SLACK_OF_SIZE / 32)
                return false;
        }
    return true;
}

/* `region` is of the current stand-in. */
static bool cut_face_region(cutter *cut, const pr_face *face, const pr_region *region, int cuts)
{
    if (pr_untrimmed_share(cut->options->trimmed, cut->number, region) == 0)
        return true;
    const pr_stand_in *stand_in = &cut->options->faces->stand_ins[cut->number];
    const pr_region in_face = pr_stand_in_part(stand_in, region);
    pr_face_net part;
    pr_localize_face(face, &in_face, cut->scale, &part);
    pr_piece_shape shape;
    pr_describe_face_piece(&part.face, &shape);
    const pr_uv centre = pr_domain_centre(face->kind);
    const double step = pr_parameter_step(face->kind);
    pr_face_piece piece = {
        .tag = {cut->number, PR_PACK(face->degree_u, PR_PIECE_U) | PR_PACK(face->degree_v, PR_PIECE_V)},
        .points = face->points,
        .scale = cut->scale,
        .centre = pr_region_map(&in_face, centre.u, centre.v),
        .step = {step * in_face.along_u.u, step * in_face.along_v.v},
        .corner_u = (float)region->origin.u,
        .corner_v = (float)region->origin.v,
        .extent = (float)region->along_u.u};
    const double angle = pr_fit_paraboloid(&part.face, &shape, &piece.carrier);
    if (!(angle <= FACE_ANGLE) && cuts < MAX_FACE_CUTS) {
        for (int quarter = 0; quarter < 4; quarter++) {
            const pr_region smaller = pr_region_quarter(face->kind, region, quarter);
            if (!cut_face_region(cut, face, &smaller, cuts + 1))
                return false;
        }
        return true;
    }
    if (isfinite(angle) && cut->options->find_equations)
        piece.tag.packed |=
            PR_PACK(2, PR_PIECE_DEGREE) |
            PR_PACK(PR_FACE_SOLVERS + (face->kind == PR_QUAD) + (face->weights ? 2 : 0), PR_PIECE_SOLVER);
    pr_piece_unit units[PR_UNITS_FOR(sizeof piece)] = {0};
    memcpy(units, &piece, sizeof piece);
    pr_piece_list *list = cut->list;
    if (!append_bounds(cut, &shape))
        return false;
    list->links.items[list->links.count - 1] = pr_link_to(PR_STEP_PIECE, list->units.count);
    return PR_APPEND(&list->units, units, PR_COUNT_OF(units));
}

/* As is_collapsed. Pu x Pv has under twice the face's degrees, or three times with weights. */
static bool is_collapsed_face(const pr_face *face, double scale)
{
    const int steps = 3 * (face->degree_u > face->degree_v ? face->degree_u : face->degree_v);
    for (int i = 1; i <= steps; i++)
        for (int j = 1; j <= steps; j++) {
            const double v = j / (steps + 1.0), u = i / (steps + 1.0) * (face->kind == PR_TRIANGLE ? 1 - v : 1);
            const pr_jet jet = pr_face_jet(face, (pr_uv){u, v});
            if (pr_max_norm(pr_cross(pr_scale(jet.du, scale), pr_scale(jet.dv, scale))) > PR_SLACK_OF_SIZE / 32)
                return false;
        }
    return true;
}

bool pr_cut_pieces(pr_bezier *patches, uint32_t first, uint32_t count, const pr_cut_options *options,
                   pr_piece_list *list)
{
    cutter cut;
    cut.options = options, cut.list = list;
    for (size_t i = 0; i < PR_COUNT_OF(cut.waiting); i++)
        cut.waiting[i].count = 0;
    for (uint32_t i = 0; i < count; i++) {
        const pr_face *face = pr_true_face(options->faces, first + i);
        const double size = pr_box_diagonal(face ? pr_face_hull_box(face) : pr_patch_hull_box(&patches[i]));
        if (size < 1e-150) /* its square would underflow */
            continue;
        cut.number = first + i;
        cut.scale = pr_unit_scale(size);
        cut.offset = pr_sub(face ? face->points[0] : patches[i].points[0], options->origin);
        if (face) {
            if (!is_collapsed_face(face, cut.scale) && !cut_face_region(&cut, face, &PR_WHOLE_REGION, 0))
                return false;
            continue;
        }
        cut.local = &patches[i];
        pr_localize_patch(&patches[i], cut.scale);
        if (!is_collapsed(cut.local) && !cut_region(&cut, &PR_WHOLE_REGION, 0))
            return false;
    }
    for (size_t i = 0; i < PR_COUNT_OF(cut.waiting); i++)
        if (!finish_waiting(&cut, &cut.waiting[i]))
            return false;
    return true;
}
