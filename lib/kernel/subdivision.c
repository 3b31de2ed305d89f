/* The piece is put in the ray's coordinates, where the ray is the z axis and z is its t. A hit is then a zero of (x,y).
 * A cell whose control points all lie to one side of the axis has none. */
#include "lib/kernel/subdivision.h"

#include "lib/patch/conic.h"
#include "lib/patch/slack.h"

enum { MAX_DEPTH = 120, NEWTON_STEPS = 8 };

/* A ray that runs along a whole curve of the surface, d from it, takes about 1 / sqrt(d) cells to tell apart from it.
 * Past the usual number the search starts again with a wider slack, which is still within the promised 1e-9. */
enum { USUAL_CELLS = 1 << 14, MOST_CELLS = 1 << 21 };
#define WIDE_SLACK 1e-10

/* A ray may meet a whole curve of (u,v) at one t, as it does at the pinch of a folded quad. To show that no part of the
 * curve is d nearer than the hit in hand also takes about 1 / sqrt(d) cells. So once a search has grown long, a cell
 * that the ray touches, rather than crosses, must be nearer by this share of the patch's size: about the distance over
 * which a tangent ray stays within the slack. */
enum { SHORT_SEARCH_CELLS = 1 << 9 };
#define TOUCH_RESOLUTION 1e-7
#define WIDE_TOUCH_RESOLUTION 1e-5

/* A rectangle of the square (a,b), and the quad over it. */
typedef struct {
    pr_bezier net;
    pr_uv start, size;
} cell;

typedef struct {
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
static bool is_beside(const pr_bezier *net, pr_vec3 direction, double slack)
{
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < 9; i++) {
        const double side = cross(direction, net->points[i]);
        low = pr_min(low, side), high = pr_max(high, side);
    }
    return pr_max(low, -high) > slack * (fabs(direction.x) + fabs(direction.y));
}

/* Whether a corner is on the ray, and the net leads away from it to one side. At a pole, halving would never end. */
static bool touches_at_corner(const pr_bezier *net, double slack)
{
    const pr_vec3 *p = net->points, *corner = NULL;
    for (int i = 0; i < 9; i += 2)
        corner = i != 4 && across_ray(p[i]) <= slack ? &p[i] : corner;
    if (!corner)
        return false;
    const pr_vec3 away = pr_sub(p[4], *corner);
    for (int i = 0; i < 9; i++) {
        const pr_vec3 step = pr_sub(p[i], *corner);
        if (pr_max_norm(step) > slack && !(dot(step, away) > slack * across_ray(away)))
            return false;
    }
    return true;
}

/* The control points of half the derivative along a, and along b. */
typedef struct {
    pr_vec3 along[2][6];
} tangents;

static tangents tangents_of(const pr_bezier *net)
{
    tangents found;
    for (int i = 0; i < 6; i++) {
        const int first = i + i / 2;
        found.along[0][i] = pr_sub(net->points[i + 3], net->points[i]);
        found.along[1][i] = pr_sub(net->points[first + 1], net->points[first]);
    }
    return found;
}

/* If no tangent along a is parallel to one along b as the ray sees them, the ray meets the cell at most once. */
static bool is_one_to_one(const tangents *cone)
{
    const double sign = copysign(1, cross(cone->along[0][0], cone->along[1][0]));
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            if (!(sign * cross(cone->along[0][i], cone->along[1][j]) > 0))
                return false;
    return true;
}

/* With weights, (x,y) is zero just where its numerator is. */
static bool is_met_once(const pr_bezier *net, const tangents *cone)
{
    if (!net->rational)
        return is_one_to_one(cone);
    pr_bezier numerator;
    for (int i = 0; i < 9; i++)
        numerator.points[i] = pr_scale(net->points[i], net->weights[i]);
    const tangents of_numerator = tangents_of(&numerator);
    return is_one_to_one(&of_numerator);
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

static bool solve_by_newton(hit_search *state, const cell *part)
{
    pr_uv at = {0.5, 0.5};
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet jet = pr_patch_jet(&part->net, at.u, at.v);
        if (across_ray(jet.position) <= 2 * state->slack) {
            offer(state, part, at, jet.position.z);
            return true;
        }
        at = newton_step(&jet, at);
    }
    return false;
}

/* Each of these halves the curve whose control points are `along` apart, from `row` on. */
static void halve_row(const pr_bezier *net, int row, int along, cell halves[2])
{
    const pr_vec3 *p = &net->points[row];
    pr_vec3 *first = &halves[0].net.points[row], *second = &halves[1].net.points[row];
    first[0] = p[0];
    first[along] = pr_midpoint(p[0], p[along]);
    second[along] = pr_midpoint(p[along], p[2 * along]);
    second[2 * along] = p[2 * along];
    first[2 * along] = second[0] = pr_midpoint(first[along], second[along]);
}

static void halve_rational_row(const pr_bezier *net, int row, int along, cell halves[2])
{
    pr_control c[5];
    for (int i = 0; i < 3; i++)
        c[2 * i] = (pr_control){net->points[row + i * along], net->weights[row + i * along]};
    c[1] = pr_control_mix(c[0], c[2], 0.5), c[3] = pr_control_mix(c[2], c[4], 0.5);
    c[2] = pr_control_mix(c[1], c[3], 0.5);
    for (int half = 0; half < 2; half++)
        for (int i = 0; i < 3; i++) {
            halves[half].net.points[row + i * along] = c[2 * half + i].point;
            halves[half].net.weights[row + i * along] = c[2 * half + i].weight;
        }
}

static void halve(const cell *whole, int axis, cell halves[2])
{
    const int along = axis == 0 ? 3 : 1, between = axis == 0 ? 1 : 3;
    const bool rational = halves[0].net.rational = halves[1].net.rational = whole->net.rational;
    for (int row = 0; row < 3 * between; row += between)
        if (rational)
            halve_rational_row(&whole->net, row, along, halves);
        else
            halve_row(&whole->net, row, along, halves);
    const pr_uv step = axis == 0 ? (pr_uv){0.5 * whole->size.u, 0} : (pr_uv){0, 0.5 * whole->size.v};
    halves[0].net.kind = halves[1].net.kind = PR_QUAD;
    halves[0].size = halves[1].size = (pr_uv){whole->size.u - step.u, whole->size.v - step.v};
    halves[0].start = whole->start;
    halves[1].start = (pr_uv){whole->start.u + step.u, whole->start.v + step.v};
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
static bool is_out_of_range(const hit_search *state, const pr_bezier *net, const pr_vec3 chords[2], double margin)
{
    const pr_vec3 chord = chords[across_ray(chords[1]) > across_ray(chords[0])];
    const pr_vec3 shear = pr_scale(chord, chord.z / dot(chord, chord));
    double least = INFINITY, greatest = -INFINITY;
    for (int i = 0; i < 9; i++) {
        const double t = net->points[i].z - dot(shear, net->points[i]);
        least = pr_min(least, t), greatest = pr_max(greatest, t);
    }
    margin -= 2 * state->slack * (fabs(shear.x) + fabs(shear.y)); /* NaN if the chord is along the ray */
    return least > state->t_max - margin || greatest < state->t_min + margin;
}

static void visit(hit_search *state, const cell *part, int depth)
{
    const pr_vec3 *p = part->net.points;
    const pr_box box = pr_patch_hull_box(&part->net);
    const double gap = pr_max(pr_max(box.min.x, -box.max.x), pr_max(box.min.y, -box.max.y));
    if (!(gap <= state->slack && box.max.z > state->t_min && box.min.z < state->t_max) ||
        ++state->cells > state->most_cells)
        return;
    const pr_vec3 chords[2] = {pr_add(pr_sub(p[6], p[0]), pr_sub(p[8], p[2])),
                               pr_add(pr_sub(p[2], p[0]), pr_sub(p[8], p[6]))};
    if (is_beside(&part->net, chords[0], state->slack) || is_beside(&part->net, chords[1], state->slack))
        return;
    if (pr_max(across_ray(box.min), across_ray(box.max)) <= 2 * state->slack || depth == MAX_DEPTH ||
        touches_at_corner(&part->net, state->slack)) {
        for (int i = 0; i < 2; i++)
            for (int j = 0; j < 2; j++)
                if (across_ray(p[6 * i + 2 * j]) <= 2 * state->slack)
                    offer(state, part, (pr_uv){i, j}, p[6 * i + 2 * j].z);
        return;
    }
    const tangents cone = tangents_of(&part->net);
    const bool crossed = is_met_once(&part->net, &cone);
    if (crossed && solve_by_newton(state, part))
        return;
    if (state->cells > SHORT_SEARCH_CELLS &&
        is_out_of_range(state, &part->net, chords, crossed ? 0 : state->resolution))
        return;
    double lengths[2] = {0, 0};
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i < 6; i++)
            lengths[axis] = pr_max(lengths[axis], across_ray(cone.along[axis][i]));
    const int axis = lengths[1] > lengths[0], nearer = nearer_half(chords[axis], chords[!axis]);
    cell halves[2];
    halve(part, axis, halves);
    visit(state, &halves[nearer], depth + 1);
    visit(state, &halves[!nearer], depth + 1);
}

bool pr_subdivide(const pr_piece_place *place, const pr_ray *ray, pr_intersection *hit)
{
    /* Start from the ray's point nearest the anchor, so that what follows rounds at the patch's size. */
    const pr_vec3 far_origin = pr_scale(pr_sub(ray->origin, place->anchor), place->scale);
    const pr_vec3 to_t = pr_scale(ray->direction, 1 / pr_dot(ray->direction, ray->direction));
    const double start = -pr_dot(far_origin, to_t);
    const pr_vec3 origin = pr_add_scaled(far_origin, ray->direction, start);
    pr_vec3 to_x, to_y;
    pr_complete_basis(pr_normalize(ray->direction), &to_x, &to_y);

    cell whole = {pr_patch_as_quad(&place->part), {0, 0}, {1, 1}};
    for (int i = 0; i < 9; i++) {
        const pr_vec3 point = pr_sub(whole.net.points[i], origin);
        whole.net.points[i] = pr_vec(pr_dot(point, to_x), pr_dot(point, to_y), pr_dot(point, to_t));
    }
    hit_search state = {.slack = pr_slack(1, pr_max_norm(far_origin)),
                        .resolution = TOUCH_RESOLUTION,
                        .t_min = ray->t_min * place->scale - start,
                        .t_max = ray->t_max * place->scale - start,
                        .most_cells = USUAL_CELLS};
    visit(&state, &whole, 0);
    if (state.cells > state.most_cells) {
        state.slack = pr_max(state.slack, WIDE_SLACK);
        state.resolution = WIDE_TOUCH_RESOLUTION;
        state.most_cells = MOST_CELLS;
        visit(&state, &whole, 0);
    }
    if (!state.found)
        return false;
    const double u = place->patch.kind == PR_TRIANGLE ? state.at.u * (1 - state.at.v) : state.at.u;
    const pr_uv at = pr_region_map(&place->region, u, state.at.v);
    *hit = (pr_intersection){.t = (start + state.t_max) / place->scale,
                             .u = at.u,
                             .v = at.v,
                             .normal = pr_bezier_normal(&place->patch, at.u, at.v)};
    return true;
}
