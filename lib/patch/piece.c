#include "lib/patch/piece.h"

#include "lib/base/transform.h"
#include "lib/cayley/equation.h"
#include "lib/kernel/trim/slack.h"

#include <string.h>

enum { MAX_CUTS = 3 };

/* Within this of the identity, two Jacobians differ by under a right angle, so Newton's steps always lead inward. */
#define MAX_DISTORTION 0.7

/* A piece thinner than this, for its width, gets F = z. */
#define FLAT_HEIGHT 1e-6

/* In local coordinates, heights and widths below these are mostly rounding. */
#define LEAST_HEIGHT 1e-11
#define LEAST_WIDTH 1e-9

#define CLASS_ENTRY(kind, degree) {kind, degree},
static const struct {
    pr_patch_kind kind;
    int degree;
} classes[] = {PR_PIECE_CLASSES(CLASS_ENTRY)};

typedef struct {
    pr_piece_place place;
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
    const double size = 1 / cut->place.scale;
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

/* Scales the frame's z, and finds the equation in that frame. */
static bool implicitize(const shape *piece, pr_piece_frame *frame, pr_equation *equation)
{
    const pr_vec3 *rows = piece->frame.rows;
    const range x = hull_range(piece, rows[0]), y = hull_range(piece, rows[1]), z = hull_range(piece, rows[2]);
    const double height = 0.5 * (z.high - z.low);
    const bool flat = height < pr_max(FLAT_HEIGHT * piece->width, LEAST_HEIGHT);
    const double z_scale = 1 / (flat ? piece->width : height), lift = -0.5 * (z.low + z.high) * z_scale;
    const pr_transform scaled = {{rows[0], rows[1], pr_scale(rows[2], z_scale)}, {0, 0, lift}};
    if (flat) {
        *equation = (pr_equation){.f = {.degree = 1}, .residual = height * z_scale};
    } else {
        const pr_power_patch graph = in_frame(&piece->surface, &scaled);
        if (!pr_equation_find(&graph, equation) || equation->f.degree < 2)
            return false;
    }
    *frame = (pr_piece_frame){
        .rows = {scaled.rows[0], scaled.rows[1], scaled.rows[2]},
        .lift = lift,
        .low = pr_min(x.low, y.low) - PR_FRAME_MARGIN,
        .high = pr_max(x.high, y.high) + PR_FRAME_MARGIN,
        .diagonal = hull_range(piece, pr_add(rows[0], rows[1])).high + 2 * PR_FRAME_MARGIN,
        .top = height * z_scale + PR_FRAME_MARGIN,
        .residual = equation->residual,
        .gain = equation->f.degree * (2 / piece->width + z_scale),
    };
    return true;
}

/* Returns the new record, zeroed past its place, or NULL if memory ran out. */
static void *append(const cutter *cut, const shape *piece, pr_step step, size_t bytes)
{
    pr_piece_list *list = cut->list;
    const size_t first = list->lines.count, lines = (bytes + PR_LINE - 1) / PR_LINE;
    if (!PR_RESERVE(&list->lines, first + lines) || !PR_PUSH(&list->links, pr_link_to(step, first)) ||
        !append_bounds(cut, piece))
        return NULL;
    list->lines.count += lines;
    memset(&list->lines.items[first], 0, lines * PR_LINE);
    return memcpy(&list->lines.items[first], &cut->place, sizeof cut->place);
}

static bool append_with_equation(const cutter *cut, const shape *piece, const pr_piece_frame *frame,
                                 const pr_polynomial *f)
{
    const pr_patch_kind kind = piece->surface.kind;
    size_t index = 0;
    while (classes[index].kind != kind || classes[index].degree < f->degree)
        index++;
    const pr_step step = (pr_step)(PR_STEP_SOLVE + index);
    const size_t term_bytes = f->degree > 1 ? (size_t)PR_TERM_COUNT(classes[index].degree) * sizeof(double) : 0;
    pr_piece *record = append(cut, piece, step, sizeof(pr_piece) + (size_t)kind * sizeof(pr_vec3) + term_bytes);
    if (!record)
        return false;
    record->place.degree = (uint32_t)f->degree;
    record->frame = *frame;
    double *next = record->values;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (kind == PR_TRIANGLE ? 3 - i : 3); j++, next += 3)
            memcpy(next, &piece->surface.terms[i][j], sizeof(pr_vec3));
    memcpy(next, f->terms, term_bytes);
    return true;
}

static bool cut_region(cutter *cut, const pr_patch *local, const pr_region *region, int cuts)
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
    cut->place.corner = region->origin;
    cut->place.extent = region->along_u.u;
    pr_piece_frame frame;
    pr_equation equation;
    if (graph && cut->with_equations && implicitize(&piece, &frame, &equation))
        return append_with_equation(cut, &piece, &frame, &equation.f);
    return append(cut, &piece, PR_STEP_SUBDIVIDE, sizeof(pr_piece_place)) != NULL;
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

pr_patch pr_piece_local_patch(const pr_piece_place *place, const pr_patch *patch)
{
    pr_patch local = pr_patch_relative(patch, place->anchor);
    for (int i = 0; i < pr_point_count(patch); i++)
        local.points[i] = pr_scale(local.points[i], place->scale);
    return local;
}

bool pr_cut_pieces(const pr_patch *patch, uint32_t number, pr_vec3 origin, bool with_equations, pr_piece_list *list)
{
    const double size = pr_box_diagonal(pr_patch_hull_box(patch));
    if (size < 1e-150) /* its square would underflow */
        return true;
    const pr_piece_place place = {.anchor = patch->points[0], .scale = pr_unit_scale(size), .patch = number};
    cutter cut = {place, pr_sub(place.anchor, origin), with_equations, list};
    const pr_patch local = pr_piece_local_patch(&place, patch);
    return is_collapsed(&local) || cut_region(&cut, &local, &PR_WHOLE_REGION, 0);
}
