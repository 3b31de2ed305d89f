/* Fitting: each face is sampled on a grid, and the samples become the nodes of quadratic faces. Faces that share an
 * edge share its samples, so no crack can open there. */
#include "lib/patch/domain.h"
#include "scene/skin/dicing.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CURVES = 16 }; /* that are told apart between the same two corners */

/* The new nodes inside an edge: consecutive, from its start or from its end. */
typedef struct {
    uint32_t first;
    bool backward;
} edge_nodes;

typedef struct {
    pr_mesh *mesh;
    const pr_surface *old;
    double weld; /* edges closer than this are one */
    pr_dicing *cuts;
    uint32_t *corners; /* the new node of each old one that is a corner */
    edge_nodes *edges; /* for each item 4 face + edge */
    PR_ARRAY(uint32_t) grid;

    pr_surface fitted;
    PR_ARRAY(pr_patch_source) sources;
    PR_ARRAY(pr_region) texture;
} fitter;

static bool add_node(fitter *f, uint32_t face, pr_uv at)
{
    return PR_PUSH(&f->fitted.nodes, pr_face_point(pr_surface_get(f->old, face), f->old->nodes.items, at));
}

static pr_uv edge_uv(const fitter *f, uint32_t item, double t)
{
    return pr_edge_uv(f->old->faces.items[item / 4].basis.kind, (int)(item % 4), t);
}

static pr_vec3 edge_point(const fitter *f, uint32_t item, double t)
{
    return pr_face_point(pr_surface_get(f->old, item / 4), f->old->nodes.items, edge_uv(f, item, t));
}

static int edge_degree(const fitter *f, uint32_t item)
{
    const pr_face_nodes face = pr_surface_get(f->old, item / 4);
    if (pr_face_is_quadratic(face.basis) && face.slots[pr_middle_slot(face.basis, (int)(item % 4))] == PR_NO_INDEX)
        return 1;
    return item % 2 ? face.basis.degree_v : face.basis.degree_u;
}

/* Whether the edge `item` is the curve of the edge `owner`. An element's edge follows a neighbour of higher order. */
static bool follows(const fitter *f, uint32_t item, uint32_t owner, bool backward)
{
    const pr_face_nodes face = pr_surface_get(f->old, item / 4);
    if (pr_face_corner(face, (int)(item % 4) + backward) !=
        pr_face_corner(pr_surface_get(f->old, owner / 4), (int)(owner % 4)))
        return false;
    const int degree = edge_degree(f, owner);
    if (!face.basis.bezier && edge_degree(f, item) < degree)
        return true;
    for (int i = 1; i < degree; i++) {
        const double t = (double)i / degree;
        if (pr_distance(edge_point(f, owner, t), edge_point(f, item, backward ? 1 - t : t)) > f->weld)
            return false;
    }
    return true;
}

/* The number of steps between samples along an edge. */
static uint32_t edge_steps(const fitter *f, uint32_t item)
{
    return 2 * (item % 2 ? f->cuts[item / 4].along_v : f->cuts[item / 4].along_u);
}

static bool sample_edge(fitter *f, uint32_t item, uint32_t *owners, size_t *owner_count)
{
    for (size_t i = 0; i < 2 * *owner_count; i++)
        if (follows(f, item, owners[i / 2], i % 2)) {
            f->edges[item] = (edge_nodes){f->edges[owners[i / 2]].first, i % 2};
            return true;
        }
    if (*owner_count < MOST_CURVES)
        owners[(*owner_count)++] = item;
    f->edges[item] = (edge_nodes){(uint32_t)f->fitted.nodes.count, false};
    for (uint32_t i = 1, steps = edge_steps(f, item); i < steps; i++)
        if (!add_node(f, item / 4, edge_uv(f, item, (double)i / steps)))
            return false;
    return true;
}

static void offer_edges(void *context, pr_matcher *matcher)
{
    pr_surface_offer_edges(((const fitter *)context)->old, true, matcher);
}

/* Samples the edges between two corners, those of the highest degree first. */
static bool sample_edges(void *context, const pr_match_entry *run, size_t count)
{
    fitter *f = context;
    uint32_t owners[MOST_CURVES];
    size_t owner_count = 0;
    for (int degree = PR_MAX_CELL_DEGREE; degree > 0; degree--)
        for (size_t i = 0; i < count; i++)
            if (edge_degree(f, run[i].item) == degree && !sample_edge(f, run[i].item, owners, &owner_count))
                return false;
    return true;
}

static bool fill_border(fitter *f, uint32_t item, size_t row)
{
    const uint32_t face = item / 4, steps = edge_steps(f, item);
    uint32_t *corner = &f->corners[pr_face_corner(pr_surface_get(f->old, face), (int)(item % 4))];
    if (*corner == PR_NO_INDEX) {
        *corner = (uint32_t)f->fitted.nodes.count;
        if (!add_node(f, face, edge_uv(f, item, 0)))
            return false;
    }
    const edge_nodes inner = f->edges[item];
    for (uint32_t k = 0; k < steps; k++) {
        const pr_uv at = edge_uv(f, item, (double)k / steps);
        const size_t i = (size_t)lround(2 * at.u * f->cuts[face].along_u);
        const size_t j = (size_t)lround(2 * at.v * f->cuts[face].along_v);
        f->grid.items[i * row + j] = k == 0 ? *corner : inner.first + (inner.backward ? steps - k : k) - 1;
    }
    return true;
}

/* Fills the grid with the new nodes of one face. */
static bool fill_grid(fitter *f, uint32_t face)
{
    const pr_patch_kind kind = f->old->faces.items[face].basis.kind;
    const size_t steps_u = 2 * f->cuts[face].along_u, steps_v = 2 * f->cuts[face].along_v, row = steps_v + 1;
    if (!PR_RESERVE(&f->grid, (steps_u + 1) * row))
        return false;
    for (int edge = 0; edge < pr_edge_count(kind); edge++)
        if (!fill_border(f, 4 * face + (uint32_t)edge, row))
            return false;
    for (size_t i = 1; i < steps_u; i++)
        for (size_t j = 1; j < (kind == PR_TRIANGLE ? steps_v - i : steps_v); j++) {
            f->grid.items[i * row + j] = (uint32_t)f->fitted.nodes.count;
            if (!add_node(f, face, (pr_uv){(double)i / (double)steps_u, (double)j / (double)steps_v}))
                return false;
        }
    return true;
}

/* A bit for each edge of a piece that lies on the border of its face. */
static unsigned border_edges(pr_patch_kind kind, pr_dicing cuts, uint32_t i, uint32_t j)
{
    if (kind == PR_TRIANGLE)
        return (j == 0 ? 1u : 0) | (i + j + 1 == cuts.along_u ? 2u : 0) | (i == 0 ? 4u : 0);
    return (j == 0 ? 1u : 0) | (i + 1 == cuts.along_u ? 2u : 0) | (j + 1 == cuts.along_v ? 4u : 0) | (i == 0 ? 8u : 0);
}

static bool add_piece(fitter *f, uint32_t face, uint32_t i, uint32_t j, bool turned)
{
    const pr_patch_kind kind = f->old->faces.items[face].basis.kind;
    pr_region region;
    if (!pr_dicing_piece(kind, f->cuts[face], i, j, turned, &region))
        return true;
    pr_patch_source source = f->mesh->sources[face];
    source.edges &= (uint8_t)(turned ? 0 : border_edges(kind, f->cuts[face], i, j));
    bool ok = PR_PUSH(&f->fitted.faces, (pr_surface_face){{kind, 2, 2, false}, (uint32_t)f->fitted.slots.count}) &&
              PR_PUSH(&f->sources, source) && PR_PUSH(&f->texture, region);
    const size_t row = 2 * f->cuts[face].along_v + 1;
    for (size_t slot = 0; slot < 9 && ok; slot++) {
        const size_t s = slot / 3, t = slot % 3;
        const size_t place = (2 * i + (turned ? 2 - s : s)) * row + 2 * j + (turned ? 2 - t : t);
        ok = PR_PUSH(&f->fitted.slots, kind == PR_TRIANGLE && s + t > 2 ? PR_NO_INDEX : f->grid.items[place]);
    }
    return ok;
}

static bool cut_face(fitter *f, uint32_t face)
{
    bool ok = fill_grid(f, face);
    for (uint32_t i = 0; i < f->cuts[face].along_u && ok; i++)
        for (uint32_t j = 0; j < 2 * f->cuts[face].along_v && ok; j++)
            ok = add_piece(f, face, i, j / 2, j % 2);
    return ok;
}

/* The tolerance as a distance, and no finer than the coordinates can show. */
static double allowed_distance(const pr_surface *surface, double tolerance)
{
    pr_box box = pr_box_empty();
    for (size_t i = 0; i < surface->nodes.count; i++)
        box = pr_box_include(box, surface->nodes.items[i]);
    const double rounding = 256 * DBL_EPSILON * pr_max(pr_max_norm(box.min), pr_max_norm(box.max));
    return pr_max((tolerance > 0 ? tolerance : 1e-4) * pr_box_diagonal(box), pr_max(rounding, 1e-150));
}

static pr_status fit(fitter *f, pr_error *error)
{
    pr_mesh *mesh = f->mesh;
    const double distance = allowed_distance(f->old, mesh->tolerance);
    f->weld = 0.01 * distance;
    PR_TRY(pr_dicing_choose(f->old, distance, mesh->threads, f->cuts, &mesh->fit_error, error));
    memset(f->corners, 0xff, f->old->nodes.count * sizeof *f->corners);
    PR_TRY(pr_match(f->old->nodes.count, offer_edges, sample_edges, f, error));
    for (uint32_t face = 0; face < f->old->faces.count; face++)
        if (!cut_face(f, face))
            return PR_FAIL_MEMORY(error);

    return PR_OK;
}

pr_status pr_surface_fit(pr_surface *surface, pr_mesh *mesh, pr_error *error)
{
    fitter f = {.mesh = mesh, .old = surface};
    f.cuts = pr_allocate_zeroed(f.old->faces.count, sizeof *f.cuts);
    f.edges = pr_allocate_zeroed(4 * f.old->faces.count, sizeof *f.edges);
    f.corners = pr_allocate(f.old->nodes.count, sizeof *f.corners);
    pr_status status;
    if (f.cuts && f.edges && f.corners)
        status = fit(&f, error);
    else
        status = PR_FAIL_MEMORY(error);
    free(f.cuts);
    free(f.edges);
    free(f.corners);
    free(f.grid.items);

    /* The mesh takes what was made even on failure, to be freed with it. */
    pr_surface_free(surface);
    free(mesh->sources);
    free(mesh->texture);
    *surface = f.fitted;
    mesh->sources = f.sources.items;
    mesh->texture = f.texture.items;

    return status;
}
