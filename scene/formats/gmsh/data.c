/* Gmsh's fields: $NodeData, $ElementData and $ElementNodeData. Each section is one time step, or a partition of one. */
#include "scene/formats/gmsh/gmsh.h"

typedef struct {
    pr_span name;
    bool has_scheme; /* it names shape functions of its own */
    double time;
    int64_t step;
    size_t components, count;
} data_heading;

typedef struct {
    pr_field_location location;
    size_t components;
    double *values;
    size_t strays;  /* entries for nodes or elements that the file lacks */
    size_t misfits; /* elements whose values suit neither their nodes nor their corners */
} data_target;

static pr_status read_strings(pr_cursor *cursor, data_heading *heading)
{
    size_t count;
    PR_TRY(pr_cursor_count(cursor, "string tags", &count));
    for (size_t i = 0; i < count && pr_cursor_more(cursor); i++) {
        const pr_span text = pr_msh_quoted(cursor);
        if (i == 0 && text.length > 0)
            heading->name = text;
        heading->has_scheme |= i == 1 && text.length > 0;
    }
    return PR_OK;
}

static pr_status read_integers(pr_cursor *cursor, data_heading *heading)
{
    size_t count;
    int64_t tags[4] = {0};
    PR_TRY(pr_cursor_count(cursor, "integer tags", &count));
    if (count < 3)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "a field needs 3 integer tags: its step, components and entries");
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_integer(cursor, &tags[i < 3 ? i : 3]));
    heading->step = tags[0];
    heading->components = tags[1] < 0 ? 0 : (size_t)tags[1];
    return pr_cursor_check_count(cursor, tags[2], "values", &heading->count);
}

static pr_status read_heading(pr_cursor *cursor, data_heading *heading)
{
    size_t count;
    double ignored;
    *heading = (data_heading){.name = pr_span_of("unnamed")};
    PR_TRY(read_strings(cursor, heading));
    PR_TRY(pr_cursor_count(cursor, "real tags", &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_cursor_finite(cursor, i == 0 ? &heading->time : &ignored));
    PR_TRY(read_integers(cursor, heading));
    pr_cursor_skip_line(cursor);
    return PR_OK;
}

static pr_status find_step(pr_msh *msh, const data_heading *heading, data_target *target)
{
    pr_draft *draft = msh->draft;
    pr_field *field;
    PR_TRY(pr_draft_field(draft, heading->name, target->location, heading->components, &field));
    uint64_t time;
    memcpy(&time, &heading->time, sizeof time);
    const uint64_t number = (uint64_t)(field - draft->mesh->fields.items);
    const uint64_t key = pr_mix_bits(time ^ pr_mix_bits((uint64_t)heading->step)) * PR_MAX_FIELDS + number;
    uint32_t step = pr_index_map_get(&msh->steps, key);
    if (step == PR_NO_INDEX) {
        const size_t rows[] = {draft->nodes.count, draft->cells.count, draft->connectivity.count};
        step = (uint32_t)field->steps.count;
        PR_TRY(pr_draft_add_step(draft, field, heading->time, rows[target->location]));
        if (!pr_index_map_put(&msh->steps, key, step))
            return PR_FAIL_MEMORY(draft->error);
    }
    target->values = field->steps.items[step].values;
    return PR_OK;
}

static pr_status map_cells(pr_msh *msh)
{
    for (uint32_t i = 0; i < msh->draft->cells.count && !msh->cells_mapped; i++)
        if (!pr_index_map_put(&msh->elements, (uint64_t)msh->draft->cells.items[i].number, i))
            return PR_FAIL_MEMORY(msh->draft->error);
    msh->cells_mapped = true;
    return PR_OK;
}

static pr_status read_values(pr_msh *msh, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_msh_double(msh, &values[i]));
    return PR_OK;
}

/* Spreads the values at a face's corners linearly over its other nodes. */
static void spread_corners(const pr_face_map *face, size_t components, double *values)
{
    const int degree = face->basis.degree_u;
    for (int slot = 0; slot < (int)pr_slot_count(face->basis); slot++) {
        const int i = slot / (degree + 1), j = slot % (degree + 1);
        if (face->nodes[slot] < 0 || (i % degree == 0 && j % degree == 0))
            continue;
        const double u = (double)i / degree, v = (double)j / degree, both = face->basis.kind == PR_QUAD ? u * v : 0;
        const double weights[4] = {1 - u - v + both, u - both, both, v - both};
        for (size_t k = 0; k < components; k++) {
            double sum = 0;
            for (int corner = 0; corner < 4; corner++)
                sum += weights[corner] * values[(size_t)face->corners[corner] * components + k];
            values[(size_t)face->nodes[slot] * components + k] = sum;
        }
    }
}

static pr_status read_element_nodes(pr_msh *msh, uint32_t index, data_target *target)
{
    int64_t given;
    size_t count;
    PR_TRY(pr_msh_int(msh, &given));
    PR_TRY(pr_cursor_check_count(&msh->cursor, given, "values", &count));
    if (index >= PR_MSH_UNDRAWN)
        return pr_msh_skip_doubles(msh, count * target->components);
    const pr_cell *cell = &msh->draft->cells.items[index];
    const pr_cell_type *type = pr_draft_cell_type(msh->draft, cell);
    if (given != type->element.node_count && given != pr_shape_corner_count(type->element.shape)) {
        target->misfits++;
        return pr_msh_skip_doubles(msh, count * target->components);
    }
    double *values = &target->values[cell->first * target->components];
    PR_TRY(read_values(msh, values, count * target->components));
    for (int face = 0; face < type->face_count && given < type->element.node_count; face++)
        spread_corners(&type->faces[face], target->components, values);
    return PR_OK;
}

static pr_status read_entry(pr_msh *msh, data_target *target)
{
    int64_t tag;
    PR_TRY(pr_msh_int(msh, &tag));
    const pr_index_map *rows = target->location == PR_FIELD_POINT ? &msh->nodes : &msh->elements;
    const uint32_t row = pr_index_map_get(rows, (uint64_t)tag);
    target->strays += row == PR_NO_INDEX;
    if (target->location == PR_FIELD_ELEMENT_NODE)
        return read_element_nodes(msh, row, target);
    if (row >= PR_MSH_UNDRAWN)
        return pr_msh_skip_doubles(msh, target->components);
    return read_values(msh, &target->values[row * target->components], target->components);
}

static pr_status warn_of_doubts(pr_draft *draft, const data_heading *heading, const data_target *target)
{
    if (target->strays > 0)
        PR_TRY(pr_draft_warn(draft, "field '%.*s' has values for %zu %s that the file doesn't define",
                             PR_QUOTE(heading->name), target->strays,
                             target->location == PR_FIELD_POINT ? "nodes" : "elements"));
    if (target->misfits > 0)
        return pr_draft_warn(draft, "field '%.*s' is left out on %zu elements, where its order is not the element's",
                             PR_QUOTE(heading->name), target->misfits);
    if (heading->has_scheme && heading->step == 0 && target->location == PR_FIELD_ELEMENT_NODE)
        return pr_draft_warn(draft, "field '%.*s' is read as values at the nodes, not by its $InterpolationScheme",
                             PR_QUOTE(heading->name));
    return PR_OK;
}

pr_status pr_msh_read_data(pr_msh *msh, pr_field_location location)
{
    data_heading heading;
    PR_TRY(read_heading(&msh->cursor, &heading));
    data_target target = {.location = location, .components = heading.components};
    PR_TRY(pr_cursor_locate(&msh->cursor, find_step(msh, &heading, &target)));
    if (location != PR_FIELD_POINT)
        PR_TRY(map_cells(msh));
    for (size_t i = 0; i < heading.count; i++)
        PR_TRY(read_entry(msh, &target));
    return warn_of_doubts(msh->draft, &heading, &target);
}
