#include "scene/formats/vtk/piece.h"

#include "scene/io/text.h"

#include <stdlib.h>

static pr_vtk_role usual_role(pr_span name, pr_field_location location)
{
    if (location == PR_FIELD_POINT)
        return pr_span_is(name, "RationalWeights") ? PR_VTK_WEIGHTS : PR_VTK_FIELD;
    if (pr_span_is(name, "HigherOrderDegrees"))
        return PR_VTK_DEGREES;
    return pr_span_is(name, "vtkGhostType") ? PR_VTK_GHOSTS : PR_VTK_FIELD;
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

static pr_status check_length(const pr_draft *draft, const pr_vtk_array *array, const char *name, size_t wanted)
{
    if (array->count == wanted)
        return PR_OK;
    if (!array->data)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "the array '%s' is missing", name);
    return PR_FAIL(draft->error, PR_BAD_INPUT, "the array '%s' holds %zu numbers, but should hold %zu", name,
                   array->count, wanted);
}

static pr_status check_lengths(const pr_draft *draft, const pr_vtk_piece *piece)
{
    PR_TRY(check_length(draft, &piece->points, "points", piece->point_count * (piece->dimensions == 2 ? 2 : 3)));
    PR_TRY(check_length(draft, &piece->types, "cell types", piece->lists[PR_VTK_CELLS].count));
    for (int list = 0; list < PR_VTK_LISTS; list++) {
        const pr_vtk_cells *cells = &piece->lists[list];
        if (cells->offsets.data && cells->offsets.count != cells->count + 1)
            PR_TRY(check_length(draft, &cells->offsets, "offsets", cells->count));
    }
    for (size_t i = 0; i < piece->attributes.count; i++) {
        const pr_vtk_attribute *attribute = &piece->attributes.items[i];
        const size_t rows = attribute->location == PR_FIELD_POINT ? piece->point_count : pr_vtk_cell_count(piece);
        PR_TRY(check_length(draft, &attribute->values, attribute->name, rows * attribute->components));
    }
    return PR_OK;
}

static pr_status add_points(pr_draft *draft, const pr_vtk_piece *piece)
{
    const pr_vtk_array *points = &piece->points;
    PR_TRY(pr_draft_spend(draft, piece->point_count, sizeof(pr_vec3)));
    if (!PR_RESERVE(&draft->nodes, draft->nodes.count + piece->point_count))
        return PR_FAIL_MEMORY(draft->error);
    for (size_t i = 0; i < piece->point_count; i++) {
        const size_t x = i * piece->dimensions;
        const double z = piece->dimensions == 2 ? 0 : pr_vtk_value(points, x + 2);
        const pr_status status =
            pr_draft_add_node(draft, pr_vec(pr_vtk_value(points, x), pr_vtk_value(points, x + 1), z));
        if (status != PR_OK) {
            pr_error_prefix(draft->error, "point %zu", i);
            return status;
        }
    }
    return PR_OK;
}

/* Copies an attribute into its field, which has `rows` rows, from `first_row` on. */
static pr_status add_values(pr_draft *draft, const pr_vtk_attribute *attribute, size_t first_row, size_t rows)
{
    pr_field *field;
    PR_TRY(pr_draft_field(draft, pr_span_of(attribute->name), attribute->location, attribute->components, &field));
    if (!field->values) {
        PR_TRY(pr_draft_values(draft, field, rows));
        const pr_strings *names = &attribute->component_names;
        for (size_t i = 0; i < names->count && names->count == field->components; i++)
            PR_TRY(pr_strings_add(&field->component_names, pr_span_of(names->items[i]), draft->error));
    }
    double *values = field->values + first_row * field->components;
    for (size_t i = 0; i < attribute->values.count; i++)
        values[i] = pr_vtk_value(&attribute->values, i);
    return PR_OK;
}

static pr_status add_pieces(pr_draft *draft, const pr_vtk_piece *pieces, size_t count)
{
    size_t rows[2] = {0, 0}, first_rows[2] = {0, 0}; /* by location */
    for (const pr_vtk_piece *piece = pieces; piece < pieces + count; piece++) {
        PR_TRY(check_lengths(draft, piece));
        PR_TRY(add_points(draft, piece));
        PR_TRY(pr_vtk_add_cells(draft, piece, rows[PR_FIELD_CELL]));
        rows[PR_FIELD_POINT] += piece->point_count;
        rows[PR_FIELD_CELL] += pr_vtk_cell_count(piece);
    }
    for (const pr_vtk_piece *piece = pieces; piece < pieces + count; piece++) {
        for (size_t i = 0; i < piece->attributes.count; i++) {
            const pr_vtk_attribute *attribute = &piece->attributes.items[i];
            if (attribute->role == PR_VTK_FIELD)
                PR_TRY(add_values(draft, attribute, first_rows[attribute->location], rows[attribute->location]));
        }
        first_rows[PR_FIELD_POINT] += piece->point_count;
        first_rows[PR_FIELD_CELL] += pr_vtk_cell_count(piece);
    }
    return PR_OK;
}

pr_status pr_vtk_add_pieces(pr_draft *draft, const pr_vtk_piece *pieces, size_t count)
{
    const pr_status status = count > 0 ? add_pieces(draft, pieces, count) : PR_OK;
    if (status != PR_OK)
        pr_error_prefix(draft->error, "%s", draft->name);
    return status;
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
