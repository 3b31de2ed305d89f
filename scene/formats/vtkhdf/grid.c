#include "scene/formats/vtkhdf/grid.h"

enum { ALL_CELLS = PR_VTK_ATTRIBUTE_SLOTS };

/* Where each array of the mesh is, where its rows are counted, and where under Steps its steps start. The rows of
 * offsets are counted without the one more that each partition has. VTK misstates where the steps of faces start, so
 * those follow from the counts. */
static const struct {
    const char *path, *counts, *starts;
    size_t column; /* of `starts` */
} arrays[PR_VTK_ATTRIBUTE_SLOTS] = {
    {"Points", "NumberOfPoints", "PointOffsets", 0},
    {"Types", "NumberOfCells", "CellOffsets", 0},
    {"XCoordinates", NULL, "XCoordinatesOffsets", 0},
    {"YCoordinates", NULL, "YCoordinatesOffsets", 0},
    {"ZCoordinates", NULL, "ZCoordinatesOffsets", 0},
#define LIST(group, column)                                                                                            \
    {group "Connectivity", group "NumberOfConnectivityIds", "ConnectivityIdOffsets", column},                          \
    {                                                                                                                  \
        group "Offsets", group "NumberOfCells", "CellOffsets", column                                                  \
    }
    LIST("", 0),
    LIST("Vertices/", 0),
    LIST("Lines/", 1),
    LIST("Polygons/", 2),
    LIST("Strips/", 3),
    {"FaceConnectivity", "NumberOfFaceConnectivityIds", NULL, 0},
    {"FaceOffsets", "NumberOfFaces", NULL, 0},
    {"PolyhedronToFaces", "NumberOfPolyhedronToFaceIds", NULL, 0},
    {"PolyhedronOffsets", "NumberOfCells", "CellOffsets", 0},
};

static const char *const data_paths[2] = {"PointData", "CellData"}; /* by location */
static const char *const marks[2] = {"RationalWeights", "HigherOrderDegrees"};

static bool is_structured(const pr_vtkhdf_grid *grid)
{
    return grid->piece.structure != PR_VTK_UNSTRUCTURED;
}

static bool is_counted(const pr_vtkhdf_grid *grid, size_t slot)
{
    if (slot >= pr_vtk_list_slot(PR_VTK_FACES))
        return grid->has_faces && arrays[slot].counts;
    return slot == PR_VTK_POINT_SLOT ||
           (arrays[slot].counts && grid->polygonal == (slot >= pr_vtk_list_slot(PR_VTK_VERTICES)));
}

static bool holds_offsets(size_t slot)
{
    return slot >= PR_VTK_LIST_SLOTS && slot < PR_VTK_ATTRIBUTE_SLOTS && (slot - PR_VTK_LIST_SLOTS) % 2;
}

/* A structured grid's array has an axis for each of the grid's, and in front one for the steps. Writers differ on the
 * axes of size 1, so the components are what the grid's rows leave over. */
static size_t count_components(const pr_vtkhdf_grid *grid, pr_field_location location, const pr_array_shape *shape)
{
    size_t size = 1;
    for (int i = !is_structured(grid) || grid->stated_steps > 0; i < shape->rank; i++)
        size = pr_size_product(size, shape->sizes[i]);
    const size_t rows = is_structured(grid) ? pr_vtk_row_count(&grid->piece, location) : 1;
    return size > rows && rows > 0 ? size / rows : size > 0;
}

static pr_status add_attribute(pr_vtkhdf_grid *grid, pr_field_location location, const char *name, bool is_marked)
{
    const pr_store_path path = pr_format_store_path("%s/%s/%s", grid->path, data_paths[location], name);
    pr_error *error = grid->store->builder->error;
    pr_array_shape shape;
    pr_span mark = {"", 0};
    PR_TRY(pr_store_find(grid->store, path.text, &shape));
    if (!shape.holds_numbers)
        return PR_OK;
    const size_t components = count_components(grid, location, &shape);
    PR_TRY(pr_vtk_add_attribute(&grid->piece, pr_span_of(name), location, components, error));
    if (components == (location == PR_FIELD_POINT ? 1 : 3))
        PR_TRY(pr_store_text_attribute(grid->store, path.text, "Attribute", &mark));
    if (pr_span_is(pr_padded_name(mark, 0, mark.length), marks[location]) || is_marked)
        grid->piece.attributes.items[grid->piece.attributes.count - 1].role =
            location == PR_FIELD_POINT ? PR_VTK_WEIGHTS : PR_VTK_DEGREES;
    return pr_keep_text(&grid->names, name) ? PR_OK : PR_FAIL_MEMORY(error);
}

/* An array is marked by its own Attribute or, in older files, by one of its group's. */
static pr_status list_attributes(pr_vtkhdf_grid *grid, pr_field_location location, pr_strings *names)
{
    const pr_store_path path = pr_format_store_path("%s/%s", grid->path, data_paths[location]);
    pr_span marked;
    PR_TRY(pr_store_text_attribute(grid->store, path.text, marks[location], &marked));
    marked = pr_padded_name(marked, 0, marked.length);
    const pr_store_path marked_name =
        pr_format_store_path("%.*s", (int)marked.length, marked.length > 0 ? marked.text : "");
    PR_TRY(pr_store_list(grid->store, path.text, names));
    for (size_t i = 0; i < names->count; i++)
        PR_TRY(add_attribute(grid, location, names->items[i], strcmp(names->items[i], marked_name.text) == 0));
    return PR_OK;
}

/* Leaves the numbers as they are if the attribute is absent. */
static pr_status read_numbers(pr_vtkhdf_grid *grid, const char *name, size_t count, double *numbers)
{
    PR_TRY(pr_store_attribute(grid->store, grid->path, name, false, &grid->numbers));
    if (grid->numbers.count == count)
        memcpy(numbers, grid->numbers.items, count * sizeof *numbers);
    else if (grid->numbers.count > 0)
        return PR_FAIL(grid->store->builder->error, PR_BAD_INPUT, "%.200s: %s has %zu numbers, not %zu", grid->path,
                       name, grid->numbers.count, count);
    return PR_OK;
}

static pr_status read_frame(pr_vtkhdf_grid *grid)
{
    pr_vtk_grid *frame = &grid->piece.grid;
    double sizes[3] = {0};
    *frame = PR_VTK_UNIT_GRID;
    PR_TRY(read_numbers(grid, "Dimensions", 3, sizes));
    double extent[6] = {0, sizes[0] - 1, 0, sizes[1] - 1, 0, sizes[2] - 1};
    PR_TRY(read_numbers(grid, "WholeExtent", 6, extent));
    if (grid->piece.structure == PR_VTK_IMAGE) {
        PR_TRY(read_numbers(grid, "Origin", 3, frame->origin));
        PR_TRY(read_numbers(grid, "Spacing", 3, frame->spacing));
        PR_TRY(read_numbers(grid, "Direction", 9, frame->direction));
    }
    return pr_vtk_set_extent(&grid->piece, extent, grid->store->builder->error);
}

pr_status pr_vtkhdf_open_grid(pr_vtkhdf_grid *grid)
{
    pr_array_shape points, faces;
    pr_vtk_piece *piece = &grid->piece;
    PR_TRY(pr_store_find(grid->store, PR_STORE_PATH("%s/NumberOfFaces", grid->path), &faces));
    PR_TRY(pr_store_find(
        grid->store,
        PR_STORE_PATH("%s/%s", grid->path, arrays[piece->structure == PR_VTK_RECTILINEAR ? PR_VTK_TICK_SLOTS : 0].path),
        &points));
    grid->has_faces = faces.found;
    piece->dimensions = points.rank == 2 && points.sizes[1] == 2 ? 2 : 3;
    piece->precision = points.item_size == sizeof(float) ? PR_FLOAT_PRECISION : 0;
    piece->new_hexahedra = true;
    if (is_structured(grid))
        PR_TRY(read_frame(grid));
    pr_strings names = {0};
    pr_status status = list_attributes(grid, PR_FIELD_POINT, &names);
    if (status == PR_OK)
        status = list_attributes(grid, PR_FIELD_CELL, &names);
    pr_strings_free(&names);
    if (status == PR_OK && !(grid->slabs = pr_allocate_zeroed(pr_vtk_slot_count(piece), sizeof *grid->slabs)))
        return PR_FAIL_MEMORY(grid->store->builder->error);
    return status;
}

/* One of the numbers that were last read from a table, whose rows start with `first`. */
static pr_status take_count(const pr_vtkhdf_grid *grid, const char *path, size_t first, size_t index, size_t *value)
{
    if (index < grid->numbers.count && pr_as_index(grid->numbers.items[index], (size_t)1 << 40, value))
        return PR_OK;
    return PR_FAIL(grid->store->builder->error, PR_BAD_INPUT, "%.200s: entry %zu is not a count", path, first);
}

/* The step's entry in a table under Steps. `value` is left as it is if there is no such table. */
static pr_status read_step_entry(pr_vtkhdf_grid *grid, const char *table, size_t column, size_t *value)
{
    const pr_store_path path = pr_format_store_path("%s/Steps/%s", grid->path, table);
    pr_array_shape shape = {0};
    if (grid->stated_steps > 0)
        PR_TRY(pr_store_find(grid->store, path.text, &shape));
    if (!shape.found)
        return PR_OK;
    PR_TRY(pr_store_read_rows(grid->store, path.text, grid->step, 1, &grid->numbers));
    return take_count(grid, path.text, grid->step, column, value);
}

/* Polygonal data may lack any of its lists. */
static pr_status count_rows(pr_vtkhdf_grid *grid, size_t slot)
{
    const pr_store_path path = pr_format_store_path("%s/%s", grid->path, arrays[slot].counts);
    pr_vtkhdf_rows *starts = grid->starts.items;
    const size_t parts = grid->starts.count - 1;
    const size_t earlier = arrays[slot].starts ? 0 : grid->first_part, first = grid->first_part - earlier;
    const bool of_cells = holds_offsets(slot) && slot < pr_vtk_list_slot(PR_VTK_CELL_LISTS);
    pr_array_shape shape = {.found = true};
    if (arrays[slot].starts)
        PR_TRY(read_step_entry(grid, arrays[slot].starts, arrays[slot].column, &grid->before.of[slot]));
    grid->before.of[ALL_CELLS] += of_cells ? grid->before.of[slot] : 0;
    if (grid->polygonal && slot != PR_VTK_POINT_SLOT)
        PR_TRY(pr_store_find(grid->store, path.text, &shape));
    const size_t rows = shape.found ? earlier + parts : 0;
    PR_TRY(pr_store_read_rows(grid->store, path.text, first, rows, &grid->numbers));
    for (size_t i = 0, count; i < rows; i++) {
        PR_TRY(take_count(grid, path.text, first + i, i * (grid->numbers.count / rows), &count));
        if (i < earlier) {
            grid->before.of[slot] += count;
            continue;
        }
        starts[1].of[slot] = starts[0].of[slot] + count;
        starts[1].of[ALL_CELLS] += of_cells ? starts[1].of[slot] : 0;
        starts++;
    }
    return PR_OK;
}

/* A structured grid is one partition. Each step of its points and attributes is one row, or else they are whole. */
static pr_status count_grid_rows(pr_vtkhdf_grid *grid)
{
    pr_vtkhdf_rows *end = &grid->starts.items[1];
    end->of[PR_VTK_POINT_SLOT] = end->of[ALL_CELLS] = 1;
    grid->before.of[ALL_CELLS] = grid->step;
    PR_TRY(read_step_entry(grid, "PointOffsets", 0, &grid->before.of[PR_VTK_POINT_SLOT]));
    for (size_t axis = 0; axis < 3 && grid->piece.structure == PR_VTK_RECTILINEAR; axis++) {
        const size_t slot = PR_VTK_TICK_SLOTS + axis;
        end->of[slot] = grid->piece.grid.sizes[axis];
        PR_TRY(read_step_entry(grid, arrays[slot].starts, 0, &grid->before.of[slot]));
    }
    return PR_OK;
}

static void free_slabs(pr_vtkhdf_grid *grid)
{
    for (size_t slot = 0; grid->slabs && slot < pr_vtk_slot_count(&grid->piece); slot++)
        pr_numbers_free(&grid->slabs[slot]);
}

pr_status pr_vtkhdf_go_to_step(pr_vtkhdf_grid *grid, size_t step)
{
    pr_array_shape counts;
    PR_TRY(pr_store_find(grid->store, PR_STORE_PATH("%s/NumberOfPoints", grid->path), &counts));
    size_t parts = counts.found && counts.rank > 0 ? counts.sizes[0] : 1;
    parts /= grid->stated_steps > 0 && parts % grid->stated_steps == 0 ? grid->stated_steps : 1;
    free_slabs(grid);
    grid->step = step;
    grid->first_part = 0;
    grid->before = (pr_vtkhdf_rows){0};
    PR_TRY(read_step_entry(grid, "NumberOfParts", 0, &parts));
    PR_TRY(read_step_entry(grid, "PartOffsets", 0, &grid->first_part));
    parts = is_structured(grid) ? 1 : parts;
    PR_TRY(pr_builder_afford(grid->store->builder, parts, sizeof(pr_vtkhdf_rows) + sizeof(pr_vtk_piece)));
    if (!PR_RESERVE(&grid->starts, parts + 1))
        return PR_FAIL_MEMORY(grid->store->builder->error);
    grid->starts.count = parts + 1;
    memset(grid->starts.items, 0, grid->starts.count * sizeof *grid->starts.items);
    if (is_structured(grid))
        return count_grid_rows(grid);
    for (size_t slot = 0; slot < PR_VTK_ATTRIBUTE_SLOTS; slot++)
        if (is_counted(grid, slot))
            PR_TRY(count_rows(grid, slot));
    return PR_OK;
}

/* The place in pr_vtkhdf_rows that counts a slot's rows. */
static size_t counter_of(const pr_vtkhdf_grid *grid, size_t slot)
{
    if (slot < PR_VTK_ATTRIBUTE_SLOTS)
        return slot;
    const bool of_points = grid->piece.attributes.items[slot - PR_VTK_ATTRIBUTE_SLOTS].location == PR_FIELD_POINT;
    return of_points && !is_structured(grid) ? PR_VTK_POINT_SLOT : ALL_CELLS;
}

/* A partition's first row, within the step. */
static size_t start_of(const pr_vtkhdf_grid *grid, size_t slot, size_t partition)
{
    return grid->starts.items[partition].of[counter_of(grid, slot)] + (holds_offsets(slot) ? partition : 0);
}

static pr_status read_grid_rows(pr_vtkhdf_grid *grid, const char *path, size_t slot, size_t step, bool all,
                                pr_numbers *numbers)
{
    pr_array_shape shape;
    PR_TRY(pr_store_find(grid->store, path, &shape));
    size_t size = 1;
    for (int i = 1; i < shape.rank; i++)
        size = pr_size_product(size, shape.sizes[i]);
    if (grid->stated_steps == 0 || size < pr_vtk_find_slot(&grid->piece, slot).most)
        return all ? pr_store_read(grid->store, path, NULL, numbers) : PR_OK;
    return pr_store_read(grid->store, path, &(pr_hyperslab){all || shape.rank < 2 ? 1 : 2, {step}, {1, 1}, {1, 1}},
                         numbers);
}

/* Reads the step's rows of an array, or only the last. */
static pr_status read_rows(pr_vtkhdf_grid *grid, size_t slot, bool all, pr_numbers *numbers)
{
    const size_t parts = grid->starts.count - 1, rows = start_of(grid, slot, parts);
    size_t first = grid->before.of[counter_of(grid, slot)] + (holds_offsets(slot) ? grid->first_part : 0);
    if (grid->starts.items[parts].of[counter_of(grid, slot)] == 0 ||
        (slot == PR_VTK_POINT_SLOT && grid->piece.structure >= PR_VTK_RECTILINEAR))
        return PR_OK;
    pr_store_path path;
    if (slot < PR_VTK_ATTRIBUTE_SLOTS) {
        path = pr_format_store_path("%s/%s", grid->path, arrays[slot].path);
    } else {
        const size_t index = slot - PR_VTK_ATTRIBUTE_SLOTS;
        const char *group = data_paths[grid->piece.attributes.items[index].location], *name = grid->names.items[index];
        path = pr_format_store_path("%s/%s/%s", grid->path, group, name);
        PR_TRY(read_step_entry(grid, PR_STORE_PATH("%sOffsets/%s", group, name), 0, &first));
    }
    if (is_structured(grid) && (slot == PR_VTK_POINT_SLOT || slot >= PR_VTK_ATTRIBUTE_SLOTS))
        return read_grid_rows(grid, path.text, slot, first, all, numbers);
    return pr_store_read_rows(grid->store, path.text, all ? first : first + rows - 1, all ? rows : 1, numbers);
}

pr_status pr_vtkhdf_check_step(pr_vtkhdf_grid *grid, size_t step)
{
    PR_TRY(pr_vtkhdf_go_to_step(grid, step));
    for (size_t slot = 0; slot < pr_vtk_slot_count(&grid->piece); slot++)
        PR_TRY(read_rows(grid, slot, false, &grid->numbers));
    return PR_OK;
}

/* The last partition takes the slab with it. */
static pr_status decode(const pr_vtk_piece *piece, size_t slot, pr_vtk_array *array)
{
    pr_vtkhdf_grid *grid = piece->file;
    pr_numbers *slab = &grid->slabs[slot];
    const pr_status status = slab->count == 0 ? read_rows(grid, slot, true, slab) : PR_OK;
    slab->count = status == PR_OK ? slab->count : 0;
    if (slab->count == 0)
        return pr_builder_name_file(grid->store->builder, status);
    const size_t start = start_of(grid, slot, piece->index), end = start_of(grid, slot, piece->index + 1);
    const size_t width = slab->count / start_of(grid, slot, grid->starts.count - 1);
    *array = (pr_vtk_array){{PR_VTK_REAL, sizeof(double)},
                            PR_HOST_IS_BIG_ENDIAN,
                            (end - start) * width,
                            (const char *)(slab->items + start * width),
                            NULL};
    if (piece->index + 2 == grid->starts.count) {
        array->owned = slab->items;
        *slab = (pr_numbers){0};
    }
    return PR_OK;
}

/* Attributes are taken to be written anew at each step. */
static bool identify(const pr_vtk_piece *piece, size_t slot, pr_vtk_key *key)
{
    const pr_vtkhdf_grid *grid = piece->file;
    const size_t about[] = {slot < PR_VTK_ATTRIBUTE_SLOTS ? grid->before.of[slot] : grid->step, grid->first_part,
                            start_of(grid, slot, piece->index + 1)};
    return pr_vtk_add_to_key(key, about, sizeof about);
}

pr_vtk_piece pr_vtkhdf_piece(pr_vtkhdf_grid *grid, size_t partition)
{
    static const pr_vtk_storage storage = {decode, identify};
    const pr_vtkhdf_rows *start = &grid->starts.items[partition], *end = start + 1;
    pr_vtk_piece piece = grid->piece;
    piece.point_count =
        is_structured(grid) ? piece.point_count : end->of[PR_VTK_POINT_SLOT] - start->of[PR_VTK_POINT_SLOT];
    for (int list = 0; list < PR_VTK_LISTS && !is_structured(grid); list++)
        piece.lists[list].count = end->of[pr_vtk_list_slot(list) + 1] - start->of[pr_vtk_list_slot(list) + 1];
    piece.begins_mesh = partition == 0;
    piece.storage = &storage;
    piece.file = grid;
    piece.index = partition;
    return piece;
}

void pr_vtkhdf_grid_free(pr_vtkhdf_grid *grid)
{
    free_slabs(grid);
    free(grid->slabs);
    free(grid->path);
    free(grid->steps.items);
    free(grid->starts.items);
    free(grid->numbers.items);
    pr_strings_free(&grid->names);
    pr_vtk_piece_free(&grid->piece);
}
