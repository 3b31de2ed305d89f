/* The nodes and cells of a VTK piece. */
#include "scene/dataset/builder/grid.h"
#include "scene/dataset/builder/lines.h"
#include "scene/dataset/builder/polygon.h"
#include "scene/formats/vtk/polyhedra.h"
#include "scene/formats/vtk/types.h"

#include <stdio.h>

enum { GHOST_DUPLICATE = 1, HIDDEN_POINT = 2, GHOST_REFINED = 8, GHOST_HIDDEN = 32, LARGEST_NUMBER = INT32_MAX };

typedef struct {
    pr_dataset_builder *builder;
    const pr_vtk_piece *piece;
    size_t first_node, first_row;
    uint32_t groups;
    const pr_vtk_attribute *weights, *degrees, *ghosts, *point_ghosts, *labels; /* or NULL */
    pr_index_map label_groups;

    size_t row;   /* of the current cell, in the piece */
    pr_cell cell; /* its number, row and groups */
    pr_connectivity nodes;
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
    const bool listed = piece->structure == PR_VTK_UNSTRUCTURED;
    if (listed || piece->structure == PR_VTK_CURVILINEAR)
        PR_TRY(check_length(builder, &piece->points, "points", piece->point_count * piece->dimensions));
    for (int axis = 0; axis < 3 && piece->structure == PR_VTK_RECTILINEAR && piece->point_count > 0; axis++)
        PR_TRY(check_length(builder, &piece->ticks[axis], "coordinates", piece->grid.sizes[axis]));
    if (listed)
        PR_TRY(check_length(builder, &piece->types, "cell types", piece->lists[PR_VTK_CELLS].count));
    for (int list = 0; list < PR_VTK_CELL_LISTS && listed; list++) {
        const pr_vtk_cells *cells = &piece->lists[list];
        if ((cells->offsets.data || piece->storage) && cells->offsets.count != cells->count + 1)
            PR_TRY(check_length(builder, &cells->offsets, "offsets", cells->count));
    }
    for (size_t i = 0; i < piece->attributes.count; i++) {
        const pr_vtk_attribute *attribute = &piece->attributes.items[i];
        const size_t count = pr_vtk_row_count(piece, attribute->location) * attribute->components;
        const bool idle = listed && attribute->role == PR_VTK_GHOSTS && attribute->location == PR_FIELD_POINT;
        if (!pr_vtk_is_field(attribute) && attribute->role != PR_VTK_UNUSED && !idle)
            PR_TRY(check_length(builder, &attribute->values, attribute->name, count));
    }
    return PR_OK;
}

static pr_status add_grid_points(pr_dataset_builder *builder, const pr_vtk_piece *piece)
{
    const pr_vtk_grid *grid = &piece->grid;
    if (piece->point_count == 0)
        return PR_OK;
    PR_TRY(pr_builder_afford(builder, piece->point_count, sizeof(pr_vec3)));
    double *ticks = pr_allocate(grid->sizes[0] + grid->sizes[1] + grid->sizes[2], sizeof *ticks), *next = ticks;
    if (!ticks)
        return PR_FAIL_MEMORY(builder->error);
    pr_grid_frame frame = {.origin = {grid->origin[0], grid->origin[1], grid->origin[2]}};
    for (int axis = 0; axis < 3; axis++) {
        frame.axes[axis] = pr_vec(grid->direction[axis], grid->direction[3 + axis], grid->direction[6 + axis]);
        frame.ticks[axis] = next;
        for (size_t i = 0; i < grid->sizes[axis]; i++)
            *next++ = piece->structure == PR_VTK_IMAGE ? (grid->start[axis] + (double)i) * grid->spacing[axis]
                                                       : pr_vtk_value(&piece->ticks[axis], i);
    }
    const pr_status status = pr_builder_add_grid_nodes(builder, grid->sizes, &frame);
    free(ticks);
    return status;
}

static pr_status add_points(pr_dataset_builder *builder, const pr_vtk_piece *piece)
{
    const pr_vtk_array *points = &piece->points;
    PR_TRY(pr_builder_spend(builder, piece->point_count, sizeof(pr_vec3)));
    if (!PR_RESERVE(&builder->nodes, builder->nodes.count + piece->point_count))
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < piece->point_count; i++) {
        const size_t x = i * piece->dimensions;
        const double z = piece->dimensions == 2 ? 0 : pr_vtk_value(points, x + 2);
        const pr_vec3 point = {pr_vtk_value(points, x), pr_vtk_value(points, x + 1), z};
        PR_TRY_AT(builder, pr_builder_add_node(builder, point), "point %zu", i);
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
        else if (attribute->role == PR_VTK_VISIBILITY ||
                 (attribute->role == PR_VTK_GHOSTS && attribute->location == PR_FIELD_POINT))
            r->point_ghosts = attribute;
        else if (attribute->role == PR_VTK_GHOSTS || (attribute->role == PR_VTK_GHOST_LEVELS && !r->ghosts))
            r->ghosts = attribute;
        else if (!r->labels && attribute->role == PR_VTK_LABELS && attribute->components == 1 &&
                 attribute->values.count == pr_vtk_row_count(r->piece, attribute->location))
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
    return mark > 0 &&
           (r->ghosts->role == PR_VTK_GHOST_LEVELS || mark & (GHOST_DUPLICATE | GHOST_REFINED | GHOST_HIDDEN));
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
        PR_TRY(pr_vtk_find_point(r->piece, connectivity, i, &point, r->builder->error));
        r->nodes.items[i - start] = (uint32_t)(r->first_node + point);
    }
    return PR_OK;
}

static pr_status add_strip(cell_reader *r)
{
    const uint32_t *nodes = r->nodes.items;
    for (size_t i = 0; i + 2 < r->nodes.count; i++) {
        const uint32_t corners[] = {nodes[i + i % 2], nodes[i + 1 - i % 2], nodes[i + 2]};
        PR_TRY(pr_builder_add_first_order_cell(r->builder, PR_SHAPE_TRIANGLE, r->cell, corners));
    }
    return PR_OK;
}

static void gather_weights(const cell_reader *r, size_t count, double *weights)
{
    for (size_t i = 0; i < count; i++)
        weights[i] = pr_vtk_value(&r->weights->values, (r->nodes.items[i] - r->first_node) * r->weights->components);
}

/* Any line but a poly-line has its ends first. */
static pr_status add_lines(cell_reader *r, size_t type)
{
    pr_line line = pr_line_like(r->cell);
    const size_t count = type == PR_VTK_LINE && r->nodes.count > 2 ? 2 : r->nodes.count;
    if (type <= PR_VTK_POLY_VERTEX || count < 2)
        return PR_OK;
    if (type == PR_VTK_POLY_LINE)
        return pr_builder_add_polyline(r->builder, line, r->nodes.items, count);
    if (count > PR_MAX_CELL_DEGREE + 1) {
        r->builder->undrawn_lines++;
        return PR_OK;
    }
    line.degree = (uint8_t)(count - 1);
    line.bezier = type == PR_VTK_BEZIER_CURVE;
    PR_TRY(pr_builder_add_line(r->builder, line, r->nodes.items));
    if (!line.bezier || !r->weights)
        return PR_OK;
    double weights[PR_MAX_CELL_DEGREE + 1];
    gather_weights(r, count, weights);
    return pr_builder_weigh_line(r->builder, weights);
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
    gather_weights(r, (size_t)element->node_count, weights);
    return pr_builder_weigh_cell(r->builder, weights);
}

static pr_status add_cell(cell_reader *r, size_t type)
{
    if (type == PR_VTK_TRIANGLE_STRIP)
        return add_strip(r);
    if (type == PR_VTK_POLYGON && !is_convex_quad(r))
        return r->nodes.count < 3 ? add_lines(r, PR_VTK_POLY_LINE)
                                  : pr_builder_add_polygon(r->builder, r->cell, r->nodes.items, r->nodes.count);
    const size_t degrees[3] = {cell_number(r, r->degrees, 0), cell_number(r, r->degrees, 1),
                               cell_number(r, r->degrees, 2)};
    pr_element element;
    PR_TRY(pr_vtk_element(type == PR_VTK_POLYGON ? PR_VTK_QUAD : type, r->nodes.count, degrees, &element,
                          r->builder->error));
    if (element.shape == PR_SHAPE_UNDRAWN)
        return add_lines(r, type);
    r->builder->overfull_cells += r->nodes.count > (size_t)element.node_count;
    for (int i = 2; (type == PR_VTK_PIXEL || type == PR_VTK_VOXEL) && i < element.node_count; i += 4) /* in rows */
        pr_swap_nodes(&r->nodes.items[i], &r->nodes.items[i + 1]);
    if (type >= PR_VTK_LAGRANGE_TRIANGLE && element.shape == PR_SHAPE_HEXAHEDRON && !r->piece->new_hexahedra)
        pr_vtk_settle_hexahedron(&element, r->builder->nodes.items, r->nodes.items);
    PR_TRY(pr_builder_type(r->builder, &element, &r->cell.type));
    PR_TRY(pr_builder_add_cell(r->builder, r->cell, r->nodes.items));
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

/* A cell of a grid is blanked along with any of its points. */
static pr_status read_grid_cell(cell_reader *r)
{
    uint32_t corners[8];
    size_t mark;
    for (int i = r->point_ghosts ? pr_grid_corners(r->piece->grid.sizes, 0, r->row, corners) : 0; i-- > 0;)
        if (pr_vtk_index(&r->point_ghosts->values, corners[i], LARGEST_NUMBER, &mark) &&
            (r->point_ghosts->role == PR_VTK_VISIBILITY ? mark == 0 : mark & HIDDEN_POINT))
            return PR_OK;
    if (is_ghost(r))
        return PR_OK;
    PR_TRY(find_groups(r));
    return pr_builder_add_grid_cell(r->builder, r->piece->grid.sizes, r->first_node, r->row, r->cell);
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
    PR_TRY(find_groups(r));
    if (type == PR_VTK_POLYHEDRON || type == PR_VTK_PENTAGONAL_PRISM || type == PR_VTK_HEXAGONAL_PRISM)
        return pr_vtk_add_polyhedron(
            &(pr_vtk_polyhedron){r->builder, &r->nodes, r->piece, r->first_node, type, cell, start, *end}, r->cell);
    PR_TRY(gather_nodes(r, &cells->connectivity, start, *end));
    return add_cell(r, type);
}

static pr_status read_list(cell_reader *r, pr_vtk_list list)
{
    const pr_vtk_cells *cells = &r->piece->lists[list];
    size_t end = 0;
    for (size_t cell = 0; cell < cells->count; cell++, r->row++) {
        const size_t row = r->first_row + r->row;
        r->cell = (pr_cell){.number = (int64_t)row, .row = (uint32_t)row, .groups = r->groups};
        PR_TRY_AT(r->builder,
                  r->piece->structure == PR_VTK_UNSTRUCTURED ? read_cell(r, list, cell, &end) : read_grid_cell(r),
                  "cell %zu", row);
    }
    if (end == cells->connectivity.count)
        return PR_OK;
    return PR_FAIL(r->builder->error, PR_BAD_INPUT, "the connectivity holds %zu numbers, but the cells use %zu",
                   cells->connectivity.count, end);
}

bool pr_vtk_has_ghosts(const pr_vtk_piece *piece)
{
    for (size_t i = 0; i < piece->attributes.count; i++) {
        const pr_vtk_attribute *marks = &piece->attributes.items[i];
        const size_t bits = marks->role == PR_VTK_GHOSTS         ? GHOST_DUPLICATE
                            : marks->role == PR_VTK_GHOST_LEVELS ? SIZE_MAX
                                                                 : 0;
        for (size_t row = 0, mark; bits != 0 && row < marks->values.count; row++)
            if (pr_vtk_index(&marks->values, row, LARGEST_NUMBER, &mark) && mark & bits)
                return true;
    }
    return false;
}

pr_status pr_vtk_add_mesh(pr_dataset_builder *builder, const pr_vtk_piece *piece, size_t first_row, uint32_t groups)
{
    cell_reader r = {builder, piece, builder->nodes.count, first_row, .groups = groups};
    PR_TRY(check_lengths(builder, piece));
    pr_builder_note_precision(builder, piece->precision);
    PR_TRY(piece->structure >= PR_VTK_RECTILINEAR ? add_grid_points(builder, piece) : add_points(builder, piece));
    find_roles(&r);
    pr_status status = PR_OK;
    for (int list = 0; list < PR_VTK_CELL_LISTS && status == PR_OK; list++)
        status = read_list(&r, (pr_vtk_list)list);
    free(r.nodes.items);
    pr_index_map_free(&r.label_groups);
    return status;
}
