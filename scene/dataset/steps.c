#include "scene/dataset/steps.h"

typedef struct {
    pr_step_block *block;
    size_t step;
} sorted_block;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_time(const void *left, const void *right)
{
    const pr_step_block *a = ((const sorted_block *)left)->block, *b = ((const sorted_block *)right)->block;
    return a->time != b->time ? COMPARE(a->time, b->time) : COMPARE(a->field, b->field);
}

static int by_number(const void *left, const void *right)
{
    const pr_step_block *a = ((const sorted_block *)left)->block, *b = ((const sorted_block *)right)->block;
    return a->number != b->number ? COMPARE(a->number, b->number) : by_time(left, right);
}

static int by_field(const void *left, const void *right)
{
    const sorted_block *a = left, *b = right;
    return a->block->field != b->block->field ? COMPARE(a->block->field, b->block->field) : COMPARE(a->step, b->step);
}

static pr_status number_steps(pr_draft *draft, sorted_block *sorted, size_t count)
{
    qsort(sorted, count, sizeof *sorted, by_time);
    bool uses_numbers = false;
    for (size_t i = 1; i < count; i++)
        uses_numbers |=
            by_time(&sorted[i - 1], &sorted[i]) == 0 && sorted[i - 1].block->number != sorted[i].block->number;
    if (uses_numbers)
        qsort(sorted, count, sizeof *sorted, by_number);
    for (size_t i = 0; i < count; i++) {
        const pr_step_block *block = sorted[i].block, *before = sorted[i - (i > 0)].block;
        const bool starts = i == 0 || block->time != before->time || (uses_numbers && block->number != before->number);
        if (starts && !PR_PUSH(&draft->dataset->times, block->time))
            return PR_FAIL_MEMORY(draft->error);
        sorted[i].step = draft->dataset->times.count - 1;
    }
    return PR_OK;
}

/* For the blocks of one field, in order of their steps. */
static pr_status choose_blocks(pr_draft *draft, const sorted_block *run, size_t count)
{
    size_t step_count = 1;
    for (size_t i = 1; i < count; i++)
        step_count += run[i].step != run[i - 1].step;
    const size_t step = draft->options->has_step && step_count > 1 ? draft->options->step : run[count - 1].step;
    const bool whole = run->block->field == PR_NO_INDEX;
    bool found = false;
    for (size_t i = 0; i < count; i++)
        found |= run[i].block->wanted = run[i].step == (whole ? draft->dataset->step : step);
    if (whole)
        return PR_OK;
    pr_field *field = &draft->dataset->fields.items[run->block->field];
    field->step_count = step_count;
    if (!found)
        return pr_field_spoil(field, draft->error,
                              "it has no step %zu; its first is %zu and its last is %zu, counting from 0", step,
                              run->step, run[count - 1].step);
    return PR_OK;
}

/* A field whose only step has neither a time nor a number belongs to no step. Marks its blocks, and returns how many
 * others there are, which it moves to the front. */
static size_t set_aside_timeless(sorted_block *sorted, size_t count)
{
    bool has_time[PR_MAX_FIELDS] = {false};
    for (size_t i = 0; i < count; i++)
        if (sorted[i].block->field != PR_NO_INDEX)
            has_time[sorted[i].block->field] |= sorted[i].block->time != 0 || sorted[i].block->number != 0;
    size_t timed = 0;
    for (size_t i = 0; i < count; i++) {
        pr_step_block *block = sorted[i].block;
        block->wanted = block->field != PR_NO_INDEX && !has_time[block->field];
        if (!block->wanted)
            sorted[timed++].block = block;
    }
    return timed;
}

static pr_status choose(pr_draft *draft, sorted_block *sorted, size_t count)
{
    count = set_aside_timeless(sorted, count);
    if (count == 0)
        return PR_OK;
    PR_TRY(number_steps(draft, sorted, count));
    const size_t last = draft->dataset->times.count - 1;
    draft->dataset->step = draft->options->has_step && draft->options->step < last ? draft->options->step : last;
    qsort(sorted, count, sizeof *sorted, by_field);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && sorted[end].block->field == sorted[start].block->field)
            end++;
        PR_TRY(choose_blocks(draft, &sorted[start], end - start));
    }
    return PR_OK;
}

pr_status pr_draft_choose_step(pr_draft *draft, pr_step_block *blocks, size_t count)
{
    sorted_block *sorted = pr_allocate_zeroed(count, sizeof *sorted);
    if (!sorted)
        return PR_FAIL_MEMORY(draft->error);
    for (size_t i = 0; i < count; i++)
        sorted[i].block = &blocks[i];
    const pr_status status = choose(draft, sorted, count);
    free(sorted);
    return status;
}
