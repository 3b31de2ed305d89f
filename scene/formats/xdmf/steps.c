/* The mesh and the groups of one step. */
#include "scene/dataset/builder/lines.h"
#include "scene/dataset/builder/sets.h"
#include "scene/formats/xdmf/xdmf.h"

/* Puts in a group those of a body's cells that are marked, or all if `marks` is NULL. */
static pr_status add_group(pr_dataset_builder *builder, const char *name, const pr_xdmf_body *body, const bool *marks)
{
    uint32_t group;
    PR_TRY(pr_builder_spend(builder, body->line_count, 1));
    for (size_t i = 0; name[0] && i < body->line_count; i++) {
        pr_line *line = &builder->lines.items[body->first_line + i];
        if (!marks || marks[line->row - body->first_rows[PR_FIELD_CELL]])
            PR_TRY(pr_builder_name_line(builder, &line->names, pr_span_of(name)));
    }
    if (!name[0] || body->cell_count == 0)
        return PR_OK;
    PR_TRY(pr_builder_spend(builder, body->cell_count, 1));
    PR_TRY(pr_builder_group(builder, pr_span_of(name), &group));
    for (size_t i = 0; i < body->cell_count; i++) {
        pr_cell *cell = &builder->cells.items[body->first_cell + i];
        if (!marks || marks[cell->row - body->first_rows[PR_FIELD_CELL]])
            PR_TRY(pr_builder_join(builder, &cell->groups, group));
    }
    return PR_OK;
}

static pr_status add_set(pr_xdmf *xdmf, const char *name, const pr_xdmf_body *body)
{
    const size_t count = body->rows[PR_FIELD_CELL];
    bool *marks = pr_allocate_zeroed(count, sizeof *marks);
    pr_status status = marks ? PR_OK : PR_FAIL_MEMORY(xdmf->builder->error);
    for (size_t i = 0, cell; i < xdmf->numbers.count && status == PR_OK; i++)
        if (pr_as_index(xdmf->numbers.items[i], count, &cell))
            marks[cell] = true;
        else
            status = PR_FAIL(xdmf->builder->error, PR_BAD_INPUT, "the set has cell %.15g, but there are %zu",
                             xdmf->numbers.items[i], count);
    if (status == PR_OK)
        status = add_group(xdmf->builder, name, body, marks);
    free(marks);
    return status;
}

typedef struct {
    pr_xdmf *xdmf;
    pr_xdmf_node *node;
    const pr_xdmf_body *body;
} node_set;

static pr_status fill_node_set(void *context, pr_named_set *set)
{
    const node_set *given = context;
    pr_xdmf *xdmf = given->xdmf;
    const size_t first = given->body->first_rows[PR_FIELD_POINT], count = given->body->rows[PR_FIELD_POINT];
    PR_TRY(pr_xdmf_read_item(&xdmf->items, given->node, 0, &xdmf->numbers));
    for (size_t i = 0, node; i < xdmf->numbers.count; i++) {
        if (!pr_as_index(xdmf->numbers.items[i], count, &node))
            return PR_FAIL(xdmf->builder->error, PR_BAD_INPUT, "it has node %.15g, but there are %zu",
                           xdmf->numbers.items[i], count);
        PR_TRY(pr_set_add_node(xdmf->builder, set, (uint32_t)(first + node)));
    }
    return PR_OK;
}

static pr_status read_sets(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const pr_xdmf_body *body)
{
    for (size_t i = 0; i < grid->node->content.count; i++) {
        pr_xdmf_node *node = grid->node->content.items[i];
        const char *kind = pr_xdmf_is(node, "Set") ? pr_xdmf_either(node, "SetType", "Type") : "";
        if (pr_xml_is(kind, "Node") && pr_xdmf_attribute(node, "Name")[0])
            PR_TRY(pr_xdmf_locate(&xdmf->tree, node,
                                  pr_builder_fill_set(xdmf->builder, pr_span_of(pr_xdmf_attribute(node, "Name")),
                                                      fill_node_set, &(node_set){xdmf, node, body})));
        if (!pr_xml_is(kind, "Cell"))
            continue;
        PR_TRY(pr_xdmf_read_item(&xdmf->items, node, 0, &xdmf->numbers));
        PR_TRY(pr_xdmf_locate(&xdmf->tree, node, add_set(xdmf, pr_xdmf_attribute(node, "Name"), body)));
    }
    return PR_OK;
}

/* A mesh that grids borrow is called after the grid that has it. */
static const char *mesh_name(const pr_xdmf_grid *grid)
{
    const pr_xdmf_node *parent = grid->topology->element->parent->_private;
    return pr_xdmf_attribute(pr_xdmf_is(parent, "Grid") ? parent : grid->node, "Name");
}

static pr_xdmf_grid *shown_grid(const pr_xdmf *xdmf, pr_blocks blocks, size_t index)
{
    return &xdmf->grids.items[index < blocks.count ? blocks.items[index].place
                                                   : xdmf->always_shown.items[index - blocks.count]];
}

static pr_status read_meshes(pr_xdmf *xdmf, pr_blocks blocks)
{
    const size_t count = blocks.count + xdmf->always_shown.count;
    const pr_xdmf_body *body;
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_xdmf_find_body(xdmf, shown_grid(xdmf, blocks, i), true, &body));
    for (body = xdmf->bodies.items; xdmf->bodies.count > 1 && body < xdmf->bodies.items + xdmf->bodies.count; body++)
        PR_TRY(pr_builder_name_file(xdmf->builder, add_group(xdmf->builder, mesh_name(body->grid), body, NULL)));
    for (size_t i = 0; i < count; i++) {
        PR_TRY(pr_xdmf_find_body(xdmf, shown_grid(xdmf, blocks, i), true, &body));
        PR_TRY(read_sets(xdmf, shown_grid(xdmf, blocks, i), body));
    }
    return PR_OK;
}

/* If a grid spells out the mesh and the groups of another, it takes that one's elements, and so finds its body. */
static bool adopt_mesh(const pr_xdmf *xdmf, pr_xdmf_grid *grid, const pr_xdmf_grid *other)
{
    if (!pr_xdmf_alike(grid->topology, other->topology) || !pr_xdmf_alike(grid->geometry, other->geometry) ||
        (xdmf->bodies.count > 1 && strcmp(mesh_name(grid), mesh_name(other)) != 0))
        return false;
    for (size_t i = 0; pr_xdmf_child(grid->node, "Set", i) || pr_xdmf_child(other->node, "Set", i); i++)
        if (!pr_xdmf_alike(pr_xdmf_child(grid->node, "Set", i), pr_xdmf_child(other->node, "Set", i)))
            return false;
    grid->topology = other->topology;
    grid->geometry = other->geometry;
    return true;
}

pr_status pr_xdmf_read_step(void *reader, pr_blocks blocks)
{
    pr_xdmf *xdmf = reader;
    bool same = blocks.count == xdmf->latest.count;
    for (size_t i = 0; i < blocks.count && same; i++)
        same = adopt_mesh(xdmf, shown_grid(xdmf, blocks, i), shown_grid(xdmf, xdmf->latest, i));
    xdmf->latest = blocks;
    if (same && pr_builder_keep_mesh(xdmf->builder))
        return PR_OK;
    pr_xdmf_forget_bodies(xdmf);
    xdmf->mesh = (pr_stored_mesh){.builder = xdmf->builder, .order = PR_ORDER_VTK};
    return pr_stored_mesh_finish(&xdmf->mesh, pr_xdmf_end_call(xdmf, read_meshes(xdmf, blocks)));
}
