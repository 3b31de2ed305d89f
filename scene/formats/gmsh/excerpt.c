/* The part of an MSH file that is kept in memory: all but the bodies of its long data sections. */
#include "scene/formats/gmsh/gmsh.h"

#include <stdio.h>

enum { FIRST_WINDOW = 1 << 12, LARGEST_WINDOW = 1 << 16, LONGEST_MARK = 24, LONGEST_KEPT = 1024 };

typedef struct {
    const pr_byte_reader *source;
    pr_error *error;
    PR_ARRAY(char) text;
    size_t copied; /* the bytes of the file that are dealt with */
    bool binary;
    char window[LARGEST_WINDOW + LONGEST_MARK + 1];
} excerpt_reader;

/* Loads up to `most` bytes into the window, and ends them with a NUL. */
static pr_status look_at(excerpt_reader *r, size_t offset, size_t most, pr_bytes *seen)
{
    const size_t left = r->source->size - offset;
    *seen = (pr_bytes){r->window, left < most ? left : most};
    r->window[seen->size] = '\0';
    return pr_byte_reader_read(r->source, offset, seen->size, r->window, r->error);
}

/* Moves `*at` to the next '$' that `prefix` and the name of a data section follow, or to the end of the file. */
static pr_status find_mark(excerpt_reader *r, const char *prefix, size_t *at, pr_field_location *location)
{
    for (size_t size = FIRST_WINDOW; *at < r->source->size; size = size < LARGEST_WINDOW ? 2 * size : size) {
        pr_bytes seen;
        PR_TRY(look_at(r, *at, size + LONGEST_MARK, &seen));
        const char *end = seen.data + (seen.size < size ? seen.size : size);
        for (const char *c = seen.data; (c = memchr(c, '$', (size_t)(end - c))); c++)
            for (*location = 0; *location <= PR_FIELD_ELEMENT_NODE && strncmp(c + 1, prefix, strlen(prefix)) == 0;
                 ++*location) {
                const char *name = pr_msh_data_name(*location), *rest = c + 1 + strlen(prefix);
                if (strncmp(rest, name, strlen(name)) == 0 &&
                    (pr_is_space(rest[strlen(name)]) || !rest[strlen(name)])) {
                    *at += (size_t)(c - seen.data);
                    return PR_OK;
                }
            }
        *at += (size_t)(end - seen.data);
    }
    return PR_OK;
}

static pr_status copy_until(excerpt_reader *r, size_t end)
{
    const size_t size = end - r->copied;
    if (!PR_RESERVE(&r->text, r->text.count + size + 1))
        return PR_FAIL_MEMORY(r->error);
    PR_TRY(pr_byte_reader_read(r->source, r->copied, size, r->text.items + r->text.count, r->error));
    r->text.count += size;
    r->text.items[r->text.count] = '\0';
    r->copied = end;
    return PR_OK;
}

/* Finds a section's body, from the line after its heading. Binary values of a known size are not searched. */
static pr_status find_body(excerpt_reader *r, size_t start, pr_field_location location, pr_msh_range *body)
{
    pr_bytes seen;
    PR_TRY(look_at(r, start, PR_MSH_LONGEST_HEADING, &seen));
    pr_cursor cursor = pr_cursor_start(&seen, NULL, NULL);
    cursor.at += strcspn(cursor.at, "\r\n");
    pr_cursor_more(&cursor);
    body->start = start + (size_t)(cursor.at - cursor.start);
    body->end = body->start;
    const size_t size = r->binary ? pr_msh_binary_size(cursor, r->source->size - body->start) : 0;
    PR_TRY(look_at(r, body->start + size, LONGEST_MARK, &seen));
    if (strncmp(seen.data + strspn(seen.data, "\r\n"), "$End", 4) == 0)
        body->end += size;
    return find_mark(r, "End", &body->end, &location);
}

/* "@N" takes the place of the body that is the Nth of `bodies`. */
static pr_status leave_out(excerpt_reader *r, pr_field_location location, pr_msh_range body, pr_msh_ranges *bodies)
{
    char stub[64];
    const bool ends = body.end < r->source->size;
    const size_t length = (size_t)snprintf(stub, sizeof stub, "@%zu\n%s%s", bodies->count, ends ? "" : "$End",
                                           ends ? "" : pr_msh_data_name(location));
    PR_TRY(copy_until(r, body.start));
    r->copied = body.end;
    return PR_APPEND(&r->text, stub, length) && PR_PUSH(bodies, body) ? PR_OK : PR_FAIL_MEMORY(r->error);
}

static pr_status read_excerpt(excerpt_reader *r, pr_msh_ranges *bodies)
{
    pr_bytes seen;
    PR_TRY(look_at(r, 0, FIRST_WINDOW, &seen));
    pr_cursor header = pr_cursor_start(&seen, NULL, NULL);
    pr_cursor_word(&header);
    pr_cursor_word(&header);
    r->binary = pr_cursor_accept(&header, "1");
    for (size_t at = 0, sections = 0;; sections++) {
        pr_field_location location = 0;
        pr_msh_range body;
        PR_TRY(find_mark(r, "", &at, &location));
        if (at == r->source->size)
            return copy_until(r, at);
        PR_TRY(find_body(r, at, location, &body));
        if (body.end == r->source->size ? sections > 0 : body.end - body.start > LONGEST_KEPT)
            PR_TRY(leave_out(r, location, body, bodies));
        at = body.end;
    }
}

pr_status pr_msh_read_excerpt(const pr_byte_reader *source, pr_bytes *text, pr_msh_ranges *bodies, pr_error *error)
{
    excerpt_reader *r = pr_allocate_zeroed(1, sizeof *r);
    if (!r)
        return PR_FAIL_MEMORY(error);
    r->source = source;
    r->error = error;
    const pr_status status = read_excerpt(r, bodies);
    *text = (pr_bytes){r->text.items, r->text.count};
    free(r);
    return status;
}
