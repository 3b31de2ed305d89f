#include "renderer/api/cells.h"

#include "lib/base/options.h"
#include "scene/dataset/node_order.h"
#include "scene/formats/vtk/model.h"
#include "scene/formats/vtk/types.h"

enum { MOST_BLOCKS = 1000000 };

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

static pr_status copy_block(const pr_cell_arrays *arrays, pr_vtk_piece *piece, pr_error *error)
{
    if (arrays->cell_count == 0)
        return PR_FAIL(error, PR_BAD_CALL, "there are no cells");
    if (arrays->node_count > PR_MAX_NODES || arrays->cell_count > PR_MAX_CELLS)
        return PR_FAIL(error, PR_BAD_CALL, "there may be %d nodes and %d cells at most", PR_MAX_NODES, PR_MAX_CELLS);
    if (arrays->offsets && arrays->offsets[0] != 0)
        return PR_FAIL(error, PR_BAD_CALL, "the offsets must start with 0");
    pr_vtk_cells *cells = &piece->lists[PR_VTK_CELLS];
    piece->dimensions = 3;
    piece->point_count = arrays->node_count;
    cells->count = arrays->cell_count;
    PR_TRY(copy_array("nodes", arrays->nodes, 3 * arrays->node_count, REAL, &piece->points, error));
    PR_TRY(copy_array("types", arrays->types, cells->count, BYTE, &piece->types, error));
    PR_TRY(copy_array("offsets", arrays->offsets, cells->count + 1, INDEX, &cells->offsets, error));
    PR_TRY(copy_array("connectivity", arrays->connectivity, arrays->connectivity_count, INDEX, &cells->connectivity,
                      error));
    PR_TRY(copy_fields(arrays->point_fields, arrays->point_field_count, PR_FIELD_POINT, piece, error));
    return copy_fields(arrays->cell_fields, arrays->cell_field_count, PR_FIELD_CELL, piece, error);
}

/* Gives, for each of an element's nodes in VTK's order, its place in Gmsh's. */
static void find_gmsh_places(pr_element element, int places[PR_MAX_CELL_NODES])
{
    pr_lattice_point in_vtk[PR_MAX_CELL_NODES], in_gmsh[PR_MAX_CELL_NODES];
    const pr_element complete = pr_complete_element(element.shape, element.degree);
    pr_list_nodes(&element, in_vtk);
    pr_list_nodes(&complete, in_gmsh);
    for (int i = 0; i < element.node_count; i++)
        for (places[i] = 0; memcmp(&in_vtk[i], &in_gmsh[places[i]], sizeof *in_vtk) != 0;)
            places[i]++;
}

/* A cell that is wrong is left for the builder to refuse. */
static void take_gmsh_order(const pr_cell_arrays *arrays, pr_vtk_piece *piece)
{
    enum { FIRST_LAGRANGE = 69, LAST_LAGRANGE = 73 };
    int64_t *copy = (int64_t *)piece->lists[PR_VTK_CELLS].connectivity.owned;
    int places[PR_MAX_CELL_NODES];
    pr_element element, known = {0};
    for (size_t i = 0; i < arrays->cell_count; i++) {
        const size_t start = (size_t)arrays->offsets[i], end = (size_t)arrays->offsets[i + 1];
        if (arrays->types[i] < FIRST_LAGRANGE || arrays->types[i] > LAST_LAGRANGE || start > end ||
            end > arrays->connectivity_count ||
            pr_vtk_element(arrays->types[i], end - start, (size_t[3]){0}, &element, NULL) != PR_OK ||
            element.node_count != pr_complete_element(element.shape, element.degree).node_count)
            continue;
        if (element.shape != known.shape || element.node_count != known.node_count)
            find_gmsh_places(known = element, places);
        for (int k = 0; k < element.node_count; k++)
            copy[start + (size_t)k] = arrays->connectivity[start + (size_t)places[k]];
    }
    piece->new_hexahedra = true;
}

static pr_status copy_groups(const pr_cell_arrays *arrays, pr_given_cells *copy, pr_error *error)
{
    for (size_t i = 0; i < arrays->group_count; i++) {
        const pr_cell_group *group = arrays->groups ? &arrays->groups[i] : NULL;
        if (!group || !group->name || !*group->name || (!group->cells && group->cell_count > 0))
            return PR_FAIL(error, PR_BAD_CALL, "a group lacks its name or its cells");
        PR_TRY(pr_strings_add(&copy->group_names, pr_span_of(group->name), error));
        for (size_t k = 0; k < group->cell_count; k++) {
            if ((uint64_t)group->cells[k] >= arrays->cell_count)
                return PR_FAIL(error, PR_BAD_CALL, "the group '%.100s' has cell %lld, but there are %zu", group->name,
                               (long long)group->cells[k], arrays->cell_count);
            const pr_membership added = {(uint32_t)(copy->cell_count + (size_t)group->cells[k]),
                                         (uint32_t)copy->group_names.count - 1};
            if (!PR_PUSH(&copy->memberships, added))
                return PR_FAIL_MEMORY(error);
        }
    }
    return PR_OK;
}

pr_status pr_copy_given_cells(const pr_cell_arrays *given, pr_given_cells *copy, pr_error *error)
{
    do {
        pr_cell_arrays arrays = {0};
        PR_TRY(pr_take_options(given, &arrays, sizeof arrays, error));
        if (copy->pieces.count == MOST_BLOCKS || copy->cell_count > PR_MAX_CELLS)
            return PR_FAIL(error, PR_BAD_CALL, "there may be %d blocks and %d cells at most", MOST_BLOCKS,
                           PR_MAX_CELLS);
        if (!PR_PUSH(&copy->pieces, (pr_vtk_piece){0}))
            return PR_FAIL_MEMORY(error);
        pr_vtk_piece *piece = &copy->pieces.items[copy->pieces.count - 1];
        PR_TRY(copy_block(&arrays, piece, error));
        if (arrays.in_gmsh_order)
            take_gmsh_order(&arrays, piece);
        PR_TRY(copy_groups(&arrays, copy, error));
        copy->cell_count += arrays.cell_count;
        given = arrays.next;
    } while (given);
    return PR_OK;
}

void pr_given_cells_free(pr_given_cells *cells)
{
    for (size_t i = 0; i < cells->pieces.count; i++)
        pr_vtk_piece_free(&cells->pieces.items[i]);
    free(cells->pieces.items);
    pr_strings_free(&cells->group_names);
    free(cells->memberships.items);
}

/* `lists` has a zeroed list of groups for each row. */
static pr_status add_groups(pr_dataset_builder *builder, const pr_given_cells *given, uint32_t *lists)
{
    pr_dataset *dataset = builder->dataset;
    uint32_t group = 0;
    for (size_t i = 0; i < given->memberships.count; i++) {
        const pr_membership *at = &given->memberships.items[i];
        if (i == 0 || at->name != at[-1].name)
            PR_TRY(pr_builder_group(builder, pr_span_of(given->group_names.items[at->name]), &group));
        PR_TRY(pr_builder_join(builder, &lists[at->row], group));
    }
    for (pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++)
        PR_TRY(
            pr_groups_join_all(&dataset->groups, &cell->groups, lists[cell->row], &dataset->allowance, builder->error));
    for (pr_line *line = builder->lines.items; line < builder->lines.items + builder->lines.count; line++)
        PR_TRY(
            pr_groups_join_all(&dataset->groups, &line->groups, lists[line->row], &dataset->allowance, builder->error));
    return PR_OK;
}

pr_status pr_fill_from_given_cells(pr_dataset_builder *builder, void *context)
{
    const pr_given_cells *given = context;
    size_t numbers = given->memberships.count;
    for (const pr_vtk_piece *piece = given->pieces.items; piece < given->pieces.items + given->pieces.count; piece++) {
        numbers += piece->points.count + piece->lists[PR_VTK_CELLS].connectivity.count;
        for (size_t i = 0; i < piece->attributes.count; i++)
            numbers += piece->attributes.items[i].values.count;
    }
    pr_builder_allow_for(builder, numbers * sizeof(double));
    builder->dataset->format = "arrays";
    PR_TRY(pr_vtk_add_pieces(builder, given->pieces.items, given->pieces.count));
    if (given->memberships.count == 0)
        return PR_OK;
    uint32_t *lists = pr_allocate_zeroed(given->cell_count, sizeof *lists);
    const pr_status status = lists ? add_groups(builder, given, lists) : PR_FAIL_MEMORY(builder->error);
    free(lists);
    return pr_builder_name_file(builder, status);
}
