/* The cells of a grid. Their nodes are in VTK's order. */
#include "scene/dataset/builder/grid.h"
#include "scene/formats/xdmf/xdmf.h"

typedef struct {
    const char *names[2];
    size_t code; /* in a mixed topology */
    pr_shape shape;
    size_t node_count; /* 0 if the file gives it */
} xdmf_type;

enum { POLYVERTEX = 1, POLYLINE = 2, POLYGON = 3, POLYHEDRON = 16 };

static const xdmf_type types[] = {
    {{"Polyvertex", "Vertex"}, POLYVERTEX, PR_SHAPE_UNDRAWN, 0},
    {{"Polyline", "Line"}, POLYLINE, PR_SHAPE_UNDRAWN, 0},
    {{"Polygon", "Polygon"}, POLYGON, PR_SHAPE_TRIANGLE, 0},
    {{"Triangle", "Tri"}, 4, PR_SHAPE_TRIANGLE, 3},
    {{"Quadrilateral", "Quad"}, 5, PR_SHAPE_QUAD, 4},
    {{"Tetrahedron", "Tet"}, 6, PR_SHAPE_TETRAHEDRON, 4},
    {{"Pyramid", "Pyramid"}, 7, PR_SHAPE_PYRAMID, 5},
    {{"Wedge", "Prism"}, 8, PR_SHAPE_WEDGE, 6},
    {{"Hexahedron", "Hex"}, 9, PR_SHAPE_HEXAHEDRON, 8},
    {{"Polyhedron", "Polyhedron"}, POLYHEDRON, PR_SHAPE_TETRAHEDRON, 0},
    {{"Edge_3", "Edge_3"}, 34, PR_SHAPE_UNDRAWN, 3},
    {{"Quadrilateral_9", "Quad_9"}, 35, PR_SHAPE_QUAD, 9},
    {{"Triangle_6", "Tri_6"}, 36, PR_SHAPE_TRIANGLE, 6},
    {{"Quadrilateral_8", "Quad_8"}, 37, PR_SHAPE_QUAD, 8},
    {{"Tetrahedron_10", "Tet_10"}, 38, PR_SHAPE_TETRAHEDRON, 10},
    {{"Pyramid_13", "Pyramid_13"}, 39, PR_SHAPE_PYRAMID, 13},
    {{"Wedge_15", "Wedge_15"}, 40, PR_SHAPE_WEDGE, 15},
    {{"Wedge_18", "Wedge_18"}, 41, PR_SHAPE_WEDGE, 18},
    {{"Hexahedron_20", "Hex_20"}, 48, PR_SHAPE_HEXAHEDRON, 20},
    {{"Hexahedron_24", "Hex_24"}, 49, PR_SHAPE_HEXAHEDRON, 24},
    {{"Hexahedron_27", "Hex_27"}, 50, PR_SHAPE_HEXAHEDRON, 27},
};

/* NULL for a mixed or a structured topology, and for one that is not known. */
static const xdmf_type *find_type(const pr_xdmf_node *topology)
{
    const char *name = pr_xdmf_either(topology, "TopologyType", "Type");
    for (const xdmf_type *type = types; type < types + PR_COUNT_OF(types); type++)
        if (pr_xml_is(name, type->names[0]) || pr_xml_is(name, type->names[1]))
            return type;
    return NULL;
}

/* 0 for a mixed topology, of which each cell gives its own. */
static size_t count_cell_nodes(const pr_xdmf_grid *grid, size_t length)
{
    const xdmf_type *type = find_type(grid->topology);
    const size_t stated = pr_xdmf_whole_attribute(grid->topology, "NodesPerElement");
    const size_t cells = pr_xdmf_stated_rows(grid, PR_FIELD_CELL);
    if (!type || type->node_count > 0)
        return type ? type->node_count : 0;
    return stated > 0 ? stated : cells > 0 ? length / cells : type == types;
}

bool pr_xdmf_same_type(const pr_xdmf_grid *a, const pr_xdmf_grid *b, size_t length)
{
    size_t sizes[3];
    return find_type(a->topology) == find_type(b->topology) &&
           pr_xdmf_grid_sizes(a, sizes) == pr_xdmf_grid_sizes(b, sizes) &&
           count_cell_nodes(a, length) == count_cell_nodes(b, length) &&
           pr_xdmf_whole_attribute(a->topology, "BaseOffset") == pr_xdmf_whole_attribute(b->topology, "BaseOffset");
}

/* A topology without an array takes the nodes in order. */
pr_status pr_xdmf_read_topology(pr_xdmf *xdmf, const pr_xdmf_grid *grid, pr_numbers *numbers)
{
    pr_xdmf_node *topology = grid->topology;
    const char *name = pr_xdmf_either(topology, "TopologyType", "Type");
    size_t sizes[3];
    const bool structured = pr_xdmf_grid_sizes(grid, sizes);
    if (pr_xdmf_attribute(topology, "Order")[0])
        return PR_XDMF_FAIL(&xdmf->tree, topology, PR_UNSUPPORTED,
                            "a topology with an Order of its own is not supported");
    if (!structured && !find_type(topology) && !pr_xml_is(name, "Mixed"))
        return PR_XDMF_FAIL(&xdmf->tree, topology, PR_UNSUPPORTED, "the topology '%.60s' is not supported", name);
    if (!structured && (topology->content.count > 0 || !find_type(topology)))
        return pr_xdmf_read_item(&xdmf->items, topology, 0, numbers);
    const size_t base = pr_xdmf_whole_attribute(topology, "BaseOffset"), nodes = xdmf->mesh.node_count;
    const size_t stated = pr_size_product(pr_xdmf_stated_rows(grid, PR_FIELD_CELL), count_cell_nodes(grid, nodes));
    PR_TRY(pr_xdmf_locate(&xdmf->tree, topology,
                          pr_numbers_resize(xdmf->builder, numbers,
                                            structured   ? 3
                                            : stated > 0 ? stated
                                                         : nodes)));
    for (size_t i = 0; i < numbers->count; i++)
        numbers->items[i] = (double)(structured ? sizes[i] : base + i);
    return PR_OK;
}

static pr_status add_grid_cells(pr_xdmf *xdmf, const size_t sizes[3], size_t count)
{
    for (size_t i = 0; i < count; i++, xdmf->mesh.rows++)
        PR_TRY(
            pr_builder_add_grid_cell(xdmf->builder, sizes, xdmf->mesh.first_node, i,
                                     (pr_cell){.number = (int64_t)xdmf->mesh.rows, .row = (uint32_t)xdmf->mesh.rows}));
    return PR_OK;
}

/* SIZE_MAX if there is none. */
static size_t take_count(const pr_numbers *numbers, size_t *at)
{
    size_t count;
    return *at < numbers->count && pr_as_index(numbers->items[(*at)++], numbers->count, &count) ? count : SIZE_MAX;
}

/* A polyhedron gives its number of faces, and then each face its number of corners and those. */
static size_t measure_polyhedron(const pr_numbers *numbers, size_t *at)
{
    size_t faces = take_count(numbers, at), end = *at;
    for (; faces > 0; faces--) {
        const size_t corners = take_count(numbers, &end);
        if (corners == SIZE_MAX)
            return SIZE_MAX;
        end += corners;
    }
    return end - *at;
}

/* A cell of a mixed topology starts with its type's code, and then its count of nodes if that may vary. */
static pr_status take_type(pr_xdmf *xdmf, size_t *at, const xdmf_type **type, size_t *length)
{
    const double code = xdmf->numbers.items[(*at)++];
    for (*type = types; (double)(*type)->code != code;)
        if (++*type == types + PR_COUNT_OF(types))
            return PR_FAIL(xdmf->builder->error, PR_UNSUPPORTED, "the type of cell %.15g is not supported", code);
    *length = (*type)->node_count > 0 || code == POLYHEDRON ? (*type)->node_count : take_count(&xdmf->numbers, at);
    return PR_OK;
}

pr_status pr_xdmf_add_cells(pr_xdmf *xdmf, const pr_xdmf_grid *grid)
{
    const pr_numbers *numbers = &xdmf->numbers;
    const xdmf_type *type = find_type(grid->topology);
    const bool mixed = !type;
    size_t sizes[3], length = count_cell_nodes(grid, numbers->count);
    if (pr_xdmf_grid_sizes(grid, sizes))
        return add_grid_cells(xdmf, sizes, pr_xdmf_stated_rows(grid, PR_FIELD_CELL));
    for (size_t at = 0; at < numbers->count; at += length) {
        if (mixed)
            PR_TRY(take_type(xdmf, &at, &type, &length));
        if (type->code == POLYHEDRON)
            length = measure_polyhedron(numbers, &at);
        if (length == 0 || length > numbers->count - at)
            return PR_FAIL(xdmf->builder->error, PR_BAD_INPUT, "the %zu numbers of the topology don't make whole cells",
                           numbers->count);
        const pr_stored_cell cell = {.shape = type->shape,
                                     .irregular = type->code == POLYGON || type->code == POLYHEDRON,
                                     .node_count = type->code == POLYVERTEX ? 1 : length,
                                     .is_chain = type->code <= POLYLINE,
                                     .nodes = numbers->items + at,
                                     .stride = 1,
                                     .number = (int64_t)xdmf->mesh.rows};
        PR_TRY(pr_add_stored_cell(&xdmf->mesh, &cell));
    }
    return PR_OK;
}
