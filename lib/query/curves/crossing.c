/* Both patches are split until, in each pair of subpatches that may touch, no normal of one is parallel to a normal of
 * the other. Such subpatches cross in one curve that rises steadily along the cross product of their normals, so it has
 * no loop (Hohmeyer's criterion), and its arcs run between the points where an edge of one subpatch pierces the other.
 * A loop, however small, is thus split until edges cut it. Only where the patches touch does splitting not end. */
#include "lib/query/curves/crossing.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/patch/domain.h"
#include "lib/query/curves/pierce.h"

static const double least_side = 0x1p-19; /* of a subpatch */
enum { MAX_ENDS = 8 * PR_MAX_PIERCINGS };

typedef struct subpatch_node {
    pr_subpatch subpatch;
    struct subpatch_node *quarters; /* NULL until it is split; then four, in one block with their control points */
} subpatch_node;

typedef struct {
    subpatch_node *nodes[2];
} node_pair;

typedef PR_ARRAY(node_pair) pair_list;

typedef struct {
    const pr_patch_pair *pair;
    pr_patch_id ids[2];
    pr_box ignored; /* measured from the pair's origin */
    pr_crossings *found;
    bool has_contact, cut_short, out_of_memory;
} crossing_search;

static bool may_touch(const crossing_search *c, const pr_subpatch *a, const pr_subpatch *b)
{
    const double tolerance = c->pair->tolerance;
    return pr_subpatch_may_touch(a, b->face.points, pr_face_point_count(&b->face), tolerance) &&
           pr_subpatch_may_touch(b, a->face.points, pr_face_point_count(&a->face), tolerance) &&
           !pr_box_holds(c->ignored, pr_box_overlap(a->box, b->box));
}

static void report_contact(crossing_search *c, pr_contact_kind kind, pr_vec3 point)
{
    const pr_contact contact = {kind,
                                {c->ids[0].object, c->ids[1].object},
                                {c->ids[0].patch, c->ids[1].patch},
                                pr_add(pr_pair_origin(c->pair), point)};
    c->out_of_memory |= !c->has_contact && !PR_PUSH(&c->found->contacts, contact);
    c->has_contact = true;
}

typedef struct {
    pr_arc_point point;
    double height;
} arc_end;

static int compare_heights(const void *a, const void *b)
{
    const double x = ((const arc_end *)a)->height, y = ((const arc_end *)b)->height;
    return (x > y) - (x < y);
}

/* Lists where the edges of the subpatch on `side` pierce the other subpatch. */
static size_t list_ends(const crossing_search *c, const pr_subpatch *const subpatches[2], int side, pr_vec3 axis,
                        arc_end *ends)
{
    const pr_subpatch *subpatch = subpatches[side];
    const pr_patch_kind kind = subpatch->face.kind;
    const pr_pierce_target other = {pr_pair_face(c->pair, !side), subpatches[!side], c->pair->tolerance};
    size_t count = 0;
    for (int edge = 0; edge < pr_edge_count(kind); edge++) {
        const pr_face_curve curve = pr_face_edge(&subpatch->face, edge);
        pr_piercing piercings[PR_MAX_PIERCINGS];
        for (int i = pr_pierce(&other, &curve, piercings); i-- > 0; count++) {
            const pr_uv on_edge = pr_edge_uv(kind, edge, piercings[i].t);
            pr_arc_point *point = &ends[count].point;
            point->at[side] = pr_region_map(&subpatch->region, on_edge.u, on_edge.v);
            point->at[!side] = piercings[i].at;
            const pr_vec3 position = pr_face_jet(pr_pair_face(c->pair, 0), point->at[0]).position;
            point->position = pr_add(pr_pair_origin(c->pair), position);
            ends[count].height = pr_dot(axis, position);
        }
    }
    return count;
}

/* Between one end and the next, the curve is either in both subpatches or not. False if Newton's method can't tell. */
static bool add_arcs(crossing_search *c, const pr_subpatch *const subpatches[2])
{
    const pr_vec3 axis = pr_normalize(pr_cross(subpatches[0]->normal, subpatches[1]->normal));
    arc_end ends[MAX_ENDS];
    size_t count = list_ends(c, subpatches, 0, axis, ends);
    count += list_ends(c, subpatches, 1, axis, ends + count);
    qsort(ends, count, sizeof *ends, compare_heights);

    const size_t arcs_before = c->found->arcs.count;
    pr_arc_path path = {{.sides = {c->ids[0], c->ids[1]},
                         .axis = axis,
                         .join_radius = pr_pair_join_radius(c->pair),
                         .edge = PR_NOT_AN_EDGE},
                        c->pair};
    for (size_t i = 1; i < count; i++) {
        if (ends[i].height - ends[i - 1].height <= 0.01 * path.arc.join_radius + c->pair->tolerance)
            continue;
        path.arc.ends[0] = ends[i - 1].point;
        path.arc.ends[1] = ends[i].point;
        pr_arc_point middle;
        if (!pr_arc_solve(&path, 0.5, &middle)) {
            c->found->arcs.count = arcs_before;
            return false;
        }
        if (pr_min(pr_subpatch_margin(subpatches[0], middle.at[0]), pr_subpatch_margin(subpatches[1], middle.at[1])) >=
            -PR_BORDER_SLACK)
            c->out_of_memory |= !PR_PUSH(&c->found->arcs, path.arc);
    }
    return true;
}

static bool cross_cleanly(const pr_subpatch *a, const pr_subpatch *b)
{
    return pr_max(a->bend, b->bend) < PR_GENTLE_BEND &&
           pr_length(pr_cross(a->normal, b->normal)) > 2 * (a->spread + b->spread) + 1e-8;
}

/* How much there is to gain from splitting a subpatch: about its thickness, or nothing if it is too small to split. */
static double roughness(const pr_subpatch *subpatch)
{
    const double bend = subpatch->bend < PR_GENTLE_BEND ? 0 : subpatch->bend;
    return pr_subpatch_side(subpatch) > least_side ? (subpatch->spread + bend + 1e-12) * pr_box_diagonal(subpatch->box)
                                                   : 0;
}

static bool split(const pr_face *face, subpatch_node *node)
{
    if (node->quarters)
        return true;
    node->quarters = pr_allocate(4, sizeof *node + (size_t)pr_subpatch_room(face) * sizeof(pr_vec3));
    for (int i = 0; node->quarters && i < 4; i++) {
        pr_vec3 *room = (pr_vec3 *)&node->quarters[4] + i * pr_subpatch_room(face);
        node->quarters[i] = (subpatch_node){pr_subpatch_quarter(face, &node->subpatch, i, room), NULL};
    }
    return node->quarters != NULL;
}

static void free_quarters(const subpatch_node *node)
{
    for (int i = 0; node->quarters && i < 4; i++)
        free_quarters(&node->quarters[i]);
    free(node->quarters);
}

/* Finishes a pair of subpatches that may touch, or lists the smaller pairs that stand for it. */
static void work_on(crossing_search *c, node_pair pair, bool may_split, pair_list *next)
{
    const pr_subpatch *const subpatches[2] = {&pair.nodes[0]->subpatch, &pair.nodes[1]->subpatch};
    if (cross_cleanly(subpatches[0], subpatches[1]) && add_arcs(c, subpatches))
        return;
    const int side = roughness(subpatches[1]) > roughness(subpatches[0]);
    const bool one_is_spent = pr_min(pr_subpatch_side(subpatches[0]), pr_subpatch_side(subpatches[1])) <= least_side;
    if (!may_split || roughness(subpatches[side]) <= (one_is_spent ? c->pair->tolerance : 0)) {
        const int smaller = pr_box_diagonal(subpatches[1]->box) < pr_box_diagonal(subpatches[0]->box);
        const pr_uv at = pr_subpatch_centre(subpatches[smaller]);
        report_contact(c, PR_TANGENT, pr_face_jet(pr_pair_face(c->pair, smaller), at).position);
        c->cut_short |= !may_split;
        return;
    }
    subpatch_node *parent = pair.nodes[side];
    c->out_of_memory |= !split(pr_pair_face(c->pair, side), parent);
    for (int i = 0; i < 4 && !c->out_of_memory; i++) {
        pair.nodes[side] = &parent->quarters[i];
        c->out_of_memory = may_touch(c, &pair.nodes[0]->subpatch, &pair.nodes[1]->subpatch) && !PR_PUSH(next, pair);
    }
}

/* A level at a time, so that a stretch where the patches touch can't use up the effort that the rest needs. */
static void split_until_clean(crossing_search *c, node_pair wholes, size_t effort)
{
    pair_list open = {0}, next = {0};
    c->out_of_memory |= !PR_PUSH(&open, wholes);
    while (open.count > 0 && !c->out_of_memory) {
        for (size_t i = 0; i < open.count; i++)
            work_on(c, open.items[i], open.count <= effort, &next);
        const pair_list done = {open.items, 0, open.capacity};
        open = next;
        next = done;
    }
    free(open.items);
    free(next.items);
}

/* Whether all of the patch on `side` lies in the other's surface. Reports it if any of that is on the other patch. */
static bool lies_in_other(crossing_search *c, int side)
{
    enum { ACROSS = 4, SAMPLES = ACROSS * ACROSS };
    const pr_face *patch = pr_pair_face(c->pair, side), *other = pr_pair_face(c->pair, !side);
    const double distance = 1e-10 * c->pair->size + 4 * c->pair->tolerance;
    pr_vec3 shared = {NAN, NAN, NAN};
    for (int i = 0; i < SAMPLES; i++) {
        const int row = i / ACROSS;
        const double u = (row + 0.47) / ACROSS, v = (i % ACROSS + 0.56) / ACROSS;
        const pr_vec3 point = pr_face_jet(patch, (pr_uv){u, patch->kind == PR_TRIANGLE ? (1 - u) * v : v}).position;
        pr_uv at = pr_domain_centre(other->kind);
        if (!pr_surface_holds(other, point, distance, &at)) {
            at = pr_face_nearest(other, point).at;
            if (!pr_surface_holds(other, point, distance, &at))
                return false;
        }
        if (pr_domain_margin(other->kind, at.u, at.v) > 0)
            shared = point;
    }
    if (!isnan(shared.x))
        report_contact(c, PR_COINCIDENT, shared);
    return true;
}

static bool is_same_curve(const pr_face_curve *a, const pr_face_curve *b, double tolerance)
{
    for (int i = 0; i <= a->degree; i++)
        if (pr_max_norm(pr_sub(a->controls[i].point, b->controls[i].point)) > tolerance ||
            (i % a->degree != 0 && !(fabs(pr_curve_shape(a, i) / pr_curve_shape(b, i) - 1) < 1e-13)))
            return false;
    return true;
}

static bool is_same_edge(const pr_patch_pair *pair, int first, int second)
{
    const pr_face_curve a = pr_face_edge(pr_pair_face(pair, 0), first);
    pr_face_curve b = pr_face_edge(pr_pair_face(pair, 1), second);
    if (a.degree != b.degree ||
        pr_distance(a.controls[0].point, a.controls[a.degree].point) <= pr_pair_join_radius(pair))
        return false;
    if (is_same_curve(&a, &b, pair->tolerance))
        return true;
    pr_face_curve_reverse(&b);
    return is_same_curve(&a, &b, pair->tolerance);
}

/* The unit vector that leads into a face, square to an edge at its middle. */
static pr_vec3 inward_from(const pr_face *face, int edge)
{
    const pr_uv at = pr_edge_uv(face->kind, edge, 0.5);
    return pr_normalize(pr_cross(pr_face_normal(face, at), pr_edge_tangent(face, edge, at)));
}

/* Neighbours in a mesh and its copy share an edge, along which they are all but tangent, so splitting would be slow.
 * If neither curves much and they lead away from each other, that edge is all that they have in common. */
static bool add_shared_edge(crossing_search *c, const subpatch_node wholes[2])
{
    const pr_face *a = pr_pair_face(c->pair, 0), *b = pr_pair_face(c->pair, 1);
    if (pr_max(wholes[0].subpatch.spread, wholes[1].subpatch.spread) > 0.7)
        return false;
    for (int first = 0; first < pr_edge_count(a->kind); first++)
        for (int second = 0; second < pr_edge_count(b->kind); second++) {
            if (!is_same_edge(c->pair, first, second) || pr_dot(inward_from(a, first), inward_from(b, second)) > -0.9)
                continue;
            pr_arc_list *arcs = &c->found->arcs;
            size_t next = arcs->count;
            c->out_of_memory |= !pr_add_edge_arcs(&c->pair->sides[0], first, arcs);
            for (; next < arcs->count; next++) {
                arcs->items[next].sides[1] = c->ids[1];
                arcs->items[next].join_radius = pr_pair_join_radius(c->pair);
            }
            return true;
        }
    return false;
}

static bool has_area(const pr_face *face)
{
    const pr_jet jet = pr_face_jet(face, PR_GENERAL_UV);
    return pr_length(pr_cross(pr_normalize(jet.du), pr_normalize(jet.dv))) > 1e-12;
}

static void cross(crossing_search *c, size_t effort)
{
    const pr_face *a = pr_pair_face(c->pair, 0), *b = pr_pair_face(c->pair, 1);
    pr_vec3 room_a[pr_subpatch_room(a)], room_b[pr_subpatch_room(b)];
    subpatch_node wholes[2] = {{pr_subpatch_of(a, &PR_WHOLE_REGION, room_a), NULL},
                               {pr_subpatch_of(b, &PR_WHOLE_REGION, room_b), NULL}};
    if (!may_touch(c, &wholes[0].subpatch, &wholes[1].subpatch) || !has_area(a) || !has_area(b))
        return;
    const bool first_lies_in_second = lies_in_other(c, 0);
    if (lies_in_other(c, 1) || first_lies_in_second || add_shared_edge(c, wholes))
        return;
    split_until_clean(c, (node_pair){{&wholes[0], &wholes[1]}}, effort);
    free_quarters(&wholes[0]);
    free_quarters(&wholes[1]);
}

pr_crossing_result pr_cross_patches(const pr_patch_pair *pair, pr_box ignored, size_t effort, pr_crossings *found)
{
    const pr_vec3 origin = pr_pair_origin(pair);
    crossing_search c = {pair,
                         {pair->sides[0].id, pair->sides[1].id},
                         {pr_sub(ignored.min, origin), pr_sub(ignored.max, origin)},
                         .found = found};
    cross(&c, effort);
    if (c.out_of_memory)
        return PR_CROSSING_NO_MEMORY;
    return c.cut_short ? PR_CROSSING_CUT_SHORT : PR_CROSSING_DONE;
}
