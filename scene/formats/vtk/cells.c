/* The nodes and cells of a VTK piece. */
#include "scene/dataset/builder/polygon.h"
#include "scene/formats/vtk/piece.h"
#include "scene/formats/vtk/types.h"

#include <stdio.h>
#include <stdlib.h>

enum { GHOST_DUPLICATE = 1, GHOST_HIDDEN = 32, LARGEST_NUMBER = INT32_MAX };

typedef struct {
    pr_dataset_builder *builder;
    const pr_vtk_piece *piece;
    size_t first_node, first_row;
    uint32_t groups;
    const pr_vtk_attribute *weights, *degrees, *ghosts, *labels; /* or NULL */
    pr_index_map label_groups;

    size_t row;   /* of the current cell, in the piece */
    pr_cell cell; /* its number, row and groups */
    PR_ARRAY(uint32_t) nodes;
    pr_polygon_parts parts;
} cell_reader;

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
        if (!pr_vtk_is_field(attribute) && attribute->role != PR_VTK_UNUSED)
            PR_TRY(check_length(builder, &attribute->values, attribute->name, count));
    }
    return PR_OK;
}

static pr_status add_points(pr_dataset_builder *builder, const pr_vtk_piece *piece)
{
    const pr_vtk_array *points = &piece->points;
    if (points->type.kind == PR_VTK_REAL && points->type.size == sizeof(float))
        pr_builder_note_precision(builder, PR_FLOAT_PRECISION);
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

static void find_roles(cell_reader *r)
{
    for (size_t i = 0; i < r->piece->attributes.count; i++) {
        const pr_vtk_attribute *attribute = &r->piece->attributes.items[i];
        if (attribute->role == PR_VTK_WEIGHTS)
            r->weights = attribute;
        else if (attribute->role == PR_VTK_DEGREES)
            r->degrees = attribute;
        else if (attribute->role == PR_VTK_GHOSTS || (attribute->role == PR_VTK_GHOST_LEVELS && !r->ghosts))
            r->ghosts = attribute;
        else if (!r->labels && attribute->role == PR_VTK_LABELS && attribute->components == 1 &&
                 pr_vtk_is_whole(r->piece, attribute))
            r->labels = attribute;
    }
}

/* One component of a cell attribute, or 0 if that is absent or no whole number. */
static size_t cell_number(const cell_reader *r, const pr_vtk_attribute *attribute, size_t component)
{
    size_t value;
    const bool found =
        attribute && component < attribute->components &&
        pr_vtk_index(&attribute->values, r->row * attribute->components + component, LARGEST_NUMBER, &value);
    return found ? value : 0;
}

/* Before VTK 6.3, a cell had the number of its layer of ghosts in place of flags. */
static bool is_ghost(const cell_reader *r)
{
    const size_t mark = cell_number(r, r->ghosts, 0);
    return mark > 0 && (r->ghosts->role == PR_VTK_GHOST_LEVELS || mark & (GHOST_DUPLICATE | GHOST_HIDDEN));
}

static pr_status find_groups(cell_reader *r)
{
    size_t label;
    if (!r->labels || !pr_vtk_index(&r->labels->values, r->row, LARGEST_NUMBER, &label))
        return PR_OK;
    uint32_t group = pr_index_map_get(&r->label_groups, label);
    if (group == PR_NO_INDEX) {
        char name[48];
        snprintf(name, sizeof name, "%.30s %zu", r->labels->name, label);
        PR_TRY(pr_builder_group(r->builder, pr_span_of(name), &group));
        if (!pr_index_map_put(&r->label_groups, label, group))
            return PR_FAIL_MEMORY(r->builder->error);
    }
    return pr_builder_join(r->builder, &r->cell.groups, group);
}

static pr_status gather_nodes(cell_reader *r, const pr_vtk_array *connectivity, size_t start, size_t end)
{
    PR_TRY(pr_builder_spend(r->builder, 1, sizeof(pr_cell) + (end - start) * sizeof(uint32_t)));
    if (!PR_RESERVE(&r->nodes, end - start))
        return PR_FAIL_MEMORY(r->builder->error);
    r->nodes.count = end - start;
    for (size_t i = start; i < end; i++) {
        size_t point;
        if (!pr_vtk_index(connectivity, i, r->piece->point_count, &point))
            return PR_FAIL(r->builder->error, PR_BAD_INPUT,
                           "the point index %.0f is out of range: there are %zu points", pr_vtk_value(connectivity, i),
                           r->piece->point_count);
        r->nodes.items[i - start] = (uint32_t)(r->first_node + point);
    }
    return PR_OK;
}

static pr_status add_element(cell_reader *r, const pr_element *element, const uint32_t *nodes)
{
    PR_TRY(pr_builder_type(r->builder, element, &r->cell.type));
    return pr_builder_add_cell(r->builder, r->cell, nodes);
}

static pr_status add_triangle(cell_reader *r, size_t a, size_t b, size_t c)
{
    static const pr_element triangle = {PR_SHAPE_TRIANGLE, 1, 3, PR_ORDER_VTK, false, 0, 0};
    PR_TRY(pr_builder_spend(r->builder, 1, sizeof(pr_cell) + 3 * sizeof(uint32_t)));
    return add_element(r, &triangle, (const uint32_t[]){r->nodes.items[a], r->nodes.items[b], r->nodes.items[c]});
}

static pr_status add_strip(cell_reader *r)
{
    for (size_t i = 0; i + 2 < r->nodes.count; i++)
        PR_TRY(add_triangle(r, i + i % 2, i + 1 - i % 2, i + 2));
    return PR_OK;
}

/* Any line but a poly-line has its ends first. */
static pr_status add_lines(cell_reader *r, size_t type)
{
    for (size_t i = 1; i < r->nodes.count && type > PR_VTK_POLY_VERTEX && (i == 1 || type == PR_VTK_POLY_LINE); i++)
        PR_TRY(pr_builder_add_line(r->builder, r->nodes.items[i - 1], r->nodes.items[i]));
    return PR_OK;
}

static pr_status add_polygon(cell_reader *r)
{
    if (r->nodes.count < 3)
        return add_lines(r, PR_VTK_POLY_LINE);
    PR_TRY(pr_polygon_split(r->builder, r->nodes.items, r->nodes.count, &r->parts));
    for (const pr_polygon_part *part = r->parts.items; part < r->parts.items + r->parts.count; part++) {
        r->cell.inner_edges = part->inner_edges;
        PR_TRY(add_triangle(r, part->corners[0], part->corners[1], part->corners[2]));
    }
    return PR_OK;
}

/* A polygon of four corners can be one patch, unless it is concave. */
static bool is_convex_quad(const cell_reader *r)
{
    if (r->nodes.count != 4)
        return false;
    pr_vec3 p[4];
    for (int i = 0; i < 4; i++)
        p[i] = r->builder->nodes.items[r->nodes.items[i]];
    const pr_vec3 normal = pr_normalize(pr_cross(pr_sub(p[2], p[0]), pr_sub(p[3], p[1])));
    for (int i = 0; i < 4; i++)
        if (pr_dot(normal, pr_cross(pr_sub(p[(i + 1) % 4], p[i]), pr_sub(p[(i + 3) % 4], p[i]))) < 0)
            return false;
    return true;
}

static pr_status weigh_cell(const cell_reader *r, const pr_element *element)
{
    double weights[PR_MAX_CELL_NODES];
    for (int i = 0; i < element->node_count; i++)
        weights[i] = pr_vtk_value(&r->weights->values, (r->nodes.items[i] - r->first_node) * r->weights->components);
    return pr_builder_weigh_cell(r->builder, weights);
}

static pr_status add_cell(cell_reader *r, size_t type)
{
    if (type == PR_VTK_TRIANGLE_STRIP)
        return add_strip(r);
    if (type == PR_VTK_POLYGON && !is_convex_quad(r))
        return add_polygon(r);
    const size_t degrees[3] = {cell_number(r, r->degrees, 0), cell_number(r, r->degrees, 1),
                               cell_number(r, r->degrees, 2)};
    pr_element element;
    PR_TRY(pr_vtk_element(type == PR_VTK_POLYGON ? PR_VTK_QUAD : type, r->nodes.count, degrees, &element,
                          r->builder->error));
    if (element.shape == PR_SHAPE_UNDRAWN)
        return add_lines(r, type);
    r->builder->overfull_cells += r->nodes.count > (size_t)element.node_count;
    pr_vtk_order_nodes(type, &element, r->nodes.items);
    if (type >= PR_VTK_LAGRANGE_TRIANGLE && element.shape == PR_SHAPE_HEXAHEDRON && !r->piece->new_hexahedra)
        pr_vtk_settle_hexahedron(&element, r->builder->nodes.items, r->nodes.items);
    PR_TRY(add_element(r, &element, r->nodes.items));
    return element.bezier && r->weights ? weigh_cell(r, &element) : PR_OK;
}

/* Moves from the end of one cell in the connectivity to the start and end of the next. */
static bool find_range(const pr_vtk_cells *cells, size_t cell, size_t *start, size_t *end)
{
    const size_t total = cells->connectivity.count;
    *start = *end;
    if (cells->offsets.data)
        return pr_vtk_index(&cells->offsets, cell + cells->offsets.count - cells->count, total + 1, end) &&
               *end >= *start;
    size_t count;
    if (*start >= total || !pr_vtk_index(&cells->connectivity, *start, total - *start, &count))
        return false;
    *end = ++*start + count;
    return true;
}

static pr_status read_cell(cell_reader *r, pr_vtk_list list, size_t cell, size_t *end)
{
    static const size_t list_types[] = {0, PR_VTK_POLY_VERTEX, PR_VTK_POLY_LINE, PR_VTK_POLYGON, PR_VTK_TRIANGLE_STRIP};
    const pr_vtk_cells *cells = &r->piece->lists[list];
    size_t start, type = list_types[list];
    if (!find_range(cells, cell, &start, end))
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "its nodes lie outside the %zu numbers of the connectivity",
                       cells->connectivity.count);
    if (list == PR_VTK_CELLS && !pr_vtk_index(&r->piece->types, cell, LARGEST_NUMBER, &type))
        return PR_FAIL(r->builder->error, PR_BAD_INPUT, "%.0f is not a VTK cell type",
                       pr_vtk_value(&r->piece->types, cell));
    if (is_ghost(r))
        return PR_OK;
    r->cell = (pr_cell){
        .number = (int64_t)(r->first_row + r->row), .row = (uint32_t)(r->first_row + r->row), .groups = r->groups};
    PR_TRY(gather_nodes(r, &cells->connectivity, start, *end));
    PR_TRY(find_groups(r));
    return add_cell(r, type);
}

static pr_status read_list(cell_reader *r, pr_vtk_list list)
{
    const pr_vtk_cells *cells = &r->piece->lists[list];
    size_t end = 0;
    for (size_t cell = 0; cell < cells->count; cell++, r->row++) {
        const pr_status status = read_cell(r, list, cell, &end);
        if (status != PR_OK) {
            pr_error_prefix(r->builder->error, "cell %zu", r->first_row + r->row);
            return status;
        }
    }
    if (end == cells->connectivity.count)
        return PR_OK;
    return PR_FAIL(r->builder->error, PR_BAD_INPUT, "the connectivity holds %zu numbers, but the cells use %zu",
                   cells->connectivity.count, end);
}

pr_status pr_vtk_add_mesh(pr_dataset_builder *builder, const pr_vtk_piece *piece, size_t first_row, uint32_t groups)
{
    cell_reader r = {builder, piece, builder->nodes.count, first_row, .groups = groups};
    PR_TRY(check_lengths(builder, piece));
    PR_TRY(add_points(builder, piece));
    find_roles(&r);
    pr_status status = PR_OK;
    for (int list = 0; list < PR_VTK_LISTS && status == PR_OK; list++)
        status = read_list(&r, (pr_vtk_list)list);
    free(r.nodes.items);
    free(r.parts.items);
    pr_index_map_free(&r.label_groups);
    return status;
}
