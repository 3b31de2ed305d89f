/* Writers refer to one mesh, or write it again, for each field and each step; so those that have the same numbers are
 * one. A hash only says where to look, and the next key holds another body that has the same hash. */
#include "scene/formats/xdmf/xdmf.h"

static uint64_t hash_numbers(uint64_t hash, const pr_numbers *numbers)
{
    for (size_t i = 0; i < numbers->count; i++) {
        uint64_t bits;
        memcpy(&bits, &numbers->items[i], sizeof bits);
        hash = pr_mix_bits(hash + bits + 1);
    }
    return hash;
}

static bool has_nodes(const pr_xdmf *xdmf, const pr_xdmf_body *body, size_t axes)
{
    bool same = body->rows[PR_FIELD_POINT] == xdmf->mesh.node_count;
    for (size_t i = 0; i < xdmf->mesh.node_count && same; i++) {
        const pr_vec3 node = xdmf->builder->nodes.items[body->first_rows[PR_FIELD_POINT] + i];
        const double *given = &xdmf->numbers.items[i * axes];
        same = node.x == given[0] && node.y == given[1] && node.z == (axes == 3 ? given[2] : 0);
    }
    return same;
}

/* Gives the mesh the grid's nodes, which are added if they are new and `adds`. */
static pr_status find_nodes(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds)
{
    size_t axes;
    PR_TRY(pr_xdmf_read_nodes(xdmf, grid, &axes));
    const size_t count = xdmf->mesh.node_count = xdmf->numbers.count / axes;
    uint64_t key = hash_numbers(axes, &xdmf->numbers);
    uint32_t body;
    PR_INDEX_MAP_FIND(&xdmf->bodies_by_nodes, key, body, has_nodes(xdmf, &xdmf->bodies.items[body], axes));
    xdmf->mesh.first_node = body == PR_NO_INDEX ? SIZE_MAX : xdmf->bodies.items[body].first_rows[PR_FIELD_POINT];
    if (body != PR_NO_INDEX || !adds)
        return PR_OK;
    const double *columns[3] = {NULL};
    for (size_t k = 0; k < axes && count > 0; k++)
        columns[k] = xdmf->numbers.items + k;
    const bool noted = pr_index_map_put(&xdmf->bodies_by_nodes, key, (uint32_t)xdmf->bodies.count);
    return pr_xdmf_locate(&xdmf->tree, grid->geometry,
                          noted ? pr_add_stored_nodes(&xdmf->mesh, columns, axes, count)
                                : PR_FAIL_MEMORY(xdmf->builder->error));
}

/* Grids of one type in one spatial collection are the partitions of a mesh. */
static bool is_further_partition(const pr_xdmf *xdmf, const pr_xdmf_grid *grid)
{
    const pr_xdmf_grid *last = xdmf->bodies.count > 0 ? xdmf->bodies.items[xdmf->bodies.count - 1].grid : NULL;
    return last && grid->spatial && grid->spatial == last->spatial && pr_xdmf_same_type(grid, last, 0);
}

static pr_status add_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, uint64_t key)
{
    pr_xdmf_body body = {.grid = grid,
                         .first_rows = {xdmf->mesh.first_node, xdmf->mesh.rows},
                         .rows = {xdmf->mesh.node_count},
                         .first_cell = xdmf->builder->cells.count,
                         .first_line = xdmf->builder->lines.count};
    if (!is_further_partition(xdmf, grid))
        PR_TRY(pr_builder_begin_mesh(xdmf->builder));
    PR_TRY(pr_xdmf_add_cells(xdmf, grid));
    body.rows[PR_FIELD_CELL] = xdmf->mesh.rows - body.first_rows[PR_FIELD_CELL];
    body.cell_count = xdmf->builder->cells.count - body.first_cell;
    body.line_count = xdmf->builder->lines.count - body.first_line;
    const bool added =
        pr_index_map_put(&xdmf->bodies_by_cells, key, (uint32_t)xdmf->bodies.count) && PR_PUSH(&xdmf->bodies, body);
    return added ? PR_OK : PR_FAIL_MEMORY(xdmf->builder->error);
}

/* Compares the nodes and the topology that have just been read with a body's. Its numbers are read again, since few
 * files ever need them. */
static pr_status has_cells(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const pr_xdmf_body *body, bool *same)
{
    const pr_numbers *numbers = &xdmf->numbers, *own = &xdmf->spare;
    PR_TRY(pr_xdmf_read_topology(xdmf, body->grid, &xdmf->spare));
    *same = body->first_rows[PR_FIELD_POINT] == xdmf->mesh.first_node && own->count == numbers->count &&
            pr_xdmf_same_type(grid, body->grid, numbers->count);
    for (size_t i = 0; i < numbers->count && *same; i++)
        *same = own->items[i] == numbers->items[i];
    return PR_OK;
}

static pr_status read_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds, uint32_t *body)
{
    xdmf->mesh.first_number = (double)pr_xdmf_whole_attribute(grid->topology, "BaseOffset");
    PR_TRY(find_nodes(xdmf, grid, adds));
    PR_TRY(pr_xdmf_read_topology(xdmf, grid, &xdmf->numbers));
    uint64_t key = hash_numbers(pr_mix_bits(xdmf->mesh.first_node), &xdmf->numbers);
    for (bool same; (*body = pr_index_map_get(&xdmf->bodies_by_cells, key)) != PR_NO_INDEX; key++) {
        PR_TRY(has_cells(xdmf, grid, &xdmf->bodies.items[*body], &same));
        if (same)
            return PR_OK;
    }
    *body = adds ? (uint32_t)xdmf->bodies.count : PR_NO_INDEX;
    return adds ? pr_xdmf_locate(&xdmf->tree, grid->topology, add_body(xdmf, grid, key)) : PR_OK;
}

pr_status pr_xdmf_find_body(pr_xdmf *xdmf, const pr_xdmf_grid *grid, bool adds, const pr_xdmf_body **body)
{
    const uint64_t key = (uint64_t)grid->topology->number << 32 | grid->geometry->number;
    uint32_t index = pr_index_map_get(&xdmf->bodies_by_elements, key);
    if (index == PR_NO_INDEX)
        PR_TRY(read_body(xdmf, grid, adds, &index));
    *body = index == PR_NO_INDEX ? NULL : &xdmf->bodies.items[index];
    if (*body && !pr_index_map_put(&xdmf->bodies_by_elements, key, index))
        return pr_xdmf_locate(&xdmf->tree, grid->node, PR_FAIL_MEMORY(xdmf->builder->error));
    return PR_OK;
}

void pr_xdmf_forget_bodies(pr_xdmf *xdmf)
{
    xdmf->bodies.count = 0;
    pr_index_map_free(&xdmf->bodies_by_elements);
    pr_index_map_free(&xdmf->bodies_by_nodes);
    pr_index_map_free(&xdmf->bodies_by_cells);
}
