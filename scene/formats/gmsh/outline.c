/* The parts of an MSH file, of which one at a time is in memory. */
#include "scene/formats/gmsh/gmsh.h"
#include "scene/io/text.h"

enum { LONGEST_MARK = 32 };

const char *pr_msh_part_name(pr_msh_part_kind kind)
{
    static const char *const names[] = {"NodeData",      "ElementData", "ElementNodeData", "InterpolationScheme",
                                        "PhysicalNames", "Comments"};
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.UndefReturn): every kind has a name */
    return names[kind];
}

static bool is_mark(const char *text, const char *prefix, pr_msh_part_kind kind)
{
    const char *name = pr_msh_part_name(kind);
    if (strncmp(text, prefix, strlen(prefix)) != 0 || strncmp(text + strlen(prefix), name, strlen(name)) != 0)
        return false;
    const char next = text[strlen(prefix) + strlen(name)];
    return pr_is_space(next) || !next;
}

/* Moves `*at` to the mark that ends a part of kind `ending`, which for PR_MSH_OTHERS is the one that starts a part of
 * kind `*next`; or to the end of the file. */
static pr_status find_end(pr_msh *msh, pr_msh_part_kind ending, size_t *at, pr_msh_part_kind *next)
{
    for (; *at < msh->builder->input.size; ++*at) {
        pr_bytes seen;
        PR_TRY(pr_builder_look(msh->builder, *at, 1, &seen));
        const char *sign = memchr(seen.data, '$', seen.size);
        *at += sign ? (size_t)(sign - seen.data) : seen.size - 1;
        if (!sign)
            continue;
        PR_TRY(pr_builder_look(msh->builder, *at, LONGEST_MARK, &seen));
        for (*next = 0; *next < PR_MSH_OTHERS; ++*next)
            if (ending == PR_MSH_OTHERS ? is_mark(seen.data, "$", *next)
                                        : *next == ending && is_mark(seen.data, "$End", ending))
                return PR_OK;
    }
    return PR_OK;
}

/* Binary values of a known size are not searched. */
static pr_status skip_values(pr_msh *msh, size_t *at)
{
    pr_bytes seen;
    PR_TRY(pr_builder_look(msh->builder, *at, PR_MSH_LONGEST_HEADING, &seen));
    const size_t size = pr_msh_binary_size(pr_cursor_start(&seen, NULL, NULL), msh->builder->input.size - *at);
    PR_TRY(pr_builder_look(msh->builder, *at + size, LONGEST_MARK, &seen));
    if (strncmp(seen.data + strspn(seen.data, "\r\n"), "$End", 4) == 0)
        *at += size;
    return PR_OK;
}

/* Adds the part that starts at `*at`, and moves that past the mark that ends it. */
static pr_status add_part(pr_msh *msh, bool binary, pr_msh_part_kind kind, size_t *at, pr_msh_part_kind *next)
{
    pr_msh_part part = {kind, .start = *at, .end = *at};
    if (binary && kind <= PR_MSH_ELEMENT_NODE_DATA)
        PR_TRY(skip_values(msh, &part.end));
    PR_TRY(find_end(msh, kind, &part.end, next));
    part.unfinished = part.end == msh->builder->input.size;
    *at = part.end +
          (part.unfinished ? 0 : strlen(kind == PR_MSH_OTHERS ? "$" : "$End") + strlen(pr_msh_part_name(*next)));
    pr_bytes seen;
    PR_TRY(pr_builder_look(msh->builder, part.start, LONGEST_MARK, &seen));
    if (kind == PR_MSH_OTHERS && strspn(seen.data, " \t\r\n") >= part.end - part.start)
        return PR_OK;
    PR_TRY(pr_builder_spend(msh->builder, 1, sizeof part));
    return PR_PUSH(&msh->parts, part) ? PR_OK : PR_FAIL_MEMORY(msh->builder->error);
}

pr_status pr_msh_outline(pr_msh *msh)
{
    pr_bytes seen;
    PR_TRY(pr_builder_look(msh->builder, 0, PR_MSH_LONGEST_HEADING, &seen));
    pr_cursor header = pr_cursor_start(&seen, NULL, NULL);
    pr_cursor_word(&header);
    pr_cursor_word(&header);
    const bool binary = pr_cursor_accept(&header, "1");
    for (size_t at = 0; at < msh->builder->input.size;) {
        pr_msh_part_kind kind = PR_MSH_OTHERS;
        PR_TRY(add_part(msh, binary, PR_MSH_OTHERS, &at, &kind));
        if (kind < PR_MSH_OTHERS)
            PR_TRY(add_part(msh, binary, kind, &at, &kind));
    }
    return PR_OK;
}

void pr_msh_unload(pr_msh *msh)
{
    free(msh->loaded.data);
    msh->loaded = (pr_bytes){0};
}

pr_status pr_msh_load(pr_msh *msh, const pr_msh_part *part, size_t most)
{
    pr_dataset_builder *builder = msh->builder;
    const size_t size = part->end - part->start < most ? part->end - part->start : most;
    free(msh->loaded.data);
    msh->loaded = (pr_bytes){pr_allocate(size + 1, 1), size};
    if (!msh->loaded.data)
        return pr_builder_name_file(builder, PR_FAIL_MEMORY(builder->error));
    msh->loaded.data[size] = '\0';
    PR_TRY(pr_builder_name_file(
        builder, pr_byte_reader_read(&builder->input, part->start, size, msh->loaded.data, builder->error)));
    if (!part->binary)
        PR_TRY(pr_text_decode(&msh->loaded, builder->name, builder->error));
    msh->cursor = pr_cursor_start(&msh->loaded, builder->name, builder->error);
    msh->cursor.binary = part->binary;
    msh->cursor.source = &builder->input;
    msh->cursor.offset = part->start;
    msh->big_endian = part->big_endian;
    return PR_OK;
}

pr_status pr_msh_end_part(pr_msh *msh)
{
    return pr_cursor_more(&msh->cursor) ? PR_CURSOR_EXPECTED(&msh->cursor, "the end of the section") : PR_OK;
}
