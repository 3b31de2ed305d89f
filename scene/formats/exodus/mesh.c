/* The mesh of an Exodus file. Blocks are groups. */
#include "scene/dataset/builder/lines.h"
#include "scene/formats/exodus/exodus.h"

#include <stdio.h>

/* The arrays that are needed only for a while. */
typedef struct {
    pr_numbers axes[3], block_ids, element_numbers;
    pr_numbers counts; /* of each polygon's nodes, or each polyhedron's faces */
    bool is_plane;
    size_t first_row;

    /* Faces are each a count, and then that many nodes. */
    PR_ARRAY(double) faces, polyhedron; /* all the file's, and one cell's */
    PR_ARRAY(size_t) face_starts;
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

/* Old files have one array for all the axes. A piece may have no nodes. */
static pr_status read_nodes(pr_exodus *exodus, pr_numbers axes[3])
{
    pr_array_shape old;
    PR_TRY(pr_store_find(&exodus->store, "coord", &old));
    for (size_t k = 0; k < 3; k++)
        if (old.found)
            PR_TRY(pr_store_read_rows(&exodus->store, "coord", k, k < old.sizes[0] + old.missing_rows, &axes[k]));
        else if (k == 0)
            PR_TRY(pr_store_read_optional(&exodus->store, "coordx", SIZE_MAX, &axes[0]));
        else
            PR_TRY(pr_store_read_optional(&exodus->store, k == 1 ? "coordy" : "coordz", axes[0].count, &axes[k]));
    const double *const coordinates[] = {axes[0].items, axes[1].items, axes[2].items};
    return pr_add_stored_nodes(&exodus->mesh, coordinates, 1, axes[0].count);
}

/* A type's name may omit its count of nodes. In two dimensions a shell is a line. */
static pr_status find_shape(pr_span name, bool is_plane, pr_stored_cell *cell, pr_error *error)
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
    cell->irregular = pr_span_starts(name, "NSIDED");
    cell->shape = PR_SHAPE_UNDRAWN;
    if (cell->irregular || cell->node_count == 1 || cell->node_count == 2 ||
        (is_plane && cell->node_count == 3 && pr_span_starts(name, "SHE")))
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

static int64_t next_number(const pr_exodus *exodus, const mesh_arrays *arrays)
{
    return pr_stored_number(&arrays->element_numbers, exodus->mesh.rows - arrays->first_row, exodus->mesh.rows + 1);
}

static pr_status add_cells(pr_exodus *exodus, const mesh_arrays *arrays, pr_stored_cell cell, size_t count)
{
    const pr_numbers *connectivity = &exodus->numbers;
    for (size_t i = 0, start = 0; i < count; i++, start += cell.node_count) {
        if (cell.irregular && !pr_as_index(arrays->counts.items[i], connectivity->count - start + 1, &cell.node_count))
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "its polygons use more nodes than it lists");
        cell.nodes = connectivity->items + start;
        cell.number = next_number(exodus, arrays);
        PR_TRY(pr_add_stored_cell(&exodus->mesh, &cell));
    }
    return PR_OK;
}

static pr_status read_face_block(pr_exodus *exodus, mesh_arrays *arrays, size_t block)
{
    const pr_numbers *nodes = &exodus->numbers;
    pr_array_shape shape;
    PR_TRY(pr_store_find(&exodus->store, PR_STORE_PATH("fbconn%zu", block), &shape));
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("fbconn%zu", block), SIZE_MAX, &exodus->numbers));
    PR_TRY(pr_store_read_optional(&exodus->store, PR_STORE_PATH("fbepecnt%zu", block), SIZE_MAX, &arrays->counts));
    PR_TRY(pr_builder_spend(exodus->builder, nodes->count, 3 * sizeof(double)));
    for (size_t i = 0, start = 0, count = shape.sizes[1]; start < nodes->count; i++, start += count) {
        if ((shape.rank != 2 &&
             (i >= arrays->counts.count || !pr_as_index(arrays->counts.items[i], SIZE_MAX, &count))) ||
            count == 0 || count > nodes->count - start)
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "fbconn%zu: its nodes don't make whole faces", block);
        if (!PR_PUSH(&arrays->face_starts, arrays->faces.count) || !PR_PUSH(&arrays->faces, (double)count) ||
            !PR_APPEND(&arrays->faces, nodes->items + start, count))
            return PR_FAIL_MEMORY(exodus->builder->error);
    }
    return PR_OK;
}

/* Its faces count from 1, through all the blocks of faces. */
static pr_status gather_faces(pr_exodus *exodus, mesh_arrays *arrays, const double *numbers, size_t count)
{
    arrays->polyhedron.count = 0;
    for (size_t i = 0, index; i < count; i++) {
        if (!pr_as_index(numbers[i] - 1, arrays->face_starts.count, &index))
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "a polyhedron uses face %.15g, but there are %zu",
                           numbers[i], arrays->face_starts.count);
        const double *face = &arrays->faces.items[arrays->face_starts.items[index]];
        const size_t length = 1 + (size_t)face[0];
        PR_TRY(pr_builder_spend(exodus->builder, length, sizeof *face));
        if (!PR_APPEND(&arrays->polyhedron, face, length))
            return PR_FAIL_MEMORY(exodus->builder->error);
    }
    return PR_OK;
}

static pr_status read_polyhedra(pr_exodus *exodus, mesh_arrays *arrays, size_t block, const char *name)
{
    pr_stored_cell cell = {PR_SHAPE_TETRAHEDRON, .irregular = true, .stride = 1};
    PR_TRY(pr_builder_join_named(exodus->builder, &cell.groups, pr_span_of(name)));
    pr_array_shape face_blocks = {0};
    if (arrays->faces.count == 0)
        PR_TRY(pr_store_find(&exodus->store, "fa_prop1", &face_blocks));
    for (size_t i = 1; i <= face_blocks.sizes[0]; i++)
        PR_TRY(read_face_block(exodus, arrays, i));
    PR_TRY(pr_store_read(&exodus->store, PR_STORE_PATH("facconn%zu", block), NULL, &exodus->numbers));
    PR_TRY(pr_store_read(&exodus->store, PR_STORE_PATH("ebepecnt%zu", block), NULL, &arrays->counts));
    for (size_t i = 0, start = 0, count; i < arrays->counts.count; i++, start += count) {
        if (!pr_as_index(arrays->counts.items[i], exodus->numbers.count - start + 1, &count))
            return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "its polyhedra use more faces than it lists");
        PR_TRY(gather_faces(exodus, arrays, exodus->numbers.items + start, count));
        cell.nodes = arrays->polyhedron.items;
        cell.node_count = arrays->polyhedron.count;
        cell.number = next_number(exodus, arrays);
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
    PR_TRY(pr_store_find(&exodus->store, path.text, &shape));
    PR_TRY(pr_store_find(&exodus->store, PR_STORE_PATH("facconn%zu", block), &faces));
    pr_stored_cell cell = {.node_count = shape.rank == 2 ? shape.sizes[1] : 0, .stride = 1};
    if (!shape.found)
        return faces.found ? read_polyhedra(exodus, arrays, block, name) : PR_OK;
    PR_TRY(pr_store_text_attribute(&exodus->store, path.text, "elem_type", &type));
    PR_TRY(find_shape(pr_padded_name(type, 0, type.length), arrays->is_plane, &cell, exodus->builder->error));
    const bool is_superelement = pr_span_starts(type, "SUP");
    exodus->shell_blocks.items[block - 1] = pr_span_starts(type, "SHE") || pr_span_starts(type, "TRISHE");
    if (!cell.irregular && cell.node_count == 0)
        return PR_FAIL(exodus->builder->error, PR_BAD_INPUT, "%s is not a table of nodes", path.text);
    PR_TRY(pr_store_read(&exodus->store, path.text, NULL, &exodus->numbers));
    if (cell.irregular)
        PR_TRY(pr_store_read(&exodus->store, PR_STORE_PATH("ebepecnt%zu", block), NULL, &arrays->counts));
    cell.is_structural = !cell.irregular && cell.shape == PR_SHAPE_UNDRAWN; /* blocks don't mark boundaries */
    if (is_superelement && cell.node_count > 2) {
        exodus->builder->undrawn_lines += shape.sizes[0];
        exodus->mesh.rows += shape.sizes[0];
        return PR_OK;
    }
    PR_TRY(cell.is_structural ? pr_builder_name_line(exodus->builder, &cell.names, pr_span_of(name))
                              : pr_builder_join_named(exodus->builder, &cell.groups, pr_span_of(name)));
    return add_cells(exodus, arrays, cell, cell.irregular ? arrays->counts.count : shape.sizes[0]);
}

static pr_status read_blocks(pr_exodus *exodus, mesh_arrays *arrays)
{
    PR_TRY(pr_store_read_optional(&exodus->store, "elem_num_map", SIZE_MAX, &arrays->element_numbers));
    PR_TRY(pr_store_read_optional(&exodus->store, "eb_prop1", SIZE_MAX, &arrays->block_ids));
    PR_TRY(pr_exodus_read_names(exodus, "eb_names"));
    pr_array_shape ids; /* which may never have been written */
    PR_TRY(pr_store_find(&exodus->store, "eb_prop1", &ids));
    PR_TRY(pr_builder_spend(exodus->builder, ids.sizes[0], 1024));
    exodus->block_starts.count = exodus->shell_blocks.count = 0;
    if (!PR_PUSH(&exodus->block_starts, exodus->mesh.rows))
        return PR_FAIL_MEMORY(exodus->builder->error);
    for (size_t i = 0; i < ids.sizes[0]; i++) {
        char plain_name[48];
        snprintf(plain_name, sizeof plain_name, "block %lld",
                 (long long)pr_stored_number(&arrays->block_ids, i, i + 1));
        const char *name = i < exodus->names.count && exodus->names.items[i][0] ? exodus->names.items[i] : plain_name;
        if (!PR_PUSH(&exodus->shell_blocks, false))
            return PR_FAIL_MEMORY(exodus->builder->error);
        PR_TRY_AT(exodus->builder, read_block(exodus, arrays, i + 1, name), "%.60s", name);
        if (!PR_PUSH(&exodus->block_starts, exodus->mesh.rows))
            return PR_FAIL_MEMORY(exodus->builder->error);
    }
    return PR_OK;
}

pr_status pr_exodus_read_mesh(pr_exodus *exodus)
{
    mesh_arrays arrays = {.first_row = exodus->mesh.rows};
    pr_status status = read_nodes(exodus, arrays.axes);
    arrays.is_plane = arrays.axes[2].count == 0;
    for (int k = 0; k < 3; k++)
        free(arrays.axes[k].items);
    if (status == PR_OK)
        status = read_blocks(exodus, &arrays);
    free(arrays.block_ids.items);
    free(arrays.element_numbers.items);
    free(arrays.counts.items);
    free(arrays.faces.items);
    free(arrays.polyhedron.items);
    free(arrays.face_starts.items);
    return status;
}
