/* A cell's reference shape is split into simplices, and the height over the plane is put in Bernstein form on each. A
 * simplex is halved until its control values show that the plane crosses it as a flat one would. That fails only near
 * the points where an edge touches the section, so the parts grow in number with the depth, and not with its power. */
#include "scene/report/facets.h"

#include "lib/base/box.h"
#include "lib/base/index_map.h"
#include "scene/dataset/cell_nets.h"
#include "scene/description/extent.h"
#include "scene/interior/planes.h"
#include "scene/report/layouts.h"

/* A height of higher degree than this is only used to place the facets, and is stood in for. */
enum { HIGHEST_DEGREE = 9, DEEPEST = 48, MOST_PARTS = 20000 };

typedef struct {
    pr_portions *section;
    pr_layout_cache layouts;
    pr_index_map claimed; /* the faces in the plane that a cell has */
    pr_portions put_off;
    pr_portion portion;
    uint8_t plane;
    double noise; /* in a control value */
    int parts_left;
    bool is_rough, lacks_memory;
} facet_search;

/* A simplex's heights. Vertex 0 is the origin. */
typedef struct {
    int count;
    pr_vec3 vertices[4];
    double heights[4];
    double controls[PR_MAX_BASIS_SIZE];
    double low, high;
    double deviation; /* of the control values from the linear function */
    int zeros;
    bool keeps_sides; /* the hull of each side's vertices is all on that side */
} simplex;

static void examine(const pr_net *part, double noise, simplex *s)
{
    const pr_basis basis = part->layout->basis;
    const int degree = basis.degrees[0];
    s->count = pr_shape_dimension(basis.shape) + 1;
    s->low = INFINITY, s->high = -INFINITY, s->deviation = 0, s->zeros = 0, s->keeps_sides = true;
    for (int i = 0; i < part->layout->size; i++) {
        s->controls[i] = fabs(part->controls[i]) <= noise ? 0 : part->controls[i];
        s->low = pr_min(s->low, s->controls[i]);
        s->high = pr_max(s->high, s->controls[i]);
        s->zeros += s->controls[i] == 0;
    }
    for (int i = 0; i < 4; i++) {
        const pr_lattice_point corner = {{degree * (i == 1), degree * (i == 2), degree * (i == 3)}};
        s->vertices[i] = pr_region_point(&part->region, pr_layout_position(part->layout, corner));
        s->heights[i] = i < s->count ? s->controls[pr_lattice_index(basis, corner)] : 0;
    }
    pr_lattice_point point = {{0}};
    for (int i = 0; i < part->layout->size; i++, pr_lattice_next(basis, &point)) {
        const int shares[4] = {degree - point.at[0] - point.at[1] - point.at[2], point.at[0], point.at[1], point.at[2]};
        double linear = 0;
        int behind = 0;
        for (int k = 0; k < 4; k++) {
            linear += s->heights[k] * shares[k] / degree;
            behind += s->heights[k] < 0 ? shares[k] : 0;
        }
        s->deviation = pr_max(s->deviation, fabs(s->controls[i] - linear));
        s->keeps_sides &= !(behind == degree && s->controls[i] > 0) && !(behind == 0 && s->controls[i] < 0);
    }
}

/* Whether the height rises at nearly one rate, everywhere, in the direction of each edge that the plane crosses. */
static bool is_steady(const pr_net_layout *layout, const simplex *s)
{
    for (const pr_net_edge *edge = layout->edges; edge < layout->edges + layout->edge_count; edge++) {
        const double from = s->heights[edge->from + 1], to = s->heights[edge->to + 1];
        const uint16_t *line = edge->points;
        for (int i = 0; (from < 0) != (to < 0) && i < edge->line_count; line += edge->lengths[i++])
            for (int k = 1; k < edge->lengths[i]; k++)
                if (fabs((s->controls[line[k]] - s->controls[line[k - 1]]) * edge->degree / (to - from) - 1) > 0.6)
                    return false;
    }
    return true;
}

/* Each corner is on an edge, which is given by its ends. */
static void add_facet(facet_search *search, pr_section_facet facet, const double heights[4], const int ends[3][2])
{
    for (int k = 0; k < 3; k++) {
        const int from = ends[k][0], to = ends[k][1];
        facet.corners[k][from] = heights[to] / (heights[to] - heights[from]);
        facet.corners[k][to] = 1 - facet.corners[k][from];
    }
    int repeats = 0; /* a segment's third corner is its first */
    for (int k = 0; k < 3; k++) {
        const double *a = facet.corners[k], *b = facet.corners[(k + 1) % 3];
        repeats += a[0] == b[0] && a[1] == b[1] && a[2] == b[2] && a[3] == b[3];
    }
    if (repeats > (ends[0][0] == ends[2][0] && ends[0][1] == ends[2][1]))
        return;
    const pr_portion portion = {search->portion.object, search->portion.cell, (uint32_t)search->section->facets.count,
                                PR_SECTION_FACET, false};
    search->lacks_memory |= !PR_PUSH(&search->section->facets, facet) || !PR_PUSH(&search->section->items, portion);
}

/* Any heights with the right signs pick out the same segments. Those near 0 are moved away by as much as the section
 * may bulge, so that the flat facet is no sliver of it. */
static void add_facets(facet_search *search, const simplex *s, bool is_flat)
{
    static const int of_triangles[2][3][2] = {{{0, 1}, {0, 2}, {0, 1}}, {{0, 2}, {1, 2}, {0, 2}}};
    static const int of_tetrahedra[4][3][2] = {
        {{0, 1}, {0, 2}, {0, 3}}, {{0, 2}, {1, 2}, {1, 3}}, {{0, 3}, {1, 3}, {2, 3}}, {{0, 2}, {1, 3}, {0, 3}}};
    pr_section_facet facet = {.plane = search->plane, .is_flat = is_flat};
    double heights[4] = {0};
    for (int ahead = 0, count = 0; ahead < 2; ahead++)
        for (int i = 0; i < s->count; i++)
            if ((s->heights[i] >= 0) == ahead) {
                facet.vertices[count] = s->vertices[i];
                heights[count++] = (ahead ? 1 : -1) * pr_max(fabs(s->heights[i]), is_flat ? 0 : s->deviation);
                facet.behind = (uint8_t)(facet.behind + !ahead);
            }
    if (facet.behind == 0 || facet.behind == s->count)
        return;
    add_facet(search, facet, heights, (s->count == 3 ? of_triangles : of_tetrahedra)[facet.behind - 1]);
    if (s->count == 4 && facet.behind == 2)
        add_facet(search, facet, heights, of_tetrahedra[3]);
}

static int visit_part(void *context, const pr_net *part)
{
    facet_search *search = context;
    const pr_net_layout *layout = part->layout;
    simplex s;
    examine(part, search->noise, &s);
    if (s.low >= 0 || s.high < 0)
        return PR_LEAVE_PART;
    if (s.high == 0) { /* it only touches the plane, unless a whole face lies in it */
        const int side = layout->basis.degrees[0] + 1;
        if (s.zeros >= (s.count == 3 ? side : side * (side + 1) / 2) && s.keeps_sides)
            add_facets(search, &s, true);
        return PR_LEAVE_PART;
    }
    const bool is_flat = s.deviation <= search->noise;
    search->is_rough |= --search->parts_left <= 0;
    if (is_flat || part->depth >= DEEPEST * (s.count - 1) / 3 || search->parts_left <= 0 ||
        (s.keeps_sides && is_steady(layout, &s))) {
        add_facets(search, &s, is_flat);
        return PR_LEAVE_PART;
    }
    int longest = 0;
    for (int i = 1; i < layout->edge_count; i++)
        if (pr_edge_length(&part->region, &layout->edges[i]) > pr_edge_length(&part->region, &layout->edges[longest]))
            longest = i;
    return 2 * longest;
}

/* Returns their number. A vertex is given by a bit for each axis. */
static int list_simplices(pr_shape shape, pr_cell_region regions[6])
{
    static const struct {
        int count;
        uint8_t vertices[6][4];
    } splits[PR_SHAPE_UNDRAWN] = {
        [PR_SHAPE_TRIANGLE] = {1, {{0, 1, 2, 0}}},
        [PR_SHAPE_QUAD] = {2, {{0, 1, 3, 0}, {0, 3, 2, 0}}},
        [PR_SHAPE_TETRAHEDRON] = {1, {{0, 1, 2, 4}}},
        [PR_SHAPE_WEDGE] = {3, {{0, 1, 2, 4}, {1, 2, 4, 5}, {2, 4, 5, 6}}},
        [PR_SHAPE_HEXAHEDRON] = {6,
                                 {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7}, {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}}}};
    shape = shape == PR_SHAPE_PYRAMID ? PR_SHAPE_HEXAHEDRON : shape;
    for (int i = 0; i < splits[shape].count; i++)
        for (int k = 0; k < 4; k++) {
            const int bits = splits[shape].vertices[i][k];
            const pr_vec3 vertex = {bits & 1, bits >> 1 & 1, bits >> 2};
            if (k == 0)
                regions[i].origin = vertex;
            else
                regions[i].axes[k - 1] = pr_sub(vertex, regions[i].origin);
        }
    return splits[shape].count;
}

/* The total degree of the height, which is 1 in most cells. */
static int height_degree(pr_basis basis, const double *heights, double noise)
{
    double rises[3] = {0};
    int total = 0;
    for (int axis = 0; axis < pr_shape_dimension(basis.shape); axis++) {
        pr_lattice_point end = {{0}};
        end.at[axis] = basis.degrees[axis];
        rises[axis] = (heights[pr_lattice_index(basis, end)] - heights[0]) / basis.degrees[axis];
        total += axis == 0 || axis >= pr_simplex_axes(basis.shape) ? basis.degrees[axis] : 0;
    }
    pr_lattice_point point = {{0}};
    for (int i = 1; pr_lattice_next(basis, &point); i++)
        if (fabs(heights[0] + rises[0] * point.at[0] + rises[1] * point.at[1] + rises[2] * point.at[2] - heights[i]) >
            noise)
            return total < HIGHEST_DEGREE ? total : HIGHEST_DEGREE;
    return 1;
}

static void cut_cell(facet_search *search, pr_basis basis, const double *heights)
{
    const int dimension = pr_shape_dimension(basis.shape);
    const pr_net_layout *layout =
        pr_cached_layout(&search->layouts, dimension == 3 ? PR_SHAPE_TETRAHEDRON : PR_SHAPE_TRIANGLE, dimension,
                         height_degree(basis, heights, search->noise));
    pr_cell_region regions[6];
    search->lacks_memory |= !layout;
    for (int i = 0, count = layout ? list_simplices(basis.shape, regions) : 0; i < count; i++) {
        double controls[PR_MAX_BASIS_SIZE], *next = controls;
        pr_lattice_point point = {{0}};
        do {
            pr_scalar_jet weights[PR_MAX_BASIS_SIZE];
            const pr_vec3 xi = pr_region_point(&regions[i], pr_layout_position(layout, point));
            const int size = pr_basis_weights(basis, xi, weights);
            *next++ = pr_weighted_sum(weights, size, heights, 1).value;
        } while (pr_lattice_next(layout->basis, &point));
        pr_convert_to_controls(layout, controls, 1);
        search->parts_left = MOST_PARTS;
        pr_net_search(&(pr_net){layout, 1, .controls = controls, .region = regions[i]}, NULL, 0, visit_part, search);
    }
}

/* Identifies a face that lies in the plane by its corners. 0 if the cell has none. */
static uint64_t key_of_level_face(const facet_search *search, const pr_cell_set *shape, const double *heights)
{
    const pr_cell_type *type = pr_type_of(shape, search->portion.cell);
    const pr_basis basis = type->shape_functions.basis;
    const uint32_t *nodes = pr_nodes_of(shape, search->portion.cell);
    uint64_t key = 0;
    int count = 0;
    for (int corner = 0; corner < pr_shape_corner_count(type->element.shape); corner++) {
        const pr_vec3 xi = type->node_positions[corner];
        const pr_lattice_point point = {
            {(int)xi.x * basis.degrees[0], (int)xi.y * basis.degrees[1], (int)xi.z * basis.degrees[2]}};
        bool is_new = heights[pr_lattice_index(basis, point)] == 0;
        for (int earlier = 0; earlier < corner; earlier++)
            is_new &= nodes[earlier] != nodes[corner];
        key += is_new ? pr_mix_bits(((uint64_t)search->portion.object << 32 | nodes[corner]) + 1) : 0;
        count += is_new;
    }
    return count >= pr_shape_dimension(basis.shape) ? key >> 1 : 0;
}

/* A cell ahead of the plane that has a face in it is put off until all those behind have claimed theirs. */
static void try_cell(facet_search *search, const pr_cell_nets *nets, bool is_put_off)
{
    const pr_portion *portion = &search->portion;
    double points[3 * PR_MAX_BASIS_SIZE], heights[PR_MAX_BASIS_SIZE], controls[PR_MAX_BASIS_SIZE];
    const pr_cell_map map = pr_load_cell(nets->shape, portion->cell, points, 3);
    pr_load_heights(&map, &search->section->scene->objects.items[portion->object].transform,
                    &search->section->planes[search->plane], heights);
    for (int i = 0; i < map.size; i++)
        controls[i] = heights[i] *= is_put_off ? -1 : 1;
    pr_convert_to_controls(pr_layout_of(nets, portion->cell), controls, 1);
    double low = INFINITY, high = -INFINITY;
    for (int i = 0; i < map.size; i++)
        low = pr_min(low, controls[i]), high = pr_max(high, controls[i]);
    search->noise = 1e-11 * (high - low);
    if (low > search->noise || high < -search->noise || !(high > low))
        return;
    const uint64_t face = key_of_level_face(search, nets->shape, heights);
    if (is_put_off && pr_index_map_get(&search->claimed, face) != PR_NO_INDEX)
        return;
    if (low >= -search->noise) {
        search->lacks_memory |= face != 0 && !PR_PUSH(&search->put_off.items, *portion);
        return;
    }
    search->lacks_memory |= face != 0 && !pr_index_map_put(&search->claimed, face, 0);
    cut_cell(search, map.basis, heights);
}

static void try_cells(facet_search *search, const pr_portions *cells, int dimension)
{
    pr_cell_nets nets = {0};
    for (size_t i = 0; i < cells->items.count && !search->lacks_memory; i++) {
        search->portion = cells->items.items[i];
        const pr_cell_set *shape = &pr_scene_mesh(cells->scene, search->portion.object)->shape;
        if (i == 0 || shape != nets.shape) {
            pr_cell_nets_free(&nets);
            nets = (pr_cell_nets){.shape = shape, .set = shape};
            search->lacks_memory = !pr_cell_nets_prepare(&nets);
        }
        if (!search->lacks_memory && pr_portion_dimension(cells, i) == dimension)
            try_cell(search, &nets, cells == &search->put_off);
    }
    pr_cell_nets_free(&nets);
}

/* The edges on the surface are a sample of the faces' nodes, so those inside may stray some times as far. */
static pr_section_plane place_plane(const pr_scene *scene, pr_plane plane, pr_box box)
{
    plane.point = plane.through_centre ? pr_box_centre(box) : plane.point;
    const pr_plane_scatter scatter =
        pr_find_scatter(scene, &plane, 0, (uint32_t)(scene->objects.count - scene->cuts.count));
    return (pr_section_plane){plane, 1e-11 * pr_box_diagonal(box) + pr_box_rounding(box) +
                                         4 * pr_max(scatter.behind, scatter.ahead)};
}

bool pr_find_section(const pr_portions *cells, const pr_plane_list *planes, pr_portions *section, bool *is_rough)
{
    const pr_box box = pr_scene_box(cells->scene);
    const int dimension = pr_highest_dimension(cells);
    facet_search search = {.section = section, .put_off.scene = cells->scene};
    for (; search.plane < planes->count && !pr_box_is_empty(box); search.plane++) {
        section->planes[search.plane] = place_plane(cells->scene, planes->items[search.plane], box);
        try_cells(&search, cells, dimension);
        try_cells(&search, &search.put_off, dimension);
        search.put_off.items.count = 0;
        pr_index_map_free(&search.claimed);
    }
    pr_portions_free(&search.put_off);
    pr_layout_cache_free(&search.layouts);
    *is_rough = search.is_rough;
    return !search.lacks_memory;
}
