/* CalculiX's results, as the manual of cgx describes them and frd.c of ccx writes them. A first pass reads the mesh and
 * skips from one block of results to the next; a second reads the blocks of one step. */
#include "scene/formats/frd/frd.h"
#include "scene/formats/formats.h"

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
    frd->stream.binary |= binary;
    return PR_OK;
}

static pr_status read_record(pr_frd *frd, pr_span line)
{
    pr_frd_heading heading;
    if (pr_span_starts(line, "    1UMAT"))
        return pr_frd_name_material(frd, line);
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
    frd->stream.ended = false; /* part of a mesh is of no use */
    return status;
}

static pr_status read_records(pr_frd *frd)
{
    for (;;) {
        pr_span line;
        PR_TRY(pr_frd_line(&frd->stream, &line));
        if (pr_span_starts(line, " 9999"))
            return PR_OK;
        PR_TRY(read_record(frd, line));
    }
}

static pr_status read_file(pr_frd *frd)
{
    pr_status status = read_records(frd);
    if (frd->stream.ended && frd->builder->cells.count > 0) {
        pr_builder_forget_error(frd->builder);
        status = pr_frd_drop_unfinished_step(frd);
    }
    PR_TRY(status);
    return pr_frd_read_results(frd);
}

pr_status pr_read_frd(pr_dataset_builder *builder, const pr_byte_reader *source)
{
    pr_frd frd = {.builder = builder, .stream = {.source = source, .name = builder->name, .error = builder->error}};
    builder->dataset->format = "CalculiX results";
    const pr_status status = pr_frd_locate(&frd.stream, read_file(&frd));
    free(frd.stream.buffer);
    free(frd.blocks.items);
    pr_index_map_free(&frd.nodes);
    pr_strings_free(&frd.material_names);
    pr_index_map_free(&frd.materials);
    pr_index_map_free(&frd.material_groups);
    return status;
}
