/* CalculiX's results, as the manual of cgx describes them and frd.c of ccx writes them. Opening a file reads the mesh,
 * and skips from one block of results to the next. */
#include "scene/formats/frd/frd.h"

static pr_status read_heading(pr_frd *frd, pr_span line, pr_frd_heading *heading)
{
    size_t form = PR_FRD_SHORT_TEXT;
    *heading = (pr_frd_heading){0};
    if (line.length > 70)
        PR_TRY(pr_frd_integer(line, 70, 5, &form, frd->builder->error));
    if (form > PR_FRD_DOUBLES)
        return PR_FAIL(frd->builder->error, PR_BAD_INPUT, "the block's format is %zu, not from 0 to 3", form);
    heading->form = (pr_frd_form)form;
    const bool binary = pr_frd_is_binary(heading->form); /* text ends in a mark, and needs no count */
    PR_TRY(binary || pr_frd_columns(line, 24, 12).length > 0
               ? pr_frd_integer(line, 24, 12, &heading->count, frd->builder->error)
               : PR_OK);
    frd->binary |= binary;
    return PR_OK;
}

static pr_status read_record(pr_frd *frd, pr_span line)
{
    pr_frd_heading heading;
    if (pr_span_starts(line, "    1UMAT"))
        return pr_frd_name_material(frd, line);
    size_t mode;
    if (pr_span_starts(line, "    1PMODE") && pr_frd_integer(line, 27, 9, &mode, NULL) == PR_OK)
        frd->mode = (int)mode;
    if (pr_span_starts(line, "    1"))
        return PR_OK;
    const bool nodes = pr_span_starts(line, "    2C"), elements = pr_span_starts(line, "    3C");
    if (!nodes && !elements && !pr_span_starts(line, "  100C"))
        return PR_FAIL(frd->builder->error, PR_BAD_INPUT,
                       "expected a block of CalculiX's results (1C, 2C, 3C or 100C), but found '%.*s'", PR_QUOTE(line));
    PR_TRY(read_heading(frd, line, &heading));
    if (!nodes && !elements)
        return pr_frd_list_block(frd, line, heading);
    const pr_status status = nodes ? pr_frd_read_nodes(frd, heading) : pr_frd_read_elements(frd, heading);
    frd->ended = false; /* part of a mesh is of no use */
    return status;
}

static pr_status read_records(pr_frd *frd)
{
    for (;;) {
        pr_span line;
        PR_TRY(pr_frd_line(frd, &line));
        if (pr_span_starts(line, " 9999"))
            return PR_OK;
        PR_TRY(read_record(frd, line));
    }
}

static pr_status read_file(pr_frd *frd)
{
    pr_status status = read_records(frd);
    if (frd->ended && pr_builder_has_elements(frd->builder)) {
        pr_error_clear(frd->builder->error);
        status = pr_frd_drop_unfinished_step(frd);
    }
    PR_TRY(status);
    return pr_frd_list_steps(frd);
}

static pr_status read_step(void *reader, pr_blocks blocks)
{
    pr_frd *frd = reader;
    return blocks.count > 0 ? pr_frd_locate(frd, pr_frd_find_removed(frd, &frd->blocks.items[blocks.items->place]))
                            : PR_OK;
}

static pr_status read_field(void *reader, uint32_t index, pr_field *field, pr_blocks blocks)
{
    pr_frd *frd = reader;
    (void)index;
    for (size_t i = 0; i < blocks.count; i++)
        PR_TRY(pr_frd_locate(frd, pr_frd_read_block(frd, &frd->blocks.items[blocks.items[i].place], field)));
    return PR_OK;
}

static void close_reader(void *reader)
{
    pr_frd *frd = reader;
    free(frd->blocks.items);
    pr_index_map_free(&frd->nodes);
    pr_index_map_free(&frd->fullest_blocks);
    pr_strings_free(&frd->material_names);
    pr_index_map_free(&frd->materials);
    pr_index_map_free(&frd->material_groups);
}

static pr_status open_reader(pr_dataset_builder *builder)
{
    pr_frd *frd = builder->reader;
    frd->builder = builder;
    PR_TRY(pr_builder_input_grows(builder));
    PR_TRY(pr_frd_locate(frd, read_file(frd)));
    return pr_builder_name_file(builder, pr_frd_take_sections(frd));
}

const pr_format pr_frd_format = {
    "CalculiX results",           open_reader, sizeof(pr_frd), read_step, read_field, .close = close_reader,
    .read_sets = pr_frd_read_sets};
