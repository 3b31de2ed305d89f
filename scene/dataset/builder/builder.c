#include "scene/dataset/builder/builder.h"

#include "scene/dataset/bubbles.h"
#include "scene/dataset/builder/lines.h"

static pr_cell_set take_cells(pr_dataset_builder *builder)
{
    const pr_cell_set set = {builder->nodes,   builder->cells,  builder->connectivity, builder->types,
                             builder->weights, builder->blends, builder->mesh_starts,  NULL};
    builder->nodes = (pr_node_array){0};
    builder->cells = (pr_cell_array){0};
    builder->connectivity = (pr_connectivity){0};
    builder->types = (pr_type_array){0};
    builder->weights = (pr_weight_array){0};
    builder->blends = (pr_blend_array){0};
    builder->mesh_starts = (pr_cell_list){0};
    pr_named_sets_free(&builder->sets);
    pr_index_map_free(&builder->positions);
    pr_index_map_free(&builder->face_centres);
    pr_index_map_free(&builder->profile_places);
    pr_sweeps_free(&builder->sweeps);
    pr_groups_free(&builder->line_names);
    builder->line_names = (pr_groups){0};
    builder->lines.count = builder->line_nodes.count = 0;
    builder->set_bytes = builder->overfull_cells = builder->undrawn_lines = 0;
    return set;
}

void pr_builder_clear(pr_dataset_builder *builder)
{
    pr_cell_set set = take_cells(builder);
    if (!builder->borrows_cells)
        pr_cell_set_free(&set, NULL);
    builder->borrows_cells = false;
    builder->latest_cells = NULL;
    builder->latest_sweeps = NULL;
    builder->removed.count = 0;
    pr_index_map_free(&builder->removed_rows);
    pr_index_map_free(&builder->files_used);
}

void pr_builder_start(pr_dataset_builder *builder, pr_dataset *dataset)
{
    pr_builder_clear(builder);
    builder->dataset = dataset;
    dataset->allowance = builder->allowance;
}

void pr_builder_close_reader(pr_dataset_builder *builder)
{
    if (builder->format)
        builder->format->close(builder->reader);
    free(builder->reader);
    builder->format = builder->reader = NULL;
    pr_builder_close_input(builder);
}

void pr_builder_free(pr_dataset_builder *builder)
{
    pr_builder_close_reader(builder);
    pr_builder_clear(builder);
    free(builder->lines.items);
    free(builder->line_nodes.items);
    free(builder->removed.items);
    free(builder->blocks.items);
    free(builder->folder);
    pr_strings_free(&builder->files);
    pr_strings_free(&builder->unread_files);
    pr_strings_free(&builder->whole_paths);
    pr_index_map_free(&builder->file_identities);
}

pr_status pr_builder_go_on(const pr_dataset_builder *builder)
{
    const pr_dataset_options *options = builder->options;
    if (options->may_go_on && !options->may_go_on(options->context))
        return PR_FAIL(builder->error, PR_STOPPED, "reading was stopped");
    return PR_OK;
}

static pr_status go_on_after(const pr_dataset_builder *builder, size_t items)
{
    return (items + 1) % PR_ITEMS_BETWEEN_QUESTIONS == 0 ? pr_builder_go_on(builder) : PR_OK;
}

pr_status pr_builder_read_as(pr_dataset_builder *builder, const pr_format *format)
{
    if (format->size > 0 && !(builder->reader = pr_allocate_zeroed(1, format->size)))
        return pr_builder_name_file(builder, PR_FAIL_MEMORY(builder->error));
    builder->format = builder->reader ? format : NULL;
    builder->dataset->format = format->name;
    return format->open(builder);
}

pr_status pr_builder_add_block(pr_dataset_builder *builder, pr_block block)
{
    PR_TRY(go_on_after(builder, builder->blocks.count));
    PR_TRY(pr_builder_spend(builder, 2, sizeof block));
    return PR_PUSH(&builder->blocks, block) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

bool pr_builder_keep_mesh(pr_dataset_builder *builder)
{
    const pr_cell_set *set = builder->latest_cells;
    if (!set || builder->borrows_cells)
        return set;
    pr_cell_set own = take_cells(builder);
    pr_cell_set_free(&own, NULL);
    pr_groups_free(&builder->dataset->groups);
    builder->dataset->groups = (pr_groups){0};
    builder->nodes = set->nodes;
    builder->cells = set->cells;
    builder->connectivity = set->connectivity;
    builder->types = set->types;
    builder->weights = set->weights;
    return builder->borrows_cells = true;
}

/* Where a file doesn't tell its meshes apart, each run of cells of one degree may be one: a linear mesh, and then its
 * quadratic copy. Degrees that change often are those of one adaptive mesh. False if memory ran out. */
static bool start_meshes_by_degree(pr_dataset_builder *builder)
{
    enum { MOST_RUNS = 64 };
    const pr_cell *cells = builder->cells.items;
    pr_cell_list *starts = &builder->mesh_starts;
    if (starts->count > 0 || builder->dataset->faces_as_given)
        return true;
    for (uint32_t i = 1; i < builder->cells.count && starts->count < MOST_RUNS; i++)
        if (pr_builder_cell_type(builder, &cells[i])->element.degree !=
                pr_builder_cell_type(builder, &cells[i - 1])->element.degree &&
            !PR_PUSH(starts, i))
            return false;
    starts->count = starts->count < MOST_RUNS ? starts->count : 0;
    return true;
}

static bool index_trims(pr_trim_list *trims)
{
    if (trims->trims.count == 0)
        return true;
    pr_trim_list given = *trims;
    const bool done = pr_index_trims(&given, trims);
    pr_trim_list_free(&given);
    return done;
}

/* False if memory ran out. */
static bool take_sweeps(pr_dataset_builder *builder)
{
    if (builder->sweeps.with_parts.cells == builder->sweeps.of_file.cells)
        return true;
    if (!(builder->dataset->sweeps = pr_allocate(1, sizeof(pr_sweeps))))
        return false;
    *builder->dataset->sweeps = builder->sweeps;
    builder->sweeps = (pr_sweeps){0};
    return true;
}

pr_status pr_builder_finish_cells(pr_dataset_builder *builder)
{
    if (builder->overfull_cells > 0)
        PR_TRY(PR_BUILDER_WARN(builder,
                               "%zu cells have more nodes than their first-order type; only the corners are used",
                               builder->overfull_cells));
    bool guesses = false;
    for (const pr_cell_type *type = builder->types.items; type < builder->types.items + builder->types.count; type++)
        guesses |= type->element.shape == PR_SHAPE_PYRAMID && pr_has_bubbles(&type->element);
    if (guesses)
        PR_TRY(PR_BUILDER_WARN(
            builder, "solvers differ on pyramids of 18 or 19 nodes, so between those nodes values may differ too"));
    if (!start_meshes_by_degree(builder))
        return PR_FAIL_MEMORY(builder->error);
    PR_TRY(pr_builder_finish_sweeps(builder));
    if (builder->cells.count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT,
                       "holds no line, surface or volume elements, so there is nothing to draw");
    if (!take_sweeps(builder))
        return PR_FAIL_MEMORY(builder->error);
    pr_dataset *dataset = builder->dataset;
    dataset->sets = builder->sets;
    builder->sets = (pr_named_sets){0};
    dataset->cell_set = take_cells(builder);
    dataset->cell_set = pr_file_cells(dataset);
    const bool done = pr_named_sets_finish(&dataset->sets, &dataset->cell_set) && index_trims(&dataset->trims);
    return done ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_add_node(pr_dataset_builder *builder, pr_vec3 position)
{
    if (!pr_is_finite(position))
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a coordinate is NaN or infinite");
    if (pr_max_norm(position) > PR_MAX_NODE_COORDINATE)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "a coordinate is past the limit of 1e100");
    PR_TRY(go_on_after(builder, builder->nodes.count));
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
    PR_INDEX_MAP_FIND(&builder->positions, key, *node, pr_equal(builder->nodes.items[*node], position));
    if (*node != PR_NO_INDEX)
        return PR_OK;
    *node = (uint32_t)builder->nodes.count;
    PR_TRY(pr_builder_add_node(builder, position));
    return pr_index_map_put(&builder->positions, key, *node) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_begin_mesh(pr_dataset_builder *builder)
{
    pr_cell_list *starts = &builder->mesh_starts;
    const bool begun = builder->cells.count == (starts->count > 0 ? starts->items[starts->count - 1] : 0);
    return begun || builder->borrows_cells || PR_PUSH(starts, (uint32_t)builder->cells.count)
               ? PR_OK
               : PR_FAIL_MEMORY(builder->error);
}

pr_status pr_builder_join_named(pr_dataset_builder *builder, uint32_t *list, pr_span name)
{
    uint32_t group;
    PR_TRY(pr_builder_group(builder, name, &group));
    return pr_builder_join(builder, list, group);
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
    PR_TRY(go_on_after(builder, builder->cells.count));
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
