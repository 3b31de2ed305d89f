/* The parts of an MSH file, of which one at a time is in memory. */
#include "scene/formats/gmsh/gmsh.h"
#include "scene/io/text.h"

enum { FIRST_WINDOW = 1 << 12, LARGEST_WINDOW = 1 << 16, LONGEST_MARK = 32 };

typedef struct {
    pr_msh *msh;
    bool binary;
    size_t window_start; /* in the file */
    pr_bytes window;
} outline_reader;

const char *pr_msh_part_name(pr_msh_part_kind kind)
{
    static const char *const names[] = {"NodeData",      "ElementData", "ElementNodeData", "InterpolationScheme",
                                        "PhysicalNames", "Comments"};
    return names[kind];
}

/* Gives at least `size` bytes from `offset` on, or all that are left. A NUL follows them. */
static pr_status look_at(outline_reader *r, size_t offset, size_t size, pr_bytes *seen)
{
    const pr_byte_reader *input = r->msh->input;
    const size_t left = input->size - offset, end = r->window_start + r->window.size;
    if (offset < r->window_start || offset + (size < left ? size : left) > end || r->window.size == 0) {
        const size_t wanted = FIRST_WINDOW + (offset <= end ? 2 * r->window.size : 0); /* small after a jump */
        r->window_start = offset;
        r->window.size = wanted < LARGEST_WINDOW ? wanted : LARGEST_WINDOW;
        r->window.size = r->window.size < left ? r->window.size : left;
        r->window.data[r->window.size] = '\0';
        PR_TRY(pr_builder_go_on(r->msh->builder));
        PR_TRY(pr_byte_reader_read(input, offset, r->window.size, r->window.data, r->msh->builder->error));
    }
    *seen = (pr_bytes){r->window.data + (offset - r->window_start), r->window.size - (offset - r->window_start)};
    return PR_OK;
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
static pr_status find_end(outline_reader *r, pr_msh_part_kind ending, size_t *at, pr_msh_part_kind *next)
{
    for (; *at < r->msh->input->size; ++*at) {
        pr_bytes seen;
        PR_TRY(look_at(r, *at, 1, &seen));
        const char *sign = memchr(seen.data, '$', seen.size);
        *at += sign ? (size_t)(sign - seen.data) : seen.size - 1;
        if (!sign)
            continue;
        PR_TRY(look_at(r, *at, LONGEST_MARK, &seen));
        for (*next = 0; *next < PR_MSH_OTHERS; ++*next)
            if (ending == PR_MSH_OTHERS ? is_mark(seen.data, "$", *next)
                                        : *next == ending && is_mark(seen.data, "$End", ending))
                return PR_OK;
    }
    return PR_OK;
}

/* Binary values of a known size are not searched. */
static pr_status skip_values(outline_reader *r, size_t *at)
{
    pr_bytes seen;
    PR_TRY(look_at(r, *at, PR_MSH_LONGEST_HEADING, &seen));
    const size_t size = pr_msh_binary_size(pr_cursor_start(&seen, NULL, NULL), r->msh->input->size - *at);
    PR_TRY(look_at(r, *at + size, LONGEST_MARK, &seen));
    if (strncmp(seen.data + strspn(seen.data, "\r\n"), "$End", 4) == 0)
        *at += size;
    return PR_OK;
}

/* Adds the part that starts at `*at`, and moves that past the mark that ends it. */
static pr_status add_part(outline_reader *r, pr_msh_part_kind kind, size_t *at, pr_msh_part_kind *next)
{
    pr_msh_part part = {kind, .start = *at, .end = *at};
    if (r->binary && kind <= PR_MSH_ELEMENT_NODE_DATA)
        PR_TRY(skip_values(r, &part.end));
    PR_TRY(find_end(r, kind, &part.end, next));
    part.unfinished = part.end == r->msh->input->size;
    *at = part.end +
          (part.unfinished ? 0 : strlen(kind == PR_MSH_OTHERS ? "$" : "$End") + strlen(pr_msh_part_name(*next)));
    pr_bytes seen;
    PR_TRY(look_at(r, part.start, LONGEST_MARK, &seen));
    if (kind == PR_MSH_OTHERS && strspn(seen.data, " \t\r\n") >= part.end - part.start)
        return PR_OK;
    PR_TRY(pr_builder_spend(r->msh->builder, 1, sizeof part));
    return PR_PUSH(&r->msh->parts, part) ? PR_OK : PR_FAIL_MEMORY(r->msh->builder->error);
}

static pr_status list_parts(outline_reader *r)
{
    pr_bytes seen;
    PR_TRY(look_at(r, 0, FIRST_WINDOW, &seen));
    pr_cursor header = pr_cursor_start(&seen, NULL, NULL);
    pr_cursor_word(&header);
    pr_cursor_word(&header);
    r->binary = pr_cursor_accept(&header, "1");
    for (size_t at = 0; at < r->msh->input->size;) {
        pr_msh_part_kind kind = PR_MSH_OTHERS;
        PR_TRY(add_part(r, PR_MSH_OTHERS, &at, &kind));
        if (kind < PR_MSH_OTHERS)
            PR_TRY(add_part(r, kind, &at, &kind));
    }
    return PR_OK;
}

pr_status pr_msh_outline(pr_msh *msh)
{
    outline_reader r = {.msh = msh, .window.data = pr_allocate(LARGEST_WINDOW + 1, 1)};
    const pr_status status = r.window.data ? list_parts(&r) : PR_FAIL_MEMORY(msh->builder->error);
    free(r.window.data);
    return status;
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
    PR_TRY(pr_builder_name_file(builder,
                                pr_byte_reader_read(msh->input, part->start, size, msh->loaded.data, builder->error)));
    if (!part->binary)
        PR_TRY(pr_text_decode(&msh->loaded, builder->name, builder->error));
    msh->cursor = pr_cursor_start(&msh->loaded, builder->name, builder->error);
    msh->cursor.binary = part->binary;
    msh->cursor.source = msh->input;
    msh->cursor.offset = part->start;
    msh->big_endian = part->big_endian;
    return PR_OK;
}

pr_status pr_msh_end_part(pr_msh *msh)
{
    return pr_cursor_more(&msh->cursor) ? PR_CURSOR_EXPECTED(&msh->cursor, "the end of the section") : PR_OK;
}
