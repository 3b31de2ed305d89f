/* Gmsh's nodes and elements. */
#include "scene/dataset/builder/lines.h"
#include "scene/formats/gmsh/gmsh.h"

#include <inttypes.h>

/* Gmsh's numbers for the complete elements of each shape, by their order from 1, and for the incomplete ones of orders
 * 2 and 3, which have nodes on their edges only. */
static const struct {
    int edge_count;
    uint8_t complete[10], incomplete[2];
} element_types[] = {
    [PR_SHAPE_TRIANGLE] = {3, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, {0, 20}},
    [PR_SHAPE_QUAD] = {4, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, {16, 39}},
    [PR_SHAPE_TETRAHEDRON] = {6, {4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, {0, 137}},
    [PR_SHAPE_HEXAHEDRON] = {12, {5, 12, 92, 93, 94, 95, 96, 97, 98}, {17, 99}},
    [PR_SHAPE_WEDGE] = {9, {6, 13, 90, 91, 106, 107, 108, 109, 110}, {18, 111}},
    [PR_SHAPE_PYRAMID] = {8, {7, 14, 118, 119, 120, 121, 122, 123, 124}, {19, 125}},
    [PR_SHAPE_UNDRAWN] = {1, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, {0, 0}},
};

enum { POINT_TYPE = 15 };

/* It has no nodes if the type is unknown. */
static pr_element element_of(int64_t type)
{
    for (pr_shape shape = 0; shape <= PR_SHAPE_UNDRAWN && type > 0; shape++)
        for (int order = 1; order <= 10; order++) {
            if (element_types[shape].complete[order - 1] == type)
                return shape == PR_SHAPE_UNDRAWN
                           ? (pr_element){.shape = shape, .degree = order, .node_count = order + 1}
                           : pr_complete_element(shape, order);
            if ((order == 2 || order == 3) && element_types[shape].incomplete[order - 2] == type)
                return (pr_element){.shape = shape,
                                    .degree = order,
                                    .node_count =
                                        pr_shape_corner_count(shape) + (order - 1) * element_types[shape].edge_count};
        }
    return (pr_element){.shape = PR_SHAPE_UNDRAWN, .node_count = type == POINT_TYPE};
}

/* The heading of a block of nodes or elements in version 4. */
typedef struct {
    int64_t dimension, entity;
    int64_t kind; /* whether the nodes are parametric, or the elements' type */
    size_t count;
} block;

/* What the elements of one run have in common. */
typedef struct {
    pr_element element;
    uint16_t type;
    uint32_t groups; /* or PR_MSH_UNDRAWN */
} run;

/* How many of `count` things of `numbers` numbers each to make room for: no more than the file is likely to hold. */
static size_t likely_count(const pr_msh *msh, size_t count, size_t numbers)
{
    const size_t most = (size_t)(msh->cursor.end - msh->cursor.at) / (4 * numbers);
    return count < most ? count : most;
}

static pr_status reserve_nodes(pr_msh *msh, size_t count)
{
    pr_dataset_builder *builder = msh->builder;
    const size_t total = builder->nodes.count + likely_count(msh, count, 4);
    return PR_RESERVE(&builder->nodes, total) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status reserve_cells(pr_msh *msh, size_t count, const pr_element *element)
{
    pr_dataset_builder *builder = msh->builder;
    const size_t nodes = (size_t)element->node_count, cells = likely_count(msh, count, nodes + 1);
    if (PR_RESERVE(&builder->cells, builder->cells.count + cells) &&
        PR_RESERVE(&builder->connectivity, builder->connectivity.count + cells * nodes))
        return PR_OK;
    return PR_FAIL_MEMORY(builder->error);
}

/* Reads a node's position, and skips its coordinates on its entity. */
static pr_status read_node(pr_msh *msh, int64_t tag, size_t parameters)
{
    pr_vec3 position;
    PR_TRY(pr_msh_double(msh, &position.x));
    PR_TRY(pr_msh_double(msh, &position.y));
    PR_TRY(pr_msh_double(msh, &position.z));
    pr_dataset_builder *builder = msh->builder;
    const uint32_t known = pr_index_map_get(&msh->nodes, (uint64_t)tag);
    if (known != PR_NO_INDEX && !pr_equal(builder->nodes.items[known], position))
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "node %" PRId64 " is given two positions", tag);
    if (known == PR_NO_INDEX) {
        PR_TRY(pr_cursor_locate(&msh->cursor, pr_builder_add_node(builder, position)));
        if (!pr_index_map_put(&msh->nodes, (uint64_t)tag, (uint32_t)builder->nodes.count - 1))
            return PR_FAIL_MEMORY(builder->error);
    }
    return parameters > 0 ? pr_msh_doubles(msh, NULL, parameters) : PR_OK;
}

static pr_status read_nodes_2(pr_msh *msh, bool parametric)
{
    size_t count;
    PR_TRY(pr_msh_text_count(msh, "nodes", &count));
    PR_TRY(reserve_nodes(msh, count));
    for (size_t i = 0; i < count; i++) {
        int64_t tag, dimension;
        PR_TRY(pr_msh_int(msh, &tag));
        PR_TRY(read_node(msh, tag, 0));
        if (parametric) {
            PR_TRY(pr_msh_int(msh, &dimension));
            PR_TRY(pr_msh_skip_integers(msh, 4, 1));
            PR_TRY(pr_msh_doubles(msh, NULL, dimension == 1 || dimension == 2 ? (size_t)dimension : 0));
        }
    }
    return PR_OK;
}

/* Version 4.1 lists a block's tags, then its positions; 4.0 gives each tag before its position. */
static pr_status read_node_block(pr_msh *msh, const block *heading)
{
    const size_t parameters = heading->kind ? (size_t)heading->dimension : 0;
    pr_msh apart = *msh, *tags = msh->version == PR_MSH_41 ? &apart : msh;
    PR_TRY(reserve_nodes(msh, heading->count));
    if (tags != msh)
        PR_TRY(pr_msh_skip_integers(msh, msh->tag_size, heading->count));
    for (size_t i = 0; i < heading->count; i++) {
        int64_t tag;
        PR_TRY(pr_msh_integer(tags, msh->tag_size, &tag));
        PR_TRY(read_node(msh, tag, parameters));
    }
    return PR_OK;
}

static pr_status read_block_heading(pr_msh *msh, const char *things, block *heading)
{
    const bool dimension_first = msh->version == PR_MSH_41;
    PR_TRY(pr_msh_int(msh, dimension_first ? &heading->dimension : &heading->entity));
    PR_TRY(pr_msh_int(msh, dimension_first ? &heading->entity : &heading->dimension));
    PR_TRY(pr_msh_int(msh, &heading->kind));
    if (heading->dimension < 0 || heading->dimension > 3)
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "a block has the dimension %" PRId64, heading->dimension);
    return pr_msh_count(msh, things, &heading->count);
}

static pr_status read_blocks(pr_msh *msh, const char *things, pr_status (*read_block)(pr_msh *, const block *))
{
    size_t blocks, promised, total = 0;
    PR_TRY(pr_msh_count(msh, "blocks", &blocks));
    PR_TRY(pr_msh_count(msh, things, &promised));
    PR_TRY(pr_msh_skip_integers(msh, msh->count_size, msh->version == PR_MSH_41 ? 2 : 0));
    for (size_t i = 0; i < blocks; i++) {
        block heading = {0};
        PR_TRY(read_block_heading(msh, things, &heading));
        PR_TRY(read_block(msh, &heading));
        total += heading.count;
    }
    if (total != promised)
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "the section promises %zu %s, but holds %zu", promised,
                              things, total);
    return PR_OK;
}

pr_status pr_msh_read_nodes(pr_msh *msh, bool parametric)
{
    return msh->version == PR_MSH_2 ? read_nodes_2(msh, parametric) : read_blocks(msh, "nodes", read_node_block);
}

static pr_status start_run(pr_msh *msh, int64_t type, run *common)
{
    *common = (run){.element = element_of(type)};
    if (common->element.node_count == 0)
        return PR_CURSOR_FAIL(&msh->cursor, PR_UNSUPPORTED,
                              "Gmsh element type %" PRId64 " is not supported; complete elements are, up to order 10, "
                              "and incomplete ones up to order 3",
                              type);

    return common->element.shape == PR_SHAPE_UNDRAWN ? PR_OK
                                                     : pr_builder_type(msh->builder, &common->element, &common->type);
}

/* Or a point; or notes an element that is left out. */
static pr_status add_line(pr_msh *msh, int64_t number, const run *common, const uint32_t *nodes)
{
    pr_dataset_builder *builder = msh->builder;
    const bool is_drawn = common->groups != PR_MSH_UNDRAWN;
    if (!pr_index_map_put(&msh->elements, (uint64_t)number,
                          is_drawn ? PR_MSH_LINE + (uint32_t)builder->lines.count : PR_MSH_UNDRAWN))
        return PR_FAIL_MEMORY(builder->error);
    const pr_line line = {number, PR_NO_INDEX, .names = common->groups, .degree = (uint8_t)common->element.degree};
    return is_drawn ? pr_cursor_locate(&msh->cursor, pr_builder_add_line(builder, line, nodes)) : PR_OK;
}

static pr_status read_element(pr_msh *msh, int64_t number, const run *common)
{
    uint32_t nodes[PR_MAX_CELL_NODES];
    for (int i = 0; i < common->element.node_count; i++) {
        int64_t tag;
        PR_TRY(pr_msh_integer(msh, msh->tag_size, &tag));
        nodes[i] = pr_index_map_get(&msh->nodes, (uint64_t)tag);
        if (nodes[i] == PR_NO_INDEX)
            return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT,
                                  "element %" PRId64 " uses node %" PRId64 ", which is not defined", number, tag);
    }
    pr_dataset_builder *builder = msh->builder;
    if (common->element.shape == PR_SHAPE_UNDRAWN || common->groups == PR_MSH_UNDRAWN)
        return add_line(msh, number, common, nodes);
    const pr_cell cell = {
        .number = number, .row = (uint32_t)builder->cells.count, .groups = common->groups, .type = common->type};
    return pr_cursor_locate(&msh->cursor, pr_builder_add_cell(builder, cell, nodes));
}

static pr_status read_element_block(pr_msh *msh, const block *heading)
{
    run common;
    PR_TRY(start_run(msh, heading->kind, &common));
    PR_TRY(reserve_cells(msh, heading->count, &common.element));
    common.groups = pr_msh_entity_groups(msh, heading->dimension, heading->entity);
    if (common.groups != PR_MSH_UNDRAWN && (common.element.shape == PR_SHAPE_UNDRAWN) != (heading->dimension < 2))
        common.groups = 0; /* the entity's list is of the other kind */
    for (size_t i = 0; i < heading->count; i++) {
        int64_t number;
        PR_TRY(pr_msh_integer(msh, msh->tag_size, &number));
        PR_TRY(read_element(msh, number, &common));
    }
    return PR_OK;
}

/* In version 2 an element has tags before its nodes, and the first is its physical group. */
static pr_status read_tagged_element(pr_msh *msh, int64_t number, run common, size_t tag_count)
{
    int64_t physical = 0;
    if (tag_count > 0) {
        PR_TRY(pr_msh_int(msh, &physical));
        PR_TRY(pr_msh_skip_integers(msh, 4, tag_count - 1));
    }
    const pr_shape shape = common.element.shape;
    const int dimension = shape == PR_SHAPE_UNDRAWN ? common.element.degree > 0 : pr_shape_dimension(shape);
    PR_TRY(pr_msh_join_physical(msh, dimension, physical, &common.groups));
    return read_element(msh, number, &common);
}

/* Reads one element of a text file, or one run of a binary file. */
static pr_status read_run_2(pr_msh *msh, size_t *left)
{
    const bool binary = msh->cursor.binary;
    int64_t number = 0, type;
    size_t count = 1, tag_count;
    run common;
    if (!binary)
        PR_TRY(pr_msh_int(msh, &number));
    PR_TRY(pr_msh_int(msh, &type));
    PR_TRY(start_run(msh, type, &common));
    if (binary)
        PR_TRY(pr_msh_count(msh, "elements", &count));
    PR_TRY(pr_msh_count(msh, "tags", &tag_count));
    if (count > *left)
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "the section holds more elements than it promises");
    *left -= count;
    for (size_t i = 0; i < count; i++) {
        if (binary)
            PR_TRY(pr_msh_int(msh, &number));
        PR_TRY(read_tagged_element(msh, number, common, tag_count));
    }
    return binary ? PR_OK : pr_cursor_end_line(&msh->cursor);
}

pr_status pr_msh_read_elements(pr_msh *msh)
{
    if (msh->version != PR_MSH_2)
        return read_blocks(msh, "elements", read_element_block);
    size_t left;
    PR_TRY(pr_msh_text_count(msh, "elements", &left));
    while (left > 0)
        PR_TRY(read_run_2(msh, &left));
    return PR_OK;
}
