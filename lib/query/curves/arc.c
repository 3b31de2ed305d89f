#include "lib/query/curves/arc.h"

#include "lib/base/box.h"
#include "lib/base/transform.h"
#include "lib/patch/domain.h"
#include "lib/trim/spans.h"

enum { NEWTON_STEPS = 24, CREEPING_STEPS = 32 };

static double tolerance_in(pr_box box, pr_vec3 origin)
{
    return 1e-13 * pr_box_diagonal(box) + pr_box_rounding((pr_box){pr_add(origin, box.min), pr_add(origin, box.max)});
}

void pr_place_pair(const pr_geometry_pair *geometries, const pr_patch_id ids[2], pr_patch_pair *pair)
{
    const pr_geometry *first = geometries->sides[0];
    const pr_vec3 origin =
        pr_transform_point(&first->objects.items[ids[0].object].transform,
                           pr_patch_set_point(pr_object_patches(first, ids[0].object), ids[0].patch, 0));
    pr_box boxes[2];
    for (int side = 0; side < 2; side++) {
        pr_place_patch(geometries->sides[side], ids[side], origin, &pair->sides[side]);
        boxes[side] = pr_face_hull_box(pr_pair_face(pair, side));
    }
    pair->size = pr_min(pr_box_diagonal(boxes[0]), pr_box_diagonal(boxes[1]));
    pair->tolerance = tolerance_in(pr_box_union(boxes[0], boxes[1]), origin);
    pair->gap = pr_max(pr_object_gap(first, ids[0].object), pr_object_gap(geometries->sides[1], ids[1].object));
}

static double join_radius(double size, double tolerance, double gap)
{
    return 1e-7 * size + 4 * tolerance + PR_CLEAR_GAPS * gap;
}

double pr_pair_join_radius(const pr_patch_pair *pair)
{
    return join_radius(pair->size, pair->tolerance, pair->gap);
}

/* It has no ends yet. */
static pr_arc edge_arc(const pr_placed_patch *placed, int edge)
{
    const pr_box box = pr_face_hull_box(&placed->net.face);
    return (pr_arc){.sides = {placed->id, placed->id},
                    .join_radius = join_radius(pr_box_diagonal(box), tolerance_in(box, placed->origin),
                                               pr_object_gap(placed->geometry, placed->id.object)),
                    .edge = edge};
}

static pr_loop_span span_of(const pr_placed_patch *placed, const pr_arc *arc)
{
    return (pr_loop_span){pr_placed_trims(placed), placed->id.patch, arc->curve, arc->ends[0].t, arc->ends[1].t};
}

static bool follows_loop(const pr_arc *arc)
{
    return arc->edge == PR_LOOP_EDGE || arc->edge == PR_PROJECTED_LOOP;
}

/* The side whose edge or loop the arc follows. */
static int followed_side(const pr_arc *arc)
{
    return arc->edge == PR_PROJECTED_LOOP;
}

/* At t along the whole edge, or along the whole curve of a loop. */
static pr_arc_point edge_point(const pr_placed_patch *placed, const pr_arc *arc, double t)
{
    const pr_loop_span span = span_of(placed, arc);
    pr_uv at;
    if (follows_loop(arc))
        pr_loop_point(&span, t, &at);
    else
        at = pr_edge_uv(placed->net.face.kind, arc->edge, t);
    return (pr_arc_point){pr_add(placed->origin, pr_face_jet(&placed->net.face, at).position), {at, at}, t};
}

static int parts_for_degree(int degree)
{
    return degree > 1 ? degree - 1 : 1;
}

static pr_arc part_of_edge(const pr_placed_patch *placed, pr_arc whole, int part, int count)
{
    pr_arc arc = whole;
    for (int end = 0; end < 2; end++) {
        const double share = (double)(part + end) / count;
        arc.ends[end] = edge_point(placed, &whole, (1 - share) * whole.ends[0].t + share * whole.ends[1].t);
    }
    return arc;
}

bool pr_add_edge_arcs(const pr_placed_patch *placed, int edge, pr_arc_list *arcs)
{
    pr_arc whole = edge_arc(placed, edge);
    whole.ends[1].t = 1;
    for (int i = 0, count = parts_for_degree(pr_face_edge_degree(&placed->net.face, edge)); i < count; i++)
        if (!PR_PUSH(arcs, part_of_edge(placed, whole, i, count)))
            return false;
    return true;
}

typedef struct {
    const pr_placed_patch *placed;
    pr_arc whole;
    pr_arc_visitor *visit;
    void *context;
} loop_walk;

static bool take_span(void *context, const pr_loop_span *span)
{
    loop_walk *walk = context;
    const pr_trim_curve *curve = &span->trimmed->list.curves.items[span->curve];
    const int count = parts_for_degree(curve->degree);
    walk->whole.curve = span->curve, walk->whole.ends[0].t = span->from, walk->whole.ends[1].t = span->to;
    for (int i = 0; i < count; i++) {
        const pr_arc arc = part_of_edge(walk->placed, walk->whole, i, count);
        if (!walk->visit(walk->context, &arc))
            return false;
    }
    return true;
}

bool pr_visit_loop_arcs(const pr_placed_patch *placed, pr_arc_visitor *visit, void *context)
{
    loop_walk walk = {placed, edge_arc(placed, PR_LOOP_EDGE), visit, context};
    return pr_visit_loop_spans(pr_placed_trims(placed), placed->id.patch, take_span, &walk);
}

static pr_arc_point projected_point(const pr_patch_pair *pair, const pr_arc *arc, double t)
{
    pr_arc_point point = edge_point(&pair->sides[1], arc, t);
    point.at[0] = pr_face_nearest(pr_pair_face(pair, 0), pr_sub(point.position, pr_pair_origin(pair))).at;
    return point;
}

pr_arc pr_project_loop_arc(const pr_patch_pair *pair, const pr_arc *loop)
{
    pr_arc arc = *loop;
    arc.sides[0] = pair->sides[0].id, arc.edge = PR_PROJECTED_LOOP, arc.join_radius = pr_pair_join_radius(pair);
    for (int end = 0; end < 2; end++)
        arc.ends[end] = projected_point(pair, loop, loop->ends[end].t);
    return arc;
}

bool pr_append_arc(void *arcs, const pr_arc *arc)
{
    return PR_PUSH((pr_arc_list *)arcs, *arc);
}

bool pr_add_all_loop_arcs(const pr_geometry *geometry, pr_arc_list *arcs)
{
    for (pr_patch_id id = {0}; id.object < geometry->objects.count; id.object++) {
        const pr_trimmed_patches *trimmed = &pr_object_patches(geometry, id.object)->trimmed;
        for (id.patch = 0; id.patch < trimmed->count; id.patch++) {
            pr_placed_patch placed;
            pr_place_patch(geometry, id, pr_vec(0, 0, 0), &placed);
            if (!pr_visit_loop_arcs(&placed, pr_append_arc, arcs))
                return false;
        }
    }
    return true;
}

pr_arc_path pr_arc_follow(const pr_geometry_pair *geometries, const pr_arc *arc, pr_patch_pair *pair)
{
    pr_place_pair(geometries, arc->sides, pair);
    return (pr_arc_path){*arc, pair};
}

static pr_jet jet_on(const pr_arc_path *path, const pr_arc_point *point, int side)
{
    return pr_face_jet(pr_pair_face(path->pair, side), point->at[side]);
}

/* Enough for the arc to turn little between them. */
static int sample_count(const pr_arc_path *path)
{
    return (follows_loop(&path->arc) ? 4 : 2) + pr_face_degree(pr_pair_face(path->pair, 0)) +
           pr_face_degree(pr_pair_face(path->pair, 1));
}

static double height_of_end(const pr_arc_path *path, int end)
{
    return pr_dot(path->arc.axis, jet_on(path, &path->arc.ends[end], 0).position);
}

/* Each step goes to where the two tangent planes meet the plane at the wanted height along the axis. */
static bool converge(const pr_arc_path *path, double s, pr_arc_point *point)
{
    const pr_vec3 axis = path->arc.axis;
    const double height = (1 - s) * height_of_end(path, 0) + s * height_of_end(path, 1);
    double last_miss = INFINITY;
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const pr_jet a = jet_on(path, point, 0), b = jet_on(path, point, 1);
        const pr_vec3 gap = pr_sub(b.position, a.position);
        const double rise = height - pr_dot(axis, a.position), miss = pr_max(pr_max_norm(gap), fabs(rise));
        point->position = pr_add(pr_pair_origin(path->pair), a.position);
        if (miss <= path->pair->tolerance && (last_miss <= path->pair->tolerance || miss <= 1e-15 * path->pair->size))
            return true;
        last_miss = miss;
        const pr_vec3 na = pr_normalize(pr_cross(a.du, a.dv)), nb = pr_normalize(pr_cross(b.du, b.dv));
        const pr_vec3 tangent = pr_cross(na, nb);
        const pr_vec3 move = pr_scale(pr_add_scaled(pr_scale(tangent, rise), pr_cross(axis, na), pr_dot(nb, gap)),
                                      1 / pr_dot(axis, tangent));
        if (!pr_is_finite(move))
            return miss <= path->pair->tolerance;
        const pr_uv steps[2] = {pr_jet_step(&a, move), pr_jet_step(&b, pr_sub(move, gap))};
        for (int side = 0; side < 2; side++)
            point->at[side] = (pr_uv){point->at[side].u + steps[side].u, point->at[side].v + steps[side].v};
    }
    return false;
}

bool pr_arc_solve(const pr_arc_path *path, double s, pr_arc_point *point)
{
    if (follows_loop(&path->arc)) {
        const double t = (1 - s) * path->arc.ends[0].t + s * path->arc.ends[1].t;
        *point = path->arc.edge == PR_LOOP_EDGE ? edge_point(&path->pair->sides[0], &path->arc, t)
                                                : projected_point(path->pair, &path->arc, t);
        return true;
    }
    for (int side = 0; side < 2; side++)
        point->at[side] = pr_uv_mix(path->arc.ends[0].at[side], path->arc.ends[1].at[side], s);
    if (path->arc.edge == PR_NOT_AN_EDGE)
        return converge(path, s, point);
    point->position = pr_add(pr_pair_origin(path->pair), jet_on(path, point, 0).position);
    return true;
}

pr_arc_point pr_arc_at(const pr_arc_path *path, double s)
{
    pr_arc_point point = path->arc.ends[s > 0.5];
    if (s <= 0 || s >= 1 || pr_arc_solve(path, s, &point))
        return point;
    for (int end = 0; end < 2; end++) {
        point = path->arc.ends[end];
        int step = 1;
        while (step <= CREEPING_STEPS && converge(path, end + (s - end) * step / CREEPING_STEPS, &point))
            step++;
        if (step > CREEPING_STEPS)
            return point;
    }
    return path->arc.ends[s > 0.5];
}

static pr_uv edge_span(const pr_arc *arc)
{
    return (pr_uv){arc->ends[1].at[0].u - arc->ends[0].at[0].u, arc->ends[1].at[0].v - arc->ends[0].at[0].v};
}

static pr_uv edge_velocity(const pr_arc_path *path, const pr_arc_point *point)
{
    if (!follows_loop(&path->arc))
        return edge_span(&path->arc);
    const pr_loop_span span = span_of(&path->pair->sides[followed_side(&path->arc)], &path->arc);
    pr_uv at;
    const pr_uv velocity = pr_loop_point(&span, point->t, &at);
    return (pr_uv){(span.to - span.from) * velocity.u, (span.to - span.from) * velocity.v};
}

pr_vec3 pr_arc_velocity(const pr_arc_path *path, const pr_arc_point *point)
{
    const pr_jet a = jet_on(path, point, followed_side(&path->arc));
    if (path->arc.edge != PR_NOT_AN_EDGE) {
        const pr_uv velocity = edge_velocity(path, point);
        return pr_add_scaled(pr_scale(a.du, velocity.u), a.dv, velocity.v);
    }
    const pr_jet b = jet_on(path, point, 1);
    const pr_vec3 tangent = pr_cross(pr_normalize(pr_cross(a.du, a.dv)), pr_normalize(pr_cross(b.du, b.dv)));
    const double scale = (height_of_end(path, 1) - height_of_end(path, 0)) / pr_dot(path->arc.axis, tangent);
    return pr_scale(tangent, isfinite(scale) ? scale : 0);
}

pr_uv pr_arc_domain_velocity(const pr_arc_path *path, const pr_arc_point *point)
{
    if (pr_is_own_edge(&path->arc))
        return edge_velocity(path, point);
    const pr_jet jet = jet_on(path, point, 0);
    return pr_jet_step(&jet, pr_arc_velocity(path, point));
}

double pr_arc_find(const pr_arc_path *path, pr_vec3 position, double distance)
{
    const pr_arc *arc = &path->arc;
    const pr_vec3 local = pr_sub(position, pr_pair_origin(path->pair));
    double s;
    if (arc->edge == PR_NOT_AN_EDGE) {
        const double start = height_of_end(path, 0);
        s = (pr_dot(arc->axis, local) - start) / (height_of_end(path, 1) - start);
    } else if (follows_loop(arc)) {
        const double t = pr_arc_lowest(path, &(pr_objective){.curvature = 1}, position).t;
        s = (t - arc->ends[0].t) / (arc->ends[1].t - arc->ends[0].t);
    } else {
        const pr_uv at = pr_edge_nearest(pr_pair_face(path->pair, 0), arc->edge, local).at, span = edge_span(arc);
        s = ((at.u - arc->ends[0].at[0].u) * span.u + (at.v - arc->ends[0].at[0].v) * span.v) /
            (span.u * span.u + span.v * span.v);
    }
    return s > 0 && s < 1 && pr_distance(pr_arc_at(path, s).position, position) <= distance ? s : NAN;
}

/* An arc strays from its samples by less than a quarter of their spacing. */
pr_box pr_arc_box(const pr_arc_path *path)
{
    pr_vec3 last = path->arc.ends[0].position;
    pr_box box = {last, last};
    double longest = 0;
    for (int i = 1, count = sample_count(path); i <= count; i++) {
        const pr_vec3 position = pr_arc_at(path, (double)i / count).position;
        box = pr_box_include(box, position);
        longest = pr_max(longest, pr_distance(last, position));
        last = position;
    }
    return pr_box_pad(box, 0.25 * longest + path->arc.join_radius);
}

typedef struct {
    pr_arc_point point;
    double s, value, slope;
} arc_sample;

static arc_sample sample_at(const pr_arc_path *path, const pr_objective *f, pr_vec3 origin, double s)
{
    const pr_arc_point point = pr_arc_at(path, s);
    const pr_vec3 p = pr_sub(point.position, origin);
    return (arc_sample){point, s, pr_dot(pr_add_scaled(f->slope, p, f->curvature), p),
                        pr_dot(pr_add_scaled(f->slope, p, 2 * f->curvature), pr_arc_velocity(path, &point))};
}

/* The Illinois method, on a slope that rises through zero between two samples. */
static arc_sample find_level(const pr_arc_path *path, const pr_objective *f, pr_vec3 origin, arc_sample a, arc_sample b)
{
    for (int step = 0; step < NEWTON_STEPS && fabs(b.s - a.s) > 1e-13 && b.slope != 0; step++) {
        const arc_sample next = sample_at(path, f, origin, (a.s * b.slope - b.s * a.slope) / (b.slope - a.slope));
        if (fabs(next.s - b.s) < 1e-13)
            return next;
        if ((next.slope > 0) != (b.slope > 0))
            a = b;
        else
            a.slope /= 2;
        b = next;
    }
    return b;
}

static void offer_sample(const pr_objective *f, const arc_sample *sample, arc_sample *best)
{
    if (sample->value < best->value && (!f->accept || f->accept(f->context, sample->point.at[0])))
        *best = *sample;
}

pr_arc_point pr_arc_lowest(const pr_arc_path *path, const pr_objective *objective, pr_vec3 origin)
{
    arc_sample last = sample_at(path, objective, origin, 0);
    arc_sample best = {.point = {.position = {NAN, NAN, NAN}}, .value = INFINITY};
    offer_sample(objective, &last, &best);
    for (int i = 1, count = sample_count(path); i <= count; i++) {
        const arc_sample next = sample_at(path, objective, origin, (double)i / count);
        if (last.slope < 0 && next.slope > 0) {
            const arc_sample found = find_level(path, objective, origin, last, next);
            offer_sample(objective, &found, &best);
        }
        offer_sample(objective, &next, &best);
        last = next;
    }
    return best.point;
}
