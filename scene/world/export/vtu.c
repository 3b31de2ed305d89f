/* The arrays are inline base64, which keeps every bit, NaN included, and leaves the file well-formed XML. */
#include "scene/formats/vtk/types.h"
#include "scene/io/binary.h"
#include "scene/world/export/export.h"
#include "scene/world/export/tables.h"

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

static void write_columns(pr_output *output, const pr_export_table *table, const char *name, size_t column,
                          size_t components, const pr_strings *component_names)
{
    const size_t size = components * sizeof(double);
    base64_writer writer = start_array(output, "Float64", name, components, component_names, table->rows * size);
    for (size_t row = 0; row < table->rows; row++)
        write_base64(&writer, &table->values.items[row * table->width + column], size);
    end_array(&writer);
}

static void write_fields(pr_output *output, const pr_export_table *table)
{
    for (size_t i = 0; i < table->fields.count; i++) {
        const pr_field *field = table->fields.items[i].field;
        write_columns(output, table, field->name, table->fields.items[i].column, field->components,
                      &field->component_names);
    }
}

/* A field of the same name, as from an earlier conversion, takes a column's place. */
static void write_cell_data(pr_output *output, const pr_export_table *cells)
{
    static const char *const names[PR_EXPORT_CELL_COLUMNS] = {"object", "element"};
    for (size_t column = 0; column < PR_EXPORT_CELL_COLUMNS; column++) {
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

static void write_cells(pr_output *output, const pr_export_grid *grid)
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

static void write_grid(pr_output *output, const pr_export_grid *grid)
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
    pr_export_grid grid = {0};
    const pr_status status = pr_export_grid_make(scene, &grid, error);
    if (status == PR_OK)
        write_grid(output, &grid);
    pr_export_grid_free(&grid);
    return status;
}
