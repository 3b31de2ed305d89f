#include "scene/dataset/builder/steps.h"

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int by_time(const void *left, const void *right)
{
    const pr_block *a = left, *b = right;
    return a->time != b->time ? COMPARE(a->time, b->time) : COMPARE(a->field, b->field);
}

static int by_number(const void *left, const void *right)
{
    const pr_block *a = left, *b = right;
    return a->number != b->number ? COMPARE(a->number, b->number) : by_time(left, right);
}

static int by_field(const void *left, const void *right)
{
    const pr_block *a = left, *b = right;
    if (a->field != b->field)
        return COMPARE(a->field, b->field);
    return a->step != b->step ? COMPARE(a->step, b->step) : COMPARE(a->place, b->place);
}

/* Moves the blocks that belong to a step to the front, and returns their number. */
static size_t set_aside_timeless(pr_block *blocks, size_t count)
{
    bool has_time[PR_MAX_FIELDS] = {false};
    for (size_t i = 0; i < count; i++)
        if (blocks[i].field != PR_NO_INDEX)
            has_time[blocks[i].field] |= blocks[i].time != 0 || blocks[i].number != 0;
    size_t timed = 0;
    for (size_t i = 0; i < count; i++) {
        pr_block block = blocks[i];
        block.step = PR_NO_STEP;
        blocks[i] = blocks[timed];
        blocks[timed] = block;
        timed += block.field == PR_NO_INDEX || has_time[block.field];
    }
    return timed;
}

static bool number_steps(pr_step_index *index, size_t count, bool uses_numbers)
{
    pr_block *blocks = index->blocks.items;
    qsort(blocks, count, sizeof *blocks, by_time);
    for (size_t i = 1; i < count; i++)
        uses_numbers |= by_time(&blocks[i - 1], &blocks[i]) == 0 && blocks[i - 1].number != blocks[i].number;
    if (uses_numbers)
        qsort(blocks, count, sizeof *blocks, by_number);
    for (size_t i = 0; i < count; i++) {
        const bool starts = i == 0 || blocks[i].time != blocks[i - 1].time ||
                            (uses_numbers && blocks[i].number != blocks[i - 1].number);
        if (starts && !PR_PUSH(&index->steps, blocks[i]))
            return false;
        blocks[i].step = index->steps.count - 1;
    }
    return true;
}

bool pr_index_steps(pr_step_index *index, bool by_number_alone)
{
    pr_block *blocks = index->blocks.items;
    const size_t count = index->blocks.count;
    if (count == 0)
        return true;
    if (!number_steps(index, set_aside_timeless(blocks, count), by_number_alone))
        return false;
    qsort(blocks, count, sizeof *blocks, by_field);
    for (size_t i = 0; i < count && blocks[i].field != PR_NO_INDEX; i++) {
        while (index->step_counts.count <= blocks[i].field)
            if (!PR_PUSH(&index->step_counts, 0))
                return false;
        size_t *steps = &index->step_counts.items[blocks[i].field];
        *steps += *steps == 0 || blocks[i].step != blocks[i - 1].step;
    }
    return true;
}

void pr_step_index_free(pr_step_index *index)
{
    free(index->blocks.items);
    free(index->steps.items);
    free(index->step_counts.items);
}

/* How many blocks come before those of a field at a step. */
static size_t count_before(const pr_step_index *index, uint32_t field, size_t step)
{
    size_t low = 0;
    for (size_t high = index->blocks.count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (by_field(&index->blocks.items[middle], &(pr_block){.field = field, .step = step}) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

pr_blocks pr_find_blocks(const pr_step_index *index, uint32_t field, size_t step)
{
    const pr_block *blocks = index->blocks.items;
    const size_t start = count_before(index, field, step);
    size_t end = start;
    while (end < index->blocks.count && blocks[end].field == field && blocks[end].step == step)
        end++;
    return (pr_blocks){end > start ? &blocks[start] : NULL, end - start};
}

bool pr_adopt_steps(pr_dataset *dataset, const pr_step_index *index)
{
    for (size_t i = 0; i < index->steps.count; i++)
        if (!PR_PUSH(&dataset->times, index->steps.items[i].time) ||
            !PR_PUSH(&dataset->step_numbers, index->steps.items[i].number))
            return false;
    return true;
}

static pr_status place_field(pr_dataset_builder *builder, const pr_step_index *index, uint32_t place)
{
    const size_t step = builder->dataset->step;
    pr_field *field = &builder->dataset->fields.items[place];
    const pr_block *blocks = index->blocks.items;
    const size_t start = count_before(index, place, 0), end = count_before(index, place, step + 1);
    const pr_block *found = &blocks[end > start ? end - 1 : start];
    field->step_count = index->step_counts.items[place];
    field->step = found->step;
    if (builder->options->has_step && field->step_count > 1 && found->step != step)
        return pr_field_spoil(field, builder->error,
                              "it has no step %zu; its first is %zu and its last is %zu, counting from 0", step,
                              blocks[start].step, blocks[count_before(index, place + 1, 0) - 1].step);
    field->has_time = found->step != PR_NO_STEP;
    field->time = found->time;
    field->out_of_step = field->has_time && found->step != step;
    return PR_OK;
}

pr_status pr_place_fields(pr_dataset_builder *builder, const pr_step_index *index)
{
    for (uint32_t i = 0; i < index->step_counts.count; i++)
        if (pr_has_own_blocks(index, i))
            PR_TRY(place_field(builder, index, i));
    return PR_OK;
}
