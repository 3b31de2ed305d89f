/* XDMF 2 and 3, as "XDMF Model and Format" describes them: the step that is wanted, with its fields and groups. */
#include "scene/formats/xdmf/xdmf.h"
#include "scene/dataset/builder/steps.h"
#include "scene/formats/formats.h"

/* A grid's mesh, or one of its attributes. */
typedef struct {
    const pr_xdmf_grid *grid;
    pr_xdmf_node *attribute; /* NULL for the mesh */
} grid_part;

typedef struct {
    pr_xdmf *xdmf;
    PR_ARRAY(grid_part) parts;
    PR_ARRAY(pr_step_block) choices; /* one for each part */
    size_t timed;                    /* these come first */
    pr_index_map timed_topologies;
} step_reader;

/* False for values that are not at nodes or cells, such as those of FEniCS's checkpoints. */
static bool find_location(const pr_xdmf_node *attribute, pr_field_location *location)
{
    const pr_span center = pr_span_of(pr_xdmf_attribute(attribute, "Center"));
    *location = pr_span_is(center, "Cell") ? PR_FIELD_CELL : PR_FIELD_POINT;
    return (center.length == 0 || pr_span_is(center, "Node") || pr_span_is(center, "Cell")) &&
           !pr_xdmf_attribute(attribute, "ElementFamily")[0];
}

/* From the XML alone, since most steps are never read. */
static size_t count_components(const pr_xdmf_grid *grid, const pr_xdmf_node *attribute, pr_field_location location)
{
    const pr_xdmf_node *item = pr_xdmf_child(attribute, "DataItem", 0);
    const pr_array_shape shape = item ? pr_xdmf_dimensions(item) : (pr_array_shape){0};
    const size_t count = pr_xdmf_count(&shape), rows = pr_xdmf_stated_rows(grid, location);
    if (rows > 0 && count > 0 && count % rows == 0)
        return count / rows;
    if (shape.rank > 1 && shape.sizes[shape.rank - 1] > 0)
        return shape.sizes[shape.rank - 1];
    return pr_xml_is(pr_xdmf_either(attribute, "AttributeType", "Type"), "Vector") ? 3 : 1;
}

static pr_status add_part(step_reader *r, const pr_xdmf_grid *grid, pr_xdmf_node *attribute, pr_field_location location)
{
    pr_dataset_builder *builder = r->xdmf->builder;
    pr_step_block choice = {PR_NO_INDEX, grid->time, r->xdmf->repeats_times ? grid->number : 0, true};
    if (attribute) {
        const char *name = pr_xdmf_attribute(attribute, "Name");
        pr_field *field;
        PR_TRY(pr_builder_field(builder, pr_span_of(name[0] ? name : "unnamed"), location,
                                count_components(grid, attribute, location), &field));
        field->tensor_order = field->components == 6 ? "xx xy xz yy yz zz" : NULL;
        choice.field = (uint32_t)(field - builder->dataset->fields.items);
    }
    return PR_PUSH(&r->parts, (grid_part){grid, attribute}) && PR_PUSH(&r->choices, choice)
               ? PR_OK
               : PR_FAIL_MEMORY(builder->error);
}

static pr_status list_parts(step_reader *r, const pr_xdmf_grid *grid)
{
    pr_xdmf_tree *tree = &r->xdmf->tree;
    const uint64_t topology = (uintptr_t)grid->topology;
    if (grid->has_time && !pr_index_map_put(&r->timed_topologies, topology, 0))
        return pr_xdmf_locate(tree, grid->node, PR_FAIL_MEMORY(tree->builder->error));
    /* A mesh that steps borrow is shown at those steps, and not beside the meshes of the others. */
    if (grid->has_time || pr_index_map_get(&r->timed_topologies, topology) == PR_NO_INDEX)
        PR_TRY(pr_xdmf_locate(tree, grid->node, add_part(r, grid, NULL, PR_FIELD_POINT)));
    for (size_t i = 0; i < grid->node->content.count; i++) {
        pr_xdmf_node *attribute = grid->node->content.items[i];
        pr_field_location location;
        if (!pr_xdmf_is(attribute, "Attribute") || !find_location(attribute, &location))
            continue;
        PR_TRY(pr_xdmf_expand(tree, attribute));
        PR_TRY(pr_xdmf_locate(tree, attribute, add_part(r, grid, attribute, location)));
    }
    return PR_OK;
}

/* Puts in a group those of a body's cells that are marked, or all if `marks` is NULL. */
static pr_status add_group(pr_dataset_builder *builder, const char *name, const pr_xdmf_body *body, const bool *marks)
{
    uint32_t group;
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

/* Reads a grid's sets of cells, and warns of the attributes that are left out. */
static pr_status read_extras(pr_xdmf *xdmf, const pr_xdmf_grid *grid, const pr_xdmf_body *body)
{
    for (size_t i = 0; i < grid->node->content.count; i++) {
        pr_xdmf_node *node = grid->node->content.items[i];
        const char *name = pr_xdmf_attribute(node, "Name");
        pr_field_location location;
        pr_status status = PR_OK;
        if (pr_xdmf_is(node, "Set") && pr_xml_is(pr_xdmf_either(node, "SetType", "Type"), "Cell")) {
            PR_TRY(pr_xdmf_read_item(&xdmf->items, node, 0, &xdmf->numbers));
            status = add_set(xdmf, name, body);
        } else if (pr_xdmf_is(node, "Attribute") && !find_location(node, &location)) {
            status = PR_BUILDER_WARN(xdmf->builder,
                                     "field '%.60s' is left out, since its values are not at nodes or cells", name);
        }
        PR_TRY(pr_xdmf_locate(&xdmf->tree, node, status));
    }
    return PR_OK;
}

static pr_status read_meshes(step_reader *r)
{
    pr_xdmf *xdmf = r->xdmf;
    const pr_xdmf_body *body;
    for (size_t i = 0; i < r->parts.count; i++)
        if (r->choices.items[i].wanted && !r->parts.items[i].attribute)
            PR_TRY(pr_xdmf_find_body(xdmf, r->parts.items[i].grid, true, &body));
    for (size_t i = 0; i < xdmf->bodies.count && xdmf->bodies.count > 1; i++)
        PR_TRY(pr_builder_name_file(
            xdmf->builder, add_group(xdmf->builder, xdmf->bodies.items[i].name, &xdmf->bodies.items[i], NULL)));
    for (size_t i = 0; i < r->parts.count; i++) {
        const pr_xdmf_grid *grid = r->parts.items[i].grid;
        if (!r->choices.items[i].wanted || r->parts.items[i].attribute)
            continue;
        PR_TRY(pr_xdmf_find_body(xdmf, grid, true, &body));
        PR_TRY(read_extras(xdmf, grid, body));
    }
    return PR_OK;
}

static pr_status read_values(pr_xdmf *xdmf, const grid_part *part, pr_field *field)
{
    const pr_xdmf_body *body;
    PR_TRY(pr_xdmf_find_body(xdmf, part->grid, false, &body));
    if (!body)
        return pr_xdmf_locate(&xdmf->tree, part->attribute,
                              pr_field_spoil(field, xdmf->builder->error, "it is on the mesh of another step"));
    PR_TRY(pr_xdmf_read_item(&xdmf->items, part->attribute, 0, &xdmf->numbers));
    const size_t count = body->rows[field->location] * field->components;
    if (xdmf->numbers.count != count)
        return PR_XDMF_FAIL(&xdmf->tree, part->attribute, PR_BAD_INPUT, "it holds %zu numbers, but should hold %zu",
                            xdmf->numbers.count, count);
    const size_t rows = field->location == PR_FIELD_POINT ? xdmf->builder->nodes.count : xdmf->mesh.rows;
    PR_TRY(pr_xdmf_locate(&xdmf->tree, part->attribute, pr_builder_values(xdmf->builder, field, rows)));
    if (count > 0)
        memcpy(field->values + body->first_rows[field->location] * field->components, xdmf->numbers.items,
               count * sizeof(double));
    return PR_OK;
}

/* An array that can't be read spoils only its own field. */
static pr_status read_attribute(pr_xdmf *xdmf, const grid_part *part, pr_field *field)
{
    pr_dataset_builder *builder = xdmf->builder;
    pr_error *error = builder->error, cause = {0};
    builder->error = &cause;
    pr_status status = field->fault ? PR_OK : read_values(xdmf, part, field);
    builder->error = error;
    if (status == PR_OK || status == PR_NO_MEMORY)
        return status == PR_OK ? PR_OK : PR_FAIL(error, status, "%s", cause.message);
    status = pr_field_spoil(field, error, "%s", cause.message);
    if (status == PR_OK)
        status = PR_BUILDER_WARN(builder, "field '%.60s' can't be used: %s", field->name, field->fault);
    return pr_builder_name_file(builder, status);
}

static pr_status read_step(step_reader *r)
{
    pr_xdmf *xdmf = r->xdmf;
    for (int timed = 1; timed >= 0; timed--) {
        r->timed = r->parts.count;
        for (size_t i = 0; i < xdmf->grids.count; i++)
            if (xdmf->grids.items[i].has_time == timed)
                PR_TRY(list_parts(r, &xdmf->grids.items[i]));
    }
    PR_TRY(pr_builder_name_file(xdmf->builder, pr_builder_choose_step(xdmf->builder, r->choices.items, r->timed)));
    PR_TRY(read_meshes(r));
    for (size_t i = 0; i < r->parts.count; i++)
        if (r->choices.items[i].wanted && r->parts.items[i].attribute)
            PR_TRY(read_attribute(xdmf, &r->parts.items[i],
                                  &xdmf->builder->dataset->fields.items[r->choices.items[i].field]));
    return PR_OK;
}

static void release(pr_xdmf *xdmf)
{
    pr_xdmf_items_close(&xdmf->items);
    pr_xdmf_tree_free(&xdmf->tree);
    free(xdmf->numbers.items);
    for (int k = 0; k < 3; k++)
        free(xdmf->axes[k].items);
    free(xdmf->grids.items);
    free(xdmf->bodies.items);
    pr_index_map_free(&xdmf->bodies_by_elements);
    pr_index_map_free(&xdmf->bodies_by_content);
    pr_index_map_free(&xdmf->geometries_by_content);
}

pr_status pr_read_xdmf(pr_dataset_builder *builder, pr_bytes *bytes)
{
    pr_xdmf xdmf = {
        .builder = builder, .tree = {.builder = builder}, .mesh = {.builder = builder, .order = PR_ORDER_VTK}};
    step_reader r = {.xdmf = &xdmf};
    pr_xdmf_node *document;
    xdmf.items.tree = &xdmf.tree;
    pr_status status = pr_xdmf_parse(&xdmf.tree, builder->name, bytes, &document);
    if (status == PR_OK)
        status = pr_xdmf_list_grids(&xdmf, document);
    if (status == PR_OK)
        status = read_step(&r);
    free(r.parts.items);
    free(r.choices.items);
    pr_index_map_free(&r.timed_topologies);
    release(&xdmf);
    const pr_status finished = pr_stored_mesh_finish(&xdmf.mesh, status);
    return status == PR_OK ? pr_builder_name_file(builder, finished) : status;
}
