#include "lib/query/curves/network.h"

#include <stdlib.h>

#include "lib/base/box.h"
#include "lib/tree/search.h"

#define NO_NODE UINT32_MAX

static pr_vec3 end_position(const pr_arc_list *arcs, size_t end)
{
    return arcs->items[end / 2].ends[end % 2].position;
}

static pr_box end_box(const void *arcs, size_t end)
{
    return (pr_box){end_position(arcs, end), end_position(arcs, end)};
}

typedef struct {
    pr_search search;
    const pr_arc_list *arcs;
    uint32_t *nodes, node;
} node_search;

static void claim_end(pr_search *search, uint32_t end)
{
    const node_search *s = (const node_search *)search;
    const pr_vec3 offset = pr_sub(end_position(s->arcs, end), search->box.min);
    if (s->nodes[end] == NO_NODE && pr_dot(offset, offset) <= search->radius_squared)
        s->nodes[end] = s->node;
}

/* Also builds a tree over the ends, to free either way. */
static uint32_t *number_nodes(const pr_arc_list *arcs, pr_tree *tree)
{
    if (!pr_tree_over(2 * arcs->count, end_box, arcs, 4, 1, tree))
        return NULL;
    node_search s = {{.visit = claim_end}, arcs, pr_allocate(2 * arcs->count, sizeof(uint32_t)), 0};
    for (size_t i = 0; s.nodes && i < 2 * arcs->count; i++)
        s.nodes[i] = NO_NODE;
    for (; s.nodes && s.node < 2 * arcs->count; s.node++) {
        if (s.nodes[s.node] != NO_NODE)
            continue;
        s.nodes[s.node] = s.node;
        s.search.box.min = s.search.box.max = end_position(arcs, s.node);
        s.search.radius_squared = arcs->items[s.node / 2].join_radius * arcs->items[s.node / 2].join_radius;
        pr_search_tree(tree, &s.search);
    }
    return s.nodes;
}

/* Lists the values of s at which nodes lie on one arc. */
typedef struct {
    pr_search search;
    const pr_arc_list *arcs;
    const uint32_t *nodes;
    size_t arc;
    pr_arc_path path;
    PR_ARRAY(double) cuts;
    bool out_of_memory;
} cut_search;

static void try_node(pr_search *search, uint32_t end)
{
    cut_search *s = (cut_search *)search;
    const pr_vec3 position = end_position(s->arcs, end);
    if (s->nodes[end] != end || end == s->nodes[2 * s->arc] || end == s->nodes[2 * s->arc + 1] ||
        pr_box_gap_squared(search->box, (pr_box){position, position}) > 0)
        return;
    const double cut = pr_arc_find(&s->path, position, s->path.arc.join_radius);
    s->out_of_memory |= !isnan(cut) && !PR_PUSH(&s->cuts, cut);
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool add_parts(const cut_search *s, pr_arc_list *parts)
{
    if (s->cuts.count > 1)
        qsort(s->cuts.items, s->cuts.count, sizeof(double), compare_doubles);
    pr_arc part = s->path.arc;
    for (size_t i = 0; i <= s->cuts.count; i++) {
        part.ends[1] = pr_arc_at(&s->path, i < s->cuts.count ? s->cuts.items[i] : 1);
        if (!PR_PUSH(parts, part))
            return false;
        part.ends[0] = part.ends[1];
    }
    return true;
}

bool pr_split_at_nodes(const pr_geometry_pair *geometries, pr_arc_list *arcs)
{
    pr_tree tree;
    uint32_t *nodes = number_nodes(arcs, &tree);
    cut_search s = {{.visit = try_node}, arcs, nodes, .out_of_memory = !nodes};
    pr_arc_list parts = {0};
    pr_patch_pair pair;
    for (; !s.out_of_memory && s.arc < arcs->count; s.arc++) {
        s.path = pr_arc_follow(geometries, &arcs->items[s.arc], &pair);
        s.search.box = pr_arc_box(&s.path);
        s.cuts.count = 0;
        pr_search_tree(&tree, &s.search);
        s.out_of_memory |= !add_parts(&s, &parts);
    }
    free(s.cuts.items);
    free(nodes);
    pr_tree_free(&tree);
    free(arcs->items);
    *arcs = parts;
    return !s.out_of_memory;
}

typedef struct {
    uint32_t low, high, arc; /* its nodes, in order */
} arc_link;

static int compare_links(const void *a, const void *b)
{
    const arc_link *x = a, *y = b;
    if (x->low != y->low)
        return x->low < y->low ? -1 : 1;
    if (x->high != y->high)
        return x->high < y->high ? -1 : 1;
    return (x->arc > y->arc) - (x->arc < y->arc);
}

static bool repeats_earlier(const pr_geometry_pair *geometries, double distance, const pr_arc_list *arcs,
                            const arc_link *links, size_t index)
{
    for (size_t i = index; i-- > 0 && links[i].low == links[index].low && links[i].high == links[index].high;) {
        pr_patch_pair pair, earlier_pair;
        const pr_arc_path path = pr_arc_follow(geometries, &arcs->items[links[index].arc], &pair);
        const pr_arc_path earlier = pr_arc_follow(geometries, &arcs->items[links[i].arc], &earlier_pair);
        if (!isnan(pr_arc_find(&earlier, pr_arc_at(&path, 0.5).position, pr_min(distance, path.arc.join_radius))))
            return true;
    }
    return false;
}

/* Keeps the arcs that are marked, and gives each node the number of its first end that is left. */
static void keep_arcs(const bool *is_kept, pr_arc_list *arcs, uint32_t *nodes, uint32_t *renumbered)
{
    for (size_t i = 0; i < 2 * arcs->count; i++)
        renumbered[i] = NO_NODE;
    uint32_t kept = 0;
    for (size_t i = 0; i < arcs->count; i++) {
        for (uint32_t end = 0; is_kept[i] && end < 2; end++) {
            uint32_t *node = &renumbered[nodes[2 * i + end]];
            nodes[2 * kept + end] = *node = *node == NO_NODE ? 2 * kept + end : *node;
        }
        if (is_kept[i])
            arcs->items[kept++] = arcs->items[i];
    }
    arcs->count = kept;
}

uint32_t *pr_drop_repeated_arcs(const pr_geometry_pair *geometries, double distance, pr_arc_list *arcs)
{
    pr_tree tree;
    uint32_t *nodes = number_nodes(arcs, &tree), *renumbered = pr_allocate(2 * arcs->count, sizeof *renumbered);
    arc_link *links = pr_allocate(arcs->count, sizeof *links);
    bool *is_kept = pr_allocate(arcs->count, sizeof *is_kept);
    if (nodes && renumbered && links && is_kept) {
        for (uint32_t i = 0; i < arcs->count; i++) {
            const uint32_t a = nodes[2 * i], b = nodes[2 * i + 1];
            links[i] = (arc_link){a < b ? a : b, a < b ? b : a, i};
        }
        qsort(links, arcs->count, sizeof *links, compare_links);
        for (size_t i = 0; i < arcs->count; i++)
            is_kept[links[i].arc] =
                links[i].low != links[i].high && !repeats_earlier(geometries, distance, arcs, links, i);
        keep_arcs(is_kept, arcs, nodes, renumbered);
    } else {
        free(nodes);
        nodes = NULL;
    }
    pr_tree_free(&tree);
    free(renumbered);
    free(links);
    free(is_kept);
    return nodes;
}
