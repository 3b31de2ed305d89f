/* Exodus II, in the arrays that the SEACAS library writes: the mesh. Blocks are groups. */
#include "scene/formats/exodus/exodus.h"
#include "scene/formats/exodus/read.h"

#include <stdio.h>

/* The arrays that are needed only for a while. */
typedef struct {
    pr_numbers axes[3], block_ids, element_numbers, node_counts;
} mesh_arrays;

pr_status pr_exodus_read_names(pr_exodus *exodus, const char *path)
{
    pr_array_shape shape;
    pr_span text;
    pr_strings_free(&exodus->names);
    PR_TRY(pr_store_find(&exodus->store, path, &shape));
    PR_TRY(pr_store_text(&exodus->store, path, &text));
    const size_t count = text.length > 0 && shape.rank == 2 ? shape.sizes[0] : 0;
    PR_TRY(pr_builder_spend(exodus->builder, count, 64));
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_strings_add(&exodus->names, pr_padded_name(text, i, shape.sizes[1]), exodus->builder->error));
    return PR_OK;
}

/* Old files have one array for all the axes. */
static pr_status read_nodes(pr_exodus *exodus, pr_numbers axes[3])
{
    pr_array_shape old;
    PR_TRY(pr_store_find(&exodus->store, "coord", &old));
    for (size_t k = 0; k < 3; k++)
        if (old.found)
            PR_TRY(pr_store_read_rows(&exodus->store, "coord", k, k < old.sizes[0] + old.missing_rows, &axes[k]));
        else if (k == 0)
            PR_TRY(pr_store_read(&exodus->store, "coordx", NULL, &axes[0]));
        else
            PR_TRY(pr_store_read_optional(&exodus->store, k == 1 ? "coordy" : "coordz", axes[0].count, &axes[k]));
    const double *const coordinates[] = {axes[0].items, axes[1].items, axes[2].items};
    return pr_add_stored_nodes(&exodus->mesh, coordinates, 1, axes[0].count);
}

/* A type's name may omit its count of nodes. In two dimensions a shell is a line. */
static pr_status find_shape(pr_span name, pr_stored_cell *cell, pr_error *error)
{
    static const struct {
        const char *start;
        pr_shape shape;
    } types[] = {
        {"TRI", PR_SHAPE_TRIANGLE},    {"QUA", PR_SHAPE_QUAD},       {"SHE", PR_SHAPE_QUAD},
        {"TET", PR_SHAPE_TETRAHEDRON}, {"HEX", PR_SHAPE_HEXAHEDRON}, {"WED", PR_SHAPE_WEDGE},
        {"PRI", PR_SHAPE_WEDGE},       {"PYR", PR_SHAPE_PYRAMID},    {"BAR", PR_SHAPE_UNDRAWN},
        {"BEA", PR_SHAPE_UNDRAWN},     {"TRU", PR_SHAPE_UNDRAWN},    {"EDG", PR_SHAPE_UNDRAWN},
        {"ROD", PR_SHAPE_UNDRAWN},     {"LIN", PR_SHAPE_UNDRAWN},    {"SPR", PR_SHAPE_UNDRAWN},
        {"SUP", PR_SHAPE_UNDRAWN},
    };
    cell->polygon = pr_span_starts(name, "NSIDED");
    cell->shape = PR_SHAPE_UNDRAWN;
    if (cell->polygon || cell->node_count == 1 || cell->node_count == 2)
        return PR_OK;
    if (pr_span_starts(name, "SHE") && (cell->node_count == 3 || cell->node_count == 6))
        name = pr_span_of("TRI");
    for (size_t i = 0; i < PR_COUNT_OF(types); i++)
        if (pr_span_starts(name, types[i].start)) {
            cell->shape = types[i].shape;
            return PR_OK;
        }
    return PR_FAIL(error, PR_UNSUPPORTED, "the element type '%.*s' is not supported", PR_QUOTE(name));
}

static pr_status add_cells(pr_exodus *exodus, const mesh_arrays *arrays, pr_stored_cell cell, size_t count)
{
    const pr_numbers *connectivity = &exodus->numbers;
    for (size_t i = 0, start = 0; i < count; i++, start += cell.node_count) {
        if (cell.polygon &&
            !pr_as_index(arrays->node_counts.items[i], connectivity->count - start + 1, &cell.node_count))
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "its polygons use more nodes than it lists");
        cell.nodes = connectivity->items + start;
        cell.number = pr_stored_number(&arrays->element_numbers, exodus->mesh.rows, exodus->mesh.rows + 1);
        PR_TRY(pr_add_stored_cell(&exodus->mesh, &cell));
    }
    return PR_OK;
}

/* Blocks count from 1. One that is empty has no arrays. */
static pr_status read_block(pr_exodus *exodus, mesh_arrays *arrays, size_t block, const char *name)
{
    const pr_store_path path = pr_format_store_path("connect%zu", block);
    pr_array_shape shape, faces;
    pr_span type;
    uint32_t group;
    PR_TRY(pr_store_find(&exodus->store, path.text, &shape));
    PR_TRY(pr_store_find(&exodus->store, PR_STORE_PATH("facconn%zu", block), &faces));
    if (!shape.found)
        return faces.found ? PR_FAIL(exodus->builder->error, PR_UNSUPPORTED, "polyhedra are not supported") : PR_OK;
    pr_stored_cell cell = {.node_count = shape.rank == 2 ? shape.sizes[1] : 0, .stride = 1};
    PR_TRY(pr_store_text_attribute(&exodus->store, path.text, "elem_type", &type));
    PR_TRY(find_shape(pr_padded_name(type, 0, type.length), &cell, exodus->builder->error));
    if (!cell.polygon && cell.node_count == 0)
        return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "%s is not a table of nodes", path.text);
    PR_TRY(pr_store_read(&exodus->store, path.text, NULL, &exodus->numbers));
    if (cell.polygon)
        PR_TRY(pr_store_read(&exodus->store, PR_STORE_PATH("ebepecnt%zu", block), NULL, &arrays->node_counts));
    if (!cell.polygon && cell.shape == PR_SHAPE_UNDRAWN) { /* blocks don't mark boundaries: these are structure */
        exodus->builder->beams += cell.node_count > 1 ? shape.sizes[0] : 0;
        exodus->mesh.rows += shape.sizes[0];
        return PR_OK;
    }
    PR_TRY(pr_builder_group(exodus->builder, pr_span_of(name), &group));
    PR_TRY(pr_builder_join(exodus->builder, &cell.groups, group));
    return add_cells(exodus, arrays, cell, cell.polygon ? arrays->node_counts.count : shape.sizes[0]);
}

static pr_status read_blocks(pr_exodus *exodus, mesh_arrays *arrays)
{
    pr_array_shape numbers, ids;
    PR_TRY(pr_store_find(&exodus->store, "elem_num_map", &numbers));
    if (numbers.found)
        PR_TRY(pr_store_read(&exodus->store, "elem_num_map", NULL, &arrays->element_numbers));
    PR_TRY(pr_store_find(&exodus->store, "eb_prop1", &ids));
    if (ids.found)
        PR_TRY(pr_store_read(&exodus->store, "eb_prop1", NULL, &arrays->block_ids));
    PR_TRY(pr_exodus_read_names(exodus, "eb_names"));
    PR_TRY(pr_builder_spend(exodus->builder, ids.sizes[0], 1024));
    for (size_t i = 0; i < ids.sizes[0]; i++) {
        char plain_name[48];
        snprintf(plain_name, sizeof plain_name, "block %lld",
                 (long long)pr_stored_number(&arrays->block_ids, i, i + 1));
        const char *name = i < exodus->names.count && exodus->names.items[i][0] ? exodus->names.items[i] : plain_name;
        const pr_status status = read_block(exodus, arrays, i + 1, name);
        if (status != PR_OK) {
            pr_error_prefix(exodus->builder->error, "%.60s", name);
            return status;
        }
        if (!PR_PUSH(&exodus->block_ends, exodus->mesh.rows))
            return PR_FAIL_MEMORY(exodus->builder->error);
    }
    return PR_OK;
}

static pr_status read_mesh(pr_exodus *exodus)
{
    mesh_arrays arrays = {0};
    pr_status status = read_nodes(exodus, arrays.axes);
    for (int k = 0; k < 3; k++)
        free(arrays.axes[k].items);
    if (status == PR_OK)
        status = read_blocks(exodus, &arrays);
    free(arrays.block_ids.items);
    free(arrays.element_numbers.items);
    free(arrays.node_counts.items);
    return status;
}

static pr_status read_file(pr_exodus *exodus)
{
    pr_array_shape whole_model;
    PR_TRY(read_mesh(exodus));
    PR_TRY(pr_store_find(&exodus->store, "el_blk_ids_global", &whole_model));
    if (whole_model.found)
        PR_TRY(PR_BUILDER_WARN(exodus->builder, "this is one piece of a parallel run; SEACAS's epu joins the pieces"));
    return pr_exodus_list_variables(exodus);
}

static void close_reader(void *reader)
{
    pr_exodus *exodus = reader;
    pr_store_close(&exodus->store);
    free(exodus->block_ends.items);
    free(exodus->arrays.items);
    free(exodus->numbers.items);
    pr_strings_free(&exodus->names);
}

pr_status pr_read_exodus(pr_dataset_builder *builder, pr_store *store)
{
    static const pr_reader_calls calls = {.read_field = pr_exodus_read_field, .close = close_reader};
    pr_exodus *exodus = pr_builder_keep_reader(builder, &calls, sizeof *exodus);
    if (!exodus)
        return PR_FAIL_MEMORY(builder->error);
    *exodus = (pr_exodus){builder, pr_store_take(store), .mesh = {builder, PR_ORDER_EXODUS, .first_number = 1}};
    builder->dataset->format = "Exodus II";
    return pr_builder_name_file(builder, pr_stored_mesh_finish(&exodus->mesh, read_file(exodus)));
}
