/* Most edges are matched by their control points, to the bit. The rest are matched by position, which also joins an
 * edge to two halves of itself. */
#include "lib/query/solid/closure.h"

#include <stdlib.h>
#include <string.h>

#include "lib/base/array.h"
#include "lib/base/box.h"
#include "lib/base/disjoint_sets.h"
#include "lib/patch/conic.h"
#include "lib/patch/domain.h"
#include "lib/patch/minimize.h"
#include "lib/tree/search.h"

static const double widest_crack = 1e-9;                /* of the mesh's size */
static const double sample_place = 0.41421356237309503; /* along an edge, where no other edge is likely to end */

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
    uint32_t count;
    double tolerance;
    use_list uses, loose;
    pr_closure *closure;
} edge_graph;

static uint64_t hash_point(uint64_t hash, pr_vec3 point)
{
    for (int axis = 0; axis < 3; axis++) {
        const double coordinate = pr_component(point, axis) + 0.0; /* -0 becomes 0 */
        uint64_t bits;
        memcpy(&bits, &coordinate, sizeof bits);
        hash = (hash ^ bits ^ (bits >> 32)) * 0x9e3779b97f4a7c15u + 1;
        hash = (hash ^ (hash >> 29)) * 0xbf58476d1ce4e5b9u;
    }
    return hash;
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

/* Tells apart conics that have the same control points. */
static uint64_t shape_key(const edge_graph *graph, uint32_t patch, int edge)
{
    if (!graph->weights)
        return 0;
    const pr_bezier whole = pr_bezier_in(graph->patches, graph->weights, patch);
    const pr_conic curve = pr_edge_conic(&whole, edge);
    return hash_point(0, pr_vec(pr_conic_shape(&curve), 0, 0));
}

/* An edge that ends where it starts borders nothing. */
static bool list_edges(edge_graph *graph)
{
    const size_t most = 4 * (size_t)graph->count;
    graph->uses = (use_list){pr_allocate(most, sizeof(edge_use)), 0, most};
    if (!graph->uses.items)
        return false;
    for (uint32_t i = 0; i < graph->count; i++) {
        const pr_patch *patch = &graph->patches[i];
        for (int edge = 0; edge < pr_edge_count(patch->kind); edge++) {
            const int *index = pr_edge_points(patch->kind, edge);
            if (pr_distance(patch->points[index[0]], patch->points[index[2]]) <= graph->tolerance)
                continue;
            const uint64_t from = hash_point(0, patch->points[index[0]]), to = hash_point(0, patch->points[index[2]]);
            graph->uses.items[graph->uses.count++] =
                (edge_use){hash_point(from + to + shape_key(graph, i, edge), patch->points[index[1]]), i, (int16_t)edge,
                           from < to ? 1 : -1};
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

static void record_fault(const edge_graph *graph, pr_closure_state state, edge_use use)
{
    graph->closure->state = state;
    graph->closure->fault_patch = use.patch;
    graph->closure->fault_at = pr_edge_uv(graph->patches[use.patch].kind, use.edge, 0.5);
}

static pr_vec3 edge_tangent(const pr_bezier *patch, int edge, pr_uv at)
{
    const pr_jet jet = pr_patch_jet(patch, at.u, at.v);
    const pr_uv from = pr_edge_uv(patch->kind, edge, 0), to = pr_edge_uv(patch->kind, edge, 1);
    return pr_add_scaled(pr_scale(jet.du, to.u - from.u), jet.dv, to.v - from.v);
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
    const pr_bezier patch = pr_bezier_in(s->graph->patches, s->graph->weights, use.patch);
    const pr_minimum nearest = pr_edge_nearest(&patch, use.edge, search->box.min);
    if (nearest.value > search->radius_squared)
        return;
    use.key = s->key;
    use.direction = pr_dot(edge_tangent(&patch, use.edge, nearest.at), s->tangent) > 0 ? 1 : -1;
    s->out_of_memory |= !PR_PUSH(&s->graph->uses, use);
}

static pr_box loose_edge_box(const void *context, size_t item)
{
    const edge_graph *graph = context;
    const edge_use use = graph->loose.items[item];
    const pr_patch *patch = &graph->patches[use.patch];
    pr_box box = pr_box_empty();
    for (int k = 0; k < 3; k++)
        box = pr_box_include(box, patch->points[pr_edge_points(patch->kind, use.edge)[k]]);
    return box;
}

static bool match_by_position(edge_graph *graph)
{
    pr_tree tree;
    if (!pr_tree_over(graph->loose.count, loose_edge_box, graph, 1, 1, &tree))
        return false;
    partner_search s = {{.radius_squared = graph->tolerance * graph->tolerance, .visit = visit_edge}, .graph = graph};
    for (size_t i = 0; i < graph->loose.count && graph->closure->state == PR_CLOSED && !s.out_of_memory; i++) {
        const edge_use use = graph->loose.items[i];
        const pr_bezier patch = pr_bezier_in(graph->patches, graph->weights, use.patch);
        const pr_uv at = pr_edge_uv(patch.kind, use.edge, sample_place);
        const size_t before = graph->uses.count;
        s.search.box.min = s.search.box.max = pr_bezier_point(&patch, at.u, at.v);
        s.tangent = edge_tangent(&patch, use.edge, at);
        s.key = i;
        pr_search_tree(&tree, &s.search);
        if ((graph->uses.count - before) % 2)
            record_fault(graph, PR_OPEN, use);
    }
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
        shells[i] *= first == i ? (int32_t)++graph->closure->shell_count : abs(shells[first]);
    }
    free(parents);
    return true;
}

bool pr_closure_examine(const pr_patch *patches, const double *weights, uint32_t count, pr_closure *closure)
{
    const double tolerance = widest_crack * pr_box_diagonal(closure->hull) + pr_box_rounding(closure->hull);
    edge_graph graph = {
        .patches = patches, .weights = weights, .count = count, .tolerance = tolerance, .closure = closure};
    closure->state = PR_CLOSED;
    const bool done = list_edges(&graph) && set_aside_unmatched(&graph) && match_by_position(&graph) &&
                      (closure->state != PR_CLOSED || number_shells(&graph));
    free(graph.uses.items);
    free(graph.loose.items);
    return done;
}
