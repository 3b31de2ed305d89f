/* Checking an STL file, and reading the colours that a binary one may have. */
#include "scene/formats/assimp/formats.h"
#include "scene/formats/assimp/import.h"
#include "scene/io/binary.h"
#include "scene/io/text.h"

enum { HEADER_SIZE = 80, START_SIZE = 84, TRIANGLE_SIZE = 50 };

static uint64_t stated_size(const pr_bytes *bytes)
{
    return START_SIZE + TRIANGLE_SIZE * pr_load_unsigned(bytes->data + HEADER_SIZE, 4, false);
}

bool pr_is_binary_stl(const pr_bytes *bytes)
{
    return bytes->size > START_SIZE && stated_size(bytes) == bytes->size;
}

/* A triangle's last two bytes hold five bits of each primary. With "COLOR=" in the header, red is lowest, and the top
 * bit asks for the header's colour. Without, blue is lowest, and the top bit says that there is a colour at all. */
static pr_color triangle_color(unsigned code, const unsigned char *header_color)
{
    const float low = (float)(code & 31) / 31, middle = (float)(code >> 5 & 31) / 31,
                high = (float)(code >> 10 & 31) / 31;
    if (!header_color)
        return code >> 15 ? (pr_color){high, middle, low} : PR_NO_CORNER_COLOR;
    if (code >> 15 || code == 0)
        return pr_color_scale((pr_color){header_color[0], header_color[1], header_color[2]}, 1.0f / 255);
    return (pr_color){low, middle, high};
}

static pr_status check_binary(pr_import *import)
{
    pr_dataset_builder *builder = import->builder;
    const pr_bytes *bytes = &builder->bytes;
    if (bytes->size < START_SIZE)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "the file is cut short, or is not STL");
    const uint64_t size = stated_size(bytes);
    import->face_count = (size - START_SIZE) / TRIANGLE_SIZE;
    if (size > bytes->size)
        return PR_FAIL(builder->error, PR_BAD_INPUT,
                       "the file is cut short, or is not STL: it has room for %zu of its %zu triangles",
                       (bytes->size - START_SIZE) / TRIANGLE_SIZE, import->face_count);
    if (import->face_count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "its header says that it has no triangles");
    if (bytes->size - size >= TRIANGLE_SIZE)
        PR_TRY(PR_BUILDER_WARN(builder, "%zu bytes follow the %zu triangles that its header counts, and are left out",
                               (size_t)(bytes->size - size), import->face_count));
    const unsigned char *header_color = NULL;
    for (const char *at = bytes->data; at + 10 <= bytes->data + HEADER_SIZE && !header_color; at++)
        header_color = memcmp(at, "COLOR=", 6) == 0 ? (const unsigned char *)at + 6 : NULL;
    for (size_t end = START_SIZE + TRIANGLE_SIZE; end <= size; end += TRIANGLE_SIZE)
        if (!PR_PUSH(&import->face_colors,
                     triangle_color((unsigned)pr_load_unsigned(bytes->data + end - 2, 2, false), header_color)))
            return PR_FAIL_MEMORY(builder->error);
    return pr_import_add_part(import, "model.stl", bytes->data, size);
}

static pr_status put_text(pr_import *import, const char *text)
{
    return pr_import_extend_part(import, text, strlen(text));
}

static pr_status expect(pr_cursor *cursor, const char *word)
{
    return pr_cursor_accept(cursor, word) ? PR_OK : PR_CURSOR_EXPECTED(cursor, word);
}

/* Assimp knows no capitals, nor Fortran's exponents. */
static pr_status copy_vertex(pr_import *import, pr_cursor *cursor)
{
    pr_vec3 point;
    PR_TRY(expect(cursor, "vertex"));
    const char *start = cursor->at;
    PR_TRY(pr_cursor_point(cursor, &point));
    PR_TRY(put_text(import, "\nvertex "));
    const size_t first = import->input.count;
    PR_TRY(pr_import_extend_part(import, start, (size_t)(cursor->at - start)));
    for (char *c = import->input.items + first; c < import->input.items + import->input.count; c++)
        *c = (char)(pr_to_lower(*c) == 'd' ? 'e' : *c == '\n' ? ' ' : *c);
    return PR_OK;
}

/* Its normal is of no use, and is often NaN. */
static pr_status copy_facet(pr_import *import, pr_cursor *cursor)
{
    PR_TRY(expect(cursor, "facet"));
    if (pr_cursor_accept(cursor, "normal"))
        for (int axis = 0; axis < 3; axis++)
            pr_cursor_word(cursor);
    PR_TRY(expect(cursor, "outer"));
    PR_TRY(expect(cursor, "loop"));
    PR_TRY(put_text(import, "\nfacet normal 0 0 0"));
    for (int corner = 0; corner < 3; corner++)
        PR_TRY(copy_vertex(import, cursor));
    PR_TRY(expect(cursor, "endloop"));
    import->face_count++;
    return expect(cursor, "endfacet");
}

static pr_status copy_solid(pr_import *import, pr_cursor *cursor)
{
    pr_cursor line;
    PR_TRY(expect(cursor, "solid"));
    const pr_span name = pr_cursor_line(cursor, &line) ? pr_cursor_word(&line) : pr_span_of("");
    PR_TRY(put_text(import, "solid "));
    PR_TRY(pr_import_extend_part(import, name.text, name.length < 200 ? name.length : 200));
    while (!pr_cursor_accept(cursor, "endsolid")) {
        if (!pr_cursor_more(cursor))
            return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file is cut short: it has no 'endsolid'");
        PR_TRY(copy_facet(import, cursor));
    }
    pr_cursor_skip_line(cursor);
    return put_text(import, "\nendsolid\n");
}

/* The header of a binary file may start with "solid" too, but its count has a zero byte. */
pr_status pr_check_stl(pr_import *import)
{
    pr_dataset_builder *builder = import->builder;
    pr_bytes *bytes = &builder->bytes;
    const bool may_be_wide = bytes->size >= 4 && ((unsigned char)bytes->data[0] >= 0xef || memchr(bytes->data, 's', 4));
    if (may_be_wide && !pr_is_binary_stl(bytes))
        PR_TRY(pr_text_narrow(bytes, builder->name, builder->error));
    if (pr_is_binary_stl(bytes) || memchr(bytes->data, 0, bytes->size < START_SIZE ? bytes->size : START_SIZE))
        return pr_builder_name_file(builder, check_binary(import));
    PR_TRY(pr_text_decode(bytes, builder->name, builder->error));
    PR_TRY(pr_import_add_part(import, "model.stl", "", 0));
    import->has_long_numbers = true;
    pr_cursor cursor = pr_cursor_start(bytes, builder->name, builder->error);
    do
        PR_TRY(copy_solid(import, &cursor));
    while (pr_cursor_more(&cursor));
    return PR_OK;
}
