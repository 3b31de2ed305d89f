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

static size_t count_elements(const pr_dataset_builder *builder)
{
    return builder->cells.count + (builder->latest_sweeps ? builder->latest_sweeps->line_beams : 0);
}

/* The cells come first. For a line it is the first part of its beam, which has all its nodes. */
static const pr_cell *element_at(const pr_dataset_builder *builder, size_t index)
{
    if (index < builder->cells.count)
        return &builder->cells.items[index];
    const pr_sweeps *sweeps = builder->latest_sweeps;
    return &builder->cells
                .items[sweeps->beams.items[sweeps->beams.count - (count_elements(builder) - index)].first_part];
}

static bool make_whole_cells(const pr_dataset_builder *builder, uint8_t *marks)
{
    bool any = false;
    for (size_t k = 0; k < count_elements(builder); k++) {
        const pr_cell *cell = element_at(builder, k);
        const bool whole = common_marks(builder, cell, marks) & HAS_RESULTS;
        for (int i = 0; whole && i < pr_builder_cell_type(builder, cell)->element.node_count; i++)
            marks[pr_builder_cell_nodes(builder, cell)[i]] |= IS_OF_WHOLE_CELL;
        any |= whole;
    }
    for (size_t k = 0; k < count_elements(builder); k++) {
        const pr_cell *cell = element_at(builder, k);
        for (int i = 0; i < pr_builder_cell_type(builder, cell)->element.node_count; i++)
            if ((marks[pr_builder_cell_nodes(builder, cell)[i]] & (HAS_RESULTS | IS_OF_WHOLE_CELL)) == HAS_RESULTS)
                return false;
    }
    return any;
}

static pr_status remove_cells(pr_frd *frd, const pr_frd_block *here, const pr_frd_block *fullest, uint8_t *marks)
{
    pr_dataset_builder *builder = frd->builder;
    PR_TRY(mark_nodes(frd, here, HAS_RESULTS, marks));
    if (!make_whole_cells(builder, marks))
        return PR_OK;
    PR_TRY(mark_nodes(frd, fullest, HAS_RESULTS_AT_FULLEST, marks));
    size_t removed = 0;
    for (uint32_t i = 0; i < count_elements(builder); i++) {
        const pr_cell *cell = element_at(builder, i);
        if ((common_marks(builder, cell, marks) & (HAS_RESULTS | HAS_RESULTS_AT_FULLEST)) != HAS_RESULTS_AT_FULLEST)
            continue;
        removed++;
        if (i < builder->cells.count)
            PR_TRY(pr_builder_remove_cell(builder, i));
        else if (!pr_index_map_put(&builder->removed_rows, cell->row, 0))
            return PR_FAIL_MEMORY(builder->error);
    }
    if (removed == 0)
        return PR_OK;
    return PR_BUILDER_WARN(builder,
                           "elements that have results at other steps but none at this one are taken as removed, "
                           "and are not drawn: %zu of %zu",
                           removed, count_elements(builder));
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
