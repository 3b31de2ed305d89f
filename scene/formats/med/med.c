/* MED, in the arrays that Salome's MED library writes: the meshes. Tables are stored column by column. A cell is wound
 * the other way than in the other formats, which the skin allows for. */
#include "scene/formats/med/med.h"
#include "scene/formats/med/read.h"

typedef struct {
    const char *name;
    pr_shape shape;
    size_t node_count; /* 0 for polygons */
} med_type;

static const med_type types[] = {
    {"PO1", PR_SHAPE_UNDRAWN, 1},     {"SE2", PR_SHAPE_UNDRAWN, 2},     {"SE3", PR_SHAPE_UNDRAWN, 3},
    {"SE4", PR_SHAPE_UNDRAWN, 4},     {"TR3", PR_SHAPE_TRIANGLE, 3},    {"QU4", PR_SHAPE_QUAD, 4},
    {"TR6", PR_SHAPE_TRIANGLE, 6},    {"TR7", PR_SHAPE_TRIANGLE, 7},    {"QU8", PR_SHAPE_QUAD, 8},
    {"QU9", PR_SHAPE_QUAD, 9},        {"TE4", PR_SHAPE_TETRAHEDRON, 4}, {"PY5", PR_SHAPE_PYRAMID, 5},
    {"PE6", PR_SHAPE_WEDGE, 6},       {"HE8", PR_SHAPE_HEXAHEDRON, 8},  {"T10", PR_SHAPE_TETRAHEDRON, 10},
    {"P13", PR_SHAPE_PYRAMID, 13},    {"P15", PR_SHAPE_WEDGE, 15},      {"P18", PR_SHAPE_WEDGE, 18},
    {"H20", PR_SHAPE_HEXAHEDRON, 20}, {"H27", PR_SHAPE_HEXAHEDRON, 27}, {"POG", PR_SHAPE_TRIANGLE, 0},
};

typedef struct {
    pr_med *med;
    const char *name;
    pr_store_path path; /* of the group that has the nodes and cells */
    pr_med_families families;
    pr_strings members;
    pr_numbers cell_families, cell_numbers, polygon_starts;
} mesh_reader;

static pr_status add_entities(pr_med *med, pr_med_entities entities)
{
    return PR_PUSH(&med->entities, entities) ? PR_OK : PR_FAIL_MEMORY(med->builder->error);
}

static pr_status read_nodes(mesh_reader *r)
{
    pr_med *med = r->med;
    const pr_store_path path = pr_format_store_path("%s/NOE/COO", r->path.text);
    double stated = 0, system = 0;
    size_t count;
    PR_TRY(pr_store_number_attribute(&med->store, PR_STORE_PATH("/ENS_MAA/%s", r->name), "REP", &system));
    if (system == 1 || system == 2)
        return PR_FAIL(med->builder->error, PR_UNSUPPORTED, "cylindrical and spherical coordinates are not supported");
    PR_TRY(pr_store_read(&med->store, path.text, NULL, &med->numbers));
    PR_TRY(pr_store_number_attribute(&med->store, path.text, "NBR", &stated));
    const size_t total = med->numbers.count;
    if (!pr_as_index(stated, total + 1, &count) || (total != count && total != 2 * count && total != 3 * count))
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s: %zu coordinates don't suit %.15g nodes", path.text,
                       total, stated);
    const double *axes[3] = {NULL};
    for (size_t k = 0; k * count < total; k++)
        axes[k] = med->numbers.items + k * count;
    PR_TRY(add_entities(med, (pr_med_entities){r->name, "", med->builder->nodes.count, count, .drawn = true}));
    return pr_add_stored_nodes(&med->mesh, axes, 1, count);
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

static pr_status add_cells(mesh_reader *r, const med_type *type, size_t count)
{
    pr_med *med = r->med;
    const bool polygons = type->node_count == 0, drawn = type->shape != PR_SHAPE_UNDRAWN;
    PR_TRY(add_entities(med, (pr_med_entities){r->name, type->name, med->mesh.rows, count, med->builder->cells.count,
                                               drawn ? type->node_count : 0, drawn}));
    for (size_t i = 0; i < count; i++) {
        pr_stored_cell cell = {.shape = type->shape,
                               .polygon = polygons,
                               .node_count = type->node_count,
                               .nodes = polygons ? NULL : med->numbers.items + i,
                               .stride = polygons ? 1 : count,
                               .number = pr_stored_number(&r->cell_numbers, i, med->mesh.rows + 1)};
        if (drawn)
            PR_TRY(pr_med_find_groups(med, &r->families, i < r->cell_families.count ? r->cell_families.items[i] : 0,
                                      &cell.groups));
        if (polygons)
            PR_TRY(find_polygon(r, i, &cell));
        PR_TRY(pr_add_stored_cell(&med->mesh, &cell));
    }
    return PR_OK;
}

static pr_status read_cells(mesh_reader *r, const med_type *type)
{
    pr_med *med = r->med;
    const pr_store_path path = pr_format_store_path("%s/MAI/%s", r->path.text, type->name);
    PR_TRY(pr_store_read(&med->store, PR_STORE_PATH("%s/NOD", path.text), NULL, &med->numbers));
    if (type->node_count == 0)
        PR_TRY(pr_store_read(&med->store, PR_STORE_PATH("%s/INN", path.text), NULL, &r->polygon_starts));
    else if (med->numbers.count % type->node_count != 0)
        return PR_FAIL(med->builder->error, PR_BAD_INPUT, "%.200s: %zu nodes don't make whole cells", path.text,
                       med->numbers.count);
    const size_t count = type->node_count > 0 ? med->numbers.count / type->node_count
                                              : r->polygon_starts.count - (r->polygon_starts.count > 0);
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/FAM", path.text), count, &r->cell_families));
    PR_TRY(pr_store_read_optional(&med->store, PR_STORE_PATH("%s/NUM", path.text), count, &r->cell_numbers));
    return add_cells(r, type, count);
}

/* Cells without numbers of their own are counted in the order of the table, as MED's are. */
static pr_status read_all_cells(mesh_reader *r)
{
    PR_TRY(pr_store_list(&r->med->store, PR_STORE_PATH("%s/MAI", r->path.text), &r->members));
    for (size_t i = 0; i < r->members.count; i++) {
        size_t known = 0;
        while (known < PR_COUNT_OF(types) && strcmp(types[known].name, r->members.items[i]) != 0)
            known++;
        if (known == PR_COUNT_OF(types))
            return PR_FAIL(r->med->builder->error, PR_UNSUPPORTED, "cells of the type '%.60s'%s are not supported",
                           r->members.items[i], strcmp(r->members.items[i], "POE") == 0 ? ", polyhedra," : "");
    }
    for (const med_type *type = types; type < types + PR_COUNT_OF(types); type++)
        for (size_t i = 0; i < r->members.count; i++)
            if (strcmp(type->name, r->members.items[i]) == 0)
                PR_TRY(read_cells(r, type));
    return PR_OK;
}

/* Since version 3 a mesh has steps, and its families are apart from it. */
static pr_status find_paths(mesh_reader *r)
{
    pr_array_shape old;
    double structured = 0;
    r->path = pr_format_store_path("/ENS_MAA/%s", r->name);
    PR_TRY(pr_store_number_attribute(&r->med->store, r->path.text, "TYP", &structured));
    if (structured == 1)
        return PR_FAIL(r->med->builder->error, PR_UNSUPPORTED, "structured grids are not supported");
    PR_TRY(pr_store_find(&r->med->store, PR_STORE_PATH("%s/NOE/COO", r->path.text), &old));
    r->families.path =
        old.found ? pr_format_store_path("%s/FAS/ELEME", r->path.text) : pr_format_store_path("/FAS/%s/ELEME", r->name);
    PR_TRY(pr_store_list(&r->med->store, r->path.text, &r->members));
    if (old.found || r->members.count == 0)
        return PR_OK;
    r->path = pr_format_store_path("/ENS_MAA/%s/%s", r->name, r->members.items[0]);
    if (r->members.count > 1)
        return PR_BUILDER_WARN(r->med->builder, "the mesh '%.64s' has %zu states; the first is used at every step",
                               r->name, r->members.count);
    return PR_OK;
}

static pr_status read_mesh(mesh_reader *r)
{
    pr_med *med = r->med;
    uint32_t group;
    if (med->mesh_names.count > 1) {
        PR_TRY(pr_builder_group(med->builder, pr_span_of(r->name), &group));
        PR_TRY(pr_builder_join(med->builder, &r->families.common_groups, group));
    }
    PR_TRY(find_paths(r));
    PR_TRY(pr_med_list_families(med, &r->families));
    PR_TRY(read_nodes(r));
    return read_all_cells(r);
}

static pr_status read_file(pr_med *med)
{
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

pr_status pr_read_med(pr_dataset_builder *builder, pr_store *store)
{
    static const pr_reader_calls calls = {.read_field = pr_med_read_field, .close = close_reader};
    pr_med *med = pr_builder_keep_reader(builder, &calls, sizeof *med);
    if (!med)
        return PR_FAIL_MEMORY(builder->error);
    *med = (pr_med){builder, pr_store_take(store), .mesh = {builder, PR_ORDER_MED, .first_number = 1}};
    builder->dataset->format = "MED";
    return pr_builder_name_file(builder, pr_stored_mesh_finish(&med->mesh, read_file(med)));
}
