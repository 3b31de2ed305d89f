#include "renderer/api/cells.h"

#include "lib/base/options.h"
#include "scene/formats/vtk/model.h"

static const pr_vtk_type REAL = {PR_VTK_REAL, sizeof(double)}, INDEX = {PR_VTK_SIGNED, sizeof(int64_t)},
                         BYTE = {PR_VTK_UNSIGNED, 1};

static pr_status copy_array(const char *name, const void *data, size_t count, pr_vtk_type type, pr_vtk_array *array,
                            pr_error *error)
{
    if (!data && count > 0)
        return PR_FAIL(error, PR_BAD_CALL, "the array '%.100s' is missing", name);
    char *copy = pr_allocate(count, type.size);
    if (!copy)
        return PR_FAIL_MEMORY(error);
    if (count > 0)
        memcpy(copy, data, count * type.size);
    *array = (pr_vtk_array){type, PR_HOST_IS_BIG_ENDIAN, count, copy, copy};
    return PR_OK;
}

static pr_status copy_field(const pr_field_array *field, pr_field_location location, pr_vtk_piece *piece,
                            pr_error *error)
{
    if (!field->name || !*field->name)
        return PR_FAIL(error, PR_BAD_CALL, "a field has no name");
    if (field->rows != pr_vtk_row_count(piece, location))
        return PR_FAIL(error, PR_BAD_CALL, "the field '%.100s' has %zu rows, but there are %zu %s", field->name,
                       field->rows, pr_vtk_row_count(piece, location), location == PR_FIELD_POINT ? "nodes" : "cells");
    PR_TRY(pr_vtk_add_attribute(piece, pr_span_of(field->name), location, field->components, error));
    pr_vtk_attribute *attribute = &piece->attributes.items[piece->attributes.count - 1];
    for (size_t i = 0; field->component_names && i < field->components; i++) {
        const char *name = field->component_names[i];
        PR_TRY(pr_strings_add(&attribute->component_names, pr_span_of(name ? name : ""), error));
    }
    return copy_array(field->name, field->values, field->rows * field->components, REAL, &attribute->values, error);
}

static pr_status copy_fields(const pr_field_array *fields, size_t count, pr_field_location location,
                             pr_vtk_piece *piece, pr_error *error)
{
    if (!fields && count > 0)
        return PR_FAIL(error, PR_BAD_CALL, "the list of fields is missing");
    for (size_t i = 0; i < count; i++)
        PR_TRY(copy_field(&fields[i], location, piece, error));
    return PR_OK;
}

pr_status pr_piece_from_arrays(const pr_cell_arrays *given, pr_vtk_piece *piece, pr_error *error)
{
    pr_cell_arrays arrays = {0};
    PR_TRY(pr_take_options(given, &arrays, sizeof arrays, error));
    if (arrays.cell_count == 0)
        return PR_FAIL(error, PR_BAD_CALL, "there are no cells");
    if (arrays.node_count > PR_MAX_NODES || arrays.cell_count > PR_MAX_CELLS)
        return PR_FAIL(error, PR_BAD_CALL, "there may be %d nodes and %d cells at most", PR_MAX_NODES, PR_MAX_CELLS);
    if (arrays.offsets && arrays.offsets[0] != 0)
        return PR_FAIL(error, PR_BAD_CALL, "the offsets must start with 0");
    pr_vtk_cells *cells = &piece->lists[PR_VTK_CELLS];
    piece->dimensions = 3;
    piece->point_count = arrays.node_count;
    cells->count = arrays.cell_count;
    PR_TRY(copy_array("nodes", arrays.nodes, 3 * arrays.node_count, REAL, &piece->points, error));
    PR_TRY(copy_array("types", arrays.types, cells->count, BYTE, &piece->types, error));
    PR_TRY(copy_array("offsets", arrays.offsets, cells->count + 1, INDEX, &cells->offsets, error));
    PR_TRY(
        copy_array("connectivity", arrays.connectivity, arrays.connectivity_count, INDEX, &cells->connectivity, error));
    PR_TRY(copy_fields(arrays.point_fields, arrays.point_field_count, PR_FIELD_POINT, piece, error));
    return copy_fields(arrays.cell_fields, arrays.cell_field_count, PR_FIELD_CELL, piece, error);
}

pr_status pr_fill_from_piece(pr_dataset_builder *builder, void *context)
{
    const pr_vtk_piece *piece = context;
    size_t numbers = piece->points.count + piece->lists[PR_VTK_CELLS].connectivity.count;
    for (size_t i = 0; i < piece->attributes.count; i++)
        numbers += piece->attributes.items[i].values.count;
    pr_builder_allow_for(builder, numbers * sizeof(double));
    builder->dataset->format = "arrays";
    return pr_vtk_add_pieces(builder, piece, 1);
}
