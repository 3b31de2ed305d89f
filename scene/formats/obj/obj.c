/* Wavefront OBJ: polygons, with their normals, texture coordinates, colours and groups; and free-form surfaces. */
#include "scene/dataset/builder/lines.h"
#include "scene/formats/obj/file_material.h"
#include "scene/formats/obj/free_form.h"
#include "scene/formats/obj/index.h"
#include "scene/formats/obj/mtl.h"
#include "scene/formats/obj/polygons.h"
#include "scene/io/number.h"
#include "scene/io/text.h"

#include <stdlib.h>
#include <string.h>

typedef PR_ARRAY(pr_vec3) vectors;

enum { VERTICES, TEXTURES, NORMALS, LISTS };

/* A face or a poly-line. */
typedef struct {
    pr_cursor corners;
    bool is_face;
    size_t counts[LISTS]; /* of what came before it */
    pr_cell cell;
} element;

/* A face is in the groups that the latest statement of each of these kinds names. */
enum { OBJECT, GROUP, MATERIAL, GROUP_KINDS };

typedef struct {
    pr_dataset_builder *builder;
    PR_ARRAY(uint32_t) vertices; /* each one's node: exporters repeat a position where normals or textures part */
    PR_ARRAY(double) weights;    /* of the vertices, up to the last that has one */
    PR_ARRAY(pr_color) colors;   /* likewise */
    float brightest;
    vectors normals, textures;
    pr_free_forms forms;
    uint32_t group_lists[GROUP_KINDS];
    pr_cell cell;              /* of the next face */
    PR_ARRAY(element) waiting; /* for vertices or vectors that come later in the file */
    pr_polygons polygons;
    pr_mtl_libraries libraries;
} obj_reader;

/* Reads what follows a position or texture coordinates only to check it. */
static pr_status skip_numbers(pr_cursor *line)
{
    double ignored;
    while (pr_cursor_more(line))
        PR_TRY(pr_cursor_double(line, &ignored));
    return PR_OK;
}

static pr_status keep_color(obj_reader *r, const double *values)
{
    const pr_color color = pr_color_within((pr_color){(float)values[0], (float)values[1], (float)values[2]}, 255);
    r->brightest = fmaxf(r->brightest, pr_color_max(color));
    while (r->colors.count < r->vertices.count)
        if (!PR_PUSH(&r->colors, PR_NO_CORNER_COLOR))
            return PR_FAIL_MEMORY(r->builder->error);
    r->colors.items[r->vertices.count - 1] = color;
    return PR_OK;
}

/* One number after a position is its weight. Three are a colour, which may have an alpha. */
static pr_status read_extras(obj_reader *r, pr_cursor *line)
{
    double values[3] = {1};
    int count = 0;
    for (; count < 3 && pr_cursor_more(line); count++)
        PR_TRY(pr_cursor_double(line, &values[count]));
    PR_TRY(skip_numbers(line));
    if (count != 1 || values[0] == 1)
        return count == 3 ? keep_color(r, values) : PR_OK;
    while (r->weights.count < r->vertices.count)
        if (!PR_PUSH(&r->weights, 1))
            return PR_FAIL_MEMORY(line->error);
    r->weights.items[r->vertices.count - 1] = values[0];
    return PR_OK;
}

/* Colours run up to 1, or in some files up to 255. */
static void decode_colors(const obj_reader *r)
{
    const pr_file_appearance *appearance = r->builder->dataset->appearance;
    for (size_t i = 0; appearance && i < appearance->corner_colors.count; i++) {
        pr_color *color = &appearance->corner_colors.items[i];
        if (color->r >= 0)
            *color = pr_color_from_srgb(pr_color_scale(*color, r->brightest > 2 ? 1.0f / 255 : 1));
    }
}

static pr_status read_vertex(obj_reader *r, pr_cursor *line)
{
    pr_vec3 position;
    uint32_t node;
    PR_TRY(pr_cursor_point(line, &position));
    PR_TRY(pr_cursor_locate(line, pr_builder_weld_node(r->builder, position, &node)));
    return PR_PUSH(&r->vertices, node) ? read_extras(r, line) : PR_FAIL_MEMORY(line->error);
}

/* Exporters write NaN for the normals and texture coordinates of faces with no area. */
static pr_status read_vector(pr_cursor *line, int least, pr_vec3 *vector)
{
    double values[3] = {0, 0, 0};
    for (int i = 0; i < 3 && (i < least || pr_cursor_more(line)); i++)
        PR_TRY(pr_cursor_double(line, &values[i]));
    *vector = pr_vec(values[0], values[1], values[2]);
    if (!pr_is_finite(*vector) || pr_max_norm(*vector) > 1e100)
        *vector = pr_vec(0, 0, 0);
    return skip_numbers(line);
}

static pr_status read_normal(obj_reader *r, pr_cursor *line)
{
    pr_vec3 normal;
    PR_TRY(read_vector(line, 3, &normal));
    normal = pr_max_norm(normal) > 1e-100 ? pr_normalize(normal) : pr_vec(0, 0, 0);
    return PR_PUSH(&r->normals, normal) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

static pr_status read_texture(obj_reader *r, pr_cursor *line)
{
    pr_vec3 coordinates;
    PR_TRY(read_vector(line, 1, &coordinates));
    return PR_PUSH(&r->textures, coordinates) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

/* Reads v, v/vt, v//vn or v/vt/vn, leaving 0 for what is absent. */
static pr_status read_indices(pr_cursor *line, int64_t indices[3])
{
    const pr_cursor start = *line;
    const pr_span word = pr_cursor_word(line);
    const char *c = pr_parse_integer(word.text, &indices[0]), *end = word.text + word.length;
    for (int i = 1; i < 3 && c && c < end && *c == '/'; i++)
        if (++c < end && *c != '/')
            c = pr_parse_integer(c, &indices[i]);
    return c == end ? PR_OK : PR_CURSOR_EXPECTED(&start, "a corner such as 7, 7/2 or 7//3");
}

static pr_status read_control(void *context, pr_cursor *line, size_t vertices_before, pr_control *control)
{
    const obj_reader *r = context;
    int64_t indices[LISTS] = {0, 0, 0};
    size_t vertex;
    PR_TRY(read_indices(line, indices));
    PR_TRY(pr_resolve_obj_index(line, indices[VERTICES], vertices_before, r->vertices.count, "vertices", &vertex));
    *control = (pr_control){r->builder->nodes.items[r->vertices.items[vertex]],
                            vertex < r->weights.count ? r->weights.items[vertex] : 1};
    return PR_OK;
}

/* Some exporters write all three indices even if the file has no normals or no texture coordinates. */
static pr_status add_corner(obj_reader *r, const pr_cursor *line, const int64_t indices[LISTS],
                            const size_t before[LISTS])
{
    size_t vertex, place;
    pr_corner found = {0};
    PR_TRY(pr_resolve_obj_index(line, indices[VERTICES], before[VERTICES], r->vertices.count, "vertices", &vertex));
    if (indices[TEXTURES] != 0 && r->textures.count > 0) {
        PR_TRY(pr_resolve_obj_index(line, indices[TEXTURES], before[TEXTURES], r->textures.count, "texture coordinates",
                                    &place));
        found.texture = (pr_uv){r->textures.items[place].x, r->textures.items[place].y};
        found.textured = true;
    }
    if (indices[NORMALS] != 0 && r->normals.count > 0) {
        PR_TRY(pr_resolve_obj_index(line, indices[NORMALS], before[NORMALS], r->normals.count, "normals", &place));
        found.normal = r->normals.items[place];
    }
    found.color = vertex < r->colors.count ? r->colors.items[vertex] : PR_NO_CORNER_COLOR;
    found.colored = found.color.r >= 0;
    return pr_polygon_add_corner(&r->polygons, r->vertices.items[vertex], &found);
}

static pr_status add_lines(obj_reader *r, pr_cell cell)
{
    return pr_builder_add_polyline(r->builder, pr_line_like(cell), r->polygons.nodes.items, r->polygons.nodes.count);
}

static pr_status read_element(obj_reader *r, const element *given, bool may_wait)
{
    pr_cursor line = given->corners;
    pr_polygon_start(&r->polygons);
    while (pr_cursor_more(&line)) {
        int64_t indices[LISTS] = {0, 0, 0};
        PR_TRY(read_indices(&line, indices));
        for (int list = 0; list < LISTS && may_wait; list++)
            if (indices[list] > (int64_t)given->counts[list])
                return PR_PUSH(&r->waiting, *given) ? PR_OK : PR_FAIL_MEMORY(line.error);
        PR_TRY(add_corner(r, &line, indices, given->counts));
    }
    return pr_cursor_locate(&line,
                            given->is_face ? pr_polygon_end(&r->polygons, given->cell) : add_lines(r, given->cell));
}

/* Once one element waits, all do, so that they keep their order. */
static pr_status start_element(obj_reader *r, const pr_cursor *line, bool is_face)
{
    const element given = {*line, is_face, {r->vertices.count, r->textures.count, r->normals.count}, r->cell};
    r->cell.number += is_face;
    if (r->waiting.count == 0)
        return read_element(r, &given, true);
    return PR_PUSH(&r->waiting, given) ? PR_OK : PR_FAIL_MEMORY(line->error);
}

/* "g" lists several groups; the other statements give one name, which may hold spaces. */
static pr_status read_groups(obj_reader *r, pr_cursor *line, int kind)
{
    r->group_lists[kind] = r->cell.groups = 0;
    pr_cursor whole = *line;
    if (kind == MATERIAL)
        PR_TRY(pr_note_material_use(r->builder, &r->libraries, pr_cursor_rest(&whole)));
    while (pr_cursor_more(line))
        PR_TRY(pr_builder_join_named(r->builder, &r->group_lists[kind],
                                     kind == GROUP ? pr_cursor_word(line) : pr_cursor_rest(line)));
    for (int i = 0; i < GROUP_KINDS; i++)
        PR_TRY(pr_groups_join_all(&r->builder->dataset->groups, &r->cell.groups, r->group_lists[i],
                                  &r->builder->dataset->allowance, r->builder->error));
    return PR_OK;
}

/* The '#' of a number such as 1.#QNAN starts no comment. */
static void cut_comment(pr_cursor *line)
{
    double ignored;
    for (const char *c = line->at; (c = memchr(c, '#', (size_t)(line->end - c))); c++)
        if (c - line->at < 2 || c[-2] != '1' || pr_parse_double(c - 2, &ignored) <= c) {
            line->end = c;
            return;
        }
}

static pr_status read_statement(obj_reader *r, pr_cursor *line)
{
    static const char *const group_keywords[GROUP_KINDS] = {"o", "g", "usemtl"};
    const pr_span keyword = pr_cursor_word(line);
    for (int kind = 0; kind < GROUP_KINDS; kind++)
        if (pr_span_is(keyword, group_keywords[kind]))
            return pr_cursor_locate(line, read_groups(r, line, kind));
    cut_comment(line);
    if (pr_span_is(keyword, "v"))
        return read_vertex(r, line);
    if (pr_span_is(keyword, "f") || pr_span_is(keyword, "fo") || pr_span_is(keyword, "l"))
        return start_element(r, line, !pr_span_is(keyword, "l"));
    if (pr_span_is(keyword, "vn"))
        return read_normal(r, line);
    if (pr_span_is(keyword, "vt"))
        return read_texture(r, line);
    if (pr_span_is(keyword, "mtllib"))
        return PR_PUSH(&r->libraries.statements, *line) ? PR_OK : PR_FAIL_MEMORY(line->error);
    return pr_note_free_form(&r->forms, keyword, line, r->vertices.count, &r->cell);
}

/* Takes a line and those that backslashes join to it, which become blanks. A comment may end in a Windows path. */
static bool take_statement(pr_cursor *cursor, char *text, pr_cursor *line)
{
    if (!pr_cursor_more(cursor))
        return false;
    pr_cursor_line(cursor, line);
    pr_cursor_trim(line);
    for (pr_cursor more; *line->at != '#' && line->end[-1] == '\\'; line->end = more.end) {
        text[line->end - 1 - cursor->start] = ' ';
        pr_cursor_more(cursor);
        pr_cursor_line(cursor, &more);
        pr_cursor_trim(&more);
    }
    return true;
}

static pr_status read_statements(obj_reader *r, pr_bytes *bytes)
{
    pr_dataset_builder *builder = r->builder;
    PR_TRY(pr_text_decode(bytes, builder->name, builder->error));
    pr_cursor cursor = pr_cursor_start(bytes, builder->name, builder->error), line;
    while (take_statement(&cursor, bytes->data, &line))
        PR_TRY(read_statement(r, &line));
    for (size_t i = 0; i < r->waiting.count; i++)
        PR_TRY(read_element(r, &r->waiting.items[i], false));
    PR_TRY(pr_cursor_locate(&cursor, pr_polygons_finish(&r->polygons, true)));
    decode_colors(r);
    PR_TRY(pr_builder_name_file(builder, pr_read_mtl_libraries(builder, &r->libraries)));
    return pr_add_free_forms(builder, &r->forms, read_control, r);
}

static pr_status read_file(pr_dataset_builder *builder)
{
    obj_reader r = {.builder = builder, .polygons.builder = builder};
    const pr_status status = read_statements(&r, &builder->bytes);
    free(r.vertices.items);
    free(r.weights.items);
    pr_free_forms_free(&r.forms);
    free(r.normals.items);
    free(r.textures.items);
    free(r.colors.items);
    pr_polygons_free(&r.polygons);
    pr_mtl_libraries_free(&r.libraries);
    free(r.waiting.items);
    return status;
}

const pr_format pr_obj_format = {"OBJ", .open = read_file};
