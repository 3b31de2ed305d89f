#include "scene/draft/draft.h"

#include "scene/dataset/quantity.h"
#include "scene/dataset/values.h"

pr_status pr_draft_start(pr_draft *draft, const char *name, const pr_dataset_options *options, pr_dataset *dataset,
                         pr_error *error)
{
    *draft = (pr_draft){.name = name, .options = options, .error = error, .dataset = dataset};
    dataset->allowance.bytes = PR_ALLOWANCE_BYTES;
    dataset->name = pr_allocate(strlen(name) + 1, 1);
    if (!dataset->name)
        return PR_FAIL_MEMORY(error);
    memcpy(dataset->name, name, strlen(name) + 1);
    return PR_OK;
}

void pr_draft_rewind(pr_draft *draft)
{
    pr_dataset *dataset = draft->dataset;
    for (size_t i = 0; i < dataset->fields.count; i++)
        pr_field_free(&dataset->fields.items[i]);
    dataset->fields.count = 0;
    pr_groups_free(&dataset->groups);
    dataset->groups = (pr_groups){0};
    pr_strings_free(&dataset->warnings);
    for (size_t i = 0; i < draft->types.count; i++)
        pr_cell_type_free(&draft->types.items[i]);
    pr_index_map_free(&draft->positions);
    draft->nodes.count = draft->cells.count = draft->connectivity.count = draft->types.count = draft->weights.count = 0;
    draft->overfull_cells = draft->beams = draft->lines.count = 0;
}

static pr_status complete(pr_draft *draft)
{
    pr_dataset *dataset = draft->dataset;
    if (draft->cells.count == 0)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "holds no surface or volume elements, so there is nothing to draw");
    if (draft->overfull_cells > 0)
        PR_TRY(PR_DRAFT_WARN(draft, "%zu cells have more nodes than their first-order type; only the corners are used",
                             draft->overfull_cells));
    PR_TRY(pr_draft_warn_of_lines(draft));
    for (size_t i = 0; i < dataset->fields.count; i++) {
        pr_field *field = &dataset->fields.items[i];
        if (!pr_spread_corner_values(&dataset->cell_set, field))
            return PR_FAIL_MEMORY(draft->error);
        pr_infer_tensor_order(field);
    }
    return PR_OK;
}

pr_status pr_draft_finish(pr_draft *draft, pr_status status)
{
    draft->dataset->cell_set =
        (pr_cell_set){draft->nodes, draft->cells, draft->connectivity, draft->types, draft->weights};
    pr_index_map_free(&draft->positions);
    pr_index_map_free(&draft->file_identities);
    if (status == PR_OK && (status = complete(draft)) != PR_OK)
        pr_error_prefix(draft->error, "%s", draft->name);
    free(draft->lines.items);
    return status;
}

pr_status pr_draft_add_node(pr_draft *draft, pr_vec3 position)
{
    if (!pr_is_finite(position))
        return PR_FAIL(draft->error, PR_BAD_INPUT, "a coordinate is NaN or infinite");
    if (pr_max_norm(position) > PR_MAX_NODE_COORDINATE)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "a coordinate is past the limit of 1e100");
    if (draft->nodes.count == PR_MAX_NODES)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "more than the limit of %d nodes", PR_MAX_NODES);
    return PR_PUSH(&draft->nodes, position) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

uint64_t pr_position_hash(pr_vec3 position)
{
    const double coordinates[3] = {position.x + 0.0, position.y + 0.0, position.z + 0.0}; /* -0 + 0 is 0 */
    uint64_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    return pr_mix_bits(bits[0] ^ pr_mix_bits(bits[1] ^ pr_mix_bits(bits[2])));
}

pr_status pr_draft_weld_node(pr_draft *draft, pr_vec3 position, uint32_t *node)
{
    uint64_t key = pr_position_hash(position);
    for (; (*node = pr_index_map_get(&draft->positions, key)) != PR_NO_INDEX; key++)
        if (pr_equal(draft->nodes.items[*node], position))
            return PR_OK;
    *node = (uint32_t)draft->nodes.count;
    PR_TRY(pr_draft_add_node(draft, position));
    return pr_index_map_put(&draft->positions, key, *node) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

pr_status pr_draft_type(pr_draft *draft, const pr_element *element, uint16_t *type)
{
    return pr_find_cell_type(&draft->types, element, type) ? PR_OK : PR_FAIL_MEMORY(draft->error);
}

pr_status pr_draft_add_cell(pr_draft *draft, pr_cell cell, const uint32_t *nodes)
{
    const size_t count = (size_t)pr_draft_cell_type(draft, &cell)->element.node_count;
    const size_t first = draft->connectivity.count;
    if (draft->cells.count == PR_MAX_CELLS || first + count >= PR_NO_INDEX)
        return PR_FAIL(draft->error, PR_BAD_INPUT, "more than the limit of %d cells, or of 2^32 uses of nodes",
                       PR_MAX_CELLS);
    cell.first = (uint32_t)first;
    if (!PR_RESERVE(&draft->connectivity, first + count) || !PR_PUSH(&draft->cells, cell))
        return PR_FAIL_MEMORY(draft->error);
    memcpy(draft->connectivity.items + first, nodes, count * sizeof *nodes);
    draft->connectivity.count += count;
    return PR_OK;
}

pr_status pr_draft_weigh_cell(pr_draft *draft, const double *weights)
{
    pr_cell *cell = &draft->cells.items[draft->cells.count - 1];
    const pr_cell_type *type = pr_draft_cell_type(draft, cell);
    const int count = type->element.node_count;
    PR_TRY(pr_check_weights(weights, count, draft->error));
    for (int i = 1; i < count; i++)
        cell->rational |= fabs(weights[i] / weights[0] - 1) > 1e-14; /* equal weights cancel */
    if (!cell->rational)
        return PR_OK;
    if (count != type->shape_functions.size)
        return PR_FAIL(draft->error, PR_UNSUPPORTED, "a rational cell with %d nodes is not supported", count);
    if (!PR_RESERVE(&draft->weights, draft->connectivity.count))
        return PR_FAIL_MEMORY(draft->error);
    draft->weights.count = draft->connectivity.count;
    memcpy(&draft->weights.items[cell->first], weights, (size_t)count * sizeof *weights);
    return PR_OK;
}
