#include "scene/world/export/tables.h"

#include "scene/world/export/export.h"

#include <stdlib.h>
#include <string.h>

static pr_export_table *table_for(pr_export_grid *grid, const pr_field *field)
{
    return field->location == PR_FIELD_CELL ? &grid->cells : &grid->points;
}

/* The field's first column in its table, which gains it if need be. 0 if memory ran out. */
static size_t column_of(pr_export_grid *grid, const pr_field *field)
{
    pr_export_table *table = table_for(grid, field);
    for (size_t i = 0; i < table->fields.count; i++) {
        const pr_field *known = table->fields.items[i].field;
        if (known->components == field->components && strcmp(known->name, field->name) == 0)
            return table->fields.items[i].column;
    }
    if (!PR_PUSH(&table->fields, (pr_export_field){field, table->width}))
        return 0;
    table->width += field->components;
    return table->width - field->components;
}

/* Room for `count` rows of NaN after the table's last. */
static double *spare_rows(pr_export_table *table, size_t count)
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
    for (size_t i = PR_EXPORT_POINT_COLUMNS; i < width; i++)
        if (isnan(a[i]) != isnan(b[i]) || fabs(a[i] - b[i]) > 1e-12 * pr_min(fabs(a[i]), fabs(b[i])))
            return false;
    return pr_equal(pr_vec(a[0], a[1], a[2]), pr_vec(b[0], b[1], b[2])) && a[3] == b[3];
}

/* Finds the row that equals `row`, or makes that the last. False if memory ran out. */
static bool share_point(pr_export_grid *grid, const double *row, int64_t *point)
{
    pr_export_table *points = &grid->points;
    const size_t size = points->width * sizeof *row;
    uint64_t key = 0;
    for (size_t i = 0; i < PR_EXPORT_POINT_COLUMNS; i++) {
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

static bool add_patch(pr_export_grid *grid, const pr_scene *scene, uint32_t object, size_t index, const size_t *columns)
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
    cell[1] = (double)mesh->sources[index].element;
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

static bool add_object(pr_export_grid *grid, const pr_scene *scene, uint32_t object)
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

pr_status pr_export_grid_make(const pr_scene *scene, pr_export_grid *grid, pr_error *error)
{
    grid->points.width = PR_EXPORT_POINT_COLUMNS;
    grid->cells.width = PR_EXPORT_CELL_COLUMNS;
    for (size_t i = 0; i < scene->meshes.count; i++)
        for (size_t k = 0; k < scene->meshes.items[i]->dataset.fields.count; k++)
            if (column_of(grid, &scene->meshes.items[i]->dataset.fields.items[k]) == 0)
                return PR_FAIL_MEMORY(error);
    for (uint32_t object = 0; object < scene->objects.count; object++)
        if (!add_object(grid, scene, object))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

void pr_export_grid_free(pr_export_grid *grid)
{
    free(grid->points.fields.items);
    free(grid->points.values.items);
    free(grid->cells.fields.items);
    free(grid->cells.values.items);
    free(grid->connectivity.items);
    free(grid->ends.items);
}
