/* Geometries and topologies. Writers refer to one mesh, or write it again, for each field and each step; so those that
 * have the same numbers are one. Nodes are in VTK's order. */
#include "scene/formats/xdmf/xdmf.h"
#include "scene/io/number.h"

typedef struct {
    const char *names[2];
    size_t code; /* in a mixed topology */
    pr_shape shape;
    size_t node_count; /* 0 if the file gives it */
} xdmf_type;

enum { POLYGON = 3 };

static const xdmf_type types[] = {
    {{"Polyvertex", "Vertex"}, 1, PR_SHAPE_UNDRAWN, 0},
    {{"Polyline", "Line"}, 2, PR_SHAPE_UNDRAWN, 0},
    {{"Polygon", "Polygon"}, POLYGON, PR_SHAPE_TRIANGLE, 0},
    {{"Triangle", "Tri"}, 4, PR_SHAPE_TRIANGLE, 3},
    {{"Quadrilateral", "Quad"}, 5, PR_SHAPE_QUAD, 4},
    {{"Tetrahedron", "Tet"}, 6, PR_SHAPE_TETRAHEDRON, 4},
    {{"Pyramid", "Pyramid"}, 7, PR_SHAPE_PYRAMID, 5},
    {{"Wedge", "Prism"}, 8, PR_SHAPE_WEDGE, 6},
    {{"Hexahedron", "Hex"}, 9, PR_SHAPE_HEXAHEDRON, 8},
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

static size_t whole_attribute(const pr_xdmf_node *node, const char *name)
{
    int64_t value = 0;
    pr_parse_integer(pr_span_trim(pr_span_of(pr_xdmf_attribute(node, name))).text, &value);
    return value > 0 ? (size_t)value : 0;
}

/* How many axes a geometry has, or 0 if it is not a list of nodes; and whether each has an array of its own. */
static size_t count_axes(const pr_xdmf_node *geometry, bool *apart)
{
    const pr_span type = pr_span_of(pr_xdmf_either(geometry, "GeometryType", "Type"));
    *apart = pr_span_is(type, "X_Y_Z") || pr_span_is(type, "X_Y");
    if (type.length == 0 || pr_span_is(type, "XYZ") || pr_span_is(type, "X_Y_Z"))
        return 3;
    return pr_span_is(type, "XY") || pr_span_is(type, "X_Y") ? 2 : 0;
}

size_t pr_xdmf_stated_rows(const pr_xdmf_grid *grid, pr_field_location location)
{
    const pr_xdmf_node *item =
        pr_xdmf_child(location == PR_FIELD_POINT ? grid->geometry : grid->topology, "DataItem", 0);
    const pr_array_shape shape = item ? pr_xdmf_dimensions(item) : (pr_array_shape){0};
    bool apart;
    const size_t axes = count_axes(grid->geometry, &apart), cells = whole_attribute(grid->topology, "NumberOfElements");
    if (location == PR_FIELD_POINT)
        return pr_xdmf_count(&shape) / (apart || axes == 0 ? 1 : axes);
    const pr_array_shape own = pr_xdmf_dimensions(grid->topology);
    return cells > 0 ? cells : own.found ? own.sizes[0] : shape.rank == 2 ? shape.sizes[0] : 0;
}

static uint64_t hash_numbers(uint64_t hash, const pr_numbers *numbers)
{
    for (size_t i = 0; i < numbers->count; i++) {
        uint64_t bits;
        memcpy(&bits, &numbers->items[i], sizeof bits);
        hash = pr_mix_bits(hash + bits + 1);
    }
    return hash;
}

static bool has_nodes(const pr_xdmf *xdmf, const pr_xdmf_body *body, const double *const axes[3], size_t stride)
{
    bool same = body->rows[PR_FIELD_POINT] == xdmf->mesh.node_count;
    for (size_t i = 0; i < xdmf->mesh.node_count && same; i++) {
        const pr_vec3 node = xdmf->builder->nodes.items[body->first_rows[PR_FIELD_POINT] + i];
        same = node.x == axes[0][i * stride] && node.y == axes[1][i * stride] &&
               node.z == (axes[2] ? axes[2][i * stride] : 0);
    }
    return same;
}

/* Gives the mesh the geometry's nodes, which are added if they are new and `adds`. */
static pr_status find_nodes(pr_xdmf *xdmf, pr_xdmf_node *geometry, bool adds)
{
    bool apart;
    const size_t axis_count = count_axes(geometry, &apart), stride = apart ? 1 : axis_count;
    if (axis_count == 0)
        return PR_XDMF_FAIL(&xdmf->tree, geometry, PR_UNSUPPORTED,
                            "the geometry '%.60s' is not supported, only XYZ, XY, X_Y_Z and X_Y",
                            pr_xdmf_either(geometry, "GeometryType", "Type"));
    const double *axes[3] = {NULL};
    uint64_t key = 0;
    for (size_t k = 0; k < (apart ? axis_count : 1); k++) {
        PR_TRY(pr_xdmf_read_item(&xdmf->items, geometry, k, &xdmf->arrays[k]));
        if (xdmf->arrays[k].count != xdmf->arrays[0].count || xdmf->arrays[0].count % stride != 0)
            return PR_XDMF_FAIL(&xdmf->tree, geometry, PR_BAD_INPUT, "the coordinates don't make whole nodes");
        key = hash_numbers(key, &xdmf->arrays[k]);
    }
    const size_t count = xdmf->mesh.node_count = xdmf->arrays[0].count / stride;
    for (size_t k = 0; k < axis_count && count > 0; k++)
        axes[k] = apart ? xdmf->arrays[k].items : xdmf->arrays[0].items + k;
    uint32_t body;
    while ((body = pr_index_map_get(&xdmf->bodies_by_nodes, key)) != PR_NO_INDEX &&
           !has_nodes(xdmf, &xdmf->bodies.items[body], axes, stride))
        key++;
    xdmf->mesh.first_node = body == PR_NO_INDEX ? SIZE_MAX : xdmf->bodies.items[body].first_rows[PR_FIELD_POINT];
    if (body != PR_NO_INDEX || !adds)
        return PR_OK;
    const bool noted = pr_index_map_put(&xdmf->bodies_by_nodes, key, (uint32_t)xdmf->bodies.count);
    return pr_xdmf_locate(&xdmf->tree, geometry,
                          noted ? pr_add_stored_nodes(&xdmf->mesh, axes, stride, count)
                                : PR_FAIL_MEMORY(xdmf->builder->error));
}

/* `type` is NULL for a mixed topology. */
static pr_status find_type(pr_xdmf *xdmf, const pr_xdmf_node *topology, const xdmf_type **type)
{
    const pr_span name = pr_span_of(pr_xdmf_either(topology, "TopologyType", "Type"));
    if (pr_xdmf_attribute(topology, "Order")[0])
        return PR_XDMF_FAIL(&xdmf->tree, topology, PR_UNSUPPORTED,
                            "a topology with an Order of its own is not supported");
    for (*type = types; *type < types + PR_COUNT_OF(types); ++*type)
        if (pr_span_is(name, (*type)->names[0]) || pr_span_is(name, (*type)->names[1]))
            return PR_OK;
    *type = NULL;
    return pr_span_is(name, "Mixed") ? PR_OK
                                     : PR_XDMF_FAIL(&xdmf->tree, topology, PR_UNSUPPORTED,
                                                    "the topology '%.*s' is not supported", PR_QUOTE(name));
}

/* A cell of a mixed topology starts with its type's code, and then its count of nodes if that may vary. */
static pr_status take_type(pr_xdmf *xdmf, size_t *at, const xdmf_type **type, size_t *node_count)
{
    const pr_numbers *numbers = &xdmf->numbers;
    const double code = numbers->items[(*at)++];
    for (*type = types; (double)(*type)->code != code;)
        if (++*type == types + PR_COUNT_OF(types))
            return PR_FAIL(xdmf->builder->error, PR_UNSUPPORTED, "the type of cell %.15g%s is not supported", code,
                           code == 16 ? ", a polyhedron," : "");
    *node_count = (*type)->node_count;
    if (*node_count == 0 && (*at == numbers->count || !pr_as_index(numbers->items[(*at)++], SIZE_MAX, node_count)))
        *node_count = SIZE_MAX;
    return PR_OK;
}

/* 0 for a mixed topology. */
static size_t count_cell_nodes(const pr_xdmf *xdmf, const pr_xdmf_grid *grid, const xdmf_type *type)
{
    const size_t stated = whole_attribute(grid->topology, "NodesPerElement");
    const size_t cells = pr_xdmf_stated_rows(grid, PR_FIELD_CELL);
    if (!type || type->node_count > 0)
        return type ? type->node_count : 0;
    return stated > 0 || cells == 0 ? stated : xdmf->numbers.count / cells;
}

static pr_status add_cells(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const xdmf_type *type)
{
    const pr_numbers *numbers = &xdmf->numbers;
    const bool mixed = !type;
    size_t node_count = count_cell_nodes(xdmf, grid, type);
    for (size_t at = 0; at < numbers->count; at += node_count) {
        if (mixed)
            PR_TRY(take_type(xdmf, &at, &type, &node_count));
        if (node_count == 0 || node_count > numbers->count - at)
            return PR_FAIL(xdmf->builder->error, PR_BAD_INPUT, "the %zu numbers of the topology don't make whole cells",
                           numbers->count);
        const pr_stored_cell cell = {type->shape, type->code == POLYGON,    node_count, numbers->items + at,
                                     1,           (int64_t)xdmf->mesh.rows, 0};
        PR_TRY(pr_add_stored_cell(&xdmf->mesh, &cell));
    }
    return PR_OK;
}

static pr_status add_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const xdmf_type *type, uint64_t key)
{
    pr_xdmf_body body = {.grid = grid,
                         .first_rows = {xdmf->mesh.first_node, xdmf->mesh.rows},
                         .rows = {xdmf->mesh.node_count},
                         .first_cell = xdmf->builder->cells.count};
    PR_TRY(add_cells(xdmf, grid, type));
    body.rows[PR_FIELD_CELL] = xdmf->mesh.rows - body.first_rows[PR_FIELD_CELL];
    body.cell_count = xdmf->builder->cells.count - body.first_cell;
    const bool added =
        pr_index_map_put(&xdmf->bodies_by_cells, key, (uint32_t)xdmf->bodies.count) && PR_PUSH(&xdmf->bodies, body);
    return added ? PR_OK : PR_FAIL_MEMORY(xdmf->builder->error);
}

/* Compares the nodes and the topology that have just been read with a body's. Its numbers are read again, since few
 * files ever need them. */
static pr_status has_cells(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const xdmf_type *type, const pr_xdmf_body *body,
                           bool *same)
{
    const xdmf_type *own_type;
    const pr_numbers *numbers = &xdmf->numbers, *own = &xdmf->arrays[0];
    PR_TRY(find_type(xdmf, body->grid->topology, &own_type));
    PR_TRY(pr_xdmf_read_item(&xdmf->items, body->grid->topology, 0, &xdmf->arrays[0]));
    *same = body->first_rows[PR_FIELD_POINT] == xdmf->mesh.first_node && own_type == type &&
            whole_attribute(body->grid->topology, "BaseOffset") == whole_attribute(grid->topology, "BaseOffset") &&
            count_cell_nodes(xdmf, body->grid, type) == count_cell_nodes(xdmf, grid, type) &&
            own->count == numbers->count;
    for (size_t i = 0; i < numbers->count && *same; i++)
        *same = own->items[i] == numbers->items[i];
    return PR_OK;
}

/* A hash only says where to look: the next key holds another body that has the same one. */
static pr_status read_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds, uint32_t *body)
{
    const xdmf_type *type;
    PR_TRY(find_type(xdmf, grid->topology, &type));
    xdmf->mesh.first_number = (double)whole_attribute(grid->topology, "BaseOffset");
    PR_TRY(find_nodes(xdmf, grid->geometry, adds));
    PR_TRY(pr_xdmf_read_item(&xdmf->items, grid->topology, 0, &xdmf->numbers));
    uint64_t key = hash_numbers(pr_mix_bits(xdmf->mesh.first_node), &xdmf->numbers);
    for (bool same; (*body = pr_index_map_get(&xdmf->bodies_by_cells, key)) != PR_NO_INDEX; key++) {
        PR_TRY(has_cells(xdmf, grid, type, &xdmf->bodies.items[*body], &same));
        if (same)
            return PR_OK;
    }
    *body = adds ? (uint32_t)xdmf->bodies.count : PR_NO_INDEX;
    return adds ? pr_xdmf_locate(&xdmf->tree, grid->topology, add_body(xdmf, grid, type, key)) : PR_OK;
}

pr_status pr_xdmf_find_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds, const pr_xdmf_body **body)
{
    const uint64_t key = (uint64_t)grid->topology->number << 32 | grid->geometry->number;
    uint32_t index = pr_index_map_get(&xdmf->bodies_by_elements, key);
    if (index == PR_NO_INDEX)
        PR_TRY(read_body(xdmf, grid, adds, &index));
    *body = index == PR_NO_INDEX ? NULL : &xdmf->bodies.items[index];
    if (*body && !pr_index_map_put(&xdmf->bodies_by_elements, key, index))
        return pr_xdmf_locate(&xdmf->tree, grid->node, PR_FAIL_MEMORY(xdmf->builder->error));
    return PR_OK;
}

void pr_xdmf_forget_bodies(pr_xdmf *xdmf)
{
    xdmf->bodies.count = 0;
    pr_index_map_free(&xdmf->bodies_by_elements);
    pr_index_map_free(&xdmf->bodies_by_nodes);
    pr_index_map_free(&xdmf->bodies_by_cells);
}
