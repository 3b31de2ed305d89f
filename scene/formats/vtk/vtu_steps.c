/* An XML file that holds several time steps: its TimeValues list the times, and an array's TimeStep lists its steps. */
#include "scene/dataset/builder/steps.h"
#include "scene/formats/vtk/vtu.h"

typedef PR_ARRAY(pr_step_block) block_array;

/* A file with no TimeValues counts its steps. */
static double time_of(const pr_vtu_outline *outline, size_t step)
{
    return outline->times.count > 0 ? outline->times.items[step] : (double)step;
}

/* The builder's field that an entry is for, or PR_NO_INDEX if it is a part of the mesh. */
static pr_status find_field(pr_dataset_builder *builder, const pr_vtu_outline *outline, const pr_vtu_entry *entry,
                            uint32_t *place)
{
    const pr_vtk_piece *piece = &outline->pieces.items[entry->piece];
    const pr_vtk_attribute *attribute = entry->use == PR_VTU_ATTRIBUTE ? &piece->attributes.items[entry->index] : NULL;
    *place = PR_NO_INDEX;
    if (!attribute || attribute->role != PR_VTK_FIELD || pr_vtk_row_count(piece, attribute->location) == 0)
        return PR_OK;
    pr_field *field;
    PR_TRY(pr_builder_field(builder, pr_span_of(attribute->name), attribute->location, attribute->components, &field));
    *place = (uint32_t)(field - builder->dataset->fields.items);
    return PR_OK;
}

/* First a block for each of the outline's uses, then one for each whole step. */
static pr_status list_blocks(pr_dataset_builder *builder, const pr_vtu_outline *outline, block_array *blocks)
{
    const size_t count = outline->step_uses.count, steps = outline->times.count > 0 ? outline->times.count : count;
    if (!PR_RESERVE(blocks, count + steps))
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < count + steps; i++) {
        const size_t step =
            i >= count && outline->times.count > 0 ? i - count : outline->step_uses.items[i % count].step;
        pr_step_block *block = &blocks->items[blocks->count++];
        *block = (pr_step_block){PR_NO_INDEX, time_of(outline, step), (int64_t)step, false};
        if (i < count)
            PR_TRY(find_field(builder, outline, &outline->entries.items[outline->step_uses.items[i].entry],
                              &block->field));
    }
    return PR_OK;
}

static uint64_t array_key(const pr_vtu_entry *entry)
{
    return (uint64_t)entry->piece << 32 | entry->index << 3 | entry->use;
}

/* An array of the mesh holds until it is given again. `latest` maps each to its latest use up to `step`. */
static bool keep_latest(pr_vtu_outline *outline, size_t use, size_t step, pr_index_map *latest)
{
    const pr_vtu_step_use *uses = outline->step_uses.items;
    pr_vtu_entry *entry = &outline->entries.items[uses[use].entry];
    const uint32_t earlier = pr_index_map_get(latest, array_key(entry));
    if (uses[use].step > step || (earlier != PR_NO_INDEX && uses[earlier].step > uses[use].step))
        return true;
    if (earlier != PR_NO_INDEX)
        outline->entries.items[uses[earlier].entry].wanted = false;
    entry->wanted = true;
    return pr_index_map_put(latest, array_key(entry), (uint32_t)use);
}

static bool mark_entries(pr_vtu_outline *outline, const block_array *blocks)
{
    size_t step = 0;
    for (size_t i = outline->step_uses.count; i < blocks->count; i++)
        step = blocks->items[i].wanted ? (size_t)blocks->items[i].number : step;
    pr_index_map latest = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < outline->step_uses.count && i < blocks->count; i++)
        if (blocks->items[i].field == PR_NO_INDEX)
            ok = keep_latest(outline, i, step, &latest);
        else
            outline->entries.items[outline->step_uses.items[i].entry].wanted |= blocks->items[i].wanted;
    pr_index_map_free(&latest);
    return ok;
}

pr_status pr_vtu_choose_step(pr_dataset_builder *builder, pr_vtu_outline *outline)
{
    if (outline->has_unwritten_steps)
        PR_TRY(PR_BUILDER_WARN(builder, "the series is unfinished: its arrays have more steps than its %zu TimeValues",
                               outline->times.count));
    if (outline->step_uses.count == 0)
        return PR_OK;
    block_array blocks = {0};
    pr_status status = list_blocks(builder, outline, &blocks);
    if (status == PR_OK)
        status = pr_builder_choose_step(builder, blocks.items, blocks.count);
    if (status == PR_OK && !mark_entries(outline, &blocks))
        status = PR_FAIL_MEMORY(builder->error);
    if (status != PR_OK)
        pr_error_prefix(builder->error, "%s", builder->name);
    free(blocks.items);
    return status;
}
