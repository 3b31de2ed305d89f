/* Gmsh's MSH format, versions 2, 4.0 and 4.1: its header and the order of its sections. */
#include "scene/formats/gmsh/gmsh.h"

#include "scene/formats/formats.h"
#include "scene/io/number.h"
#include "scene/io/text.h"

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

pr_status pr_msh_skip_doubles(pr_msh *msh, size_t count)
{
    double ignored;
    for (size_t i = 0; i < count; i++)
        PR_TRY(pr_msh_double(msh, &ignored));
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

/* The next place of a word that starts with '$', or the end. On binary data this is far quicker than memmem. */
static const char *find_mark(const pr_cursor *cursor, const char *mark)
{
    const char *c = cursor->at;
    for (const size_t length = strlen(mark); (c = memchr(c, '$', (size_t)(cursor->end - c))); c++)
        if (c[1] == mark[1] && strncmp(c, mark, length) == 0)
            return c;
    return cursor->end;
}

pr_status pr_msh_end_section(pr_cursor *cursor, pr_span name, bool skip)
{
    char mark[80];
    snprintf(mark, sizeof mark, "$End%.*s", PR_QUOTE(name));
    if (skip)
        cursor->at = find_mark(cursor, mark);
    return pr_cursor_accept(cursor, mark) ? PR_OK : PR_CURSOR_EXPECTED(cursor, mark);
}

static pr_status note_data(pr_msh *msh, pr_span name, pr_field_location location)
{
    pr_msh_data_section section = {msh->cursor, name, msh->big_endian, location, NULL};
    pr_cursor stub = msh->cursor;
    int64_t body;
    if (pr_cursor_more(&stub) && *stub.at == '@' && pr_parse_integer(stub.at + 1, &body) &&
        (uint64_t)body < msh->bodies.count)
        section.body = &msh->bodies.items[body];
    if (section.body && section.body->end == msh->source->size)
        return PR_BUILDER_WARN(msh->builder,
                               "the file is unfinished: it ends in the middle of a $%s, which is left out",
                               pr_msh_data_name(location));
    return PR_PUSH(&msh->data, section) ? PR_OK : PR_FAIL_MEMORY(msh->builder->error);
}

static pr_status read_section(pr_msh *msh, pr_span name)
{
    for (pr_field_location location = 0; location <= PR_FIELD_ELEMENT_NODE; location++)
        if (pr_span_is(name, pr_msh_data_name(location)))
            PR_TRY(note_data(msh, name, location));
    if (pr_span_is(name, "InterpolationScheme") && !PR_PUSH(&msh->schemes, msh->cursor))
        return PR_FAIL_MEMORY(msh->builder->error);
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
        return pr_msh_end_section(&msh->cursor, name, true);
    return status == PR_OK ? pr_msh_end_section(&msh->cursor, name, false) : status;
}

/* Some files name their groups only after using them. */
static pr_status read_names_first(pr_msh *msh)
{
    static const char heading[] = "$PhysicalNames";
    const pr_cursor start = msh->cursor;
    const char *found = find_mark(&start, heading);
    if (found == start.end)
        return PR_OK;
    msh->cursor.at = found + sizeof heading - 1;
    PR_TRY(pr_msh_read_names(msh));
    PR_TRY(pr_msh_end_section(&msh->cursor, pr_span_of(heading + 1), false));
    msh->cursor = start;
    return PR_OK;
}

static pr_status read_sections(pr_msh *msh)
{
    PR_TRY(read_names_first(msh));
    while (pr_cursor_more(&msh->cursor)) {
        if (*msh->cursor.at != '$')
            return PR_CURSOR_EXPECTED(&msh->cursor, "a section such as $Nodes");
        const pr_span heading = pr_cursor_word(&msh->cursor);
        pr_cursor_skip_line(&msh->cursor);
        PR_TRY(read_section(msh, (pr_span){heading.text + 1, heading.length - 1}));
    }
    return pr_msh_read_fields(msh);
}

/* Checks that the file starts as an MSH file does, and says whether it is binary. */
static pr_status peek_header(pr_cursor cursor, bool *binary)
{
    while (pr_cursor_accept(&cursor, "$Comments"))
        PR_TRY(pr_msh_end_section(&cursor, pr_span_of("Comments"), true));
    if (pr_cursor_accept(&cursor, "$NOD"))
        return PR_CURSOR_FAIL(&cursor, PR_UNSUPPORTED, "MSH version 1 is not supported; save it as 4.1 or 2.2");
    if (pr_cursor_more(&cursor) && *cursor.at == '(')
        return PR_CURSOR_FAIL(&cursor, PR_UNSUPPORTED, "this looks like a Fluent mesh; only Gmsh's .msh is supported");
    if (!pr_cursor_accept(&cursor, "$MeshFormat"))
        return PR_CURSOR_EXPECTED(&cursor, "Gmsh's $MeshFormat");
    pr_cursor_word(&cursor);
    *binary = pr_cursor_accept(&cursor, "1");
    return PR_OK;
}

static pr_status read_text(pr_msh *msh, pr_bytes *bytes)
{
    pr_dataset_builder *builder = msh->builder;
    bool binary;
    PR_TRY(peek_header(pr_cursor_start(bytes, builder->name, builder->error), &binary));
    if (!binary)
        PR_TRY(pr_text_decode(bytes, builder->name, builder->error));
    msh->cursor = pr_cursor_start(bytes, builder->name, builder->error);
    const pr_status status = read_sections(msh);
    free(msh->data.items);
    free(msh->schemes.items);
    free(msh->loaded.data);
    pr_index_map_free(&msh->nodes);
    pr_index_map_free(&msh->elements);
    pr_index_map_free(&msh->entities);
    pr_index_map_free(&msh->groups);
    return status;
}

pr_status pr_read_gmsh(pr_dataset_builder *builder, pr_bytes *bytes)
{
    return read_text(&(pr_msh){.builder = builder}, bytes);
}

pr_status pr_read_gmsh_step(pr_dataset_builder *builder, const pr_byte_reader *source)
{
    pr_msh msh = {.builder = builder, .source = source};
    pr_bytes text = {0};
    builder->dataset->format = "Gmsh";
    pr_status status = pr_msh_read_excerpt(source, &text, &msh.bodies, builder->error);
    if (status == PR_OK)
        status = read_text(&msh, &text);
    else
        pr_error_prefix(builder->error, "%s", builder->name);
    free(text.data);
    free(msh.bodies.items);
    return status;
}
