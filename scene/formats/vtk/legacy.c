/* VTK's legacy format: keywords in text, each followed by numbers in text or in big-endian binary. */
#include "lib/base/utf8.h"
#include "scene/formats/vtk/model.h"
#include "scene/io/text.h"

#include <ctype.h>
#include <stdlib.h>

enum { LONGEST_HEADER = 4096, LONGEST_NAME = 1024 };

typedef struct {
    pr_dataset_builder *builder;
    pr_cursor cursor;
    pr_vtk_piece piece;
    bool has_rows; /* POINT_DATA or CELL_DATA has begun */
    pr_field_location location;
    size_t rows;
} legacy_reader;

/* A name has %20 for a space, and the like. */
static pr_span decode_name(pr_span name, char decoded[LONGEST_NAME])
{
    size_t length = 0;
    for (const char *c = name.text, *end = c + name.length; c < end && length < LONGEST_NAME; length++) {
        const bool escape = *c == '%' && end - c > 2 && isxdigit((unsigned char)c[1]) && isxdigit((unsigned char)c[2]);
        decoded[length] = (char)(escape ? strtol((char[]){c[1], c[2], '\0'}, NULL, 16) : *c);
        c += escape ? 3 : 1;
    }
    return (pr_span){decoded, length < LONGEST_NAME ? length : pr_utf8_whole_length(decoded, length)};
}

/* Strings stand one on a line, and have no spaces; an empty one is a blank line. A heading has several words. */
static bool take_string(pr_cursor *cursor, pr_span *string)
{
    pr_cursor ahead = *cursor, line;
    pr_cursor_more(&ahead);
    pr_cursor_line(&ahead, &line);
    *string = pr_cursor_word(&line);
    if (string->length == 0 || pr_cursor_more(&line) || pr_span_is(*string, "METADATA"))
        return false;
    *cursor = ahead;
    return true;
}

/* A key has a NAME line and a DATA line, which strings may follow. */
static void skip_key(pr_cursor *cursor)
{
    pr_span ignored;
    for (int i = 0; i < 2 && pr_cursor_more(cursor); i++)
        pr_cursor_skip_line(cursor);
    while (take_string(cursor, &ignored))
        continue;
}

/* A component with no name has a blank line. Where no name is missing, blank lines mean nothing. */
static pr_status read_component_names(pr_cursor *cursor, size_t components, pr_strings *names)
{
    char decoded[LONGEST_NAME];
    pr_cursor ahead = *cursor, line;
    pr_span name;
    size_t given = 0;
    while (given < components && take_string(&ahead, &name))
        given++;
    pr_cursor_skip_line(cursor);
    for (size_t i = 0; names && i < components && cursor->at < ahead.at;) {
        pr_cursor_line(cursor, &line);
        name = pr_cursor_word(&line);
        if (name.length == 0 && given == components)
            continue;
        PR_TRY(pr_strings_add(names, decode_name(name, decoded), cursor->error));
        i++;
    }
    *cursor = ahead;
    return PR_OK;
}

/* Reads the METADATA that may follow an array. `names` may be NULL. */
static pr_status read_metadata(legacy_reader *r, size_t components, pr_strings *names)
{
    pr_cursor *cursor = &r->cursor;
    if (!pr_cursor_accept(cursor, "METADATA"))
        return PR_OK;
    if (pr_cursor_accept(cursor, "COMPONENT_NAMES"))
        PR_TRY(read_component_names(cursor, components, names));
    size_t keys = 0;
    if (pr_cursor_accept(cursor, "INFORMATION"))
        PR_TRY(pr_cursor_count(cursor, "keys", &keys));
    for (size_t i = 0; i < keys; i++)
        skip_key(cursor);
    return PR_OK;
}

/* Reads the numbers that start on the next line, or in a text file perhaps on this one. */
static pr_status read_numbers(legacy_reader *r, pr_vtk_type type, size_t count, pr_vtk_array *array)
{
    pr_cursor *cursor = &r->cursor;
    if (array->data)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "this section is given twice");
    if (cursor->binary)
        pr_cursor_skip_line(cursor);
    const size_t size = cursor->binary ? pr_vtk_byte_count(type, count) : count;
    if (size > (size_t)(cursor->end - cursor->at))
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file ends too soon to hold the %zu numbers that it promises",
                              count);
    if (!cursor->binary)
        return pr_vtk_parse_array(cursor, count, array);
    *array = (pr_vtk_array){.type = type, .big_endian = true, .count = count, .data = cursor->at};
    cursor->at += size;
    return PR_OK;
}

static pr_status read_type(pr_cursor *cursor, pr_vtk_type *type)
{
    const pr_cursor start = *cursor;
    return pr_vtk_find_type(pr_cursor_word(cursor), type) ? PR_OK : PR_CURSOR_EXPECTED(&start, "a type such as float");
}

static pr_status read_typed_array(legacy_reader *r, size_t tuples, size_t components, pr_vtk_array *array)
{
    pr_vtk_type type;
    PR_TRY(read_type(&r->cursor, &type));
    PR_TRY(read_numbers(r, type, tuples * components, array));
    if (pr_vtk_is_single(type)) /* only coordinates come here as floats */
        r->piece.precision = r->cursor.binary ? PR_FLOAT_PRECISION : pr_digits_precision(6);
    return read_metadata(r, components, NULL);
}

static pr_status read_cells(legacy_reader *r, pr_vtk_cells *cells)
{
    size_t size;
    PR_TRY(pr_cursor_count(&r->cursor, "cells", &cells->count));
    PR_TRY(pr_cursor_count(&r->cursor, "indices", &size));
    if (!pr_cursor_accept(&r->cursor, "OFFSETS"))
        return read_numbers(r, (pr_vtk_type){PR_VTK_SIGNED, 4}, size, &cells->connectivity);
    /* From version 5 on, the count is that of the offsets, which start with a 0. */
    PR_TRY(read_typed_array(r, cells->count, 1, &cells->offsets));
    cells->count -= cells->count > 0;
    if (!pr_cursor_accept(&r->cursor, "CONNECTIVITY"))
        return PR_CURSOR_EXPECTED(&r->cursor, "CONNECTIVITY");
    return read_typed_array(r, size, 1, &cells->connectivity);
}

static pr_status read_attribute(legacy_reader *r, pr_span name, size_t components, pr_vtk_type type)
{
    char decoded[LONGEST_NAME];
    if (!r->has_rows)
        return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "'%.*s' comes before any POINT_DATA or CELL_DATA",
                              PR_QUOTE(name));
    PR_TRY(pr_cursor_locate(&r->cursor, pr_vtk_add_attribute(&r->piece, decode_name(name, decoded), r->location,
                                                             components, r->builder->error)));
    pr_vtk_attribute *attribute = &r->piece.attributes.items[r->piece.attributes.count - 1];
    PR_TRY(read_numbers(r, type, r->rows * components, &attribute->values));
    return read_metadata(r, components, &attribute->component_names);
}

static pr_status skip_numbers(legacy_reader *r, pr_vtk_type type, size_t count)
{
    pr_vtk_array ignored = {0};
    const pr_status status = read_numbers(r, type, count, &ignored);
    free(ignored.owned);
    return status;
}

/* In a binary file a string follows its length, whose top two bits give its own size. */
static pr_status skip_strings(legacy_reader *r, size_t count)
{
    pr_cursor *cursor = &r->cursor;
    pr_span ignored;
    pr_cursor_skip_line(cursor);
    while (!cursor->binary && count > 0 && take_string(cursor, &ignored))
        count--;
    for (size_t i = 0; cursor->binary && i < count; i++) {
        const size_t left = (size_t)(cursor->end - cursor->at), size = 8u >> ((unsigned char)*cursor->at >> 6);
        const uint64_t length =
            left < size ? 0 : pr_load_unsigned(cursor->at, size, true) & UINT64_MAX >> (66 - 8 * size);
        if (size + length > left)
            return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file ends in the middle of an array of strings");
        cursor->at += size + length;
    }
    return PR_OK;
}

static pr_status read_field_array(legacy_reader *r)
{
    pr_cursor *cursor = &r->cursor;
    const pr_span name = pr_cursor_word(cursor);
    if (pr_span_is(name, "NULL_ARRAY"))
        return PR_OK;
    int64_t components, tuples;
    PR_TRY(pr_cursor_integer(cursor, &components));
    PR_TRY(pr_cursor_integer(cursor, &tuples));
    if (components < 0 || components > PR_MAX_COMPONENTS || tuples < 0 || tuples > PR_MAX_NODES)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the size of the array '%.*s' is out of range", PR_QUOTE(name));
    const size_t count = (size_t)(components * tuples);
    pr_vtk_type type;
    if (pr_cursor_accept(cursor, "string") || pr_cursor_accept(cursor, "utf8_string")) {
        PR_TRY(skip_strings(r, count));
        return read_metadata(r, (size_t)components, NULL);
    }
    PR_TRY(read_type(cursor, &type));
    if (r->has_rows && (size_t)tuples == r->rows)
        return read_attribute(r, name, (size_t)components, type);
    if (r->has_rows)
        PR_TRY(PR_BUILDER_WARN(r->builder, "field '%.*s' is left out: it has %zu values, not %zu", PR_QUOTE(name),
                               (size_t)tuples, r->rows));
    PR_TRY(skip_numbers(r, type, count));
    return read_metadata(r, (size_t)components, NULL);
}

static pr_status read_field(legacy_reader *r)
{
    size_t count;
    pr_cursor_word(&r->cursor);
    PR_TRY(pr_cursor_count(&r->cursor, "arrays", &count));
    for (size_t i = 0; i < count; i++)
        PR_TRY(read_field_array(r));
    return PR_OK;
}

static pr_status read_components(pr_cursor *cursor, size_t *components)
{
    int64_t value;
    PR_TRY(pr_cursor_integer(cursor, &value));
    *components = value < 0 ? 0 : (size_t)value;
    return PR_OK;
}

static pr_status read_scalars(legacy_reader *r)
{
    const pr_span name = pr_cursor_word(&r->cursor);
    pr_vtk_type type;
    size_t components = 1;
    PR_TRY(read_type(&r->cursor, &type));
    pr_cursor rest = r->cursor;
    pr_cursor_cut(&rest, '\n');
    if (pr_cursor_more(&rest) && pr_is_digit(*rest.at))
        PR_TRY(read_components(&r->cursor, &components));
    if (pr_cursor_accept(&r->cursor, "LOOKUP_TABLE"))
        pr_cursor_word(&r->cursor);
    return read_attribute(r, name, components, type);
}

/* In text, VTK writes each byte of COLOR_SCALARS as a share of 255. Any scalars of bytes are written so. */
static void restore_bytes(pr_vtk_array *array)
{
    double *values = array->owned;
    for (size_t i = 0; values && i < array->count; i++)
        values[i] = round(255 * values[i]);
}

/* The other kinds of attribute. Each is a name, its components unless the keyword gives them, and a type. */
static pr_status read_other(legacy_reader *r)
{
    static const struct {
        const char *keyword;
        size_t components;
        bool typed;
    } kinds[] = {{"VECTORS", 3, true},      {"NORMALS", 3, true},        {"TENSORS", 9, true},
                 {"TENSORS6", 6, true},     {"GLOBAL_IDS", 1, true},     {"EDGE_FLAGS", 1, true},
                 {"PEDIGREE_IDS", 1, true}, {"COLOR_SCALARS", 0, false}, {"TEXTURE_COORDINATES", 0, true}};
    for (size_t i = 0; i < PR_COUNT_OF(kinds); i++) {
        if (!pr_cursor_accept(&r->cursor, kinds[i].keyword))
            continue;
        const pr_span name = pr_cursor_word(&r->cursor);
        size_t components = kinds[i].components;
        pr_vtk_type type = {PR_VTK_UNSIGNED, 1};
        if (components == 0)
            PR_TRY(read_components(&r->cursor, &components));
        if (kinds[i].typed && pr_cursor_accept(&r->cursor, "string"))
            return skip_strings(r, r->rows);
        if (kinds[i].typed)
            PR_TRY(read_type(&r->cursor, &type));
        PR_TRY(read_attribute(r, name, components, type));
        if (!kinds[i].typed)
            restore_bytes(&r->piece.attributes.items[r->piece.attributes.count - 1].values);
        return PR_OK;
    }
    return PR_CURSOR_EXPECTED(&r->cursor, "a keyword such as POINTS, CELLS or SCALARS");
}

static pr_status start_rows(legacy_reader *r, pr_field_location location)
{
    const size_t expected = location == PR_FIELD_POINT ? r->piece.point_count : pr_vtk_cell_count(&r->piece);
    int64_t rows;
    PR_TRY(pr_cursor_integer(&r->cursor, &rows));
    r->has_rows = true;
    r->location = location;
    r->rows = expected;
    if (rows == (int64_t)expected)
        return PR_OK;
    return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "there is data for %lld %s, but the file has %zu", (long long)rows,
                          location == PR_FIELD_POINT ? "points" : "cells", expected);
}

static pr_status read_extent(legacy_reader *r, bool as_sizes)
{
    double extent[6] = {0};
    for (size_t axis = 0; axis < 3; axis++) {
        PR_TRY(pr_cursor_finites(&r->cursor, 2 - as_sizes, &extent[2 * axis + as_sizes]));
        extent[2 * axis + 1] -= as_sizes;
    }
    return pr_cursor_locate(&r->cursor, pr_vtk_set_extent(&r->piece, extent, r->builder->error));
}

/* In old files, a grid has a 0 for each point that is hidden. */
static pr_status read_blanking(legacy_reader *r)
{
    size_t count;
    PR_TRY(pr_cursor_count(&r->cursor, "points", &count));
    PR_TRY(pr_cursor_locate(
        &r->cursor, pr_vtk_add_attribute(&r->piece, pr_span_of("BLANKING"), PR_FIELD_POINT, 1, r->builder->error)));
    pr_vtk_attribute *attribute = &r->piece.attributes.items[r->piece.attributes.count - 1];
    attribute->role = PR_VTK_VISIBILITY;
    return read_typed_array(r, count, 1, &attribute->values);
}

static pr_status read_section(legacy_reader *r)
{
    static const char *const lists[PR_VTK_CELL_LISTS] = {"CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS"};
    pr_cursor *cursor = &r->cursor;
    size_t count;
    for (int list = 0; list < PR_VTK_CELL_LISTS && r->piece.structure == PR_VTK_UNSTRUCTURED; list++)
        if (pr_cursor_accept(cursor, lists[list]))
            return read_cells(r, &r->piece.lists[list]);
    if (pr_cursor_accept(cursor, "POINTS")) {
        PR_TRY(pr_cursor_count(cursor, "points", &count));
        r->piece.point_count = r->piece.structure == PR_VTK_UNSTRUCTURED ? count : r->piece.point_count;
        return read_typed_array(r, count, 3, &r->piece.points);
    }
    if (pr_cursor_accept(cursor, "CELL_TYPES")) {
        PR_TRY(pr_cursor_count(cursor, "cell types", &count));
        return read_numbers(r, (pr_vtk_type){PR_VTK_SIGNED, 4}, count, &r->piece.types);
    }
    if (pr_cursor_accept(cursor, "LOOKUP_TABLE")) {
        pr_cursor_word(cursor);
        PR_TRY(pr_cursor_count(cursor, "colours", &count));
        return skip_numbers(r, (pr_vtk_type){PR_VTK_UNSIGNED, 1}, 4 * count);
    }
    if (pr_cursor_accept(cursor, "POINT_DATA"))
        return start_rows(r, PR_FIELD_POINT);
    if (pr_cursor_accept(cursor, "CELL_DATA"))
        return start_rows(r, PR_FIELD_CELL);
    if (pr_cursor_accept(cursor, "FIELD"))
        return read_field(r);
    return pr_cursor_accept(cursor, "SCALARS") ? read_scalars(r) : read_other(r);
}

static pr_status read_grid_section(legacy_reader *r)
{
    static const char *const axes[] = {"X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES"};
    pr_cursor *cursor = &r->cursor;
    size_t count;
    if (pr_cursor_accept(cursor, "DIMENSIONS"))
        return read_extent(r, true);
    if (pr_cursor_accept(cursor, "EXTENT"))
        return read_extent(r, false);
    if (pr_cursor_accept(cursor, "ORIGIN"))
        return pr_cursor_finites(cursor, 3, r->piece.grid.origin);
    if (pr_cursor_accept(cursor, "SPACING") || pr_cursor_accept(cursor, "ASPECT_RATIO"))
        return pr_cursor_finites(cursor, 3, r->piece.grid.spacing);
    for (int axis = 0; axis < 3; axis++)
        if (pr_cursor_accept(cursor, axes[axis])) {
            PR_TRY(pr_cursor_count(cursor, "coordinates", &count));
            return read_typed_array(r, count, 1, &r->piece.ticks[axis]);
        }
    return pr_cursor_accept(cursor, "BLANKING") ? read_blanking(r) : read_section(r);
}

/* Moves past "ASCII DATASET" or "BINARY DATASET", whatever lines the version and the title take. */
static pr_status read_header(pr_cursor *cursor)
{
    const pr_cursor start = *cursor;
    while (pr_cursor_more(cursor) && cursor->at - start.at < LONGEST_HEADER) {
        const pr_span word = pr_cursor_word(cursor);
        pr_cursor ahead = *cursor;
        if ((pr_span_is(word, "ASCII") || pr_span_is(word, "BINARY")) && pr_cursor_accept(&ahead, "DATASET")) {
            *cursor = ahead;
            cursor->binary = pr_span_is(word, "BINARY");
            return PR_OK;
        }
    }
    return PR_CURSOR_FAIL(&start, PR_BAD_INPUT, "expected a VTK header that ends with ASCII or BINARY, then DATASET");
}

static pr_status read_data_set(legacy_reader *r)
{
    const pr_span kind = pr_cursor_word(&r->cursor);
    if (!pr_vtk_find_structure(kind, &r->piece.structure))
        return PR_CURSOR_FAIL(&r->cursor, PR_UNSUPPORTED,
                              "the data set '%.*s' is not supported; grids and POLYDATA are", PR_QUOTE(kind));
    while (pr_cursor_more(&r->cursor))
        PR_TRY(r->piece.structure == PR_VTK_UNSTRUCTURED ? read_section(r) : read_grid_section(r));
    return PR_OK;
}

pr_status pr_vtk_read_legacy(pr_dataset_builder *builder, const char *name, pr_bytes *bytes, pr_vtk_piece *piece)
{
    legacy_reader r = {.builder = builder, .cursor = pr_cursor_start(bytes, name, builder->error)};
    r.piece = (pr_vtk_piece){.dimensions = 3, .grid = PR_VTK_UNIT_GRID, .is_alone = name == builder->name};
    PR_TRY(read_header(&r.cursor));
    if (!r.cursor.binary) {
        PR_TRY(pr_text_decode(bytes, name, builder->error));
        r.cursor = pr_cursor_start(bytes, name, builder->error);
        PR_TRY(read_header(&r.cursor));
    }
    const pr_status status = read_data_set(&r);
    *piece = r.piece;
    return status;
}

static pr_status read_file(pr_dataset_builder *builder)
{
    pr_vtk_piece piece = {0};
    pr_status status = pr_vtk_read_legacy(builder, builder->name, &builder->bytes, &piece);
    if (status == PR_OK)
        status = pr_vtk_add_pieces(builder, &piece, 1);
    pr_vtk_piece_free(&piece);
    return status;
}

const pr_format pr_vtk_format = {"VTK legacy", .open = read_file};
