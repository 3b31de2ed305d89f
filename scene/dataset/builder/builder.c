#include "scene/dataset/builder/builder.h"

#include "scene/dataset/quantity.h"
#include "scene/dataset/values.h"

pr_status pr_builder_start(pr_dataset_builder *builder, const char *name, const pr_dataset_options *options,
                           pr_dataset *dataset, pr_error *error)
{
    *builder = (pr_dataset_builder){.name = name, .options = options, .error = error, .dataset = dataset};
    dataset->allowance.bytes = PR_ALLOWANCE_BYTES;
    dataset->name = pr_allocate(strlen(name) + 1, 1);
    if (!dataset->name)
        return PR_FAIL_MEMORY(error);
    memcpy(dataset->name, name, strlen(name) + 1);
    return PR_OK;
}

void pr_builder_rewind(pr_dataset_builder *builder)
{
    pr_dataset *dataset = builder->dataset;
    for (size_t i = 0; i < dataset->fields.count; i++)
        pr_field_free(&dataset->fields.items[i]);
    dataset->fields.count = 0;
    pr_groups_free(&dataset->groups);
    dataset->groups = (pr_groups){0};
    pr_strings_free(&dataset->warnings);
    for (size_t i = 0; i < builder->types.count; i++)
        pr_cell_type_free(&builder->types.items[i]);
    pr_index_map_free(&builder->positions);
    builder->nodes.count = builder->cells.count = builder->connectivity.count = builder->types.count =
        builder->weights.count = 0;
    builder->overfull_cells = builder->beams = builder->lines.count = 0;
}

static pr_status complete(pr_dataset_builder *builder)
{
    pr_dataset *dataset = builder->dataset;
    if (builder->cells.count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT,
                       "holds no surface or volume elements, so there is nothing to draw");
    if (builder->overfull_cells > 0)
        PR_TRY(PR_BUILDER_WARN(builder,
                               "%zu cells have more nodes than their first-order type; only the corners are used",
                               builder->overfull_cells));
    PR_TRY(pr_builder_warn_of_lines(builder));
    for (size_t i = 0; i < dataset->fields.count; i++) {
        pr_field *field = &dataset->fields.items[i];
        if (!pr_spread_corner_values(&dataset->cell_set, field))
            return PR_FAIL_MEMORY(builder->error);
        pr_infer_tensor_order(field);
    }
    return PR_OK;
}

pr_status pr_builder_finish(pr_dataset_builder *builder, pr_status status)
{
    builder->dataset->cell_set =
        (pr_cell_set){builder->nodes, builder->cells, builder->connectivity, builder->types, builder->weights};
    pr_index_map_free(&builder->positions);
    pr_index_map_free(&builder->file_identities);
    if (status == PR_OK && (status = complete(builder)) != PR_OK)
        pr_error_prefix(builder->error, "%s", builder->name);
    free(builder->lines.items);
    return status;
}

pr_status pr_builder_add_node(pr_dataset_builder *builder, pr_vec3 position)
{
    if (!pr_is_finite(position))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a coordinate is NaN or infinite");
    if (pr_max_norm(position) > PR_MAX_NODE_COORDINATE)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a coordinate is past the limit of 1e100");
    if (builder->nodes.count == PR_MAX_NODES)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "more than the limit of %d nodes", PR_MAX_NODES);
    return PR_PUSH(&builder->nodes, position) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

uint64_t pr_position_hash(pr_vec3 position)
{
    const double coordinates[3] = {position.x + 0.0, position.y + 0.0, position.z + 0.0}; /* -0 + 0 is 0 */
    uint64_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    return pr_mix_bits(bits[0] ^ pr_mix_bits(bits[1] ^ pr_mix_bits(bits[2])));
}

pr_status pr_builder_weld_node(pr_dataset_builder *builder, pr_vec3 position, uint32_t *node)
{
    uint64_t key = pr_position_hash(position);
    for (; (*node = pr_index_map_get(&builder->positions, key)) != PR_NO_INDEX; key++)
        if (pr_equal(builder->nodes.items[*node], position))
            return PR_OK;
    *node = (uint32_t)builder->nodes.count;
    PR_TRY(pr_builder_add_node(builder, position));
    return pr_index_map_put(&builder->positions, key, *node) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_type(pr_dataset_builder *builder, const pr_element *element, uint16_t *type)
{
    return pr_find_cell_type(&builder->types, element, type) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_add_cell(pr_dataset_builder *builder, pr_cell cell, const uint32_t *nodes)
{
    const size_t count = (size_t)pr_builder_cell_type(builder, &cell)->element.node_count;
    const size_t first = builder->connectivity.count;
    if (builder->cells.count == PR_MAX_CELLS || first + count >= PR_NO_INDEX)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "more than the limit of %d cells, or of 2^32 uses of nodes",
                       PR_MAX_CELLS);
    cell.first = (uint32_t)first;
    if (!PR_RESERVE(&builder->connectivity, first + count) || !PR_PUSH(&builder->cells, cell))
        return PR_FAIL_MEMORY(builder->error);
    memcpy(builder->connectivity.items + first, nodes, count * sizeof *nodes);
    builder->connectivity.count += count;
    return PR_OK;
}

pr_status pr_builder_weigh_cell(pr_dataset_builder *builder, const double *weights)
{
    pr_cell *cell = &builder->cells.items[builder->cells.count - 1];
    const pr_cell_type *type = pr_builder_cell_type(builder, cell);
    const int count = type->element.node_count;
    PR_TRY(pr_check_weights(weights, count, builder->error));
    for (int i = 1; i < count; i++)
        cell->rational |= fabs(weights[i] / weights[0] - 1) > 1e-14; /* equal weights cancel */
    if (!cell->rational)
        return PR_OK;
    if (count != type->shape_functions.size)
        return PR_FAIL(builder->error, PR_UNSUPPORTED, "a rational cell with %d nodes is not supported", count);
    if (!PR_RESERVE(&builder->weights, builder->connectivity.count))
        return PR_FAIL_MEMORY(builder->error);
    builder->weights.count = builder->connectivity.count;
    memcpy(&builder->weights.items[cell->first], weights, (size_t)count * sizeof *weights);
    return PR_OK;
}
