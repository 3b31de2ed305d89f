#include "scene/dataset/beam_values.h"

#include "scene/dataset/values.h"

enum { FAR_CORNER = 4 }; /* of a hexahedron, along z from its first */

size_t pr_rows_with_parts(const pr_dataset *dataset, const pr_field *field, size_t rows)
{
    const pr_sweeps *sweeps = dataset->sweeps;
    if (!sweeps || field->location == PR_FIELD_POINT)
        return rows;
    if (field->location == PR_FIELD_ELEMENT_NODE && !field->scheme)
        return rows > sweeps->with_parts.connectivity ? rows : sweeps->with_parts.connectivity;
    for (size_t cell = sweeps->of_file.cells; cell < sweeps->with_parts.cells; cell++) {
        const size_t row = dataset->cell_set.cells.items[cell].row;
        const size_t end = field->scheme ? row * field->scheme->rows_per_cell + PR_MAX_CELL_NODES : row + 1;
        rows = end > rows ? end : rows;
    }
    return rows;
}

static const pr_beam *beam_of_line(const pr_sweeps *sweeps, size_t line)
{
    const uint32_t beam = sweeps ? sweeps->beam_of_line.items[line] : PR_NO_INDEX;
    return beam == PR_NO_INDEX ? NULL : &sweeps->beams.items[beam];
}

int pr_beam_node_count(const pr_dataset *dataset, size_t line)
{
    const pr_beam *beam = beam_of_line(dataset->sweeps, line);
    return beam ? pr_type_of(&dataset->cell_set, beam->first_part)->element.degree_w + 1 : 0;
}

size_t pr_rows_in_use(const pr_dataset *dataset, const pr_field *field)
{
    if (!pr_leaves_beams_out(dataset) || field->location == PR_FIELD_POINT || field->scheme)
        return field->rows;
    const size_t most =
        field->location == PR_FIELD_CELL ? dataset->sweeps->first_row : dataset->sweeps->of_file.connectivity;
    return field->rows < most ? field->rows : most;
}

void pr_store_on_line(const pr_dataset *dataset, pr_field *field, size_t line, int node, size_t component, double value)
{
    const pr_sweeps *sweeps = dataset->sweeps;
    const pr_beam *beam = beam_of_line(sweeps, line);
    if (!beam || field->scheme)
        return;
    for (uint32_t cell = beam->first_part; cell < beam->first_part + (uint32_t)pr_beam_part_count(sweeps, beam);
         cell++) {
        const pr_cell_type *type = pr_type_of(&dataset->cell_set, cell);
        const pr_cell_values values = pr_values_in(&dataset->cell_set, field, cell);
        const int step = node == 1 ? type->element.degree_w : node - (node > 0);
        for (int i = 0; i < pr_row_count(&values); i++)
            if (!values.functions || pr_part_lattice_point(type, i).at[2] == step)
                pr_row_values(field, &values, i)[component] = value;
    }
}

static void spread_end_values(const pr_cell_set *set, const pr_field *field, uint32_t cell)
{
    const pr_cell_type *type = pr_type_of(set, cell);
    const pr_cell_values values = pr_values_in(set, field, cell);
    const double *start = pr_row_values(field, &values, 0), *end = pr_row_values(field, &values, FAR_CORNER);
    for (int i = 2 * FAR_CORNER; i < type->element.node_count && type->element.degree_w > 1; i++) {
        double *row = pr_row_values(field, &values, i);
        for (size_t k = 0; k < field->components; k++)
            if (isnan(row[k]))
                row[k] = start[k] + type->node_positions[i].z * (end[k] - start[k]);
    }
}

bool pr_complete_beam_values(const pr_dataset *dataset, pr_field *field)
{
    const size_t rows = pr_rows_with_parts(dataset, field, field->rows);
    if (rows > field->rows) {
        double *values = realloc(field->values, rows * field->components * sizeof *values);
        if (!values)
            return false;
        for (size_t i = field->rows * field->components; i < rows * field->components; i++)
            values[i] = NAN;
        field->values = values;
        field->rows = rows;
    }
    const pr_sweeps *sweeps = field->location == PR_FIELD_CELL || field->scheme ? NULL : dataset->sweeps;
    for (size_t i = 0; sweeps && i < sweeps->beams.count; i++) {
        const pr_beam *beam = &sweeps->beams.items[i];
        for (int k = 0; beam->host == PR_NO_INDEX && k < pr_beam_part_count(sweeps, beam); k++)
            spread_end_values(&dataset->cell_set, field, beam->first_part + (uint32_t)k);
    }
    return true;
}
