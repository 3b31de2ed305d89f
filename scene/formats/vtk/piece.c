#include "scene/formats/vtk/piece.h"

#include "scene/io/text.h"

#include <stdlib.h>

static pr_vtk_role usual_role(pr_span name, pr_field_location location)
{
    static const struct {
        const char *name;
        pr_vtk_role by_location[2];
    } known[] = {{"RationalWeights", {PR_VTK_WEIGHTS, PR_VTK_FIELD}},
                 {"HigherOrderDegrees", {PR_VTK_FIELD, PR_VTK_DEGREES}},
                 {"vtkGhostType", {PR_VTK_UNUSED, PR_VTK_GHOSTS}},
                 {"vtkGhostLevels", {PR_VTK_UNUSED, PR_VTK_GHOST_LEVELS}},
                 {"vtkOriginalPointIds", {PR_VTK_UNUSED, PR_VTK_UNUSED}},
                 {"vtkOriginalCellIds", {PR_VTK_UNUSED, PR_VTK_UNUSED}}};
    for (size_t i = 0; i < PR_COUNT_OF(known); i++)
        if (pr_span_is(name, known[i].name))
            return known[i].by_location[location != PR_FIELD_POINT];
    return PR_VTK_FIELD;
}

pr_status pr_vtk_add_attribute(pr_vtk_piece *piece, pr_span name, pr_field_location location, size_t components,
                               pr_error *error)
{
    PR_TRY(pr_check_field_size(name, components, piece->attributes.count, error));
    const pr_vtk_attribute attribute = {.name = pr_text_copy(name.text, name.length),
                                        .role = usual_role(name, location),
                                        .location = location,
                                        .components = components};
    if (attribute.name && PR_PUSH(&piece->attributes, attribute))
        return PR_OK;
    free(attribute.name);
    return PR_FAIL_MEMORY(error);
}

size_t pr_vtk_cell_count(const pr_vtk_piece *piece)
{
    size_t count = 0;
    for (int list = 0; list < PR_VTK_LISTS; list++)
        count += piece->lists[list].count;
    return count;
}

static pr_status check_length(const pr_dataset_builder *builder, const pr_vtk_array *array, const char *name,
                              size_t wanted)
{
    if (array->count == wanted)
        return PR_OK;
    if (!array->data)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the array '%s' is missing", name);
    return PR_FAIL(builder->error, PR_BAD_INPUT, "the array '%s' holds %zu numbers, but should hold %zu", name,
                   array->count, wanted);
}

static pr_status check_lengths(const pr_dataset_builder *builder, const pr_vtk_piece *piece)
{
    PR_TRY(check_length(builder, &piece->points, "points", piece->point_count * (piece->dimensions == 2 ? 2 : 3)));
    PR_TRY(check_length(builder, &piece->types, "cell types", piece->lists[PR_VTK_CELLS].count));
    for (int list = 0; list < PR_VTK_LISTS; list++) {
        const pr_vtk_cells *cells = &piece->lists[list];
        if (cells->offsets.data && cells->offsets.count != cells->count + 1)
            PR_TRY(check_length(builder, &cells->offsets, "offsets", cells->count));
    }
    for (size_t i = 0; i < piece->attributes.count; i++) {
        const pr_vtk_attribute *attribute = &piece->attributes.items[i];
        const size_t count = pr_vtk_row_count(piece, attribute->location) * attribute->components;
        if (attribute->role != PR_VTK_FIELD && attribute->role != PR_VTK_UNUSED)
            PR_TRY(check_length(builder, &attribute->values, attribute->name, count));
    }
    return PR_OK;
}

static pr_status add_points(pr_dataset_builder *builder, const pr_vtk_piece *piece)
{
    const pr_vtk_array *points = &piece->points;
    PR_TRY(pr_builder_spend(builder, piece->point_count, sizeof(pr_vec3)));
    if (!PR_RESERVE(&builder->nodes, builder->nodes.count + piece->point_count))
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < piece->point_count; i++) {
        const size_t x = i * piece->dimensions;
        const double z = piece->dimensions == 2 ? 0 : pr_vtk_value(points, x + 2);
        const pr_status status =
            pr_builder_add_node(builder, pr_vec(pr_vtk_value(points, x), pr_vtk_value(points, x + 1), z));
        if (status != PR_OK) {
            pr_error_prefix(builder->error, "point %zu", i);
            return status;
        }
    }
    return PR_OK;
}

static pr_status find_field(pr_dataset_builder *builder, const pr_vtk_piece *piece, const pr_vtk_attribute *attribute,
                            pr_field **field)
{
    unsigned copy = 1;
    for (const pr_vtk_attribute *other = piece->attributes.items; other < attribute; other++)
        copy += other->location == attribute->location && strcmp(other->name, attribute->name) == 0;
    PR_TRY(pr_builder_field_copy(builder, pr_span_of(attribute->name), copy, attribute->location, attribute->components,
                                 field));
    const pr_strings *names = &attribute->component_names;
    for (size_t i = (*field)->component_names.count; i < attribute->components && names->count > 0; i++)
        PR_TRY(pr_strings_add(&(*field)->component_names, pr_span_of(i < names->count ? names->items[i] : ""),
                              builder->error));
    return PR_OK;
}

/* Copies an attribute into its field, from `first_row` on. One that is too short spoils only its own field. */
static pr_status add_values(pr_dataset_builder *builder, const pr_vtk_piece *piece, const pr_vtk_attribute *attribute,
                            size_t first_row)
{
    const size_t rows = pr_vtk_row_count(piece, attribute->location);
    pr_field *field;
    PR_TRY(find_field(builder, piece, attribute, &field));
    if (field->fault)
        return PR_OK;
    if (!pr_vtk_is_whole(piece, attribute)) {
        PR_TRY(pr_field_spoil(field, builder->error, "its array in %s holds %zu numbers, but should hold %zu",
                              builder->name, attribute->values.count, rows * attribute->components));
        return PR_BUILDER_WARN(builder, "field '%.60s' can't be used: %s", field->name, field->fault);
    }
    PR_TRY(pr_builder_values(builder, field, first_row + rows));
    double *values = field->values + first_row * field->components;
    for (size_t i = 0; i < attribute->values.count; i++)
        values[i] = pr_vtk_value(&attribute->values, i);
    return PR_OK;
}

/* Of the piece that the builder has gained since it was `before`. */
static uint64_t hash_piece(const pr_vtk_model *model, const pr_dataset_builder *before)
{
    const pr_dataset_builder *builder = model->builder;
    uint64_t hash = pr_mix_bits(model->groups + 1u);
    for (size_t i = before->nodes.count; i < builder->nodes.count; i++)
        hash = pr_mix_bits(hash + pr_position_hash(builder->nodes.items[i]));
    for (size_t i = before->connectivity.count; i < builder->connectivity.count; i++)
        hash = pr_mix_bits(hash + builder->connectivity.items[i] - before->nodes.count);
    for (size_t i = before->cells.count; i < builder->cells.count; i++)
        hash =
            pr_mix_bits(hash + ((builder->cells.items[i].row - model->cell_rows) << 16 | builder->cells.items[i].type));
    return hash;
}

/* A cell's own group stays at the head of its list. */
static pr_status join_blocks(pr_vtk_model *model, uint32_t *list)
{
    const uint32_t own = *list;
    *list = model->groups;
    return own == 0 ? PR_OK
                    : pr_builder_join(model->builder, list, model->builder->dataset->groups.links.items[own].group);
}

/* Adds a piece's nodes and cells, and gives its first row in each location. */
static pr_status add_mesh(pr_vtk_model *model, const pr_vtk_piece *piece, size_t first_rows[2])
{
    pr_dataset_builder *builder = model->builder;
    const pr_dataset_builder before = *builder;
    first_rows[PR_FIELD_POINT] = builder->nodes.count;
    first_rows[PR_FIELD_CELL] = model->cell_rows;
    PR_TRY(add_points(builder, piece));
    PR_TRY(pr_vtk_add_cells(builder, piece, model->cell_rows));
    for (size_t i = before.cells.count; i < builder->cells.count && model->groups != 0; i++)
        PR_TRY(join_blocks(model, &builder->cells.items[i].groups));
    const uint64_t key = model->shares_meshes ? hash_piece(model, &before) + pr_vtk_cell_count(piece) : 0;
    if (model->shares_meshes && pr_index_map_get(&model->first_rows[0], key) != PR_NO_INDEX) {
        for (int location = 0; location < 2; location++)
            first_rows[location] = pr_index_map_get(&model->first_rows[location], key);
        builder->nodes.count = before.nodes.count;
        builder->cells.count = before.cells.count;
        builder->connectivity.count = before.connectivity.count;
        builder->lines.count = before.lines.count;
        return PR_OK;
    }
    model->cell_rows += pr_vtk_cell_count(piece);
    for (int location = 0; location < 2 && model->shares_meshes; location++)
        if (!pr_index_map_put(&model->first_rows[location], key, (uint32_t)first_rows[location]))
            return PR_FAIL_MEMORY(builder->error);
    return PR_OK;
}

static pr_status add_pieces(pr_vtk_model *model, const pr_vtk_piece *pieces, size_t count)
{
    pr_dataset_builder *builder = model->builder;
    for (const pr_vtk_piece *piece = pieces; piece < pieces + count; piece++) {
        size_t first_rows[2];
        PR_TRY(check_lengths(builder, piece));
        PR_TRY(add_mesh(model, piece, first_rows));
        for (size_t i = 0; i < piece->attributes.count; i++) {
            const pr_vtk_attribute *attribute = &piece->attributes.items[i];
            if (attribute->role == PR_VTK_FIELD && pr_vtk_row_count(piece, attribute->location) > 0)
                PR_TRY(add_values(builder, piece, attribute, first_rows[attribute->location]));
        }
    }
    for (size_t i = 0; i < builder->dataset->fields.count; i++) { /* for those that the last pieces lack */
        pr_field *field = &builder->dataset->fields.items[i];
        if (field->values)
            PR_TRY(pr_builder_values(builder, field,
                                     field->location == PR_FIELD_POINT ? builder->nodes.count : model->cell_rows));
    }
    return PR_OK;
}

pr_status pr_vtk_model_add(pr_vtk_model *model, const pr_vtk_piece *pieces, size_t count)
{
    const pr_status status = count > 0 ? add_pieces(model, pieces, count) : PR_OK;
    if (status != PR_OK)
        pr_error_prefix(model->builder->error, "%s", model->builder->name);
    return status;
}

void pr_vtk_model_free(pr_vtk_model *model)
{
    for (int location = 0; location < 2; location++)
        pr_index_map_free(&model->first_rows[location]);
    *model = (pr_vtk_model){.builder = model->builder};
}

pr_status pr_vtk_add_pieces(pr_dataset_builder *builder, const pr_vtk_piece *pieces, size_t count)
{
    return pr_vtk_model_add(&(pr_vtk_model){.builder = builder}, pieces, count);
}

void pr_vtk_piece_free(pr_vtk_piece *piece)
{
    free(piece->points.owned);
    free(piece->types.owned);
    for (int list = 0; list < PR_VTK_LISTS; list++) {
        free(piece->lists[list].connectivity.owned);
        free(piece->lists[list].offsets.owned);
    }
    for (size_t i = 0; i < piece->attributes.count; i++) {
        free(piece->attributes.items[i].name);
        free(piece->attributes.items[i].values.owned);
        pr_strings_free(&piece->attributes.items[i].component_names);
    }
    free(piece->attributes.items);
}
