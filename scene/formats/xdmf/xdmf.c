/* XDMF 2 and 3, as "XDMF Model and Format" describes them: the index of steps, and the fields. */
#include "scene/formats/xdmf/xdmf.h"

enum { MOST_LEFT_OUT = 100 };

static bool is_checkpoint(const pr_xdmf_node *attribute)
{
    return pr_xdmf_attribute(attribute, "ElementFamily")[0];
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

/* The place of a field's block is that of its values, and that of a whole step's is its grid's. */
static pr_status add_block(pr_xdmf *xdmf, const pr_xdmf_grid *grid, uint32_t field, size_t place)
{
    return pr_builder_add_block(xdmf->builder,
                                (pr_block){field, grid->time, xdmf->repeats_times ? grid->number : 0, .place = place});
}

/* Why an attribute is left out; or NULL. */
static const char *describe_values(const pr_xdmf_grid *grid, const pr_xdmf_node *node, pr_field_location *location,
                                   size_t *components)
{
    const char *center = pr_xdmf_attribute(node, "Center");
    if (!pr_xdmf_is(node, "Attribute"))
        return "XDMF 3's <Function> and <Subset> are not supported";
    if (is_checkpoint(node))
        return pr_xdmf_describe_checkpoint(grid, node, location, components)
                   ? NULL
                   : "it is not in one Lagrange element on a surface or a volume";
    *location = pr_xml_is(center, "Cell") ? PR_FIELD_CELL : PR_FIELD_POINT;
    *components = count_components(grid, node, *location);
    return !center[0] || pr_xml_is(center, "Node") || pr_xml_is(center, "Cell")
               ? NULL
               : "its values are not at nodes or cells";
}

/* NULL unless the file says that it is a symmetric tensor, as FEniCS does by leaving out the lower triangle. */
static const char *find_tensor_order(const pr_xdmf_node *node, size_t components)
{
    const char *type = pr_xdmf_either(node, "AttributeType", "Type");
    if (!pr_xml_is(type, "Tensor6") && !(is_checkpoint(node) && pr_xml_is(type, "Tensor")))
        return NULL;
    return components == 6 ? "xx xy xz yy yz zz" : components == 3 && is_checkpoint(node) ? "xx xy yy" : NULL;
}

static pr_status warn_once(pr_xdmf *xdmf, const char *name, const char *reason)
{
    if (xdmf->left_out.count > MOST_LEFT_OUT || pr_strings_have(&xdmf->left_out, name))
        return PR_OK;
    if (!pr_keep_text(&xdmf->left_out, name))
        return PR_FAIL_MEMORY(xdmf->builder->error);
    return PR_BUILDER_WARN(xdmf->builder, "field '%.60s' is left out, since %s", name, reason);
}

static pr_status list_attribute(pr_xdmf *xdmf, const pr_xdmf_grid *grid, pr_xdmf_node *node, size_t timed_fields)
{
    pr_dataset_builder *builder = xdmf->builder;
    const char *name = pr_xdmf_attribute(node, "Name");
    pr_field_location location;
    size_t components;
    pr_field *field;
    const char *obstacle = describe_values(grid, node, &location, &components);
    if (obstacle)
        return warn_once(xdmf, name, obstacle);
    /* A name that one grid has twice makes two fields. */
    const uint32_t place = (uint32_t)(grid - xdmf->grids.items);
    uint32_t index, copy = 0;
    do {
        PR_TRY(pr_builder_field_copy(builder, pr_span_of(name[0] ? name : "unnamed"), ++copy, location, components,
                                     &field));
        index = (uint32_t)(field - builder->dataset->fields.items);
    } while (pr_index_map_get(&xdmf->latest_grids, index) == place);
    field->tensor_order = find_tensor_order(node, components);
    if (!pr_index_map_put(&xdmf->latest_grids, index, place) ||
        !PR_PUSH(&xdmf->attributes, (pr_xdmf_values){grid, node, index}))
        return PR_FAIL_MEMORY(builder->error);
    return grid->has_time || index >= timed_fields ? add_block(xdmf, grid, index, xdmf->attributes.count - 1) : PR_OK;
}

/* A mesh that steps borrow is shown at those steps, and not beside the meshes of the others. */
static pr_status list_grids(pr_xdmf *xdmf, bool timed)
{
    const size_t timed_fields = xdmf->builder->dataset->fields.count;
    xdmf->timed_attributes = xdmf->attributes.count;
    for (size_t i = 0; i < xdmf->grids.count; i++) {
        const pr_xdmf_grid *grid = &xdmf->grids.items[i];
        if (grid->has_time != timed)
            continue;
        grid->topology->is_timed |= timed;
        if (timed)
            PR_TRY(pr_xdmf_locate(&xdmf->tree, grid->node, add_block(xdmf, grid, PR_NO_INDEX, i)));
        else if (!grid->topology->is_timed && !PR_PUSH(&xdmf->always_shown, i))
            return pr_xdmf_locate(&xdmf->tree, grid->node, PR_FAIL_MEMORY(xdmf->builder->error));
        for (size_t k = 0; k < grid->node->content.count; k++) {
            pr_xdmf_node *node = grid->node->content.items[k];
            if (!pr_xdmf_is(node, "Attribute") && !pr_xdmf_is(node, "Function") && !pr_xdmf_is(node, "Subset"))
                continue;
            PR_TRY(pr_xdmf_expand(&xdmf->tree, node));
            PR_TRY(pr_xdmf_locate(&xdmf->tree, node, list_attribute(xdmf, grid, node, timed_fields)));
        }
    }
    return PR_OK;
}

static pr_status read_values(pr_xdmf *xdmf, const pr_xdmf_values *part, pr_field *field)
{
    const pr_xdmf_body *body;
    PR_TRY(pr_xdmf_find_body(xdmf, part->grid, false, &body));
    if (!body)
        return pr_xdmf_locate(&xdmf->tree, part->node,
                              pr_field_spoil(field, xdmf->builder->error, "it is on the mesh of another step"));
    if (is_checkpoint(part->node))
        return pr_xdmf_read_checkpoint(xdmf, part->node, body, field);
    PR_TRY(pr_xdmf_read_item(&xdmf->items, part->node, 0, &xdmf->numbers));
    const size_t count = body->rows[field->location] * field->components;
    if (xdmf->numbers.count != count)
        return PR_XDMF_FAIL(&xdmf->tree, part->node, PR_BAD_INPUT, "it holds %zu numbers, but should hold %zu",
                            xdmf->numbers.count, count);
    const size_t rows = field->location == PR_FIELD_POINT ? xdmf->builder->nodes.count : xdmf->mesh.rows;
    PR_TRY(pr_xdmf_locate(&xdmf->tree, part->node, pr_builder_values(xdmf->builder, field, rows)));
    if (count > 0)
        memcpy(field->values + body->first_rows[field->location] * field->components, xdmf->numbers.items,
               count * sizeof(double));
    return PR_OK;
}

static pr_status read_parts(pr_xdmf *xdmf, uint32_t index, pr_field *field, pr_blocks blocks)
{
    for (size_t i = 0; i < blocks.count && !field->fault; i++)
        if (blocks.items[i].place < xdmf->timed_attributes)
            PR_TRY(read_values(xdmf, &xdmf->attributes.items[blocks.items[i].place], field));
    for (size_t i = xdmf->timed_attributes; i < xdmf->attributes.count && !field->fault; i++)
        if (xdmf->attributes.items[i].field == index)
            PR_TRY(read_values(xdmf, &xdmf->attributes.items[i], field));
    return PR_OK;
}

/* An array that can't be read spoils only its own field. */
static pr_status read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    pr_dataset_builder *builder = ((pr_xdmf *)reader)->builder;
    pr_error *error = builder->error, cause = {0};
    builder->error = &cause;
    pr_status status = pr_xdmf_end_call(reader, read_parts(reader, index, field, blocks));
    builder->error = error;
    if (status == PR_OK || status == PR_NO_MEMORY || status == PR_STOPPED)
        return status == PR_OK ? PR_OK : PR_FAIL(error, status, "%s", cause.message);
    status = pr_field_spoil(field, error, "%s", cause.message);
    if (status == PR_OK)
        status = PR_BUILDER_WARN(builder, "field '%.60s' can't be used: %s", field->name, field->fault);
    return pr_builder_name_file(builder, status);
}

static pr_status list_files(void *reader, pr_strings *paths)
{
    return pr_xdmf_list_files(&((pr_xdmf *)reader)->tree, paths);
}

static void close_reader(void *reader)
{
    pr_xdmf *xdmf = reader;
    pr_store_close(&xdmf->items.store);
    pr_xdmf_tree_free(&xdmf->tree);
    pr_xdmf_forget_bodies(xdmf);
    pr_strings_free(&xdmf->left_out);
    pr_index_map_free(&xdmf->latest_grids);
    free(xdmf->grids.items);
    free(xdmf->attributes.items);
    free(xdmf->always_shown.items);
    free(xdmf->bodies.items);
}

static pr_status open_reader(pr_dataset_builder *builder)
{
    pr_xdmf *xdmf = builder->reader;
    *xdmf = (pr_xdmf){.builder = builder, .tree = {.builder = builder}, .items = {.tree = &xdmf->tree}};
    pr_xdmf_node *document;
    PR_TRY(pr_xdmf_parse(&xdmf->tree, builder->name, &builder->bytes, &document));
    pr_builder_close_input(builder);
    PR_TRY(pr_xdmf_end_call(xdmf, pr_xdmf_list_grids(xdmf, document)));
    PR_TRY(list_grids(xdmf, true));
    return list_grids(xdmf, false);
}

const pr_format pr_xdmf_format = {"XDMF",     open_reader, sizeof(pr_xdmf),      pr_xdmf_read_step,
                                  read_field, list_files,  .close = close_reader};
