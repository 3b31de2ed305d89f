/* The piece is put in the ray's coordinates, where the ray is the z axis and z is its t. A hit is then a zero of (x,y).
 * A cell whose control points all lie to one side of the axis has none. */
#include "lib/kernel/subdivision.h"

#include "lib/kernel/pieces/paraboloid.h"
#include "lib/patch/slack.h"

enum { MAX_DEPTH = 120, NEWTON_STEPS = 8 };

/* A ray that runs along a whole curve of the surface, d from it, takes about 1 / sqrt(d) cells to tell apart from it.
 * Past the usual number the search starts again with a wider slack, which is still within the promised 1e-9. */
enum { USUAL_CELLS = 1 << 14, MOST_CELLS = 1 << 21 };
#define WIDE_SLACK 1e-10

/* A ray may meet a whole curve of (u,v) at one t, as it does at the pinch of a folded quad. To show that no part of the
 * curve is d nearer than the nearest hit also takes about 1 / sqrt(d) cells. So once a search has grown long, a cell
 * that the ray touches, rather than crosses, must be nearer by this share of the patch's size: about the distance over
 * which a tangent ray stays within the slack. */
enum { SHORT_SEARCH_CELLS = 1 << 9 };
#define TOUCH_RESOLUTION 1e-7
#define WIDE_TOUCH_RESOLUTION 1e-5

/* All that loops over a net is inlined twice: for degree 2, where the loops unroll, and for any degree. */
#define SPECIALISED static inline __attribute__((always_inline))

/* A rectangle of the square (a,b), and the quad over it. */
typedef struct {
    pr_vec3 *points;
    double *weights; /* or NULL */
    pr_uv start, size;
} cell;

typedef struct {
    int m, n;
} degrees;

SPECIALISED int point_count(degrees d)
{
    return (d.m + 1) * (d.n + 1);
}

SPECIALISED pr_vec3 corner_of(const pr_vec3 *points, degrees d, int i, int j)
{
    return points[i * d.m * (d.n + 1) + j * d.n];
}

typedef struct {
    degrees degrees;
    double slack, resolution;
    double t_min, t_max; /* t_max falls to the nearest hit so far */
    pr_uv at;
    bool found;
    int cells, most_cells;
} hit_search;

/* These three see only x and y, as the ray does. */
static double cross(pr_vec3 a, pr_vec3 b)
{
    return a.x * b.y - a.y * b.x;
}

static double dot(pr_vec3 a, pr_vec3 b)
{
    return a.x * b.x + a.y * b.y;
}

static double across_ray(pr_vec3 a)
{
    return pr_max(fabs(a.x), fabs(a.y));
}

/* Whether the net is clear of the plane through the ray and `direction`. */
SPECIALISED bool is_beside(const pr_vec3 *p, degrees d, pr_vec3 direction, double slack)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < point_count(d); i++) {
        const double side = cross(direction, p[i]);
        low = pr_min(low, side), high = pr_max(high, side);
    }
    return pr_max(low, -high) > slack * (fabs(direction.x) + fabs(direction.y));
}

/* Whether a corner is on the ray, and the net leads away from it to one side. At a pole, halving would never end. */
SPECIALISED bool touches_at_corner(const pr_vec3 *p, degrees d, double slack)
{
    int on_ray = -1;
    for (int i = 0; i < 4; i++)
        on_ray = across_ray(corner_of(p, d, i / 2, i % 2)) <= slack ? i : on_ray;
    if (on_ray < 0)
        return false;
    const int middle = d.m / 2 * (d.n + 1) + d.n / 2;
    const pr_vec3 corner = corner_of(p, d, on_ray / 2, on_ray % 2);
    const pr_vec3 away = pr_sub(pr_midpoint(p[middle], p[point_count(d) - 1 - middle]), corner);
    for (int i = 0; i < point_count(d); i++) {
        const pr_vec3 step = pr_sub(p[i], corner);
        if (pr_max_norm(step) > slack && !(dot(step, away) > slack * across_ray(away)))
            return false;
    }
    return true;
}

/* Runs a statement for each pair of control points, `from` and `to`, that are neighbours along a, for axis 0, or along
 * b. Their differences are the control points of the derivative. */
#define FOR_NEIGHBOURS(d, axis)                                                                                        \
    for (int row = 0; row <= (d).m - ((axis) == 0); row++)                                                             \
        for (int from = row * ((d).n + 1), to = from + ((axis) ? 1 : (d).n + 1);                                       \
             from < (row + 1) * ((d).n + 1) - (axis); from++, to++)

/* With weights, (x,y) is zero just where its numerator is. */
SPECIALISED pr_vec3 numerator_step(const cell *part, int from, int to)
{
    const pr_vec3 *p = part->points;
    return part->weights ? pr_sub(pr_scale(p[to], part->weights[to]), pr_scale(p[from], part->weights[from]))
                         : pr_sub(p[to], p[from]);
}

/* If no tangent along a is parallel to one along b as the ray sees them, the ray meets the cell at most once. The
 * tangents along a are first shown to lie in a half plane, so that the two outermost stand for them all. */
SPECIALISED bool is_met_once(const cell *part, degrees d)
{
    const pr_vec3 across = numerator_step(part, 0, 1);
    pr_vec3 left = numerator_step(part, 0, d.n + 1), right = left;
    const double sign = copysign(1, cross(left, across));
    FOR_NEIGHBOURS (d, 0) {
        const pr_vec3 tangent = numerator_step(part, from, to);
        if (!(sign * cross(tangent, across) > 0))
            return false;
        left = cross(left, tangent) > 0 ? tangent : left, right = cross(right, tangent) < 0 ? tangent : right;
    }
    FOR_NEIGHBOURS (d, 1) {
        const pr_vec3 tangent = numerator_step(part, from, to);
        if (!(sign * cross(left, tangent) > 0 && sign * cross(right, tangent) > 0))
            return false;
    }
    return true;
}

static void offer(hit_search *state, const cell *part, pr_uv at, double t)
{
    if (t > state->t_min && t < state->t_max) {
        state->t_max = t;
        state->at = (pr_uv){part->start.u + at.u * part->size.u, part->start.v + at.v * part->size.v};
        state->found = true;
    }
}

/* The parameter in [0,1] that brings position + (parameter - from) tangent nearest to the ray. */
static double slide(pr_vec3 position, pr_vec3 tangent, double from)
{
    return pr_clamp(from - dot(position, tangent) / dot(tangent, tangent), 0, 1);
}

/* Newton's step, or if that leaves the cell, a step to the point of its border that is nearest to the ray.
 * On a sliver, that point may be within the slack although the root is far outside. */
static pr_uv newton_step(const pr_jet *jet, pr_uv at)
{
    const double inverse = 1 / cross(jet->du, jet->dv);
    const pr_uv root = {at.u - cross(jet->position, jet->dv) * inverse, at.v - cross(jet->du, jet->position) * inverse};
    pr_uv next = pr_domain_clamp(PR_QUAD, root);
    if (next.u == root.u && next.v == root.v)
        return root;
    if (next.u != root.u)
        next.v = slide(pr_add_scaled(jet->position, jet->du, next.u - at.u), jet->dv, at.v);
    next.u = slide(pr_add_scaled(jet->position, jet->dv, next.v - at.v), jet->du, at.u);
    next.v = slide(pr_add_scaled(jet->position, jet->du, next.u - at.u), jet->dv, at.v);
    return next;
}

SPECIALISED bool solve_by_newton(hit_search *state, const cell *part, degrees d)
{
    const pr_face face = {PR_QUAD, d.m, d.n, part->points, part->weights};
    const bool is_patch = d.m == 2 && d.n == 2;
    pr_bezier patch;
    if (is_patch) {
        patch.kind = PR_QUAD;
        memcpy(patch.points, part->points, sizeof patch.points);
        pr_set_weights(&patch, part->weights);
    }
    pr_uv at = {0.5, 0.5};
    double last_distance = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet jet = is_patch ? pr_patch_jet(&patch, at.u, at.v) : pr_face_jet(&face, at);
        if (across_ray(jet.position) <= 2 * state->slack) {
            offer(state, part, at, jet.position.z);
            return true;
        }
        if (!is_patch && !(across_ray(jet.position) < 0.9 * last_distance)) /* a halving costs less than more steps */
            return false;
        last_distance = across_ray(jet.position);
        at = newton_step(&jet, at);
    }
    return false;
}

/* De Casteljau's algorithm on the curve of a degree whose control points are `along` apart, from `row` on. */
SPECIALISED void halve_row(cell *first, cell *second, int row, int along, int degree)
{
    pr_vec3 *p = first->points;
    double *w = first->weights;
    for (int round = 0, last = row + degree * along; round <= degree; round++) {
        second->points[last - round * along] = p[last];
        if (w)
            second->weights[last - round * along] = w[last];
        for (int i = last; i > row + round * along; i -= along)
            if (w) {
                const pr_control mean =
                    pr_control_mix((pr_control){p[i - along], w[i - along]}, (pr_control){p[i], w[i]}, 0.5);
                p[i] = mean.point, w[i] = mean.weight;
            } else {
                p[i] = pr_midpoint(p[i - along], p[i]);
            }
    }
}

/* Leaves the first half in place of the whole. */
SPECIALISED void halve(cell *first, degrees d, int axis, cell *second)
{
    for (int row = 0; axis == 0 && row <= d.n; row++)
        halve_row(first, second, row, d.n + 1, d.m);
    for (int row = 0; axis == 1 && row <= d.m; row++)
        halve_row(first, second, row * (d.n + 1), 1, d.n);
    const pr_uv step = axis == 0 ? (pr_uv){0.5 * first->size.u, 0} : (pr_uv){0, 0.5 * first->size.v};
    first->size = second->size = (pr_uv){first->size.u - step.u, first->size.v - step.v};
    second->start = (pr_uv){first->start.u + step.u, first->start.v + step.v};
}

/* 1 if t falls along `cut` while `other` keeps to the ray. For a ray that lies in the surface, the wrong order would
 * walk its whole length. */
static int nearer_half(pr_vec3 cut, pr_vec3 other)
{
    return cut.z * dot(other, other) < other.z * dot(cut, other);
}

/* Whether the net can be on the ray only outside the range of t, narrowed by `margin`. On the ray x = y = 0, so any
 * multiple of them can be taken from z: the one that levels the longer chord leaves a spread that shrinks as the square
 * of the cell. */
static bool is_out_of_range(const hit_search *state, const pr_vec3 *p, const pr_vec3 chords[2], double margin)
{
    const pr_vec3 chord = chords[across_ray(chords[1]) > across_ray(chords[0])];
    const pr_vec3 shear = pr_scale(chord, chord.z / dot(chord, chord));
    double least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < point_count(state->degrees); i++) {
        const double t = p[i].z - dot(shear, p[i]);
        least = pr_min(least, t), greatest = pr_max(greatest, t);
    }
    margin -= 2 * state->slack * (fabs(shear.x) + fabs(shear.y)); /* NaN if the chord is along the ray */
    return least > state->t_max - margin || greatest < state->t_min + margin;
}

static void offer_corners(hit_search *state, const cell *part, const pr_vec3 corners[2][2])
{
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++)
            if (across_ray(corners[i][j]) <= 2 * state->slack)
                offer(state, part, (pr_uv){i, j}, corners[i][j].z);
}

SPECIALISED int longer_axis(const pr_vec3 *p, degrees d)
{
    double steps[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++)
        FOR_NEIGHBOURS (d, axis)
            steps[axis] = pr_max(steps[axis], across_ray(pr_sub(p[to], p[from])));
    return steps[1] * d.n > steps[0] * d.m;
}

static void visit(hit_search *state, cell *part, int depth);

SPECIALISED void visit_net(hit_search *state, cell *part, degrees d, int depth)
{
    const pr_vec3 *p = part->points;
    pr_box box = pr_box_empty();
    for (int i = 0; i < point_count(d); i++)
        box = pr_box_include(box, p[i]);
    const double gap = pr_max(pr_max(box.min.x, -box.max.x), pr_max(box.min.y, -box.max.y));
    if (!(gap <= state->slack && box.max.z > state->t_min && box.min.z < state->t_max) ||
        ++state->cells > state->most_cells)
        return;
    const pr_vec3 corners[2][2] = {{corner_of(p, d, 0, 0), corner_of(p, d, 0, 1)},
                                   {corner_of(p, d, 1, 0), corner_of(p, d, 1, 1)}};
    const pr_vec3 chords[2] = {pr_add(pr_sub(corners[1][0], corners[0][0]), pr_sub(corners[1][1], corners[0][1])),
                               pr_add(pr_sub(corners[0][1], corners[0][0]), pr_sub(corners[1][1], corners[1][0]))};
    if (is_beside(p, d, chords[0], state->slack) || is_beside(p, d, chords[1], state->slack))
        return;
    if (pr_max(across_ray(box.min), across_ray(box.max)) <= 2 * state->slack || depth == MAX_DEPTH ||
        touches_at_corner(p, d, state->slack)) {
        offer_corners(state, part, corners);
        return;
    }
    const bool crossed = is_met_once(part, d);
    if (crossed && solve_by_newton(state, part, d))
        return;
    if (state->cells > SHORT_SEARCH_CELLS && is_out_of_range(state, p, chords, crossed ? 0 : state->resolution))
        return;
    const int axis = longer_axis(p, d), nearer = nearer_half(chords[axis], chords[!axis]);
    pr_vec3 points[point_count(d)];
    double weights[part->weights ? point_count(d) : 1];
    cell second = {.points = points, .weights = part->weights ? weights : NULL};
    halve(part, d, axis, &second);
    visit(state, nearer ? &second : part, depth + 1);
    visit(state, nearer ? part : &second, depth + 1);
}

/* This spoils the cell. */
static void visit(hit_search *state, cell *part, int depth)
{
    if (state->degrees.m == 2 && state->degrees.n == 2)
        visit_net(state, part, (degrees){2, 2}, depth);
    else
        visit_net(state, part, state->degrees, depth);
}

static void visit_whole(hit_search *state, const pr_face *face)
{
    pr_face_net net;
    pr_face_copy(face, &net);
    visit(state, &(cell){net.points, face->weights ? net.weights : NULL, {0, 0}, {1, 1}}, 0);
}

/* Whether the net is in one plane with the ray, to within the rounding of doubles. */
static bool is_edge_on(const pr_face *net)
{
    pr_vec3 furthest = {0, 0, 0};
    for (int i = 0; i < pr_face_point_count(net); i++) {
        const pr_vec3 arm = pr_sub(net->points[i], net->points[0]);
        furthest = across_ray(arm) > across_ray(furthest) ? arm : furthest;
    }
    for (int i = 0; i < pr_face_point_count(net); i++)
        if (!(fabs(cross(furthest, pr_sub(net->points[i], net->points[0]))) <
              PR_SLACK_OF_SIZE / 64 * across_ray(furthest)))
            return false;
    return true;
}

static void place_face_piece(const pr_face *face, const pr_face_piece *piece, pr_subdivision *search)
{
    pr_piece_place *place = &search->place;
    place->anchor = face->points[0], place->scale = piece->scale;
    place->region = pr_region_of_code(piece->region);
    const pr_region region = pr_stand_in_part(&search->faces->stand_ins[search->patch], &place->region);
    pr_face_net triangle;
    pr_localize_face(face, &region, piece->scale, face->kind == PR_QUAD ? &search->net : &triangle);
    if (face->kind == PR_TRIANGLE)
        pr_face_as_quad(&triangle.face, &search->net);
    search->kind = face->kind;
    search->coordinates = fabs(place->anchor.x) + fabs(place->anchor.y) + fabs(place->anchor.z);
}

bool pr_start_subdivision(const pr_patch_set *set, const pr_piece_tag *piece, const pr_ray *ray, pr_subdivision *search)
{
    const pr_face *face = pr_true_face(&set->faces, piece->patch);
    const pr_piece_place *place = &search->place;
    search->faces = &set->faces, search->patch = piece->patch;
    if (face) {
        place_face_piece(face, (const pr_face_piece *)piece, search);
    } else {
        const pr_bezier patch = pr_patch_set_item(set, piece->patch);
        search->place = pr_piece_place_of((const pr_piece *)piece, &patch);
        if (pr_piece_holds_line((const pr_piece *)piece, place, ray))
            return false;
        const pr_bezier quad = pr_patch_as_quad(&place->part);
        pr_patch_as_face(&quad, &search->net);
        search->kind = patch.kind, search->coordinates = 0;
    }

    /* Start from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
    const pr_vec3 far_origin = pr_scale(pr_sub(ray->origin, place->anchor), place->scale);
    const pr_vec3 to_t = pr_scale(ray->direction, 1 / pr_dot(ray->direction, ray->direction));
    search->start = -pr_dot(far_origin, to_t);
    const pr_vec3 origin = pr_add_scaled(far_origin, ray->direction, search->start);
    pr_vec3 to_x, to_y;
    pr_complete_basis(pr_normalize(ray->direction), &to_x, &to_y);
    const pr_face *net = &search->net.face;
    for (int i = 0; i < pr_face_point_count(net); i++) {
        const pr_vec3 point = pr_sub(net->points[i], origin);
        search->net.points[i] = pr_vec(pr_dot(point, to_x), pr_dot(point, to_y), pr_dot(point, to_t));
    }
    search->direction = ray->direction, search->t_min = ray->t_min;
    search->slack = pr_slack(1, pr_max_norm(far_origin) + search->coordinates * place->scale);
    search->crossings_left = 2 * net->degree_u * net->degree_v;
    return !(face && pr_piece_degree(piece) > 0 && is_edge_on(net));
}

bool pr_next_crossing(pr_subdivision *search, pr_intersection *hit)
{
    if (search->crossings_left-- == 0)
        return false;
    const pr_piece_place *place = &search->place;
    const pr_face *net = &search->net.face, *face = pr_true_face(search->faces, search->patch);
    hit_search state = {.degrees = {net->degree_u, net->degree_v},
                        .slack = search->slack,
                        .resolution = TOUCH_RESOLUTION,
                        .t_min = search->t_min * place->scale - search->start,
                        .t_max = INFINITY,
                        .most_cells = USUAL_CELLS};
    visit_whole(&state, net);
    if (state.cells > state.most_cells) {
        state.slack = pr_max(state.slack, WIDE_SLACK);
        state.resolution = WIDE_TOUCH_RESOLUTION;
        state.most_cells = MOST_CELLS;
        visit_whole(&state, net);
    }
    if (!state.found)
        return false;
    const double u = search->kind == PR_TRIANGLE ? state.at.u * (1 - state.at.v) : state.at.u;
    const pr_uv at = pr_region_map(&place->region, u, state.at.v);
    const pr_vec3 normal = face ? pr_face_normal(face, pr_stand_in_map(&search->faces->stand_ins[search->patch], at))
                                : pr_bezier_normal(&place->patch, at.u, at.v);
    *hit = (pr_intersection){(search->start + state.t_max) / place->scale, at.u, at.v, .normal = normal,
                             .patch = search->patch};
    search->t_min = hit->t + 0.125 * pr_crossing_spread(1 / place->scale, fabs(hit->t) + search->coordinates,
                                                        pr_dot(normal, search->direction));
    return true;
}
