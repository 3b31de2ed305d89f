/* Gmsh's MSH format, versions 2, 4.0 and 4.1: its header and the order of its sections. */
#include "scene/formats/gmsh/gmsh.h"

#include <stdio.h>
#include <stdlib.h>

pr_status pr_msh_count(pr_msh *msh, const char *things, size_t *count)
{
    int64_t value;
    PR_TRY(pr_msh_integer(msh, msh->count_size, &value));
    return pr_cursor_check_count(&msh->cursor, value, things, count);
}

pr_status pr_msh_text_count(pr_msh *msh, const char *things, size_t *count)
{
    PR_TRY(pr_cursor_count(&msh->cursor, things, count));
    if (msh->cursor.binary)
        pr_cursor_skip_line(&msh->cursor);
    return PR_OK;
}

pr_status pr_msh_skip_integers(pr_msh *msh, size_t size, size_t count)
{
    int64_t ignored;
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_msh_integer(msh, size, &ignored));
    return PR_OK;
}

pr_status pr_msh_doubles(pr_msh *msh, double *values, size_t count)
{
    double ignored;
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_msh_double(msh, values ? &values[i] : &ignored));
    return PR_OK;
}

pr_span pr_msh_quoted(pr_cursor *cursor)
{
    pr_cursor line;
    pr_cursor_line(cursor, &line);
    return pr_span_unquote(pr_cursor_rest(&line));
}

static pr_status read_byte_order(pr_msh *msh)
{
    const char *one;
    pr_cursor_skip_line(&msh->cursor);
    PR_TRY(pr_msh_take(msh, 4, &one));
    msh->big_endian = one[0] == 0;
    if (pr_load_unsigned(one, 4, msh->big_endian) != 1)
        return PR_CURSOR_FAIL(&msh->cursor, PR_BAD_INPUT, "the binary 1 that gives the byte order is missing");
    return PR_OK;
}

static pr_status read_header(pr_msh *msh)
{
    pr_cursor *cursor = &msh->cursor, ahead = *cursor;
    double version;
    int64_t binary, size;
    PR_TRY(pr_cursor_finite(cursor, &version));
    if (!(version >= 2 && version < 3) && version != 4 && version != 4.1) {
        const pr_span word = pr_cursor_word(&ahead);
        return PR_CURSOR_FAIL(cursor, PR_UNSUPPORTED, "MSH version %.*s is not supported; save it as 4.1 or 2.2",
                              PR_QUOTE(word));
    }
    PR_TRY(pr_cursor_integer(cursor, &binary));
    PR_TRY(pr_cursor_integer(cursor, &size));
    const pr_msh_version four = version == 4 ? PR_MSH_40 : PR_MSH_41;
    msh->version = version < 3 ? PR_MSH_2 : four;
    if (binary != 0 && binary != 1)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file type must be 0 for ASCII or 1 for binary");
    if (binary && size != 8 && !(size == 4 && msh->version == PR_MSH_41))
        return PR_CURSOR_FAIL(cursor, PR_UNSUPPORTED, "a data size of %lld bytes is not supported", (long long)size);
    msh->count_size = msh->version == PR_MSH_2 ? 4 : (size_t)size;
    msh->tag_size = msh->version == PR_MSH_41 ? (size_t)size : 4;
    cursor->binary = binary;
    return binary ? read_byte_order(msh) : PR_OK;
}

static pr_status end_section(pr_cursor *cursor, pr_span name, bool skip)
{
    char mark[80];
    snprintf(mark, sizeof mark, "$End%.*s", PR_QUOTE(name));
    const char *found = skip ? memmem(cursor->at, (size_t)(cursor->end - cursor->at), mark, strlen(mark)) : cursor->at;
    cursor->at = found ? found : cursor->end;
    return pr_cursor_accept(cursor, mark) ? PR_OK : PR_CURSOR_EXPECTED(cursor, mark);
}

static pr_status read_section(pr_msh *msh, pr_span name)
{
    pr_status status;
    if (pr_span_is(name, "MeshFormat"))
        status = read_header(msh);
    else if (msh->version != PR_MSH_2 && (pr_span_is(name, "Entities") || pr_span_is(name, "PartitionedEntities")))
        status = pr_msh_read_entities(msh, pr_span_starts(name, "Partitioned"));
    else if (pr_span_is(name, "Nodes") || pr_span_is(name, "ParametricNodes"))
        status = pr_msh_read_nodes(msh, pr_span_starts(name, "Parametric"));
    else if (pr_span_is(name, "Elements"))
        status = pr_msh_read_elements(msh);
    else
        return end_section(&msh->cursor, name, true);
    return status == PR_OK ? end_section(&msh->cursor, name, false) : status;
}

static pr_status warn_of_end(pr_msh *msh, const char *place)
{
    return PR_BUILDER_WARN(msh->builder, "the file is unfinished: it ends in the middle of a %s%s, which is left out",
                           place[0] ? "$" : "heading", place);
}

static pr_status read_sections(pr_msh *msh, const pr_msh_part *part)
{
    PR_TRY(pr_msh_load(msh, part, SIZE_MAX));
    while (pr_cursor_more(&msh->cursor)) {
        if (*msh->cursor.at != '$')
            return PR_CURSOR_EXPECTED(&msh->cursor, "a section such as $Nodes");
        const pr_span heading = pr_cursor_word(&msh->cursor);
        if (part->unfinished && msh->cursor.at == msh->cursor.end && pr_builder_has_elements(msh->builder))
            return warn_of_end(msh, "");
        pr_cursor_skip_line(&msh->cursor);
        PR_TRY(read_section(msh, (pr_span){heading.text + 1, heading.length - 1}));
    }
    return PR_OK;
}

/* Checks that the file starts as an MSH file does, and finds whether it is binary. */
static pr_status peek_header(pr_msh *msh)
{
    size_t first = 0;
    while (first < msh->parts.count && msh->parts.items[first].kind == PR_MSH_COMMENTS)
        first++;
    const size_t start = first < msh->parts.count ? msh->parts.items[first].start : msh->builder->input.size;
    PR_TRY(pr_msh_load(msh, &(pr_msh_part){.start = start, .end = msh->builder->input.size, .binary = true},
                       PR_MSH_LONGEST_HEADING));
    pr_cursor *cursor = &msh->cursor;
    cursor->binary = false;
    if (pr_cursor_accept(cursor, "$NOD"))
        return PR_CURSOR_FAIL(cursor, PR_UNSUPPORTED, "MSH version 1 is not supported; save it as 4.1 or 2.2");
    if (pr_cursor_more(cursor) && *cursor->at == '(')
        return PR_CURSOR_FAIL(cursor, PR_UNSUPPORTED, "this looks like a Fluent mesh; only Gmsh's .msh is supported");
    if (!pr_cursor_accept(cursor, "$MeshFormat"))
        return PR_CURSOR_EXPECTED(cursor, "Gmsh's $MeshFormat");
    pr_cursor_word(cursor);
    cursor->binary = pr_cursor_accept(cursor, "1");
    return PR_OK;
}

/* Some files name their groups only after using them, so the names come first. */
static pr_status open_reader(pr_dataset_builder *builder)
{
    pr_msh *msh = builder->reader;
    msh->builder = builder;
    PR_TRY(pr_builder_input_grows(builder));
    PR_TRY(pr_builder_name_file(builder, pr_msh_outline(msh)));
    PR_TRY(peek_header(msh));
    const bool binary = msh->cursor.binary;
    for (size_t i = 0; i < msh->parts.count; i++)
        if (msh->parts.items[i].kind == PR_MSH_NAMES) {
            PR_TRY(pr_msh_load(msh, &msh->parts.items[i], SIZE_MAX));
            PR_TRY(pr_msh_read_names(msh));
            PR_TRY(pr_msh_end_part(msh));
        }
    msh->cursor.binary = binary;
    for (size_t i = 0; i < msh->parts.count; i++) {
        pr_msh_part *part = &msh->parts.items[i];
        part->binary = msh->cursor.binary;
        part->big_endian = msh->big_endian;
        if (part->kind == PR_MSH_OTHERS)
            PR_TRY(read_sections(msh, part));
        else if (part->unfinished)
            PR_TRY(warn_of_end(msh, pr_msh_part_name(part->kind)));
    }
    msh->parts.count -= msh->parts.items[msh->parts.count - 1].unfinished;
    return pr_msh_list_fields(msh);
}

static void close_reader(void *reader)
{
    pr_msh *msh = reader;
    free(msh->parts.items);
    free(msh->loaded.data);
    pr_index_map_free(&msh->nodes);
    pr_index_map_free(&msh->elements);
    pr_index_map_free(&msh->entities);
    pr_index_map_free(&msh->groups);
}

const pr_format pr_gmsh_format = {"Gmsh", open_reader,          sizeof(pr_msh), NULL, pr_msh_read_field,
                                  NULL,   .close = close_reader};
