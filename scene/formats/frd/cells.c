/* The nodes and elements of a .frd file. An element's material is its group. */
#include "scene/dataset/builder/lines.h"
#include "scene/formats/frd/frd.h"
#include "scene/io/binary.h"

#include <stdio.h>

enum { MOST_NODES = 20 };

static const struct {
    pr_shape shape;
    int degree, node_count;
} types[] = {
    [1] = {PR_SHAPE_HEXAHEDRON, 1, 8},  [2] = {PR_SHAPE_WEDGE, 1, 6},    [3] = {PR_SHAPE_TETRAHEDRON, 1, 4},
    [4] = {PR_SHAPE_HEXAHEDRON, 2, 20}, [5] = {PR_SHAPE_WEDGE, 2, 15},   [6] = {PR_SHAPE_TETRAHEDRON, 2, 10},
    [7] = {PR_SHAPE_TRIANGLE, 1, 3},    [8] = {PR_SHAPE_TRIANGLE, 2, 6}, [9] = {PR_SHAPE_QUAD, 1, 4},
    [10] = {PR_SHAPE_QUAD, 2, 8},       [11] = {PR_SHAPE_UNDRAWN, 1, 2}, [12] = {PR_SHAPE_UNDRAWN, 2, 3},
};

typedef struct {
    size_t number, type, material;
    size_t nodes[MOST_NODES];
} element_record;

pr_status pr_frd_read_nodes(pr_frd *frd, pr_frd_heading heading)
{
    if (heading.form != PR_FRD_DOUBLES)
        pr_builder_note_precision(frd->builder,
                                  heading.form == PR_FRD_FLOATS ? PR_FLOAT_PRECISION : pr_digits_precision(6));
    for (size_t row = 0;; row++) {
        size_t number;
        double at[3];
        bool found;
        PR_TRY(pr_frd_read_row(frd, heading, row, 3, &number, at, &found));
        if (!found)
            return PR_OK;
        if (!pr_index_map_put(&frd->nodes, number, (uint32_t)frd->builder->nodes.count))
            return PR_FAIL_MEMORY(frd->builder->error);
        PR_TRY(pr_builder_add_node(frd->builder, pr_vec(at[0], at[1], at[2])));
    }
}

pr_status pr_frd_name_material(pr_frd *frd, pr_span line)
{
    size_t material;
    const pr_span name = pr_frd_columns(line, 14, line.length);
    if (pr_frd_integer(line, 9, 5, &material, NULL) != PR_OK || name.length == 0) /* these lines are free text */
        return PR_OK;
    PR_TRY(pr_strings_add(&frd->material_names, name, frd->builder->error));
    const bool noted = pr_index_map_put(&frd->materials, material, (uint32_t)frd->material_names.count - 1);
    return noted ? PR_OK : PR_FAIL_MEMORY(frd->builder->error);
}

/* `plain_name` is room for the name of a material that has none. */
static pr_span name_material(const pr_frd *frd, size_t material, char plain_name[48])
{
    snprintf(plain_name, 48, "material %zu", material);
    const uint32_t named = pr_index_map_get(&frd->materials, material);
    return pr_span_of(named == PR_NO_INDEX ? plain_name : frd->material_names.items[named]);
}

static pr_status find_groups(pr_frd *frd, size_t material, uint32_t *list)
{
    *list = material == 0 ? 0 : pr_index_map_get(&frd->material_groups, material);
    if (*list != PR_NO_INDEX)
        return PR_OK;
    *list = 0;
    PR_TRY(pr_builder_join_named(frd->builder, list, name_material(frd, material, (char[48]){0})));
    return pr_index_map_put(&frd->material_groups, material, *list) ? PR_OK : PR_FAIL_MEMORY(frd->builder->error);
}

/* An element at the inlet or the outlet of a network lacks a node. */
static pr_status add_line(pr_frd *frd, const element_record *record, const uint32_t *nodes)
{
    pr_line line = {.number = (int64_t)record->number,
                    .row = PR_NO_INDEX,
                    .degree = (uint8_t)types[record->type].degree,
                    .is_structural = true};
    if (nodes[0] == PR_NO_INDEX || nodes[1] == PR_NO_INDEX || nodes[line.degree] == PR_NO_INDEX) {
        frd->builder->undrawn_lines++;
        return PR_OK;
    }
    if (record->material > 0)
        PR_TRY(pr_builder_name_line(frd->builder, &line.names, name_material(frd, record->material, (char[48]){0})));
    return pr_builder_add_line(frd->builder, line, nodes);
}

static pr_status add_element(pr_frd *frd, const element_record *record)
{
    const pr_element element = {.shape = types[record->type].shape,
                                .degree = types[record->type].degree,
                                .node_count = types[record->type].node_count,
                                .order = PR_ORDER_EXODUS};
    uint32_t nodes[MOST_NODES] = {0};
    for (int i = 0; i < element.node_count; i++)
        if ((nodes[i] = pr_index_map_get(&frd->nodes, record->nodes[i])) == PR_NO_INDEX &&
            element.shape != PR_SHAPE_UNDRAWN)
            return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "element %zu uses node %zu, which is not defined",
                           record->number, record->nodes[i]);
    if (element.shape == PR_SHAPE_UNDRAWN)
        return add_line(frd, record, nodes);
    frd->has_expanded_beams |= element.node_count == MOST_NODES && pr_frd_is_expanded_beam(record->nodes);
    pr_cell cell = {.number = (int64_t)record->number, .row = (uint32_t)frd->builder->cells.count};
    PR_TRY(pr_builder_type(frd->builder, &element, &cell.type));
    PR_TRY(find_groups(frd, record->material, &cell.groups));
    return pr_builder_add_cell(frd->builder, cell, nodes);
}

static pr_status count_nodes(const pr_frd *frd, const element_record *record, size_t *count)
{
    if (record->type == 0 || record->type >= PR_COUNT_OF(types))
        return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "element %zu has the unknown type %zu", record->number,
                       record->type);
    *count = (size_t)types[record->type].node_count;
    return PR_OK;
}

static pr_status read_text_element(pr_frd *frd, pr_frd_form form, element_record *record, bool *found)
{
    pr_error *error = frd->builder->error;
    const size_t width = pr_frd_number_width(form), per_line = form == PR_FRD_SHORT_TEXT ? 15 : 10;
    pr_span line;
    size_t count;
    PR_TRY(pr_frd_block_line(frd, " -1", &line, found));
    if (!*found)
        return PR_OK;
    PR_TRY(pr_frd_integer(line, 3, width, &record->number, error));
    PR_TRY(pr_frd_integer(line, 3 + width, 5, &record->type, error));
    if (pr_frd_integer(line, 13 + width, 5, &record->material, NULL) != PR_OK)
        record->material = 0;
    PR_TRY(count_nodes(frd, record, &count));
    for (size_t i = 0, column = 0; i < count; i++, column = column + 1 < per_line ? column + 1 : 0) {
        if (column == 0)
            PR_TRY(pr_frd_block_line(frd, " -2", &line, found));
        PR_TRY(pr_frd_integer(line, 3 + column * width, width, &record->nodes[i], error));
    }
    return PR_OK;
}

/* The heading counts a composite shell once, though each layer is written. So the block ends where text starts. */
static pr_status read_binary_element(pr_frd *frd, bool expected, element_record *record, bool *found)
{
    pr_span next;
    const char *bytes;
    size_t count;
    PR_TRY(pr_frd_peek(frd, 4, &next));
    *found = !pr_span_is(next, "    ") && !pr_span_is(next, "  10") && !pr_span_is(next, " 999") &&
             (expected || next.length == 4);
    if (!*found)
        return PR_OK;
    PR_TRY(pr_frd_take(frd, 16, &bytes));
    record->number = pr_load_unsigned(bytes, 4, false);
    record->type = pr_load_unsigned(bytes + 4, 4, false);
    record->material = pr_load_unsigned(bytes + 12, 4, false);
    PR_TRY(count_nodes(frd, record, &count));
    PR_TRY(pr_frd_take(frd, 4 * count, &bytes));
    for (size_t i = 0; i < count; i++)
        record->nodes[i] = pr_load_unsigned(bytes + 4 * i, 4, false);
    return PR_OK;
}

pr_status pr_frd_read_elements(pr_frd *frd, pr_frd_heading heading)
{
    element_record record = {0};
    for (size_t row = 0;; row++) {
        bool found;
        PR_TRY(pr_frd_is_binary(heading.form) ? read_binary_element(frd, row < heading.count, &record, &found)
                                              : read_text_element(frd, heading.form, &record, &found));
        if (!found)
            return PR_OK;
        PR_TRY(add_element(frd, &record));
    }
}
