/* Finding the copies of nodes. Space is halved again and again; copies that a plane parts are both near it, and are
 * then sought among those that are. */
#include "lib/base/disjoint_sets.h"
#include "scene/skin/boundary.h"
#include "scene/skin/contact.h"

enum { FEW_NODES = 12, MOST_COMPARED = 64, ALL_AXES = 7 };

typedef struct {
    pr_vec3 position;
    double tolerance; /* a copy is no further than this along any axis */
    uint32_t node;
} weld_node;

typedef struct {
    uint32_t *parents;
    bool found;
} weld_search;

static void compare_all(weld_search *search, const weld_node *nodes, size_t count)
{
    for (size_t i = 1; i < count; i++)
        for (size_t j = i > MOST_COMPARED ? i - MOST_COMPARED : 0; j < i; j++)
            if (pr_max_norm(pr_sub(nodes[i].position, nodes[j].position)) <=
                pr_min(nodes[i].tolerance, nodes[j].tolerance)) {
                pr_sets_join(search->parents, nodes[i].node, nodes[j].node);
                search->found = true;
            }
}

/* Moves the nodes that are below a plane, or else those that are near it, to the front. Returns their number. */
static size_t partition(weld_node *nodes, size_t count, int axis, double plane, bool near)
{
    size_t front = 0;
    for (size_t i = 0; i < count; i++) {
        const weld_node node = nodes[i];
        const double height = pr_component(node.position, axis) - plane;
        nodes[i] = nodes[front];
        nodes[front] = node;
        front += near ? fabs(height) <= node.tolerance : height < 0;
    }
    return front;
}

/* `axes` has a bit for each axis that may still be split. */
static void find_copies(weld_search *search, weld_node *nodes, size_t count, unsigned axes)
{
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < count && count > FEW_NODES; i++)
        box = pr_box_include(box, nodes[i].position);
    int axis = 0;
    double longest = 0;
    for (int i = 0; i < 3; i++)
        if (axes >> i & 1 && pr_component(pr_sub(box.max, box.min), i) > longest)
            longest = pr_component(pr_sub(box.max, box.min), axis = i);
    /* Off the middle, where a mesh is likely to have a layer of nodes. */
    const double plane = pr_component(box.min, axis) + 0.4811 * longest;
    const size_t below = longest > 0 ? partition(nodes, count, axis, plane, false) : 0;
    if (below == 0 || below == count) {
        compare_all(search, nodes, count);
        return;
    }
    find_copies(search, nodes, below, axes);
    find_copies(search, nodes + below, count - below, axes);
    find_copies(search, nodes, partition(nodes, count, axis, plane, true), axes & ~(1u << axis));
}

typedef struct {
    const pr_cell_set *shape;
    double copy_distance;
    uint32_t *places; /* of each node in the list, or PR_NO_INDEX */
    PR_ARRAY(weld_node) list;
} weld_candidates;

static bool add_candidate(weld_candidates *c, uint32_t node, double tolerance)
{
    if (node == PR_NO_INDEX)
        return true;
    if (c->places[node] == PR_NO_INDEX) {
        c->places[node] = (uint32_t)c->list.count;
        return PR_PUSH(&c->list, (weld_node){c->shape->nodes.items[node], tolerance, node});
    }
    weld_node *listed = &c->list.items[c->places[node]];
    listed->tolerance = pr_min(listed->tolerance, tolerance);
    return true;
}

static bool list_corners(weld_candidates *c, const pr_boundary *boundary)
{
    bool done = true;
    for (const pr_boundary_face *face = boundary->items; done && face < boundary->items + boundary->count; face++) {
        const double tolerance = pr_contact_distance(c->shape, face->cell, c->copy_distance);
        const int *corners = pr_type_of(c->shape, face->cell)->faces[face->face].corners;
        for (int k = 0; k < 4 && done; k++)
            done = add_candidate(c, pr_nodes_of(c->shape, face->cell)[corners[k]], tolerance);
    }
    return done;
}

static bool list_all(weld_candidates *c)
{
    bool done = PR_RESERVE(&c->list, c->shape->nodes.count);
    for (uint32_t cell = 0; done && cell < c->shape->cells.count; cell++) {
        const double tolerance = pr_contact_distance(c->shape, cell, c->copy_distance);
        for (int k = 0; k < pr_type_of(c->shape, cell)->element.node_count && done; k++)
            done = add_candidate(c, pr_nodes_of(c->shape, cell)[k], tolerance);
    }
    return done;
}

/* Among the corners of `boundary` or, if that is NULL, all nodes. */
static bool search_among(weld_candidates *c, const pr_boundary *boundary, weld_search *search)
{
    memset(c->places, 0xff, c->shape->nodes.count * sizeof *c->places);
    c->list.count = 0;
    if (!(boundary ? list_corners(c, boundary) : list_all(c)))
        return false;
    pr_sets_reset(search->parents, c->shape->nodes.count);
    find_copies(search, c->list.items, c->list.count, ALL_AXES);
    return true;
}

/* Moves the first of each set of copies to their mean, so that the errors of rounding don't all fall one way. */
static bool average_copies(pr_mesh *mesh, uint32_t *parents, uint32_t *counts)
{
    memset(counts, 0, mesh->shape.nodes.count * sizeof *counts);
    for (uint32_t node = 0; node < mesh->shape.nodes.count; node++) {
        const uint32_t first = pr_sets_root(parents, node);
        const pr_vec3 gap = pr_sub(mesh->shape.nodes.items[node], mesh->shape.nodes.items[first]);
        counts[first]++;
        if (pr_max_norm(gap) == 0)
            continue;
        if (!pr_own_nodes(mesh))
            return false;
        mesh->shape.nodes.items[first] = pr_add_scaled(mesh->shape.nodes.items[first], gap, 1.0 / counts[first]);
    }
    return true;
}

static bool renumber(pr_mesh *mesh, uint32_t *parents)
{
    pr_connectivity *uses = &mesh->shape.connectivity;
    const bool borrowed = uses->items == mesh->dataset.cell_set.connectivity.items;
    uint32_t *welded = borrowed ? pr_allocate(uses->count, sizeof *welded) : uses->items;
    if (!welded)
        return false;
    for (size_t i = 0; i < uses->count; i++)
        welded[i] = uses->items[i] == PR_NO_INDEX ? PR_NO_INDEX : pr_sets_root(parents, uses->items[i]);
    *uses = (pr_connectivity){welded, uses->count, uses->count};
    return true;
}

/* Surface cells have no walls between them, so they are left as the file has them unless a warp has parted them. */
static bool needs_welding(const pr_mesh *mesh)
{
    return pr_has_volume_cells(&mesh->shape) ||
           mesh->shape.connectivity.items != mesh->dataset.cell_set.connectivity.items;
}

pr_status pr_weld_nodes(pr_mesh *mesh, const pr_boundary *boundary, bool *welded, pr_error *error)
{
    *welded = false;
    if (!needs_welding(mesh))
        return PR_OK;
    const size_t count = mesh->shape.nodes.count;
    weld_candidates c = {.shape = &mesh->shape,
                         .copy_distance = pr_copy_distance(&mesh->shape),
                         .places = pr_allocate(count, sizeof *c.places)};
    weld_search search = {.parents = pr_allocate(count, sizeof *search.parents)};
    bool done = c.places && search.parents && search_among(&c, boundary, &search);
    *welded = done && search.found;
    if (*welded)
        done = search_among(&c, NULL, &search) && average_copies(mesh, search.parents, c.places) &&
               renumber(mesh, search.parents);
    free(c.places);
    free(c.list.items);
    free(search.parents);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}
