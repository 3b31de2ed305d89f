/* Checking a PLY file. Assimp drops the colours of faces, tears the seams of textures, and misreads strips and several
 * types of number. So it is given the vertices and the faces in one plain form, and the rest is kept here. */
#include <float.h>
#include <stdio.h>

#include "scene/formats/assimp/import.h"
#include "scene/io/binary.h"
#include "scene/io/text.h"

enum { X, Y, Z, NX, NY, NZ, S, T, RED, GREEN, BLUE, ALPHA, SCALARS, CORNERS = SCALARS, TEXTURE, ROLES };

/* The first name of each is the one that Assimp is given. */
static const char *const role_names[ROLES] = {"x",
                                              "y",
                                              "z",
                                              "nx",
                                              "ny",
                                              "nz",
                                              "s u texture_u texture_s",
                                              "t v texture_v texture_t",
                                              "red r diffuse_red",
                                              "green g diffuse_green",
                                              "blue b diffuse_blue",
                                              "alpha",
                                              "vertex_indices vertex_index",
                                              "texcoord"};

typedef struct {
    const char *names;
    size_t size;
    bool is_signed, is_real;
    double white;
} number_type;

static const number_type number_types[] = {
    {"char int8", 1, true, false, 127},   {"uchar uint8", 1, false, false, 255},
    {"short int16", 2, true, false, 255}, {"ushort uint16", 2, false, false, 65535},
    {"int int32", 4, true, false, 255},   {"uint uint32", 4, false, false, 255},
    {"int64", 8, true, false, 255},       {"uint64", 8, false, false, 255},
    {"float float32", 4, true, true, 1},  {"double float64", 8, true, true, 1}};

typedef struct {
    const number_type *type, *count_type; /* the second only of a list */
    int role;                             /* or ROLES */
} property;

typedef struct {
    pr_span name;
    size_t count, first_property, end_property;
    bool has[ROLES + 1];
} element;

typedef PR_ARRAY(char) byte_array;

typedef struct {
    pr_import *import;
    pr_cursor cursor;
    bool is_big_endian;
    PR_ARRAY(element) elements;
    PR_ARRAY(property) properties;
    pr_span texture_file;
    size_t texture_file_count;
    element vertex;

    double scalars[SCALARS]; /* of the latest item */
    PR_ARRAY(double) lists[2];
    byte_array vertices, faces; /* for Assimp */
} ply_reader;

static pr_status read_type(pr_cursor *line, const number_type **type)
{
    const pr_cursor start = *line;
    const pr_span word = pr_cursor_word(line);
    for (*type = number_types; *type < number_types + PR_COUNT_OF(number_types); ++*type)
        if (pr_span_is_among(word, (*type)->names))
            return PR_OK;
    return PR_CURSOR_EXPECTED(&start, "a type such as float or uchar");
}

static pr_status read_property(ply_reader *r, pr_cursor *line)
{
    property made = {0};
    if (r->elements.count == 0)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "a property comes before any element");
    if (pr_cursor_accept(line, "list"))
        PR_TRY(read_type(line, &made.count_type));
    PR_TRY(read_type(line, &made.type));
    const pr_span name = pr_cursor_word(line);
    while (made.role < ROLES &&
           !(pr_span_is_among(name, role_names[made.role]) && !made.count_type == (made.role < SCALARS)))
        made.role++;
    element *owner = &r->elements.items[r->elements.count - 1];
    owner->has[made.role] = true;
    owner->end_property++;
    r->import->has_long_numbers |= made.role <= Z && (made.type->size == 8 || !r->cursor.binary);
    return PR_PUSH(&r->properties, made) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

static pr_status read_element(ply_reader *r, pr_cursor *line)
{
    element made = {
        .name = pr_cursor_word(line), .first_property = r->properties.count, .end_property = r->properties.count};
    int64_t count;
    PR_TRY(pr_cursor_integer(line, &count));
    if (count < 0 || count > r->cursor.end - r->cursor.at)
        return PR_CURSOR_FAIL(line, PR_BAD_INPUT, "the file is cut short: it has no room for %lld items",
                              (long long)count);
    made.count = (size_t)count;
    return PR_PUSH(&r->elements, made) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

static pr_status read_format(ply_reader *r, pr_cursor *line)
{
    r->is_big_endian = pr_cursor_accept(line, "binary_big_endian");
    r->cursor.binary = r->is_big_endian || pr_cursor_accept(line, "binary_little_endian");
    if (r->cursor.binary || pr_cursor_accept(line, "ascii"))
        return PR_OK;
    return PR_CURSOR_EXPECTED(line, "ascii, binary_little_endian or binary_big_endian");
}

/* Some exporters write a comment without its keyword. A line that only mentions one is more likely damaged. */
static pr_status read_remark(ply_reader *r, pr_cursor *line)
{
    if (pr_cursor_accept(line, "comment") || pr_cursor_accept(line, "obj_info")) {
        if (pr_cursor_accept(line, "TextureFile") && r->texture_file_count++ == 0)
            r->texture_file = pr_cursor_rest(line);
        return PR_OK;
    }
    for (pr_span rest = {line->at, (size_t)(line->end - line->at)}; rest.length > 0; rest.text++, rest.length--)
        if (pr_span_starts(rest, "element") || pr_span_starts(rest, "property") || pr_span_starts(rest, "format"))
            return PR_CURSOR_EXPECTED(line, "format, element, property or comment");
    return PR_OK;
}

static pr_status read_header(ply_reader *r)
{
    if (!pr_cursor_accept(&r->cursor, "ply"))
        return PR_CURSOR_EXPECTED(&r->cursor, "the word 'ply'");
    for (pr_cursor line; pr_cursor_line(&r->cursor, &line);) {
        line.binary = false;
        if (pr_cursor_accept(&line, "end_header"))
            return PR_OK;
        PR_TRY(pr_cursor_accept(&line, "format")     ? read_format(r, &line)
               : pr_cursor_accept(&line, "element")  ? read_element(r, &line)
               : pr_cursor_accept(&line, "property") ? read_property(r, &line)
                                                     : read_remark(r, &line));
    }
    return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "the file is cut short: it has no 'end_header'");
}

static pr_status read_number(ply_reader *r, const number_type *type, double *value)
{
    pr_cursor *cursor = &r->cursor;
    if (!cursor->binary)
        return pr_cursor_double(cursor, value);
    if ((size_t)(cursor->end - cursor->at) < type->size)
        return PR_CURSOR_FAIL(cursor, PR_BAD_INPUT, "the file is cut short");
    *value = type->is_real     ? pr_load_real(cursor->at, type->size, r->is_big_endian)
             : type->is_signed ? (double)pr_load_signed(cursor->at, type->size, r->is_big_endian)
                               : (double)pr_load_unsigned(cursor->at, type->size, r->is_big_endian);
    cursor->at += type->size;
    return PR_OK;
}

static pr_status read_list(ply_reader *r, const property *given)
{
    double count, value;
    PR_TRY(read_number(r, given->count_type, &count));
    if (!(count >= 0 && count == floor(count) && count <= (double)(r->cursor.end - r->cursor.at)))
        return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "the file has no room for a list of %g", count);
    for (size_t i = 0; i < (size_t)count; i++) {
        PR_TRY(read_number(r, given->type, &value));
        if (given->role < ROLES && !PR_PUSH(&r->lists[given->role - CORNERS], value))
            return PR_FAIL_MEMORY(r->cursor.error);
    }
    return PR_OK;
}

/* In text, each item has a line of its own. */
static pr_status read_item(ply_reader *r, const element *kind)
{
    r->lists[0].count = r->lists[1].count = 0;
    for (const property *given = r->properties.items + kind->first_property;
         given < r->properties.items + kind->end_property; given++) {
        double value = 0;
        PR_TRY(given->count_type ? read_list(r, given) : read_number(r, given->type, &value));
        if (given->role < SCALARS)
            r->scalars[given->role] = given->role >= RED ? value / given->type->white : value;
    }
    return r->cursor.binary ? PR_OK : pr_cursor_end_line(&r->cursor);
}

static bool put(byte_array *bytes, const void *data, size_t size)
{
    return PR_APPEND(bytes, (const char *)data, size);
}

/* Each starts with a zero, since Assimp takes a first byte of 10 for a part of the header's last line. */
static pr_status add_vertex(ply_reader *r)
{
    bool done = PR_PUSH(&r->vertices, 0);
    for (int role = 0; role < SCALARS && done; role++) {
        const bool fits = fabs(r->scalars[role]) <= FLT_MAX;
        if (role <= Z && !fits)
            return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "a coordinate is NaN, or past the limit of 3e38");
        const float value = fits ? (float)r->scalars[role] : 0;
        done = !r->vertex.has[role] || put(&r->vertices, &value, sizeof value);
    }
    return done ? PR_OK : PR_FAIL_MEMORY(r->cursor.error);
}

static pr_status add_face(ply_reader *r, const element *kind, const double *corners, size_t count)
{
    pr_import *import = r->import;
    const uint32_t length = (uint32_t)count;
    if (count == 0)
        return PR_OK;
    bool done = put(&r->faces, &length, sizeof length);
    for (size_t i = 0; i < count && done; i++) {
        if (!(corners[i] >= 0 && corners[i] < (double)r->vertex.count && corners[i] == floor(corners[i])))
            return PR_CURSOR_FAIL(&r->cursor, PR_BAD_INPUT, "the index %g is out of range: there are %zu vertices",
                                  corners[i], r->vertex.count);
        const uint32_t corner = (uint32_t)corners[i];
        const pr_uv texture = r->lists[1].count == 2 * count
                                  ? (pr_uv){r->lists[1].items[2 * i], r->lists[1].items[2 * i + 1]}
                                  : (pr_uv){NAN, NAN};
        done = put(&r->faces, &corner, sizeof corner) &&
               (!kind->has[TEXTURE] || PR_PUSH(&import->corner_texture, texture));
    }
    const pr_color color = {pr_within(r->scalars[RED], 0, 1), pr_within(r->scalars[GREEN], 0, 1),
                            pr_within(r->scalars[BLUE], 0, 1)};
    import->face_count++;
    done = done && (!kind->has[RED] || r->vertex.has[RED] || PR_PUSH(&import->face_colors, color));
    return done ? PR_OK : PR_FAIL_MEMORY(r->cursor.error);
}

/* An index of -1 starts another strip. */
static pr_status add_strips(ply_reader *r, const element *kind)
{
    const double *corners = r->lists[0].items;
    for (size_t i = 0, run = 0; i < r->lists[0].count; i++) {
        run = corners[i] == -1 ? 0 : run + 1;
        if (run >= 3 && corners[i] != corners[i - 1] && corners[i] != corners[i - 2] &&
            corners[i - 1] != corners[i - 2])
            PR_TRY(
                add_face(r, kind, (const double[]){corners[i - 1 - run % 2], corners[i - 2 + run % 2], corners[i]}, 3));
    }
    return PR_OK;
}

static pr_status read_items(ply_reader *r, const element *kind)
{
    const bool is_vertex = kind->name.text == r->vertex.name.text, is_face = pr_span_is(kind->name, "face"),
               is_strip = pr_span_is(kind->name, "tristrips");
    if (kind->count > 0 && !is_vertex && !is_face && !is_strip)
        PR_TRY(PR_BUILDER_WARN(r->import->builder, "its elements '%.*s' are left out", PR_QUOTE(kind->name)));
    for (size_t i = 0; i < kind->count && kind->end_property > kind->first_property; i++) {
        if (i % PR_ITEMS_BETWEEN_QUESTIONS == 0)
            PR_TRY(pr_builder_go_on(r->import->builder));
        PR_TRY(read_item(r, kind));
        if (is_vertex)
            PR_TRY(add_vertex(r));
        else if (is_face || is_strip)
            PR_TRY(is_face ? add_face(r, kind, r->lists[0].items, r->lists[0].count) : add_strips(r, kind));
    }
    return PR_OK;
}

static pr_status add_part(const ply_reader *r)
{
    char header[2048];
    int size = snprintf(
        header, sizeof header, "ply\nformat binary_%s_endian 1.0\n%s%.*s%selement vertex %zu\nproperty uchar zero\n",
        PR_HOST_IS_BIG_ENDIAN ? "big" : "little", r->texture_file.length ? "comment TextureFile " : "",
        (int)(r->texture_file.length < 1000 ? r->texture_file.length : 1000),
        r->texture_file.length ? r->texture_file.text : "", r->texture_file.length ? "\n" : "", r->vertex.count);
    for (int role = 0; role < SCALARS; role++)
        if (r->vertex.has[role])
            size += snprintf(header + size, sizeof header - (size_t)size, "property float %.*s\n",
                             (int)strcspn(role_names[role], " "), role_names[role]);
    size += snprintf(header + size, sizeof header - (size_t)size,
                     "element face %zu\nproperty list uint uint vertex_indices\nend_header\n", r->import->face_count);
    PR_TRY(pr_import_add_part(r->import, "model.ply", header, (size_t)size));
    PR_TRY(pr_import_extend_part(r->import, r->vertices.items, r->vertices.count));
    return pr_import_extend_part(r->import, r->faces.items, r->faces.count);
}

static pr_status read_file(ply_reader *r)
{
    pr_dataset_builder *builder = r->import->builder;
    if (!strstr(builder->bytes.data, "format binary"))
        PR_TRY(pr_text_decode(&builder->bytes, builder->name, builder->error));
    r->cursor = pr_cursor_start(&builder->bytes, builder->name, builder->error);
    PR_TRY(read_header(r));
    for (size_t i = r->elements.count; i-- > 0;)
        r->vertex = pr_span_is(r->elements.items[i].name, "vertex") ? r->elements.items[i] : r->vertex;
    if (!r->vertex.has[X] || !r->vertex.has[Y])
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: it has no element 'vertex' with an x and a y", builder->name);
    for (size_t i = 0; i < r->elements.count; i++)
        PR_TRY(read_items(r, &r->elements.items[i]));
    if (pr_cursor_more(&r->cursor))
        PR_TRY(PR_BUILDER_WARN(builder, "it has more data than its header counts, which is left out"));
    if (r->texture_file_count > 1)
        PR_TRY(
            PR_BUILDER_WARN(builder, "it has %zu textures, and every face is given the first", r->texture_file_count));
    if (r->import->face_count == 0)
        return PR_FAIL(builder->error, PR_BAD_INPUT, "%s: it has points but no faces, so there is nothing to draw",
                       builder->name);
    return add_part(r);
}

pr_status pr_check_ply(pr_import *import)
{
    ply_reader r = {.import = import};
    const pr_status status = read_file(&r);
    free(r.elements.items);
    free(r.properties.items);
    free(r.lists[0].items);
    free(r.lists[1].items);
    free(r.vertices.items);
    free(r.faces.items);
    return status;
}
