/* A scene as tables of points and cells. Patches share a point where they agree on its position and all its values.
 * The arrays are inline base64, which keeps every bit, NaN included, and leaves the file well-formed XML. */
#include <stdlib.h>
#include <string.h>

#include "lib/base/index_map.h"
#include "scene/formats/vtk/types.h"
#include "scene/io/binary.h"
#include "scene/world/export/export.h"

/* The fields of one name and shape, in whichever meshes have one. Elsewhere its values are NaN. */
typedef struct {
    const pr_field *field; /* the first of them */
    size_t column;         /* where its components start in a row */
} export_field;

typedef struct {
    PR_ARRAY(export_field) fields;
    PR_ARRAY(double) values;
    size_t width, rows;
} export_table;

/* The columns before the fields. */
enum { POINT_COLUMNS = 4 /* x, y, z, weight */, CELL_COLUMNS = 2 /* object, element */ };

typedef struct {
    export_table points, cells;
    PR_ARRAY(int64_t) connectivity; /* each cell's corners, then its edges, then a quad's centre */
    PR_ARRAY(int64_t) ends;         /* of each cell in the connectivity */
    pr_index_map point_rows;
    bool has_weights;
} export_grid;

static export_table *table_for(export_grid *grid, const pr_field *field)
{
    return field->location == PR_FIELD_CELL ? &grid->cells : &grid->points;
}

/* The field's first column in its table, which gains it if need be. 0 if memory ran out. */
static size_t column_of(export_grid *grid, const pr_field *field)
{
    export_table *table = table_for(grid, field);
    for (size_t i = 0; i < table->fields.count; i++) {
        const pr_field *known = table->fields.items[i].field;
        if (known->components == field->components && strcmp(known->name, field->name) == 0)
            return table->fields.items[i].column;
    }
    if (!PR_PUSH(&table->fields, (export_field){field, table->width}))
        return 0;
    table->width += field->components;
    return table->width - field->components;
}

/* Room for `count` rows of NaN after the table's last. */
static double *spare_rows(export_table *table, size_t count)
{
    if (!PR_RESERVE(&table->values, (table->rows + count) * table->width))
        return NULL;
    double *rows = &table->values.items[table->rows * table->width];
    for (size_t i = 0; i < count * table->width; i++)
        rows[i] = NAN;
    return rows;
}

/* Each patch works a shared value out from its own cell, so they may differ by rounding. */
static bool same_row(const double *a, const double *b, size_t width)
{
    for (size_t i = POINT_COLUMNS; i < width; i++)
        if (isnan(a[i]) != isnan(b[i]) || fabs(a[i] - b[i]) > 1e-12 * pr_min(fabs(a[i]), fabs(b[i])))
            return false;
    return pr_equal(pr_vec(a[0], a[1], a[2]), pr_vec(b[0], b[1], b[2])) && a[3] == b[3];
}

/* Finds the row that equals `row`, or makes that the last. False if memory ran out. */
static bool share_point(export_grid *grid, const double *row, int64_t *point)
{
    export_table *points = &grid->points;
    const size_t size = points->width * sizeof *row;
    uint64_t key = 0;
    for (size_t i = 0; i < POINT_COLUMNS; i++) {
        uint64_t bits;
        memcpy(&bits, &row[i], sizeof bits);
        key = pr_mix_bits(key ^ bits) + 1;
    }
    PR_INDEX_MAP_FIND(&grid->point_rows, key, *point,
                      same_row(&points->values.items[(size_t)*point * points->width], row, points->width));
    if (*point != PR_NO_INDEX)
        return true;
    *point = (int64_t)points->rows++;
    memmove(&points->values.items[(size_t)*point * points->width], row, size);
    return *point < PR_NO_INDEX && pr_index_map_put(&grid->point_rows, key, (uint32_t)*point);
}

static double denominator_at(const pr_bezier *patch, double u, double v)
{
    double basis[9], sum = 0;
    pr_patch_basis(patch->kind, u, v, basis);
    for (int i = 0; i < pr_point_count(patch); i++)
        sum += basis[i] * patch->weights[i];
    return sum;
}

/* The control values of the quadratic that meets one component at the patch's nodes. With weights, it is the
 * component times W that is quadratic. */
static void find_controls(const pr_mesh *mesh, const pr_field *field, uint16_t component, size_t patch,
                          double controls[9])
{
    const pr_quantity quantity = pr_stored_component(field, component);
    const pr_bezier whole = pr_mesh_patch(mesh, patch);
    const pr_patch_kind kind = whole.kind;
    const bool weighs = whole.rational && field->location != PR_FIELD_CELL;
    double values[9] = {0};
    pr_cell_point unused;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < (kind == PR_TRIANGLE ? 3 - i : 3); j++)
            values[3 * i + j] = pr_mesh_value(mesh, &quantity, patch, (pr_uv){0.5 * i, 0.5 * j}, &unused).value *
                                (weighs ? denominator_at(&whole, 0.5 * i, 0.5 * j) : 1);
    pr_face_controls((pr_face_basis){kind, 2, 2, false}, 0x1ff, values, controls);
    for (int i = 0; weighs && i < (int)kind; i++)
        controls[i] /= whole.weights[i];
    controls[0] = field->location == PR_FIELD_CELL ? values[0] : controls[0];
}

static bool add_patch(export_grid *grid, const pr_scene *scene, uint32_t object, size_t index, const size_t *columns)
{
    static const int triangle_order[9] = {2, 0, 1, 4, 3, 5}, quad_order[9] = {0, 6, 8, 2, 3, 7, 5, 1, 4};
    const pr_mesh *mesh = pr_scene_mesh(scene, object);
    const pr_bezier patch = pr_world_patch(scene, object, index);
    const int *order = patch.kind == PR_TRIANGLE ? triangle_order : quad_order;
    const size_t count = (size_t)pr_point_count(&patch), width = grid->points.width;
    double *points = spare_rows(&grid->points, count), *cell = spare_rows(&grid->cells, 1);
    if (!points || !cell)
        return false;
    cell[0] = object;
    cell[1] = (double)mesh->origins[index].element;
    grid->cells.rows++;
    for (size_t i = 0; i < mesh->dataset.fields.count; i++) {
        const pr_field *field = &mesh->dataset.fields.items[i];
        for (uint16_t k = 0; k < field->components && field->values; k++) {
            double controls[9];
            find_controls(mesh, field, k, index, controls);
            if (field->location == PR_FIELD_CELL)
                cell[columns[i] + k] = controls[0];
            for (size_t point = 0; point < count && field->location != PR_FIELD_CELL; point++)
                points[point * width + columns[i] + k] = controls[order[point]];
        }
    }
    for (size_t i = 0; i < count; i++) {
        int64_t point;
        for (int axis = 0; axis < 3; axis++)
            points[i * width + (size_t)axis] = pr_component(patch.points[order[i]], axis) + 0.0; /* -0 + 0 is 0 */
        points[i * width + 3] = pr_weight(&patch, order[i]);
        if (!share_point(grid, &points[i * width], &point) || !PR_PUSH(&grid->connectivity, point))
            return false;
    }
    return PR_PUSH(&grid->ends, (int64_t)grid->connectivity.count);
}

static bool add_object(export_grid *grid, const pr_scene *scene, uint32_t object)
{
    const pr_mesh *mesh = pr_scene_mesh(scene, object);
    size_t *columns = pr_allocate_zeroed(mesh->dataset.fields.count, sizeof *columns);
    bool ok = columns != NULL;
    grid->has_weights |= mesh->weights != NULL;
    for (size_t i = 0; ok && i < mesh->dataset.fields.count; i++)
        columns[i] = column_of(grid, &mesh->dataset.fields.items[i]);
    for (size_t i = 0; ok && i < mesh->patch_count; i++)
        ok = add_patch(grid, scene, object, i, columns);
    free(columns);
    pr_index_map_free(&grid->point_rows); /* objects that touch stay apart */
    return ok;
}

/* Fills a zeroed grid, which the caller frees even on failure. */
static pr_status make_grid(const pr_scene *scene, export_grid *grid, pr_error *error)
{
    grid->points.width = POINT_COLUMNS;
    grid->cells.width = CELL_COLUMNS;
    for (size_t i = 0; i < scene->meshes.count; i++)
        for (size_t k = 0; k < scene->meshes.items[i]->dataset.fields.count; k++)
            if (column_of(grid, &scene->meshes.items[i]->dataset.fields.items[k]) == 0)
                return PR_FAIL_MEMORY(error);
    for (uint32_t object = 0; object < scene->objects.count; object++)
        if (!add_object(grid, scene, object))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

static void free_grid(export_grid *grid)
{
    free(grid->points.fields.items);
    free(grid->points.values.items);
    free(grid->cells.fields.items);
    free(grid->cells.values.items);
    free(grid->connectivity.items);
    free(grid->ends.items);
}

typedef struct {
    pr_output *output;
    unsigned char held[3];
    size_t count;
} base64_writer;

static void flush_base64(base64_writer *writer)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const unsigned bits = (unsigned)writer->held[0] << 16 | (unsigned)writer->held[1] << 8 | writer->held[2];
    char text[4] = {'=', '=', '=', '='};
    for (size_t i = 0; i <= writer->count; i++)
        text[i] = digits[bits >> (18 - 6 * i) & 63];
    pr_output_write(writer->output, text, writer->count > 0 ? sizeof text : 0);
    *writer = (base64_writer){.output = writer->output};
}

static void write_base64(base64_writer *writer, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        writer->held[writer->count++] = ((const unsigned char *)data)[i];
        if (writer->count == sizeof writer->held)
            flush_base64(writer);
    }
}

static void write_quoted(pr_output *output, const char *text)
{
    pr_output_text(output, "\"");
    for (const char *c = text; *c; c++)
        if (strchr("\"&<>", *c))
            pr_output_printf(output, "&#%d;", *c);
        else
            pr_output_write(output, c, 1);
    pr_output_text(output, "\"");
}

/* `component_names` may be NULL. */
static base64_writer start_array(pr_output *output, const char *type, const char *name, size_t components,
                                 const pr_strings *component_names, uint64_t size)
{
    pr_output_printf(output, "        <DataArray type=\"%s\" Name=", type);
    write_quoted(output, name);
    if (components > 1)
        pr_output_printf(output, " NumberOfComponents=\"%zu\"", components);
    for (size_t i = 0; component_names && i < component_names->count; i++) {
        pr_output_printf(output, " ComponentName%zu=", i);
        write_quoted(output, component_names->items[i]);
    }
    pr_output_text(output, " format=\"binary\">");
    base64_writer writer = {.output = output};
    write_base64(&writer, &size, sizeof size);
    return writer;
}

static void end_array(base64_writer *writer)
{
    flush_base64(writer);
    pr_output_text(writer->output, "</DataArray>\n");
}

static void write_columns(pr_output *output, const export_table *table, const char *name, size_t column,
                          size_t components, const pr_strings *component_names)
{
    const size_t size = components * sizeof(double);
    base64_writer writer = start_array(output, "Float64", name, components, component_names, table->rows * size);
    for (size_t row = 0; row < table->rows; row++)
        write_base64(&writer, &table->values.items[row * table->width + column], size);
    end_array(&writer);
}

static void write_fields(pr_output *output, const export_table *table)
{
    for (size_t i = 0; i < table->fields.count; i++) {
        const pr_field *field = table->fields.items[i].field;
        write_columns(output, table, field->name, table->fields.items[i].column, field->components,
                      &field->component_names);
    }
}

/* A field of the same name, as from an earlier conversion, takes a column's place. */
static void write_cell_data(pr_output *output, const export_table *cells)
{
    static const char *const names[CELL_COLUMNS] = {"object", "element"};
    for (size_t column = 0; column < CELL_COLUMNS; column++) {
        bool taken = false;
        for (size_t i = 0; i < cells->fields.count; i++)
            taken |= strcmp(cells->fields.items[i].field->name, names[column]) == 0;
        if (!taken)
            write_columns(output, cells, names[column], column, 1, NULL);
    }
    write_fields(output, cells);
}

static void write_integers(pr_output *output, const char *name, const int64_t *values, size_t count)
{
    base64_writer writer = start_array(output, "Int64", name, 1, NULL, count * sizeof *values);
    write_base64(&writer, values, count * sizeof *values);
    end_array(&writer);
}

static void write_cells(pr_output *output, const export_grid *grid)
{
    write_integers(output, "connectivity", grid->connectivity.items, grid->connectivity.count);
    write_integers(output, "offsets", grid->ends.items, grid->ends.count);
    base64_writer writer = start_array(output, "UInt8", "types", 1, NULL, grid->ends.count);
    for (size_t i = 0; i < grid->ends.count; i++) {
        const int64_t points = grid->ends.items[i] - (i > 0 ? grid->ends.items[i - 1] : 0);
        const uint8_t type = points == PR_TRIANGLE ? PR_VTK_BEZIER_TRIANGLE : PR_VTK_BEZIER_QUAD;
        write_base64(&writer, &type, 1);
    }
    end_array(&writer);
}

static void write_grid(pr_output *output, const export_grid *grid)
{
    pr_output_printf(output,
                     "<?xml version=\"1.0\"?>\n"
                     "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n"
                     "  <UnstructuredGrid>\n"
                     "    <Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n"
                     "      <Points>\n",
                     PR_HOST_IS_BIG_ENDIAN ? "BigEndian" : "LittleEndian", grid->points.rows, grid->cells.rows);
    write_columns(output, &grid->points, "Points", 0, 3, NULL);
    pr_output_text(output, "      </Points>\n      <Cells>\n");
    write_cells(output, grid);
    pr_output_text(output, "      </Cells>\n");
    pr_output_printf(output, "      <PointData%s>\n", grid->has_weights ? " RationalWeights=\"RationalWeights\"" : "");
    if (grid->has_weights)
        write_columns(output, &grid->points, "RationalWeights", 3, 1, NULL);
    write_fields(output, &grid->points);
    pr_output_text(output, "      </PointData>\n      <CellData>\n");
    write_cell_data(output, &grid->cells);
    pr_output_text(output, "      </CellData>\n    </Piece>\n  </UnstructuredGrid>\n</VTKFile>\n");
}

pr_status pr_export_vtu(const pr_scene *scene, pr_output *output, pr_error *error)
{
    export_grid grid = {0};
    const pr_status status = make_grid(scene, &grid, error);
    if (status == PR_OK)
        write_grid(output, &grid);
    free_grid(&grid);
    return status;
}
