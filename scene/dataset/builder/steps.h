/* The index of a file's steps, made from the blocks that its reader lists.
 *
 * Blocks pair by their times or, if those don't tell some field's steps apart, by their numbers. A field of one step
 * holds at all times. Any other that lacks the step asked for is spoilt; if none was asked for, it takes its last. */
#pragma once

#include "scene/dataset/builder/builder.h"

/* The step of a field whose only block has neither a time nor a number. */
#define PR_NO_STEP SIZE_MAX

/* Zeroed, it is empty. */
typedef struct {
    pr_block_array blocks;        /* by field, then by step, then by place */
    pr_block_array steps;         /* one block of each */
    PR_ARRAY(size_t) step_counts; /* for each field up to the last that has blocks */
} pr_step_index;

/* Completes an index that has only its blocks, in any order. False if memory ran out. */
bool pr_index_steps(pr_step_index *index, bool by_number_alone);

void pr_step_index_free(pr_step_index *index);

/* `field` may be PR_NO_INDEX, and `step` PR_NO_STEP. */
pr_blocks pr_find_blocks(const pr_step_index *index, uint32_t field, size_t step);

static inline bool pr_has_own_blocks(const pr_step_index *index, size_t field)
{
    return field < index->step_counts.count && index->step_counts.items[field] > 0;
}

/* Gives the dataset the index's times. False if memory ran out. */
bool pr_adopt_steps(pr_dataset *dataset, const pr_step_index *index);

/* Gives each field that has blocks of its own its step, its time and its count of steps, or spoils it. */
pr_status pr_place_fields(pr_dataset_builder *builder, const pr_step_index *index);

/* Files round their times: some to floats, and some to six digits. */
static inline bool pr_same_time(double a, double b)
{
    return fabs(a - b) <= 5e-6 * fmin(fabs(a), fabs(b));
}
