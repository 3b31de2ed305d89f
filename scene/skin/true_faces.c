/* The Bezier form of a surface's faces of degree 3 or more. Faces that meet between the same two corners all take their
 * edge from one of them, so that no crack can open there. */
#include "lib/cell/net.h"
#include "scene/skin/face_shape.h"
#include "scene/skin/surface.h"

enum { MOST_CURVES = 16 }; /* that are told apart between the same two corners */

/* The edge, 4 face + edge, whose curve another one takes. */
typedef struct {
    uint32_t item;
    bool backward;
} edge_guide;

typedef struct {
    const pr_surface *surface;
    pr_mesh *mesh;
    double widest_gap;  /* between two copies of an edge */
    edge_guide *guides; /* for each item */
    PR_ARRAY(pr_net_layout) layouts;
    bool out_of_memory;
} face_converter;

static bool is_same_lattice(pr_basis a, pr_basis b)
{
    return a.shape == b.shape && a.degrees[0] == b.degrees[0] && a.degrees[1] == b.degrees[1];
}

/* Turns points at the lattice of a Lagrange basis into control points. */
static void convert(face_converter *c, pr_basis basis, pr_vec3 *points)
{
    size_t i = 0;
    while (i < c->layouts.count && !is_same_lattice(c->layouts.items[i].basis, basis))
        i++;
    if (i == c->layouts.count && !c->out_of_memory)
        c->out_of_memory =
            !PR_PUSH(&c->layouts, (pr_net_layout){0}) || !pr_net_layout_init(&c->layouts.items[i], basis);
    if (!c->out_of_memory)
        pr_convert_to_controls(&c->layouts.items[i], &points->x, 3);
}

/* The k-th slot along an edge. */
static size_t edge_slot(pr_face_basis basis, int edge, int k)
{
    const int row = basis.degree_v + 1, quad[4] = {row, 1, -row, -1}, triangle[4] = {row, 1 - row, -1};
    const int slot = (int)pr_corner_slot(basis, edge) + k * (basis.kind == PR_TRIANGLE ? triangle : quad)[edge];
    return (size_t)slot;
}

/* An edge without middle nodes is straight. */
static int edge_degree(const face_converter *c, uint32_t item)
{
    const pr_face_nodes face = pr_surface_get(c->surface, item / 4);
    const int degree = item % 2 ? face.basis.degree_v : face.basis.degree_u;
    return face.slots[edge_slot(face.basis, (int)(item % 4), 1)] == PR_NO_INDEX ? 1 : degree;
}

/* An edge as its own nodes have it. */
static pr_face_curve edge_curve(face_converter *c, edge_guide edge)
{
    const pr_face_nodes face = pr_surface_get(c->surface, edge.item / 4);
    const int side = (int)(edge.item % 4);
    pr_face_curve curve = {.degree = edge_degree(c, edge.item)};
    pr_vec3 points[PR_MAX_FACE_DEGREE + 1];
    for (int k = 0; k <= curve.degree; k++) {
        const size_t slot = k < curve.degree ? edge_slot(face.basis, side, k) : pr_corner_slot(face.basis, side + 1);
        points[k] = c->surface->nodes.items[face.slots[slot]];
        curve.controls[k] = (pr_control){points[k], face.weights ? face.weights[slot] : 1};
    }
    if (!face.basis.bezier)
        convert(c, (pr_basis){PR_SHAPE_QUAD, {(uint8_t)curve.degree, 0, 0}, false}, points);
    for (int k = 1; k < curve.degree; k++)
        curve.controls[k].point = points[k];
    if (edge.backward)
        pr_face_curve_reverse(&curve);
    return curve;
}

/* Puts a guide's curve in the form of `own`, whose degree is no lower. To multiply the weights by a r^k leaves a curve
 * as it is, and so lets both ends keep theirs. */
static pr_face_curve guided_curve(face_converter *c, edge_guide guide, const pr_face_curve *own)
{
    const int n = own->degree;
    pr_face_curve curve = edge_curve(c, guide);
    pr_face_curve_raise(&curve, n);
    const double first = own->controls[0].weight / curve.controls[0].weight;
    const double last = own->controls[n].weight / curve.controls[n].weight;
    for (int k = 1; k < n; k++)
        curve.controls[k].weight *= first * pow(last / first, (double)k / n);
    curve.controls[0] = own->controls[0];
    curve.controls[n] = own->controls[n];
    return curve;
}

static bool starts_together(const face_converter *c, uint32_t item, edge_guide guide)
{
    return pr_face_corner(pr_surface_get(c->surface, item / 4), (int)(item % 4)) ==
           pr_face_corner(pr_surface_get(c->surface, guide.item / 4), (int)(guide.item % 4) + guide.backward);
}

/* Whether a guide's curve is `own`, but for the rounding of a file's digits. */
static bool agrees(face_converter *c, edge_guide guide, const pr_face_curve *own)
{
    if (edge_degree(c, guide.item) > own->degree)
        return false;
    const pr_face_curve curve = guided_curve(c, guide, own);
    double length = 0, gap = 0, weight_gap = 0;
    for (int k = 1; k <= own->degree; k++) {
        length += pr_distance(own->controls[k - 1].point, own->controls[k].point);
        gap = pr_max(gap, pr_distance(curve.controls[k].point, own->controls[k].point));
        weight_gap = pr_max(weight_gap, fabs(curve.controls[k].weight / own->controls[k].weight - 1));
    }
    return gap + weight_gap * length <= pr_min(c->widest_gap, 1e-3 * length);
}

static bool is_quadratic(const face_converter *c, uint32_t item)
{
    return pr_face_is_quadratic(c->surface->faces.items[item / 4].basis);
}

/* Of edges that agree, the least guides the rest. So a quadratic face stays as it is. */
static int rank_of(const face_converter *c, uint32_t item)
{
    return 2 * edge_degree(c, item) + !is_quadratic(c, item);
}

/* An element's edge first follows the neighbour of the highest order, `top`, as the solver's shape functions do. */
static edge_guide choose_guide(face_converter *c, const pr_match_entry *run, size_t count, uint32_t top, uint32_t item)
{
    edge_guide best = {item, false};
    if (!c->surface->faces.items[item / 4].basis.bezier && edge_degree(c, item) < edge_degree(c, top))
        best = (edge_guide){top, !starts_together(c, item, (edge_guide){top, false})};
    const pr_face_curve curve = edge_curve(c, best);
    for (size_t i = 0; i < 2 * count; i++) {
        const edge_guide other = {run[i / 2].item, i % 2};
        const int lead = rank_of(c, best.item) - rank_of(c, other.item);
        if ((lead > 0 || (lead == 0 && other.item < best.item)) && starts_together(c, item, other) &&
            agrees(c, other, &curve))
            best = other;
    }
    return best;
}

static void offer_edges(void *context, pr_matcher *matcher)
{
    pr_surface_offer_edges(((const face_converter *)context)->surface, true, matcher);
}

static bool choose_guides(void *context, const pr_match_entry *run, size_t count)
{
    face_converter *c = context;
    uint32_t top = run[0].item;
    bool all_quadratic = true;
    for (size_t i = 0; i < count; i++) {
        top = edge_degree(c, run[i].item) > edge_degree(c, top) ? run[i].item : top;
        all_quadratic &= is_quadratic(c, run[i].item);
    }
    for (size_t i = 0; i < count; i++)
        c->guides[run[i].item] =
            all_quadratic ? (edge_guide){run[i].item, false}
                          : choose_guide(c, run, count < MOST_CURVES ? count : MOST_CURVES, top, run[i].item);
    return !c->out_of_memory;
}

/* Fills a net from a face's nodes or, where it has none at that place, from its cell. */
static void load_nodes(face_converter *c, uint32_t index, pr_face_net *net)
{
    const pr_face_nodes nodes = pr_surface_get(c->surface, index);
    const pr_patch_origin *origin = &c->mesh->origins[index];
    const int m = net->face.degree_u, n = net->face.degree_v;
    const bool raised = m != nodes.basis.degree_u || n != nodes.basis.degree_v;
    pr_cell_shape shape;
    shape.type = NULL;
    for (int i = 0; i <= m; i++)
        for (int j = 0; j < pr_face_row_length(&net->face, i); j++) {
            const int slot = i * (n + 1) + j;
            const bool given = !raised && nodes.slots[slot] != PR_NO_INDEX;
            if (!given && !shape.type)
                pr_cell_shape_load(&shape, &c->mesh->shape, origin->cell);
            const pr_uv at = {(double)i / m, (double)j / n};
            const pr_vec3 point =
                given ? c->surface->nodes.items[nodes.slots[slot]]
                      : pr_shape_face_point(&shape, origin->face, origin->flipped ? (pr_uv){at.v, at.u} : at);
            pr_face_net_set(net, pr_face_index(&net->face, i, j),
                            (pr_control){point, given && nodes.weights ? nodes.weights[slot] : 1});
        }
    const pr_shape shape_of_face = net->face.kind == PR_TRIANGLE ? PR_SHAPE_TRIANGLE : PR_SHAPE_QUAD;
    if (!nodes.basis.bezier)
        convert(c, (pr_basis){shape_of_face, {(uint8_t)m, (uint8_t)n, 0}, false}, net->points);
}

static void set_edge(face_converter *c, uint32_t item, pr_face_net *net)
{
    const int edge = (int)(item % 4);
    pr_face_curve own = edge_curve(c, (edge_guide){item, false});
    pr_face_curve_raise(&own, pr_face_edge_degree(&net->face, edge));
    const pr_face_curve curve = guided_curve(c, c->guides[item], &own);
    for (int k = 0; k <= curve.degree; k++)
        pr_face_net_set(net, pr_face_edge_index(&net->face, edge, k), curve.controls[k]);
}

/* A face's degree is raised to that of the edges which it follows. */
static bool convert_face(face_converter *c, uint32_t index)
{
    const pr_face_basis basis = c->surface->faces.items[index].basis;
    const uint32_t first = 4 * index, end = first + (uint32_t)pr_edge_count(basis.kind);
    int degrees[2] = {basis.degree_u, basis.degree_v};
    bool stays = pr_face_is_quadratic(basis);
    for (uint32_t item = first; item < end; item++) {
        const int degree = edge_degree(c, c->guides[item].item);
        stays &= degree <= edge_degree(c, item);
        for (uint32_t axis = 0; axis < 2; axis++)
            if (degree > degrees[axis] && (axis == item % 2 || basis.kind == PR_TRIANGLE))
                degrees[axis] = degree;
    }
    if (stays)
        return true;
    pr_face_net net;
    pr_face_net_init(&net, basis.kind, degrees[0], degrees[1], true);
    load_nodes(c, index, &net);
    for (uint32_t item = first; item < end; item++)
        set_edge(c, item, &net);
    return !c->out_of_memory && pr_mesh_set_face(c->mesh, index, &net.face);
}

pr_status pr_surface_find_faces(const pr_surface *surface, double size, pr_mesh *mesh, pr_error *error)
{
    face_converter c = {surface, mesh, 1e-5 * size, .guides = pr_allocate(surface->faces.count, 4 * sizeof *c.guides)};
    pr_status status =
        c.guides ? pr_match(surface->nodes.count, offer_edges, choose_guides, &c, error) : PR_FAIL_MEMORY(error);
    for (uint32_t face = 0; status == PR_OK && face < surface->faces.count; face++)
        status = convert_face(&c, face) ? PR_OK : PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < c.layouts.count; i++)
        pr_net_layout_free(&c.layouts.items[i]);
    free(c.layouts.items);
    free(c.guides);
    return status;
}
