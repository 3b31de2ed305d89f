#include "scene/formats/vtkhdf/grid.h"

static const char *const list_paths[PR_VTK_LISTS] = {"", "/Vertices", "/Lines", "/Polygons", "/Strips"};
static const char *const data_paths[2] = {"PointData", "CellData"}; /* by location */

static bool has_list(const pr_vtkhdf_grid *grid, int list)
{
    return grid->polygonal == (list != PR_VTK_CELLS);
}

/* One entry of a table of counts or offsets. */
static pr_status read_entry(pr_vtkhdf_grid *grid, const char *path, size_t row, size_t column, size_t *value)
{
    PR_TRY(pr_store_read_rows(grid->store, path, row, 1, &grid->numbers));
    if (column >= grid->numbers.count || !pr_as_index(grid->numbers.items[column], SIZE_MAX, value))
        return PR_FAIL(grid->store->builder->error, PR_BAD_INPUT, "%.200s: entry %zu is not a count", path, row);
    return PR_OK;
}

/* The step's entry in a table under Steps. `value` is left as it is if there is no such table. */
static pr_status read_step_entry(pr_vtkhdf_grid *grid, const char *table, size_t column, size_t *value)
{
    const pr_store_path path = pr_format_store_path("%s/Steps/%s", grid->path, table);
    pr_array_shape shape = {0};
    if (grid->stated_steps > 0)
        PR_TRY(pr_store_find(grid->store, path.text, &shape));
    return shape.found ? read_entry(grid, path.text, grid->step, column, value) : PR_OK;
}

pr_status pr_vtkhdf_start_step(pr_vtkhdf_grid *grid, size_t step)
{
    pr_array_shape counts;
    PR_TRY(pr_store_find(grid->store, PR_STORE_PATH("%s/NumberOfPoints", grid->path), &counts));
    const size_t parts = counts.found && counts.rank > 0 ? counts.sizes[0] : 1;
    grid->step = step;
    grid->part = grid->point = grid->first_rows[PR_FIELD_CELL] = grid->rows[0] = grid->rows[1] = 0;
    grid->parts_left = grid->stated_steps > 0 && parts % grid->stated_steps == 0 ? parts / grid->stated_steps : parts;
    PR_TRY(read_step_entry(grid, "NumberOfParts", 0, &grid->parts_left));
    PR_TRY(read_step_entry(grid, "PartOffsets", 0, &grid->part));
    PR_TRY(read_step_entry(grid, "PointOffsets", 0, &grid->point));
    grid->first_rows[PR_FIELD_POINT] = grid->point;
    for (int list = 0; list < PR_VTK_LISTS; list++) {
        const size_t column = (size_t)list - (list > 0);
        grid->cells[list] = grid->node_uses[list] = 0;
        if (!has_list(grid, list))
            continue;
        PR_TRY(read_step_entry(grid, "CellOffsets", column, &grid->cells[list]));
        PR_TRY(read_step_entry(grid, "ConnectivityIdOffsets", column, &grid->node_uses[list]));
        grid->first_rows[PR_FIELD_CELL] += grid->cells[list];
    }
    for (int location = 0; location < 2; location++)
        PR_TRY(pr_store_list(grid->store, PR_STORE_PATH("%s/%s", grid->path, data_paths[location]),
                             &grid->names[location]));
    return PR_OK;
}

static pr_status read_array(pr_vtkhdf_grid *grid, bool whole, const char *path, size_t first, size_t rows,
                            pr_vtk_array *array)
{
    if (!whole)
        return pr_store_read_rows(grid->store, path, first + rows - 1, rows > 0, &grid->numbers);
    pr_numbers numbers = {0};
    const pr_status status = pr_store_read_rows(grid->store, path, first, rows, &numbers);
    *array = (pr_vtk_array){.type = {PR_VTK_REAL, sizeof(double)},
                            .big_endian = PR_HOST_IS_BIG_ENDIAN,
                            .count = numbers.count,
                            .data = (const char *)numbers.items,
                            .owned = numbers.items};
    return status;
}

/* The offsets have one more entry than there are cells, in each partition. */
static pr_status read_cells(pr_vtkhdf_grid *grid, bool whole, int list, pr_vtk_piece *piece)
{
    const pr_store_path path = pr_format_store_path("%s%s", grid->path, list_paths[list]);
    pr_vtk_cells *cells = &piece->lists[list];
    const size_t first = grid->cells[list];
    size_t uses;
    pr_array_shape counts;
    PR_TRY(pr_store_find(grid->store, PR_STORE_PATH("%s/NumberOfCells", path.text), &counts));
    if (!counts.found && grid->polygonal)
        return PR_OK;
    PR_TRY(read_entry(grid, PR_STORE_PATH("%s/NumberOfCells", path.text), grid->part, 0, &cells->count));
    if (cells->count == 0)
        return PR_OK;
    PR_TRY(read_entry(grid, PR_STORE_PATH("%s/NumberOfConnectivityIds", path.text), grid->part, 0, &uses));
    PR_TRY(read_array(grid, whole, PR_STORE_PATH("%s/Offsets", path.text), first + grid->part, cells->count + 1,
                      &cells->offsets));
    PR_TRY(read_array(grid, whole, PR_STORE_PATH("%s/Connectivity", path.text), grid->node_uses[list], uses,
                      &cells->connectivity));
    grid->cells[list] += cells->count;
    grid->node_uses[list] += uses;
    return grid->polygonal
               ? PR_OK
               : read_array(grid, whole, PR_STORE_PATH("%s/Types", path.text), first, cells->count, &piece->types);
}

static pr_status read_attribute(pr_vtkhdf_grid *grid, bool whole, pr_field_location location, const char *name,
                                pr_vtk_piece *piece)
{
    const pr_store_path path = pr_format_store_path("%s/%s/%s", grid->path, data_paths[location], name);
    pr_array_shape shape;
    size_t first = grid->first_rows[location], components = 1;
    PR_TRY(pr_store_find(grid->store, path.text, &shape));
    if (!shape.holds_numbers)
        return PR_OK;
    for (int i = 1; i < shape.rank; i++)
        components = pr_size_product(components, shape.sizes[i]);
    PR_TRY(read_step_entry(grid, PR_STORE_PATH("%sOffsets/%s", data_paths[location], name), 0, &first));
    PR_TRY(pr_vtk_add_attribute(piece, pr_span_of(name), location, components, grid->store->builder->error));
    return read_array(grid, whole, path.text, first + grid->rows[location], pr_vtk_row_count(piece, location),
                      &piece->attributes.items[piece->attributes.count - 1].values);
}

pr_status pr_vtkhdf_next_piece(pr_vtkhdf_grid *grid, bool whole, pr_vtk_piece *piece)
{
    piece->dimensions = 3;
    piece->new_hexahedra = true;
    PR_TRY(read_entry(grid, PR_STORE_PATH("%s/NumberOfPoints", grid->path), grid->part, 0, &piece->point_count));
    PR_TRY(read_array(grid, whole, PR_STORE_PATH("%s/Points", grid->path), grid->point, piece->point_count,
                      &piece->points));
    if (piece->point_count > 0 && piece->points.count == 2 * piece->point_count)
        piece->dimensions = 2;
    for (int list = 0; list < PR_VTK_LISTS; list++)
        if (has_list(grid, list))
            PR_TRY(read_cells(grid, whole, list, piece));
    for (pr_field_location location = PR_FIELD_POINT; location <= PR_FIELD_CELL; location++) {
        for (size_t i = 0; i < grid->names[location].count; i++)
            PR_TRY(read_attribute(grid, whole, location, grid->names[location].items[i], piece));
        grid->rows[location] += pr_vtk_row_count(piece, location);
    }
    grid->point += piece->point_count;
    grid->part++;
    grid->parts_left--;
    return PR_OK;
}

void pr_vtkhdf_grid_free(pr_vtkhdf_grid *grid)
{
    pr_strings_free(&grid->names[0]);
    pr_strings_free(&grid->names[1]);
    free(grid->numbers.items);
}
