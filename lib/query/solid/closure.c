/* The edges are those of whole faces, each named by its first patch. Most are matched by their control points, to the
 * bit. The rest are matched by position, which also joins edges of other degrees, and an edge to parts of itself. */
#include "lib/query/solid/closure.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/base/disjoint_sets.h"
#include "lib/base/index_map.h"
#include "lib/patch/domain.h"
#include "lib/patch/minimize.h"
#include "lib/tree/search.h"

static const double widest_crack = 1e-9; /* of the mesh's size */

/* The uses of one edge have the same key. */
typedef struct {
    uint64_t key;
    uint32_t patch;
    int16_t edge, direction;
} edge_use;

typedef PR_ARRAY(edge_use) use_list;

typedef struct {
    const pr_patch *patches;
    const double *weights;
    const pr_true_faces *faces;
    uint32_t count;
    double tolerance;
    use_list uses, loose;
    pr_closure *closure;
} edge_graph;

static const pr_face *face_of(const edge_graph *graph, uint32_t patch, pr_face_net *room)
{
    const pr_face *face = pr_true_face(graph->faces, patch);
    if (face)
        return face;
    const pr_bezier exact = pr_bezier_in(graph->patches, graph->weights, patch);
    pr_patch_as_face(&exact, room);
    return &room->face;
}

static uint64_t hash_number(uint64_t hash, double number)
{
    const double unsigned_zero = number + 0.0;
    uint64_t bits;
    memcpy(&bits, &unsigned_zero, sizeof bits);
    return pr_mix_bits(hash + bits + 1);
}

static int compare_uses(const void *a, const void *b)
{
    const edge_use *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return (x->patch > y->patch) - (x->patch < y->patch);
}

static size_t end_of_run(const use_list *uses, size_t start)
{
    size_t end = start + 1;
    while (end < uses->count && uses->items[end].key == uses->items[start].key)
        end++;
    return end;
}

/* An edge that comes back the way it went, or is collapsed, borders nothing. */
static bool retraces_itself(const pr_face_curve *curve, double tolerance)
{
    for (int i = 0, j = curve->degree; i < j; i++, j--)
        if (pr_distance(curve->controls[i].point, curve->controls[j].point) > tolerance)
            return false;
    return true;
}

static edge_use use_of(const pr_face_curve *curve, uint32_t patch, int edge)
{
    uint64_t hashes[PR_MAX_FACE_DEGREE + 1], forward = 0, backward = 0;
    for (int i = 0; i <= curve->degree; i++) {
        const pr_vec3 point = curve->controls[i].point;
        const uint64_t shape = i % curve->degree ? hash_number(0, pr_curve_shape(curve, i)) : 0;
        hashes[i] = hash_number(hash_number(hash_number(shape, point.x), point.y), point.z);
    }
    for (int i = 0; i <= curve->degree; i++) {
        forward = pr_mix_bits(forward + hashes[i]);
        backward = pr_mix_bits(backward + hashes[curve->degree - i]);
    }
    return (edge_use){forward + backward, patch, (int16_t)edge, forward < backward ? 1 : -1};
}

static bool list_edges(edge_graph *graph)
{
    const size_t most = 4 * (size_t)graph->count;
    graph->uses = (use_list){pr_allocate(most, sizeof(edge_use)), 0, most};
    if (!graph->uses.items)
        return false;
    for (uint32_t i = 0; i < graph->count; i++) {
        pr_face_net room;
        const pr_face *face = face_of(graph, i, &room);
        for (int edge = 0; pr_starts_face(graph->faces, i) && edge < pr_edge_count(face->kind); edge++) {
            const pr_face_curve curve = pr_face_edge(face, edge);
            if (!retraces_itself(&curve, graph->tolerance))
                graph->uses.items[graph->uses.count++] = use_of(&curve, i, edge);
        }
    }
    qsort(graph->uses.items, graph->uses.count, sizeof(edge_use), compare_uses);
    return true;
}

static bool set_aside_unmatched(edge_graph *graph)
{
    size_t kept = 0;
    for (size_t start = 0, end; start < graph->uses.count; start = end) {
        end = end_of_run(&graph->uses, start);
        for (size_t i = start; i < end; i++)
            if ((end - start) % 2 == 0)
                graph->uses.items[kept++] = graph->uses.items[i];
            else if (!PR_PUSH(&graph->loose, graph->uses.items[i]))
                return false;
    }
    graph->uses.count = kept;
    return true;
}

/* The fault is at the middle of the face's edge, on whichever of its patches is there. */
static void record_fault(const edge_graph *graph, pr_closure_state state, edge_use use)
{
    const pr_patch_kind kind = graph->patches[use.patch].kind;
    const pr_uv middle = pr_edge_uv(kind, use.edge, 0.5);
    pr_uv at = middle;
    for (; pr_true_face(graph->faces, use.patch); use.patch++) {
        const pr_stand_in *part = &graph->faces->stand_ins[use.patch];
        at = (pr_uv){(middle.u - part->origin.u) / part->scale.u, (middle.v - part->origin.v) / part->scale.v};
        if (pr_domain_margin(kind, at.u, at.v) > -1e-9 || use.patch + 1 == graph->count)
            break;
    }
    graph->closure->state = state;
    graph->closure->fault_patch = use.patch;
    graph->closure->fault_at = pr_domain_clamp(kind, at);
}

/* Collects the loose edges through a point, as the uses of one more edge. */
typedef struct {
    pr_search search;
    edge_graph *graph;
    uint64_t key;
    pr_vec3 tangent;
    bool out_of_memory;
} partner_search;

static void visit_edge(pr_search *search, uint32_t item)
{
    partner_search *s = (partner_search *)search;
    edge_use use = s->graph->loose.items[item];
    pr_face_net room;
    const pr_face *face = face_of(s->graph, use.patch, &room);
    const pr_minimum nearest = pr_edge_nearest(face, use.edge, search->box.min);
    if (nearest.value > search->radius_squared)
        return;
    use.key = s->key;
    use.direction = pr_dot(pr_edge_tangent(face, use.edge, nearest.at), s->tangent) > 0 ? 1 : -1;
    s->out_of_memory |= !PR_PUSH(&s->graph->uses, use);
}

static pr_box loose_edge_box(const void *context, size_t item)
{
    const edge_graph *graph = context;
    const edge_use use = graph->loose.items[item];
    pr_face_net room;
    const pr_face_curve curve = pr_face_edge(face_of(graph, use.patch, &room), use.edge);
    pr_box box = pr_box_empty();
    for (int k = 0; k <= curve.degree; k++)
        box = pr_box_include(box, curve.controls[k].point);
    return box;
}

/* Curves of degree n that meet at so many Chebyshev points are close all along. The points are shifted off the places
 * where other edges are likely to end. */
static void match_edge(const pr_tree *tree, edge_use use, partner_search *s)
{
    pr_face_net room;
    const pr_face *face = face_of(s->graph, use.patch, &room);
    const int degree = pr_face_edge_degree(face, use.edge), count = degree > 2 ? degree + 1 : 1;
    for (int i = 0; i < count && s->graph->closure->state == PR_CLOSED; i++, s->key++) {
        const pr_uv at = pr_edge_uv(face->kind, use.edge, 0.5 - 0.5 * cos(PR_PI * (i + 0.4453) / count));
        const size_t before = s->graph->uses.count;
        s->search.box.min = s->search.box.max = pr_face_jet(face, at).position;
        s->tangent = pr_edge_tangent(face, use.edge, at);
        pr_search_tree(tree, &s->search);
        if ((s->graph->uses.count - before) % 2)
            record_fault(s->graph, PR_OPEN, use);
    }
}

static bool match_by_position(edge_graph *graph)
{
    pr_tree tree;
    if (!pr_tree_over(graph->loose.count, loose_edge_box, graph, 1, 1, &tree))
        return false;
    partner_search s = {{.radius_squared = graph->tolerance * graph->tolerance, .visit = visit_edge}, .graph = graph};
    for (size_t i = 0; i < graph->loose.count && graph->closure->state == PR_CLOSED && !s.out_of_memory; i++)
        match_edge(&tree, graph->loose.items[i], &s);
    pr_tree_free(&tree);
    return !s.out_of_memory;
}

/* The first edge that isn't walked as often one way as the other, with the patches facing as given; or NULL. */
static const edge_use *find_unbalanced(const use_list *uses, const int32_t *facings)
{
    for (size_t start = 0, end; start < uses->count; start = end) {
        int sum = 0;
        end = end_of_run(uses, start);
        for (size_t i = start; i < end; i++)
            sum += uses->items[i].direction * facings[uses->items[i].patch];
        if (sum != 0)
            return &uses->items[start];
    }
    return NULL;
}

/* A patch is turned if its front goes on, across edges, into the back of the first patch that it is joined to. */
static void turn_to_agree(const edge_graph *graph, uint32_t *sides, int32_t *facings)
{
    const edge_use *uses = graph->uses.items;
    pr_sets_reset(sides, 2 * (size_t)graph->count);
    for (size_t start = 0, end; start < graph->uses.count; start = end) {
        end = end_of_run(&graph->uses, start);
        if (end - start == 2)
            pr_sets_join_sides(sides, uses[start].patch, uses[start + 1].patch,
                               uses[start].direction == uses[start + 1].direction);
    }
    for (uint32_t i = 0; i < graph->count; i++)
        facings[i] = pr_sets_root(sides, 2 * i) % 2 ? -1 : 1;
}

static bool number_shells(const edge_graph *graph)
{
    uint32_t *parents = pr_allocate(graph->count, 2 * sizeof *parents);
    if (!parents)
        return false;
    int32_t *shells = graph->closure->shells;
    for (uint32_t i = 0; i < graph->count; i++)
        shells[i] = 1;
    if (find_unbalanced(&graph->uses, shells)) {
        turn_to_agree(graph, parents, shells);
        const edge_use *fault = find_unbalanced(&graph->uses, shells);
        if (fault)
            record_fault(graph, PR_ONE_SIDED, *fault);
    }
    pr_sets_reset(parents, graph->count);
    for (size_t i = 1; i < graph->uses.count; i++)
        if (graph->uses.items[i].key == graph->uses.items[i - 1].key)
            pr_sets_join(parents, graph->uses.items[i].patch, graph->uses.items[i - 1].patch);
    for (uint32_t i = 0; i < graph->count; i++) {
        const uint32_t first = pr_sets_root(parents, i);
        if (!pr_starts_face(graph->faces, i))
            shells[i] = shells[i - 1];
        else
            shells[i] *= first == i ? (int32_t)++graph->closure->shell_count : abs(shells[first]);
    }
    free(parents);
    return true;
}

bool pr_closure_examine(const pr_patch *patches, const double *weights, uint32_t count, pr_closure *closure)
{
    const double tolerance = widest_crack * pr_box_diagonal(closure->hull) + pr_box_rounding(closure->hull);
    edge_graph graph = {.patches = patches,
                        .weights = weights,
                        .faces = closure->faces ? closure->faces : &(pr_true_faces){.stand_ins = NULL},
                        .count = count,
                        .tolerance = tolerance,
                        .closure = closure};
    closure->state = PR_CLOSED;
    const bool done = list_edges(&graph) && set_aside_unmatched(&graph) && match_by_position(&graph) &&
                      (closure->state != PR_CLOSED || number_shells(&graph));
    free(graph.uses.items);
    free(graph.loose.items);
    return done;
}
