/* Elements that *MODEL CHANGE has removed. The file doesn't say which they are, but has no results for their own nodes.
 *
 * Results that were asked for on a node set are incomplete too. They are told apart by having the same nodes at every
 * step, or nodes that make no whole elements. */
#include "scene/formats/frd/frd.h"

enum { HAS_RESULTS = 1, HAS_RESULTS_AT_FULLEST = 2, IS_OF_WHOLE_CELL = 4 };

static pr_status mark_nodes(pr_frd *frd, const pr_frd_block *block, uint8_t mark, uint8_t *marks)
{
    const size_t components = frd->builder->dataset->fields.items[block->listed.field].components;
    frd->place = frd->offset = block->offset;
    for (size_t row = 0;; row++) {
        size_t number;
        double values[PR_MAX_COMPONENTS];
        bool found;
        PR_TRY(pr_frd_read_row(frd, block->heading, row, components, &number, values, &found));
        if (!found)
            return PR_OK;
        const uint32_t node = pr_index_map_get(&frd->nodes, number);
        if (node != PR_NO_INDEX)
            marks[node] |= mark;
    }
}

/* The marks that all of a cell's nodes have. */
static unsigned common_marks(const pr_dataset_builder *builder, const pr_cell *cell, const uint8_t *marks)
{
    unsigned common = UINT8_MAX;
    for (int i = 0; i < pr_builder_cell_type(builder, cell)->element.node_count; i++)
        common &= marks[pr_builder_cell_nodes(builder, cell)[i]];
    return common;
}

static bool make_whole_cells(const pr_dataset_builder *builder, uint8_t *marks)
{
    bool any = false;
    for (const pr_cell *cell = builder->cells.items; cell < builder->cells.items + builder->cells.count; cell++) {
        const bool whole = common_marks(builder, cell, marks) & HAS_RESULTS;
        for (int i = 0; whole && i < pr_builder_cell_type(builder, cell)->element.node_count; i++)
            marks[pr_builder_cell_nodes(builder, cell)[i]] |= IS_OF_WHOLE_CELL;
        any |= whole;
    }
    for (size_t i = 0; i < builder->connectivity.count; i++)
        if ((marks[builder->connectivity.items[i]] & (HAS_RESULTS | IS_OF_WHOLE_CELL)) == HAS_RESULTS)
            return false;
    return any;
}

static pr_status remove_cells(pr_frd *frd, const pr_frd_block *here, const pr_frd_block *fullest, uint8_t *marks)
{
    pr_dataset_builder *builder = frd->builder;
    PR_TRY(mark_nodes(frd, here, HAS_RESULTS, marks));
    if (!make_whole_cells(builder, marks))
        return PR_OK;
    PR_TRY(mark_nodes(frd, fullest, HAS_RESULTS_AT_FULLEST, marks));
    for (uint32_t i = 0; i < builder->cells.count; i++)
        if ((common_marks(builder, &builder->cells.items[i], marks) & (HAS_RESULTS | HAS_RESULTS_AT_FULLEST)) ==
            HAS_RESULTS_AT_FULLEST)
            PR_TRY(pr_builder_remove_cell(builder, i));
    if (builder->removed.count == 0)
        return PR_OK;
    return PR_BUILDER_WARN(builder,
                           "elements that have results at other steps but none at this one are taken as removed, "
                           "and are not drawn: %zu of %zu",
                           builder->removed.count, builder->cells.count);
}

pr_status pr_frd_find_removed(pr_frd *frd, const pr_frd_block *here)
{
    const pr_frd_block *fullest = &frd->blocks.items[pr_index_map_get(&frd->fullest_blocks, here->listed.field)];
    if (here->heading.count == fullest->heading.count)
        return PR_OK;
    uint8_t *marks = pr_allocate_zeroed(frd->builder->nodes.count, sizeof *marks);
    const pr_status status = marks ? remove_cells(frd, here, fullest, marks) : PR_FAIL_MEMORY(frd->builder->error);
    free(marks);
    return status;
}
