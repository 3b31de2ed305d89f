#include "scene/dataset/builder/steps.h"

typedef struct {
    pr_step_block *block;
    size_t step;
} sorted_block;

typedef struct {
    size_t step;
    bool asked_for; /* or else each field takes its last */
} step_choice;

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

static void number_steps(sorted_block *sorted, size_t count)
{
    qsort(sorted, count, sizeof *sorted, by_time);
    bool uses_numbers = false;
    for (size_t i = 1; i < count; i++)
        uses_numbers |=
            by_time(&sorted[i - 1], &sorted[i]) == 0 && sorted[i - 1].block->number != sorted[i].block->number;
    if (uses_numbers)
        qsort(sorted, count, sizeof *sorted, by_number);
    for (size_t i = 1; i < count; i++) {
        const pr_step_block *block = sorted[i].block, *before = sorted[i - 1].block;
        sorted[i].step =
            sorted[i - 1].step + (block->time != before->time || (uses_numbers && block->number != before->number));
    }
}

static pr_status adopt_steps(pr_dataset_builder *builder, const sorted_block *sorted, size_t count, step_choice *choice)
{
    pr_dataset *dataset = builder->dataset;
    for (size_t i = 0; i < count; i++)
        if (sorted[i].step == dataset->times.count && !(PR_PUSH(&dataset->times, sorted[i].block->time) &&
                                                        PR_PUSH(&dataset->step_numbers, sorted[i].block->number)))
            return PR_FAIL_MEMORY(builder->error);
    const size_t last = dataset->times.count - 1;
    dataset->step = builder->options->has_step && builder->options->step < last ? builder->options->step : last;
    *choice = (step_choice){dataset->step, builder->options->has_step};
    return PR_OK;
}

/* Takes the latest step that is not after the dataset's. Of several at one time, it takes the one of the same number.
 */
static pr_status follow_steps(pr_dataset_builder *builder, const sorted_block *sorted, size_t count,
                              step_choice *choice)
{
    const pr_dataset *dataset = builder->dataset;
    const double time = dataset->times.items[dataset->step];
    const int64_t number = dataset->step < dataset->step_numbers.count ? dataset->step_numbers.items[dataset->step] : 0;
    const sorted_block *found = sorted;
    for (const sorted_block *next = sorted; next < sorted + count; next++) {
        const double gap = fabs(next->block->time - time), least = fabs(found->block->time - time);
        if ((next->block->time < time || pr_same_time(next->block->time, time)) &&
            (gap < least || (gap == least && next->block->number == number)))
            found = next;
    }
    *choice = (step_choice){found->step, builder->options->has_step || found->step < sorted[count - 1].step};
    if (pr_same_time(found->block->time, time))
        return PR_OK;
    return PR_BUILDER_WARN(builder, "%s has no step at time %g, and is shown at time %g", builder->name, time,
                           found->block->time);
}

/* For the blocks of one field, in order of their steps. */
static pr_status choose_blocks(pr_dataset_builder *builder, const sorted_block *run, size_t count, step_choice choice)
{
    size_t step_count = 1;
    for (size_t i = 1; i < count; i++)
        step_count += run[i].step != run[i - 1].step;
    const bool whole = run->block->field == PR_NO_INDEX;
    const size_t step = whole || (choice.asked_for && step_count > 1) ? choice.step : run[count - 1].step;
    const pr_step_block *found = NULL;
    for (size_t i = 0; i < count; i++)
        if ((run[i].block->wanted = run[i].step == step))
            found = run[i].block;
    if (whole)
        return PR_OK;
    pr_field *field = &builder->dataset->fields.items[run->block->field];
    field->step_count = step_count;
    if (!found)
        return pr_field_spoil(field, builder->error,
                              "it has no step %zu; its first is %zu and its last is %zu, counting from 0", step,
                              run->step, run[count - 1].step);
    field->has_time = true;
    field->time = found->time;
    field->out_of_step = step != choice.step;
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

static pr_status choose(pr_dataset_builder *builder, sorted_block *sorted, size_t count)
{
    count = set_aside_timeless(sorted, count);
    if (count == 0)
        return PR_OK;
    number_steps(sorted, count);
    step_choice choice;
    PR_TRY((builder->dataset->times.count == 0 ? adopt_steps : follow_steps)(builder, sorted, count, &choice));
    qsort(sorted, count, sizeof *sorted, by_field);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && sorted[end].block->field == sorted[start].block->field)
            end++;
        PR_TRY(choose_blocks(builder, &sorted[start], end - start, choice));
    }
    return PR_OK;
}

pr_status pr_builder_choose_step(pr_dataset_builder *builder, pr_step_block *blocks, size_t count)
{
    sorted_block *sorted = pr_allocate_zeroed(count, sizeof *sorted);
    if (!sorted)
        return PR_FAIL_MEMORY(builder->error);
    for (size_t i = 0; i < count; i++)
        sorted[i].block = &blocks[i];
    const pr_status status = choose(builder, sorted, count);
    free(sorted);
    return status;
}
