/* The results in a .frd file: a block for each field at each step. */
#include "scene/formats/frd/frd.h"

enum { AT_NODES = 1, FREQUENCY_ANALYSIS = 2, BUCKLING_ANALYSIS = 4 };

/* The lines that follow a block's opening one. */
typedef struct {
    char name[16];
    size_t kind;
    pr_strings component_names;
} field_heading;

static pr_status read_field_heading(pr_frd *frd, field_heading *heading)
{
    pr_error *error = frd->builder->error;
    pr_span line;
    size_t announced;
    bool found;
    PR_TRY(pr_frd_block_line(frd, " -4", &line, &found));
    const pr_span name = pr_frd_columns(line, 5, 8);
    memcpy(heading->name, name.text, name.length);
    PR_TRY(pr_frd_integer(line, 13, 5, &announced, error));
    PR_TRY(pr_frd_integer(line, 18, 5, &heading->kind, error));
    for (size_t i = 0; i < announced; i++) {
        PR_TRY(pr_frd_block_line(frd, " -5", &line, &found));
        const bool computed = pr_span_is(pr_frd_columns(line, 33, 5), "1"); /* such as ALL, a vector's length */
        if (!computed)
            PR_TRY(pr_strings_add(&heading->component_names, pr_frd_columns(line, 5, 8), error));
    }
    return pr_check_field_size(pr_span_of(heading->name), heading->component_names.count, 0, error);
}

/* Rows of text are usually all as long as the first, so the block's end can be found without reading them. */
static pr_status jump_to_end(pr_frd *frd, pr_frd_heading heading, size_t components, bool *arrived)
{
    const size_t start = frd->offset;
    size_t node;
    double values[PR_MAX_COMPONENTS];
    bool found;
    PR_TRY(pr_frd_read_row(frd, heading, 0, components, &node, values, &found));
    const size_t row_size = frd->offset - start;
    *arrived = !found;
    if (!found || heading.count == 0 || heading.count > (frd->builder->input.size - start) / row_size)
        return PR_OK;
    pr_span first, last;
    frd->offset = start + (heading.count - 1) * row_size - 1;
    PR_TRY(pr_frd_peek(frd, 4, &first));
    const bool on_row = pr_span_is(first, "\n -1");
    frd->offset += row_size;
    PR_TRY(pr_frd_peek(frd, 4, &last));
    *arrived = on_row && pr_span_is(last, "\n -3");
    frd->offset = *arrived ? frd->offset + 1 : start;
    return *arrived ? pr_frd_line(frd, &last) : PR_OK;
}

static pr_status skip_rows(pr_frd *frd, pr_frd_heading heading, const field_heading *field)
{
    const size_t components = field->component_names.count;
    if (pr_frd_is_binary(heading.form)) {
        const size_t row_size = pr_frd_row_size(heading.form, components);
        if (heading.count > (frd->builder->input.size - frd->offset) / row_size)
            return pr_frd_fail_ended(frd);
        frd->offset += heading.count * row_size;
        return PR_OK;
    }
    bool arrived = false;
    if (field->kind == AT_NODES)
        PR_TRY(jump_to_end(frd, heading, components, &arrived));
    while (!arrived) {
        pr_span line;
        PR_TRY(pr_frd_line(frd, &line));
        arrived = pr_span_starts(line, " -3");
    }
    return PR_OK;
}

/* A harmonic response calls its frequency a time. Only its imaginary parts and phases show what it is. */
static bool is_harmonic(const char *name)
{
    return pr_span_is_among(pr_span_of(name), "DISPI STRESSI TOSTRAII FORCI PDISP PSTRESS PFORC");
}

static pr_status add_block(pr_frd *frd, pr_frd_block block, size_t label, field_heading *heading)
{
    pr_field *field;
    PR_TRY(pr_builder_field(frd->builder, pr_span_of(heading->name), PR_FIELD_POINT, heading->component_names.count,
                            &field));
    if (field->component_names.count == 0 && field->components > 1) {
        field->component_names = heading->component_names;
        field->tensor_order = ""; /* a tensor's names show that it is one */
        heading->component_names = (pr_strings){0};
    }
    const pr_block before = frd->blocks.count > 0 ? frd->blocks.items[frd->blocks.count - 1].listed : (pr_block){0};
    pr_block *listed = &block.listed;
    const bool starts = before.number == 0 || label != frd->step_label || listed->time != before.time;
    listed->field = (uint32_t)(field - frd->builder->dataset->fields.items);
    listed->number = before.number + starts;
    listed->place = frd->blocks.count;
    if (listed->mode == 0 && listed->kind == PR_STEP_BUCKLING)
        listed->mode = before.kind == listed->kind ? before.mode + starts : 1;
    if (!starts && before.kind != PR_STEP_TIME)
        listed->kind = before.kind;
    if (listed->kind == PR_STEP_TIME && is_harmonic(heading->name)) {
        listed->kind = PR_STEP_FREQUENCY;
        for (size_t i = frd->blocks.count; i > 0 && frd->blocks.items[i - 1].listed.number == listed->number; i--)
            frd->blocks.items[i - 1].listed.kind = PR_STEP_FREQUENCY;
    }
    frd->step_label = label;
    return PR_PUSH(&frd->blocks, block) ? PR_OK : PR_FAIL_MEMORY(frd->builder->error);
}

static pr_status list_block(pr_frd *frd, pr_frd_block block, size_t label, field_heading *heading)
{
    PR_TRY(read_field_heading(frd, heading));
    block.offset = frd->offset;
    PR_TRY(skip_rows(frd, block.heading, heading));
    if (heading->kind != AT_NODES)
        return PR_BUILDER_WARN(frd->builder, "field '%s' is left out, since it has not one value at each node",
                               heading->name);
    return add_block(frd, block, label, heading);
}

pr_status pr_frd_list_block(pr_frd *frd, pr_span line, pr_frd_heading heading)
{
    pr_frd_block block = {.heading = heading};
    size_t label, analysis;
    PR_TRY(pr_frd_reals((pr_span){line.text, line.length < 24 ? line.length : 24}, 12, 1, &block.listed.time,
                        frd->builder->error));
    if (!isfinite(block.listed.time))
        return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "the time is NaN or infinite");
    if (pr_frd_integer(line, 58, 5, &label, NULL) != PR_OK)
        label = 0;
    if (pr_frd_integer(line, 56, 2, &analysis, NULL) != PR_OK)
        analysis = 0;
    if (analysis == FREQUENCY_ANALYSIS)
        block.listed.kind = PR_STEP_FREQUENCY;
    else if (analysis == BUCKLING_ANALYSIS && block.listed.time != 0) /* the state under the load comes first */
        block.listed.kind = PR_STEP_BUCKLING;
    block.listed.mode = block.listed.kind == PR_STEP_TIME ? 0 : frd->mode;
    frd->mode = 0;
    field_heading field = {0};
    const pr_status status = list_block(frd, block, label, &field);
    pr_strings_free(&field.component_names);
    return status;
}

/* The blocks of the step that block `end` - 1 is in. */
static size_t blocks_in_step(const pr_frd *frd, size_t end)
{
    size_t start = end;
    while (start > 0 && frd->blocks.items[start - 1].listed.number == frd->blocks.items[end - 1].listed.number)
        start--;
    return end - start;
}

/* Whether the last step's fields are only the first few of those of the step before. */
static bool lacks_fields(const pr_frd *frd, size_t count)
{
    const size_t start = frd->blocks.count - count, before = blocks_in_step(frd, start);
    for (size_t i = 0; i < count && count < before; i++)
        if (frd->blocks.items[start + i].listed.field != frd->blocks.items[start - before + i].listed.field)
            return false;
    return count < before;
}

pr_status pr_frd_drop_unfinished_step(pr_frd *frd)
{
    const size_t last = blocks_in_step(frd, frd->blocks.count);
    if (lacks_fields(frd, last))
        frd->blocks.count -= last;
    const size_t steps = frd->blocks.count > 0 ? (size_t)frd->blocks.items[frd->blocks.count - 1].listed.number : 0;
    return PR_BUILDER_WARN(frd->builder,
                           "the file is cut short, or CalculiX is still writing it; it has %zu step%s so far", steps,
                           steps == 1 ? "" : "s");
}

pr_status pr_frd_list_steps(pr_frd *frd)
{
    frd->builder->keeps_step_order = true; /* since a frequency or a buckling factor may stand in for the time */
    const pr_frd_block *blocks = frd->blocks.items;
    for (size_t i = 0, in_step = 0; i < frd->blocks.count; i++) {
        const pr_block *listed = &blocks[i].listed;
        const uint32_t in_field = pr_index_map_get(&frd->fullest_blocks, listed->field);
        if ((in_field == PR_NO_INDEX || blocks[in_field].heading.count < blocks[i].heading.count) &&
            !pr_index_map_put(&frd->fullest_blocks, listed->field, (uint32_t)i))
            return PR_FAIL_MEMORY(frd->builder->error);
        PR_TRY(pr_builder_add_block(frd->builder, *listed));
        in_step = blocks[in_step].heading.count < blocks[i].heading.count ? i : in_step;
        if (i + 1 < frd->blocks.count && blocks[i + 1].listed.number == listed->number)
            continue;
        pr_block whole = blocks[in_step].listed;
        whole.field = PR_NO_INDEX;
        PR_TRY(pr_builder_add_block(frd->builder, whole));
        in_step = i + 1;
    }
    return PR_OK;
}

pr_status pr_frd_read_block(pr_frd *frd, const pr_frd_block *block, pr_field *field)
{
    size_t strays = 0;
    frd->place = frd->offset = block->offset;
    PR_TRY(pr_builder_values(frd->builder, field, frd->builder->nodes.count));
    for (size_t row = 0;; row++) {
        size_t number;
        double values[PR_MAX_COMPONENTS];
        bool found;
        PR_TRY(pr_frd_read_row(frd, block->heading, row, field->components, &number, values, &found));
        if (!found)
            break;
        const size_t node = pr_index_map_get(&frd->nodes, number);
        strays += node == PR_NO_INDEX;
        if (node != PR_NO_INDEX)
            memcpy(&field->values[node * field->components], values, field->components * sizeof *values);
    }
    if (strays > 0)
        return PR_BUILDER_WARN(frd->builder, "field '%s' has values for %zu nodes that the file doesn't define",
                               field->name, strays);
    return PR_OK;
}
