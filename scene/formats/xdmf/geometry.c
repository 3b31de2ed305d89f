/* The nodes of a grid. */
#include "scene/dataset/builder/grid.h"
#include "scene/formats/xdmf/xdmf.h"

typedef enum { LISTED, APART, TICKS, EVEN } layout;

typedef struct {
    const char *name;
    layout layout;
    size_t axes; /* of the first two layouts */
} geometry_type;

static const geometry_type types[] = {{"", LISTED, 3},
                                      {"XYZ", LISTED, 3},
                                      {"XY", LISTED, 2},
                                      {"X_Y_Z", APART, 3},
                                      {"X_Y", APART, 2},
                                      {"VXVYVZ", TICKS, 0},
                                      {"VXVY", TICKS, 0},
                                      {"VECTORED", TICKS, 0},
                                      {"ORIGIN_DXDYDZ", EVEN, 0},
                                      {"ORIGIN_DXDY", EVEN, 0},
                                      {"ORIGIN_DISPLACEMENT", EVEN, 0}};

static const geometry_type *find_type(const pr_xdmf_node *geometry)
{
    for (size_t i = 0; i < PR_COUNT_OF(types); i++)
        if (pr_xml_is(pr_xdmf_either(geometry, "GeometryType", "Type"), types[i].name))
            return &types[i];
    return NULL;
}

static pr_array_shape item_shape(const pr_xdmf_node *owner, size_t index)
{
    const pr_xdmf_node *item = pr_xdmf_child(owner, "DataItem", index);
    return item ? pr_xdmf_dimensions(item) : (pr_array_shape){0};
}

/* A topology gives its slowest axis first; but XDMF 3 gives a rectilinear one's last, so there the ticks decide. */
bool pr_xdmf_grid_sizes(const pr_xdmf_grid *grid, size_t sizes[3])
{
    const pr_span name = pr_span_of(pr_xdmf_either(grid->topology, "TopologyType", "Type"));
    if (name.length < 4 || !pr_xml_is(name.text + name.length - 4, "Mesh"))
        return false;
    const geometry_type *type = find_type(grid->geometry);
    const pr_array_shape shape = pr_xdmf_parse_shape(pr_xdmf_either(grid->topology, "Dimensions", "NumberOfElements"));
    for (int k = 0; k < 3; k++) {
        const pr_array_shape ticks = item_shape(grid->geometry, (size_t)k);
        sizes[k] = type && type->layout == TICKS && ticks.found ? pr_xdmf_count(&ticks)
                   : k < shape.rank                             ? shape.sizes[shape.rank - 1 - k]
                                                                : k > 0;
    }
    return true;
}

size_t pr_xdmf_stated_rows(const pr_xdmf_grid *grid, pr_field_location location)
{
    size_t sizes[3], counts[2];
    if (pr_xdmf_grid_sizes(grid, sizes))
        return pr_grid_counts(sizes, &counts[PR_FIELD_POINT], &counts[PR_FIELD_CELL], NULL) == PR_OK ? counts[location]
                                                                                                     : 0;
    const pr_array_shape shape = item_shape(location == PR_FIELD_POINT ? grid->geometry : grid->topology, 0);
    const geometry_type *type = find_type(grid->geometry);
    if (location == PR_FIELD_POINT)
        return pr_xdmf_count(&shape) / (type && type->layout == LISTED ? type->axes : 1);
    const size_t cells = pr_xdmf_whole_attribute(grid->topology, "NumberOfElements");
    const pr_array_shape own = pr_xdmf_dimensions(grid->topology);
    return cells > 0 ? cells : own.found ? own.sizes[0] : shape.rank == 2 ? shape.sizes[0] : 0;
}

static pr_status read_array(pr_xdmf *xdmf, const pr_xdmf_grid *grid, size_t index, pr_numbers *numbers)
{
    PR_TRY(pr_xdmf_read_item(&xdmf->items, grid->geometry, index, numbers));
    pr_builder_note_precision(xdmf->builder, xdmf->items.was_float ? PR_FLOAT_PRECISION : 0);
    return PR_OK;
}

static pr_status make_room(pr_xdmf *xdmf, const pr_xdmf_grid *grid, size_t nodes)
{
    PR_TRY(pr_xdmf_locate(&xdmf->tree, grid->geometry, pr_numbers_resize(xdmf->builder, &xdmf->numbers, 3 * nodes)));
    for (size_t i = 0; i < 3 * nodes; i++)
        xdmf->numbers.items[i] = 0;
    return PR_OK;
}

static pr_status read_apart(pr_xdmf *xdmf, const pr_xdmf_grid *grid, size_t axes)
{
    for (size_t k = 0; k < axes; k++) {
        PR_TRY(read_array(xdmf, grid, k, &xdmf->spare));
        if (k == 0)
            PR_TRY(make_room(xdmf, grid, xdmf->spare.count));
        if (xdmf->numbers.count != 3 * xdmf->spare.count)
            return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_BAD_INPUT, "the coordinates don't make whole nodes");
        for (size_t i = 0; i < xdmf->spare.count; i++)
            xdmf->numbers.items[3 * i + k] = xdmf->spare.items[i];
    }
    return PR_OK;
}

static pr_status read_ticks(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const size_t sizes[3])
{
    for (size_t k = 0, run = 1; k < 3 && (sizes[k] > 1 || pr_xdmf_child(grid->geometry, "DataItem", k));
         run *= sizes[k++]) {
        PR_TRY(read_array(xdmf, grid, k, &xdmf->spare));
        if (xdmf->spare.count != sizes[k])
            return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_BAD_INPUT, "axis %c has %zu coordinates, not %zu",
                                "xyz"[k], xdmf -> spare.count, sizes[k]);
        for (size_t i = 0; i < xdmf->numbers.count / 3; i++)
            /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): no size is 0 */
            xdmf->numbers.items[3 * i + k] = xdmf->spare.items[i / run % sizes[k]];
    }
    return PR_OK;
}

/* The origin and the spacing are in the order of the topology's dimensions, so x is the last. */
static pr_status read_even(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const size_t sizes[3])
{
    const size_t rank =
        (size_t)pr_xdmf_parse_shape(pr_xdmf_either(grid->topology, "Dimensions", "NumberOfElements")).rank;
    for (size_t is_spacing = 0; is_spacing < 2; is_spacing++) {
        PR_TRY(read_array(xdmf, grid, is_spacing, &xdmf->spare));
        if (xdmf->spare.count < rank || rank > 3)
            return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_BAD_INPUT,
                                "the origin and the spacing need a number for each of the topology's dimensions");
        for (size_t k = 0, run = 1; k < rank; run *= sizes[k++])
            for (size_t i = 0; i < xdmf->numbers.count / 3; i++)
                xdmf->numbers.items[3 * i + k] +=
                    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): no size is 0 */
                    xdmf->spare.items[rank - 1 - k] * (double)(is_spacing ? i / run % sizes[k] : 1);
    }
    return PR_OK;
}

pr_status pr_xdmf_read_nodes(pr_xdmf *xdmf, const pr_xdmf_grid *grid, size_t *axes)
{
    const geometry_type *type = find_type(grid->geometry);
    const char *name = pr_xdmf_either(grid->geometry, "GeometryType", "Type");
    size_t sizes[3], nodes = 0, cells;
    const bool structured = pr_xdmf_grid_sizes(grid, sizes);
    if (!type || (type->layout >= TICKS && !structured))
        return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_UNSUPPORTED,
                            "the geometry '%.60s' is not supported with this topology", name);
    if (structured)
        PR_TRY(
            pr_xdmf_locate(&xdmf->tree, grid->topology, pr_grid_counts(sizes, &nodes, &cells, xdmf->builder->error)));
    *axes = type->layout == LISTED ? type->axes : 3;
    if (type->layout >= TICKS) {
        PR_TRY(make_room(xdmf, grid, nodes));
        return type->layout == TICKS ? read_ticks(xdmf, grid, sizes) : read_even(xdmf, grid, sizes);
    }
    PR_TRY(type->layout == APART ? read_apart(xdmf, grid, type->axes) : read_array(xdmf, grid, 0, &xdmf->numbers));
    if (xdmf->numbers.count % *axes != 0)
        return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_BAD_INPUT, "the coordinates don't make whole nodes");
    if (structured && xdmf->numbers.count != nodes * *axes)
        return PR_XDMF_FAIL(&xdmf->tree, grid->geometry, PR_BAD_INPUT, "it has %zu nodes, but the topology has %zu",
                            xdmf->numbers.count / *axes, nodes);
    return PR_OK;
}
