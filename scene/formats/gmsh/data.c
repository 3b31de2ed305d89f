/* Gmsh's fields: $NodeData, $ElementData and $ElementNodeData. Each section is one time step, or a partition of one. */
#include "scene/dataset/beam_values.h"
#include "scene/dataset/values.h"
#include "scene/formats/gmsh/gmsh.h"

#include <stdio.h>

typedef struct {
    pr_span name;
    pr_span scheme; /* the name of shape functions of its own, or empty */
    double time;
    int64_t step, partition;
    size_t components, count;
} data_heading;

typedef struct {
    pr_field *field;
    size_t strays;  /* entries for nodes or elements that the file lacks */
    size_t misfits; /* elements whose values don't suit their shape functions */
} data_target;

static pr_status read_strings(pr_cursor *cursor, data_heading *heading)
{
    size_t count;
    PR_TRY(pr_cursor_count(cursor, "string tags", &count));
    for (size_t i = 0; i < count && pr_cursor_more(cursor); i++) {
        const pr_span text = pr_msh_quoted(cursor);
        if (i == 0 && text.length > 0)
            heading->name = text;
        if (i == 1)
            heading->scheme = text;
    }
    return PR_OK;
}

static pr_status read_integers(pr_cursor *cursor, size_t unloaded, data_heading *heading)
{
    size_t count;
    int64_t tags[5] = {0};
    PR_TRY(pr_cursor_count(cursor, "integer tags", &count));
    if (count < 3)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "a field needs 3 integer tags: its step, components and entries");
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_integer(cursor, &tags[i < 4 ? i : 4]));
    heading->step = tags[0];
    heading->partition = tags[3];
    heading->components = tags[1] < 0 ? 0 : (size_t)tags[1];
    heading->count = (size_t)tags[2];
    return heading->count <= unloaded ? PR_OK : pr_cursor_check_count(cursor, tags[2], "values", &heading->count);
}

/* `unloaded` is the size of the whole body, of which the cursor may hold only the start. */
static pr_status read_heading(pr_cursor *cursor, size_t unloaded, data_heading *heading)
{
    size_t count;
    double ignored;
    *heading = (data_heading){.name = pr_span_of("unnamed")};
    PR_TRY(read_strings(cursor, heading));
    PR_TRY(pr_cursor_count(cursor, "real tags", &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_finite(cursor, i == 0 ? &heading->time : &ignored));
    PR_TRY(read_integers(cursor, unloaded, heading));
    pr_cursor_skip_line(cursor);
    return PR_OK;
}

size_t pr_msh_binary_size(pr_cursor body, size_t most)
{
    data_heading heading;
    const char *start = body.at;
    if (read_heading(&body, most, &heading) != PR_OK || heading.components > PR_MAX_COMPONENTS)
        return 0;
    const size_t size = (size_t)(body.at - start) + heading.count * (4 + 8 * heading.components);
    return size <= most ? size : 0;
}

static pr_status map_cells(pr_msh *msh)
{
    for (uint32_t i = 0; i < msh->builder->cells.count; i++)
        if (!pr_index_map_put(&msh->elements, (uint64_t)msh->builder->cells.items[i].number, i))
            return PR_FAIL_MEMORY(msh->builder->error);
    msh->has_all_elements = true;
    return PR_OK;
}

/* The values of `count` nodes, of which the ends come first. */
static pr_status read_on_line(pr_msh *msh, uint32_t element, size_t count, data_target *target)
{
    const pr_dataset *dataset = msh->builder->dataset;
    pr_field *field = target->field;
    const int nodes =
        element == PR_MSH_UNDRAWN || element == PR_NO_INDEX ? 0 : pr_beam_node_count(dataset, element - PR_MSH_LINE);
    const bool fits = field->location == PR_FIELD_CELL || (!field->scheme && (count == 2 || count == (size_t)nodes));
    if (nodes == 0 || !fits) {
        target->misfits += nodes > 0;
        return pr_msh_doubles(msh, NULL, count * field->components);
    }
    for (size_t i = 0; i < count * field->components; i++) {
        double value;
        PR_TRY(pr_msh_double(msh, &value));
        pr_store_on_line(dataset, field, element - PR_MSH_LINE, (int)(i / field->components), i % field->components,
                         value);
    }
    return PR_OK;
}

static pr_status read_element_nodes(pr_msh *msh, uint32_t cell, data_target *target)
{
    const pr_dataset_builder *builder = msh->builder;
    const size_t components = target->field->components;
    int64_t given;
    size_t count;
    PR_TRY(pr_msh_int(msh, &given));
    PR_TRY(pr_cursor_check_count(&msh->cursor, given, "values", &count));
    if (cell >= PR_MSH_LINE)
        return read_on_line(msh, cell, count, target);
    const pr_cell_set set = {.cells = builder->cells, .connectivity = builder->connectivity, .types = builder->types};
    const pr_cell_type *type = pr_type_of(&set, cell);
    const pr_cell_values values = pr_values_in(&set, target->field, cell);
    const bool at_corners =
        values.functions == &type->shape_functions && given == pr_shape_corner_count(type->element.shape);
    const bool fits = given == pr_row_count(&values) || at_corners;
    target->misfits += !fits;
    return pr_msh_doubles(msh, fits ? values.values : NULL, count * components);
}

static pr_status read_entry(pr_msh *msh, data_target *target)
{
    const pr_field *field = target->field;
    int64_t tag;
    PR_TRY(pr_msh_int(msh, &tag));
    const uint32_t row =
        pr_index_map_get(field->location == PR_FIELD_POINT ? &msh->nodes : &msh->elements, (uint64_t)tag);
    target->strays += row == PR_NO_INDEX;
    if (field->location == PR_FIELD_ELEMENT_NODE)
        return read_element_nodes(msh, row, target);
    if (field->location == PR_FIELD_CELL && row >= PR_MSH_LINE)
        return read_on_line(msh, row, 1, target);
    return pr_msh_doubles(msh, row < PR_MSH_UNDRAWN ? &field->values[row * field->components] : NULL,
                          field->components);
}

static pr_status warn_of_doubts(pr_dataset_builder *builder, const data_target *target)
{
    const pr_field *field = target->field;
    if (target->strays > 0)
        PR_TRY(PR_BUILDER_WARN(builder, "field '%.60s' has values for %zu %s that the file doesn't define", field->name,
                               target->strays, field->location == PR_FIELD_POINT ? "nodes" : "elements"));
    if (target->misfits > 0)
        return PR_BUILDER_WARN(builder,
                               "field '%.60s' is left out on %zu elements, where its order is neither the element's "
                               "nor that of an $InterpolationScheme",
                               field->name, target->misfits);
    return PR_OK;
}

static pr_status start_section(pr_msh *msh, const pr_msh_part *part, size_t most, data_heading *heading)
{
    PR_TRY(pr_msh_load(msh, part, most));
    return read_heading(&msh->cursor, part->end - part->start, heading);
}

static pr_status make_room(pr_msh *msh, const pr_msh_part *part, pr_field *field)
{
    pr_dataset_builder *builder = msh->builder;
    data_heading heading;
    if (field->location == PR_FIELD_ELEMENT_NODE) {
        PR_TRY(start_section(msh, part, PR_MSH_LONGEST_HEADING, &heading));
        char scheme[PR_MSH_LONGEST_HEADING];
        snprintf(scheme, sizeof scheme, "%.*s", (int)heading.scheme.length,
                 heading.scheme.length ? heading.scheme.text : "");
        PR_TRY(scheme[0] ? pr_msh_apply_scheme(msh, scheme, part, field) : PR_OK);
    }
    const size_t rows[] = {builder->nodes.count, builder->cells.count,
                           field->scheme ? builder->cells.count * field->scheme->rows_per_cell
                                         : builder->connectivity.count};
    return pr_builder_name_file(
        builder, pr_builder_values(builder, field, pr_rows_with_parts(builder->dataset, field, rows[field->location])));
}

pr_status pr_msh_read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    pr_msh *msh = reader;
    data_target target = {.field = field};
    (void)index;
    if (field->location != PR_FIELD_POINT && !msh->has_all_elements)
        PR_TRY(pr_builder_name_file(msh->builder, map_cells(msh)));
    for (size_t i = 0; i < blocks.count; i++) {
        const pr_msh_part *part = &msh->parts.items[blocks.items[i].place];
        data_heading heading;
        PR_TRY(i == 0 ? make_room(msh, part, field) : PR_OK);
        PR_TRY(start_section(msh, part, SIZE_MAX, &heading));
        for (size_t k = 0; k < heading.count; k++)
            PR_TRY(read_entry(msh, &target));
        PR_TRY(pr_msh_end_part(msh));
    }
    pr_msh_unload(msh);
    return warn_of_doubts(msh->builder, &target);
}

/* Sections of one name, step and partition are parts of one field while there are nodes or elements left for them.
 * Past that they are further fields, as they are to Gmsh. `entries` counts those of each field's step so far. */
static pr_status find_field(pr_msh *msh, const data_heading *heading, pr_field_location location, pr_index_map *entries,
                            uint32_t *place)
{
    pr_dataset_builder *builder = msh->builder;
    const size_t most = location == PR_FIELD_POINT ? builder->nodes.count : builder->cells.count + msh->elements.count;
    const uint64_t step = pr_mix_bits(pr_mix_bits((uint64_t)heading->step) + (uint64_t)heading->partition) +
                          pr_position_hash(pr_vec(heading->time, 0, 0));
    for (unsigned copy = 1;; copy++) {
        pr_field *field;
        PR_TRY(pr_builder_field_copy(builder, heading->name, copy, location, heading->components, &field));
        *place = (uint32_t)(field - builder->dataset->fields.items);
        const uint32_t known = pr_index_map_get(entries, step + *place);
        const size_t total = (known == PR_NO_INDEX ? 0 : known) + (heading->count < most ? heading->count : most);
        if (total <= most)
            return pr_index_map_put(entries, step + *place, (uint32_t)total) ? PR_OK : PR_FAIL_MEMORY(builder->error);
    }
}

static pr_status list_section(pr_msh *msh, size_t place, pr_index_map *entries)
{
    const pr_msh_part *part = &msh->parts.items[place];
    data_heading heading;
    PR_TRY(start_section(msh, part, PR_MSH_LONGEST_HEADING, &heading));
    pr_block block = {.time = heading.time, .number = heading.step, .place = place};
    PR_TRY(pr_cursor_locate(&msh->cursor,
                            find_field(msh, &heading, (pr_field_location)part->kind, entries, &block.field)));
    return pr_cursor_locate(&msh->cursor, pr_builder_add_block(msh->builder, block));
}

pr_status pr_msh_list_fields(pr_msh *msh)
{
    pr_index_map entries = {0};
    pr_status status = PR_OK;
    for (size_t i = 0; i < msh->parts.count && status == PR_OK; i++)
        if (msh->parts.items[i].kind <= PR_MSH_ELEMENT_NODE_DATA)
            status = list_section(msh, i, &entries);
    pr_index_map_free(&entries);
    pr_msh_unload(msh);
    return status;
}
