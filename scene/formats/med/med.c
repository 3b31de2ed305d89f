/* MED, in the arrays that Salome's MED library writes: the meshes. Tables are stored column by column. A cell is wound
 * the other way than in the other formats, which the skin allows for. */
#include "scene/formats/med/med.h"
#include "scene/dataset/builder/grid.h"
#include "scene/dataset/builder/lines.h"

enum { CYLINDRICAL = 1, SPHERICAL = 2 }; /* systems of coordinates */
enum { POLAR_GRID = 1, CURVILINEAR_GRID = 2 };

typedef struct {
    const char *name;
    pr_shape shape;
    size_t node_count; /* 0 for polygons and polyhedra */
} med_type;

static const med_type types[] = {
    {"PO1", PR_SHAPE_UNDRAWN, 1},     {"SE2", PR_SHAPE_UNDRAWN, 2},     {"SE3", PR_SHAPE_UNDRAWN, 3},
    {"SE4", PR_SHAPE_UNDRAWN, 4},     {"TR3", PR_SHAPE_TRIANGLE, 3},    {"QU4", PR_SHAPE_QUAD, 4},
    {"TR6", PR_SHAPE_TRIANGLE, 6},    {"TR7", PR_SHAPE_TRIANGLE, 7},    {"QU8", PR_SHAPE_QUAD, 8},
    {"QU9", PR_SHAPE_QUAD, 9},        {"TE4", PR_SHAPE_TETRAHEDRON, 4}, {"PY5", PR_SHAPE_PYRAMID, 5},
    {"PE6", PR_SHAPE_WEDGE, 6},       {"HE8", PR_SHAPE_HEXAHEDRON, 8},  {"T10", PR_SHAPE_TETRAHEDRON, 10},
    {"P13", PR_SHAPE_PYRAMID, 13},    {"P15", PR_SHAPE_WEDGE, 15},      {"P18", PR_SHAPE_WEDGE, 18},
    {"H20", PR_SHAPE_HEXAHEDRON, 20}, {"H27", PR_SHAPE_HEXAHEDRON, 27}, {"POG", PR_SHAPE_TRIANGLE, 0},
    {"POE", PR_SHAPE_TETRAHEDRON, 0},
};

typedef struct {
    pr_med *med;
    const char *name;
    pr_store_path path; /* of the group that has the nodes and cells */
    pr_med_families families;
    pr_strings members;
    double system; /* of its coordinates */
    pr_numbers cell_families, cell_numbers;
    pr_numbers polygon_starts, polyhedron_starts; /* among the nodes, and among the polygons */
    PR_ARRAY(double) polyhedron;
} mesh_reader;

static pr_status add_entities(pr_med *med, pr_med_entities entities)
{
    return PR_PUSH(&med->entities, entities) ? PR_OK : PR_FAIL_MEMORY(med->builder->error);
}

/* Angles are in radians, and a sphere's first is from its pole. */
static pr_status finish_nodes(mesh_reader *r)
{
    pr_med *med = r->med;
    pr_node_array *nodes = &med->builder->nodes;
    const bool is_round = r->system == CYLINDRICAL || r->system == SPHERICAL;
    for (size_t i = med->mesh.first_node; is_round && i < nodes->count; i++) {
        pr_vec3 at = nodes->items[i];
        if (r->system == SPHERICAL)
            at = pr_vec(at.x * sin(at.y), at.z, at.x * cos(at.y));
        nodes->items[i] = pr_vec(at.x * cos(at.y), at.x * sin(at.y), at.z);
    }
    if (is_round)
        PR_TRY(PR_BUILDER_WARN(med->builder,
                               "the mesh '%.64s' has polar coordinates; its nodes are placed by them, but its cells "
                               "don't follow their arcs",
                               r->name));
    return add_entities(med,
                        (pr_med_entities){r->name, "", med->mesh.first_node, med->mesh.node_count, .are_lines = false});
}

static pr_status read_nodes(mesh_reader *r)
{
    pr_med *med = r->med;
    const pr_store_path path = pr_format_store_path("%s/NOE/COO", r->path.text);
    double stated = 0;
    size_t count;
    PR_TRY(pr_store_read(&med->store, path.text, NULL, &med->numbers));
    PR_TRY(pr_store_number_attribute(&med->store, path.text, "NBR", &stated));
    const size_t total = med->numbers.count;
    if (!pr_as_index(stated, total + 1, &count) || (total != count && total != 2 * count && total != 3 * count))
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s: %zu coordinates don't suit %.15g nodes", path.text,
                       total, stated);
    const double *axes[3] = {NULL};
    for (size_t k = 0; k * count < total; k++)
        axes[k] = med->numbers.items + k * count;
    PR_TRY(pr_add_stored_nodes(&med->mesh, axes, 1, count));
    return finish_nodes(r);
}

static pr_status find_polygon(const mesh_reader *r, size_t index, pr_stored_cell *cell)
{
    const pr_numbers *nodes = &r->med->numbers;
    size_t start, end;
    if (!pr_as_index(r->polygon_starts.items[index] - 1, nodes->count, &start) ||
        !pr_as_index(r->polygon_starts.items[index + 1] - 1, nodes->count + 1, &end) || end < start)
        return PR_FAIL(r->med->builder->error, PR_BAD_INPUT, "polygon %zu lies outside the list of nodes", index + 1);
    cell->nodes = nodes->items + start;
    cell->node_count = end - start;
    return PR_OK;
}

static pr_status find_polyhedron(mesh_reader *r, size_t index, pr_stored_cell *cell)
{
    size_t start, end;
    if (!pr_as_index(r->polyhedron_starts.items[index] - 1, r->polygon_starts.count, &start) ||
        !pr_as_index(r->polyhedron_starts.items[index + 1] - 1, r->polygon_starts.count, &end))
        return PR_FAIL(r->med->builder->error, PR_BAD_INPUT, "polyhedron %zu lies outside the list of faces",
                       index + 1);
    r->polyhedron.count = 0;
    for (size_t face = start; face < end; face++) {
        PR_TRY(find_polygon(r, face, cell));
        PR_TRY(pr_builder_spend(r->med->builder, 1 + cell->node_count, sizeof(double)));
        if (!PR_PUSH(&r->polyhedron, (double)cell->node_count) ||
            !PR_APPEND(&r->polyhedron, cell->nodes, cell->node_count))
            return PR_FAIL_MEMORY(r->med->builder->error);
    }
    cell->nodes = r->polyhedron.items;
    cell->node_count = r->polyhedron.count;
    return PR_OK;
}

/* Before `count` cells of a type are added. */
static pr_status start_cells(mesh_reader *r, const med_type *type, size_t count)
{
    pr_med *med = r->med;
    const pr_store_path path = pr_format_store_path("%s/MAI/%s", r->path.text, type->name);
    const bool are_lines = type->shape == PR_SHAPE_UNDRAWN;
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/FAM", path.text), count, &r->cell_families));
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/NUM", path.text), count, &r->cell_numbers));
    return add_entities(med, (pr_med_entities){r->name, type->name, med->mesh.rows, count,
                                               are_lines ? med->builder->lines.count : med->builder->cells.count,
                                               type->node_count, are_lines});
}

/* Gives a cell its number and its groups, and adds it. */
static pr_status add_cell(mesh_reader *r, size_t index, pr_stored_cell *cell)
{
    pr_med *med = r->med;
    cell->number = pr_stored_number(&r->cell_numbers, index, med->mesh.rows + 1);
    const bool is_line = cell->has_late_row = cell->shape == PR_SHAPE_UNDRAWN;
    PR_TRY(pr_med_find_groups(med, &r->families, index < r->cell_families.count ? r->cell_families.items[index] : 0,
                              is_line, is_line ? &cell->names : &cell->groups));
    return pr_add_stored_cell(&med->mesh, cell);
}

static pr_status read_irregular_cells(mesh_reader *r, const med_type *type, const char *path)
{
    const bool solid = pr_shape_dimension(type->shape) == 3;
    PR_TRY(pr_store_read(&r->med->store, PR_STORE_PATH("%s/INN", path), NULL, &r->polygon_starts));
    if (solid)
        PR_TRY(pr_store_read(&r->med->store, PR_STORE_PATH("%s/IFN", path), NULL, &r->polyhedron_starts));
    const size_t starts = solid ? r->polyhedron_starts.count : r->polygon_starts.count, count = starts - (starts > 0);
    PR_TRY(start_cells(r, type, count));
    for (size_t i = 0; i < count; i++) {
        pr_stored_cell cell = {.shape = type->shape, .irregular = true, .stride = 1};
        PR_TRY(solid ? find_polyhedron(r, i, &cell) : find_polygon(r, i, &cell));
        PR_TRY(add_cell(r, i, &cell));
    }
    return PR_OK;
}

static pr_status read_cells(mesh_reader *r, const med_type *type)
{
    pr_med *med = r->med;
    const pr_store_path path = pr_format_store_path("%s/MAI/%s", r->path.text, type->name);
    PR_TRY(pr_store_read(&med->store, PR_STORE_PATH("%s/NOD", path.text), NULL, &med->numbers));
    if (type->node_count == 0)
        return read_irregular_cells(r, type, path.text);
    if (med->numbers.count % type->node_count != 0)
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s: %zu nodes don't make whole cells", path.text,
                       med->numbers.count);
    const size_t count = med->numbers.count / type->node_count;
    PR_TRY(start_cells(r, type, count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(add_cell(r, i,
                        &(pr_stored_cell){.shape = type->shape,
                                          .node_count = type->node_count,
                                          .nodes = med->numbers.items + i,
                                          .stride = count}));
    return PR_OK;
}

static const med_type *find_type(const char *name)
{
    for (const med_type *type = types; type < types + PR_COUNT_OF(types); type++)
        if (strcmp(type->name, name) == 0)
            return type;
    return NULL;
}

/* Cells without numbers of their own are counted in the order of the table, as MED's are. */
static pr_status read_all_cells(mesh_reader *r)
{
    PR_TRY(pr_store_list(&r->med->store, PR_STORE_PATH("%s/MAI", r->path.text), &r->members));
    for (size_t i = 0; i < r->members.count; i++)
        if (!find_type(r->members.items[i]))
            return PR_FAIL(r->med->builder->error, PR_UNSUPPORTED, "cells of the type '%.60s' are not supported",
                           r->members.items[i]);
    for (const med_type *type = types; type < types + PR_COUNT_OF(types); type++)
        if (pr_strings_have(&r->members, type->name))
            PR_TRY(read_cells(r, type));
    return PR_OK;
}

/* For each axis, a curvilinear grid has its count of nodes, and any other their coordinates. */
static pr_status read_grid_nodes(mesh_reader *r, bool curvilinear, pr_numbers axes[3], size_t sizes[3])
{
    pr_med *med = r->med;
    pr_grid_frame frame = {.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    size_t nodes, cells;
    for (int k = 0; k < 3; k++) {
        PR_TRY(
            pr_store_read_optional(&med->store, PR_STORE_PATH("%s/NOE/IN%d", r->path.text, k + 1), SIZE_MAX, &axes[k]));
        frame.ticks[k] = axes[k].items;
        sizes[k] = axes[k].count > 0 ? axes[k].count : 1;
        if (curvilinear && axes[k].count > 0 && (!pr_as_index(axes[k].items[0], SIZE_MAX, &sizes[k]) || sizes[k] == 0))
            return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s/NOE/IN%d is not a count", r->path.text, k + 1);
    }
    PR_TRY(pr_grid_counts(sizes, &nodes, &cells, med->builder->error));
    if (curvilinear) {
        PR_TRY(read_nodes(r));
        if (med->mesh.node_count != nodes)
            return PR_FAIL(med->builder->error, PR_BAD_INPUT, "the grid '%.64s' has %zu nodes, but should have %zu",
                           r->name, med->mesh.node_count, nodes);
        return PR_OK;
    }
    med->mesh.first_node = med->builder->nodes.count;
    med->mesh.node_count = nodes;
    PR_TRY(pr_builder_add_grid_nodes(med->builder, sizes, &frame));
    return finish_nodes(r);
}

/* Values at a cell's nodes would follow MED's own winding, so a cell is wound that way. */
static pr_status add_grid_cells(mesh_reader *r, const size_t sizes[3])
{
    size_t nodes, count;
    uint32_t corners[8];
    PR_TRY(pr_grid_counts(sizes, &nodes, &count, r->med->builder->error));
    const int corner_count = pr_grid_corners(sizes, 0, 0, corners);
    const med_type *type = find_type(corner_count == 8   ? "HE8"
                                     : corner_count == 4 ? "QU4"
                                     : corner_count == 2 ? "SE2"
                                                         : "PO1");
    PR_TRY(start_cells(r, type, count));
    for (size_t i = 0; i < count; i++) {
        double numbers[8];
        pr_grid_corners(sizes, 1, i, corners);
        for (int k = 0; k < corner_count; k++)
            numbers[k] = corners[corner_count > 2 ? k ^ 1 : k];
        PR_TRY(add_cell(
            r, i,
            &(pr_stored_cell){.shape = type->shape, .node_count = type->node_count, .nodes = numbers, .stride = 1}));
    }
    return PR_OK;
}

static pr_status read_grid(mesh_reader *r, const char *heading)
{
    double kind = 0;
    pr_numbers axes[3] = {{0}};
    size_t sizes[3];
    PR_TRY(pr_store_number_attribute(&r->med->store, heading, "GTY", &kind));
    r->system = kind == POLAR_GRID && r->system != SPHERICAL ? CYLINDRICAL : r->system;
    const pr_status status = read_grid_nodes(r, kind == CURVILINEAR_GRID, axes, sizes);
    for (int k = 0; k < 3; k++)
        free(axes[k].items);
    return status == PR_OK ? add_grid_cells(r, sizes) : status;
}

/* Since version 3 a mesh has steps, and its families are apart from it. */
static pr_status find_paths(mesh_reader *r)
{
    r->path = pr_format_store_path("/ENS_MAA/%s", r->name);
    PR_TRY(pr_store_list(&r->med->store, r->path.text, &r->members));
    const bool old = pr_strings_have(&r->members, "NOE");
    r->families.path = old ? pr_format_store_path("%s/FAS", r->path.text) : pr_format_store_path("/FAS/%s", r->name);
    if (old || r->members.count == 0)
        return PR_OK;
    r->path = pr_format_store_path("/ENS_MAA/%s/%s", r->name, r->members.items[0]);
    if (r->members.count > 1)
        return PR_BUILDER_WARN(r->med->builder, "the mesh '%.64s' has %zu states; the first is used at every step",
                               r->name, r->members.count);
    return PR_OK;
}

/* A node that is in a group is taken for a point element, whose names become sets. */
static pr_status read_node_groups(mesh_reader *r)
{
    pr_med *med = r->med;
    const pr_numbers *families = &r->cell_families;
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/NOE/FAM", r->path.text), SIZE_MAX, &r->cell_families));
    for (size_t i = 0; i < families->count && i < med->mesh.node_count; i++) {
        pr_line point = {0};
        if (families->items[i] == 0)
            continue;
        PR_TRY(pr_med_find_groups(med, &r->families, families->items[i], true, &point.names));
        PR_TRY(pr_builder_add_line(med->builder, point, &(uint32_t){(uint32_t)(med->mesh.first_node + i)}));
    }
    return PR_OK;
}

static pr_status read_mesh(mesh_reader *r)
{
    pr_med *med = r->med;
    if (med->mesh_names.count > 1) {
        PR_TRY(pr_builder_join_named(med->builder, &r->families.common_groups, pr_span_of(r->name)));
        PR_TRY(pr_builder_name_line(med->builder, &r->families.common_names, pr_span_of(r->name)));
    }
    PR_TRY(pr_builder_begin_mesh(med->builder));
    PR_TRY(find_paths(r));
    PR_TRY(pr_med_list_families(med, &r->families));
    const pr_store_path heading = pr_format_store_path("/ENS_MAA/%s", r->name);
    double structured = 0;
    pr_span description;
    PR_TRY(pr_store_text_attribute(&med->store, heading.text, "DES", &description));
    med->is_from_aster |= pr_span_starts(description, "CREE PAR CODE_ASTER");
    PR_TRY(pr_store_number_attribute(&med->store, heading.text, "REP", &r->system));
    PR_TRY(pr_store_number_attribute(&med->store, heading.text, "TYP", &structured));
    if (structured == 1)
        return read_grid(r, heading.text);
    PR_TRY(read_nodes(r));
    PR_TRY(read_all_cells(r));
    return read_node_groups(r);
}

static pr_status read_file(pr_med *med)
{
    PR_TRY(pr_store_open(med->builder, &med->builder->input, &med->store));
    PR_TRY(pr_store_list(&med->store, "/ENS_MAA", &med->mesh_names));
    if (med->mesh_names.count == 0)
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "the file holds no mesh; its fields need one beside them");
    for (size_t i = 0; i < med->mesh_names.count; i++) {
        mesh_reader r = {.med = med, .name = med->mesh_names.items[i]};
        const pr_status status = read_mesh(&r);
        pr_med_families_free(&r.families);
        pr_strings_free(&r.members);
        free(r.cell_families.items);
        free(r.cell_numbers.items);
        free(r.polygon_starts.items);
        free(r.polyhedron_starts.items);
        free(r.polyhedron.items);
        PR_TRY(status);
    }
    return pr_med_list_fields(med);
}

static void close_reader(void *reader)
{
    pr_med *med = reader;
    pr_store_close(&med->store);
    pr_strings *lists[] = {&med->mesh_names, &med->paths, &med->step_names, &med->members};
    for (size_t i = 0; i < PR_COUNT_OF(lists); i++)
        pr_strings_free(lists[i]);
    free(med->entities.items);
    free(med->values.items);
    free(med->numbers.items);
    free(med->profile.items);
    free(med->weights.items);
}

static pr_status open_reader(pr_dataset_builder *builder)
{
    pr_med *med = builder->reader;
    *med = (pr_med){builder, .mesh = {builder, PR_ORDER_MED, .first_number = 1}};
    return pr_builder_name_file(builder, pr_stored_mesh_finish(&med->mesh, read_file(med)));
}

const pr_format pr_med_format = {"MED", open_reader,          sizeof(pr_med), NULL, pr_med_read_field,
                                 NULL,  .close = close_reader};
