/* The edges are cut into short stretches, and a few points of each seek the nearest stretch of another face. Each face
 * is on the left of its loops, so two that agree on their outside run along their edge in opposite directions. */
#include "lib/trim/joints.h"

#include "lib/base/box.h"
#include "lib/tree/search.h"
#include "lib/tree/visit.h"
#include "lib/trim/spans.h"

#include <stdlib.h>

enum { NEWTON_STEPS = 8, MOST_CANDIDATES = 256 };

/* Shares of the model's size; and how many times its gap a face may run on, where it is tangent to its neighbour. */
static const double widest_gap = 1e-5, least_gap = 1e-9, smooth_overlap = 32;

typedef struct {
    pr_loop_span span;
    pr_box box;
    double length;
} stretch;

typedef struct {
    pr_trim_list *list;
    const pr_trimmed_quads *quads;
    pr_trimmed_patches trimmed;
    PR_ARRAY(stretch) stretches;
    pr_tree tree;
    double size;
    pr_face_net net; /* the quad whose stretches are being added */
} joiner;

typedef struct {
    pr_uv at;
    pr_jet jet;
    pr_vec3 velocity;
} edge_point;

static edge_point point_at(const pr_face *face, const pr_loop_span *span, double t)
{
    edge_point point;
    const pr_uv velocity = pr_loop_point(span, t, &point.at);
    point.jet = pr_face_jet(face, point.at);
    point.velocity = pr_add_scaled(pr_scale(point.jet.du, velocity.u), point.jet.dv, velocity.v);
    return point;
}

/* A query that steps clear of a face by a few tolerances must be clear of its margins, even where it has no gap. */
static double margin_in_space(const joiner *j, const pr_loop_span *span, const edge_point *point)
{
    const pr_chart_axis *axes = j->quads->charts[span->patch].axes;
    const pr_uv margin = j->list->curves.items[span->curve].margin;
    return pr_max(margin.u * pr_length(point->jet.du) / pr_axis_slope(&axes[0], point->at.u),
                  margin.v * pr_length(point->jet.dv) / pr_axis_slope(&axes[1], point->at.v));
}

/* A stretch turns little, so it strays from its ends and its middle by less than a quarter of its length. */
static bool add_stretches(void *context, const pr_loop_span *span)
{
    joiner *j = context;
    const pr_trim_curve *curve = &j->list->curves.items[span->curve];
    const int count = curve->is_edge ? curve->degree + pr_face_degree(&j->net.face) : 0;
    for (int i = 0; i < count; i++) {
        stretch part = {.span = *span};
        part.span.from = span->from + (span->to - span->from) * i / count;
        part.span.to = span->from + (span->to - span->from) * (i + 1) / count;
        pr_vec3 points[3];
        for (int k = 0; k < 3; k++) {
            const edge_point point =
                point_at(&j->net.face, span, part.span.from + k * (part.span.to - part.span.from) / 2);
            points[k] = point.jet.position;
            j->list->tolerance = pr_max(j->list->tolerance, margin_in_space(j, span, &point));
        }
        part.length = pr_distance(points[0], points[1]) + pr_distance(points[1], points[2]);
        part.box = pr_box_pad(pr_box_round(points, 3), part.length / 4);
        if (!PR_PUSH(&j->stretches, part))
            return false;
    }
    return true;
}

static pr_box stretch_box(const void *stretches, size_t item)
{
    return ((const stretch *)stretches)[item].box;
}

static uint32_t trim_of(const joiner *j, const pr_loop_span *span)
{
    return j->quads->charts[span->patch].trim;
}

typedef struct {
    const joiner *joiner;
    const pr_loop_span *span;
    edge_point point, nearest;
    double gap;
    uint32_t partner, abreast; /* the trims of the nearest edge, and of any that passes by and doesn't end here */
    int candidates;
} partner_search;

/* Ends the search if more than two faces share the edge, or may do. */
static bool try_stretch(void *context, uint32_t item)
{
    partner_search *s = context;
    const joiner *j = s->joiner;
    const pr_loop_span *other = &j->stretches.items[item].span;
    const uint32_t trim = trim_of(j, other);
    if (trim == trim_of(j, s->span))
        return ++s->candidates > MOST_CANDIDATES;
    pr_face_net net;
    j->quads->load(j->quads->context, other->patch, &net);
    double t = 0.5 * (other->from + other->to);
    edge_point found = point_at(&net.face, other, t);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        const double ahead = pr_dot(pr_sub(s->point.jet.position, found.jet.position), found.velocity);
        t = pr_clamp(t + ahead / pr_dot(found.velocity, found.velocity), other->from, other->to);
        found = point_at(&net.face, other, t);
    }
    const double gap = pr_distance(found.jet.position, s->point.jet.position);
    if (gap <= widest_gap * j->size &&
        fabs(pr_dot(pr_normalize(found.velocity), pr_normalize(s->point.velocity))) > 0.9) {
        const bool is_abreast = t > other->from && t < other->to;
        if (is_abreast && s->abreast != PR_UNTRIMMED && s->abreast != trim)
            return true;
        s->abreast = is_abreast ? trim : s->abreast;
        if (gap < s->gap)
            s->gap = gap, s->nearest = found, s->partner = trim;
    }
    return ++s->candidates > MOST_CANDIDATES;
}

/* While faces are being joined, a trim's `shell` names another of its shell, or itself, with their relative sense. */
static int32_t find_shell(pr_trim *trims, uint32_t trim)
{
    int32_t shell = (int32_t)trim + 1;
    for (pr_trim *link; abs((link = &trims[abs(shell) - 1])->shell) != abs(shell);) {
        link->shell = trims[abs(link->shell) - 1].shell * (link->shell < 0 ? -1 : 1);
        shell = shell < 0 ? -link->shell : link->shell;
    }
    return shell;
}

/* False if the faces are in one shell already, in the other sense. */
static bool join_shells(pr_trim *trims, uint32_t first, uint32_t second, bool agree)
{
    const int32_t a = find_shell(trims, first), b = find_shell(trims, second) * (agree ? 1 : -1);
    if (abs(a) < abs(b))
        trims[abs(b) - 1].shell = b < 0 ? -a : a;
    else if (abs(b) < abs(a))
        trims[abs(a) - 1].shell = a < 0 ? -b : b;
    return a != -b;
}

/* Faces that are g apart at an angle x cross within g / sin x of their edge. To move by 1 in any direction, u may have
 * to change by |Pv| / |Pu x Pv|, and v likewise. Toward a pole that grows without bound, so it is capped. */
static void widen_margin(const joiner *j, const partner_search *s)
{
    const pr_jet *own = &s->point.jet, *other = &s->nearest.jet;
    const pr_vec3 normal = pr_cross(own->du, own->dv);
    const double sine = pr_length(pr_cross(pr_normalize(normal), pr_normalize(pr_cross(other->du, other->dv))));
    const double scale = s->gap * pr_min(2 / sine, smooth_overlap) / pr_length(normal), most = 0.01;
    const pr_chart_axis *axes = j->quads->charts[s->span->patch].axes;
    pr_uv *margin = &j->list->curves.items[s->span->curve].margin;
    margin->u = pr_max(pr_min(scale * pr_length(own->dv), most) * pr_axis_slope(&axes[0], s->point.at.u), margin->u);
    margin->v = pr_max(pr_min(scale * pr_length(own->du), most) * pr_axis_slope(&axes[1], s->point.at.v), margin->v);
}

/* False if it has no single partner. One that crosses much of its patch and yet has no length is a pole, and needs
 * none.
 */
static bool join_stretch(const joiner *j, const stretch *own)
{
    static const double shares[] = {0.1127, 0.4721, 0.8873};
    pr_uv from, to;
    pr_loop_point(&own->span, own->span.from, &from);
    pr_loop_point(&own->span, own->span.to, &to);
    if (own->length <= (least_gap + widest_gap * hypot(to.u - from.u, to.v - from.v)) * j->size)
        return true;
    pr_face_net net;
    j->quads->load(j->quads->context, own->span.patch, &net);
    for (size_t i = 0; i < PR_COUNT_OF(shares); i++) {
        partner_search s = {j, &own->span, .gap = INFINITY, .abreast = PR_UNTRIMMED};
        s.point = point_at(&net.face, s.span, s.span->from + shares[i] * (s.span->to - s.span->from));
        const pr_box near = pr_box_pad((pr_box){s.point.jet.position, s.point.jet.position}, widest_gap * j->size);
        if (pr_tree_visit_box(&j->tree, near, try_stretch, &s) || isinf(s.gap))
            return false;
        j->list->tolerance = pr_max(j->list->tolerance, s.gap);
        widen_margin(j, &s);
        if (!join_shells(j->list->trims.items, trim_of(j, s.span), s.partner,
                         pr_dot(s.point.velocity, s.nearest.velocity) < 0))
            return false;
    }
    return true;
}

/* Each link leads to an earlier trim, which has its final number by then. */
static void number_shells(pr_trim_list *list)
{
    pr_trim *trims = list->trims.items;
    for (size_t i = 0; i < list->trims.count; i++) {
        const int32_t link = trims[i].shell;
        trims[i].shell = (size_t)abs(link) == i + 1 ? (int32_t)++list->shell_count
                                                    : trims[abs(link) - 1].shell * (link < 0 ? -1 : 1);
    }
}

static bool join_all(joiner *j)
{
    pr_trim_list *list = j->list;
    pr_box box = pr_box_empty();
    for (uint32_t i = 0; i < j->quads->count; i++) {
        j->quads->load(j->quads->context, i, &j->net);
        box = pr_box_union(box, pr_face_hull_box(&j->net.face));
        j->trimmed.patches[i] = (pr_trimmed_patch){.chart = j->quads->charts[i], .side = PR_ON_TRIM};
        if (!pr_visit_loop_spans(&j->trimmed, i, add_stretches, j))
            return false;
    }
    j->size = pr_box_diagonal(box);
    if (!pr_tree_over(j->stretches.count, stretch_box, j->stretches.items, 2, 1, &j->tree))
        return false;
    for (size_t i = 0; i < list->trims.count; i++)
        list->trims.items[i].shell = (int32_t)i + 1;
    list->is_closed = true;
    for (size_t i = 0; i < j->stretches.count; i++)
        list->is_closed &= join_stretch(j, &j->stretches.items[i]);
    number_shells(list);
    return true;
}

bool pr_join_trims(pr_trim_list *list, const pr_trimmed_quads *quads)
{
    joiner j = {list, quads, .trimmed.patches = pr_allocate(quads->count, sizeof(pr_trimmed_patch))};
    const bool done = j.trimmed.patches && pr_index_trims(list, &j.trimmed.list) && join_all(&j);
    pr_trimmed_patches_free(&j.trimmed);
    pr_tree_free(&j.tree);
    free(j.stretches.items);
    return done;
}
