#include "scene/formats/obj/mtl.h"

#include "lib/os/file.h"
#include "scene/formats/obj/file_material.h"
#include "scene/io/number.h"
#include "scene/io/path.h"
#include "scene/io/text.h"

enum { KA, KD, KS, KE, TF, COLORS };
enum { NS, NI, D, TR, PR, PM, ILLUM, NUMBERS };
enum { COLOR_MAP, GLOW_MAP, ROUGHNESS_MAP, BUMP_MAP, NORMAL_MAP, OPACITY_MAP, MAPS };

/* What a "newmtl" and the statements after it say. */
typedef struct {
    uint32_t group; /* PR_NO_INDEX if no face has it */
    pr_color colors[COLORS];
    double numbers[NUMBERS];
    bool has_color[COLORS], has_number[NUMBERS];
    pr_texture maps[MAPS];
    double bump_factor;
    bool is_blenders;
} entry;

typedef struct {
    pr_dataset_builder *builder;
    pr_mtl_libraries *libraries;
    pr_index_map files; /* that have been read */
    bool lacks_library, is_in_blenders;
    entry open;
} mtl_reader;

static double number_or(const entry *given, int which, double fallback)
{
    return given->has_number[which] ? given->numbers[which] : fallback;
}

static bool is_illumination(const entry *given, const char *models)
{
    const double model = number_or(given, ILLUM, 2);
    return model >= 0 && model <= 9 && strchr(models, '0' + (int)model);
}

/* Some exporters mean opaque by "Tr 1". */
static float transparency_of(const entry *given)
{
    const double tr = number_or(given, TR, 0);
    return pr_within(given->has_number[D] ? 1 - given->numbers[D] : tr < 1 ? tr : 0, 0, 1);
}

/* Blender gives the model 3, or 6 if it is not opaque, to a material with any metalness, and puts that in Ka. */
static double metalness_of(const entry *given)
{
    if (given->is_blenders && !given->has_number[PM])
        return is_illumination(given, "36") ? given->colors[KA].r : 0;
    return number_or(given, PM, is_illumination(given, "358"));
}

/* Maya gives every material the model 4, which is glass. */
static pr_material_kind kind_of(const entry *given)
{
    if (number_or(given, NI, 1) > 1 && !given->is_blenders &&
        (is_illumination(given, "67") || (is_illumination(given, "4") && transparency_of(given) > 0)))
        return PR_GLASS;
    if (metalness_of(given) > 0.5)
        return PR_METAL;
    const bool is_matt = is_illumination(given, "01") || (given->has_color[KS] && pr_color_max(given->colors[KS]) == 0);
    return is_matt ? PR_DIFFUSE : PR_PLASTIC;
}

/* An image takes the place of Kd, which exporters then leave black or grey. */
static pr_texture color_of(const entry *given, const pr_material *material)
{
    if (given->maps[COLOR_MAP].image.path && material->kind != PR_GLASS)
        return given->maps[COLOR_MAP];
    const bool is_black = pr_color_max(given->colors[KD]) < 0.05f;
    const int which = material->kind == PR_GLASS && (is_black || given->has_color[TF]) ? TF
                      : material->kind == PR_METAL && is_black                         ? KS
                                                                                       : KD;
    return given->has_color[which] ? (pr_texture){.colors = {pr_color_within(given->colors[which], 1)}}
                                   : material->color;
}

/* Blender writes Ns = 1000 (1 - roughness)^2. */
static pr_material material_of(const entry *given)
{
    pr_material material = pr_default_material(kind_of(given));
    material.color = color_of(given, &material);
    if (material.color.kind == PR_TEXTURE_CONSTANT)
        material.vertex_colors = PR_VERTEX_COLORS_REPLACE;
    if (given->has_number[NS] && material.kind != PR_GLASS)
        material.roughness = 1 - sqrt(pr_clamp(given->numbers[NS] / 1000, 0, 1));
    material.roughness = pr_within(number_or(given, PR, material.roughness), 0, 1);
    if (number_or(given, NI, 1) > 1)
        material.ior = pr_min(given->numbers[NI], 5);
    material.transparency = material.kind == PR_GLASS ? 0 : transparency_of(given);
    if (material.kind != PR_DIFFUSE)
        material.roughness_map = given->maps[ROUGHNESS_MAP];
    const bool has_normals = given->maps[NORMAL_MAP].image.path;
    material.bump = given->maps[has_normals ? NORMAL_MAP : BUMP_MAP];
    material.bump_kind = has_normals || !pr_has_bumps(&material) ? PR_BUMP_NORMALS : PR_BUMP_EITHER;
    material.bump_height = given->bump_factor;
    material.roughness_map.alpha = material.bump.alpha = PR_ALPHA_IGNORED;
    return material;
}

static pr_status end_entry(mtl_reader *r)
{
    const entry *given = &r->open;
    if (given->group == PR_NO_INDEX)
        return PR_OK;
    pr_material material = material_of(given);
    material.name = r->builder->dataset->groups.names.items[given->group];
    const char *opacity = given->maps[OPACITY_MAP].image.path, *color = material.color.image.path;
    if (opacity && !(color && strcmp(opacity, color) == 0))
        PR_TRY(PR_BUILDER_WARN(r->builder, "the material '%s' loses its map_d; only the alpha of map_Kd cuts holes",
                               material.name));
    if (material.transparency == 1)
        PR_TRY(PR_BUILDER_WARN(r->builder, "the material '%s' has 'd 0', and so can't be seen", material.name));
    pr_texture glow = given->maps[GLOW_MAP];
    if (pr_color_max(given->colors[KE]) > 0)
        glow.colors[0] = given->colors[KE];
    PR_TRY(pr_apply_glow(r->builder, &glow, &material));
    return pr_add_file_material(r->builder, given->group, material);
}

/* Of two entries with one name, the first counts. */
static pr_status start_entry(mtl_reader *r, pr_span name)
{
    char *text = pr_text_copy(name.text, name.length);
    if (!text)
        return PR_FAIL_MEMORY(r->builder->error);
    uint32_t group;
    const bool is_wanted = pr_groups_find(&r->builder->dataset->groups, text, &group, NULL) == PR_OK &&
                           pr_index_map_get(&r->libraries->used, group) == false;
    free(text);
    r->open = (entry){.group = is_wanted ? group : PR_NO_INDEX, .bump_factor = 1, .is_blenders = r->is_in_blenders};
    return !is_wanted || pr_index_map_put(&r->libraries->used, group, true) ? PR_OK : PR_FAIL_MEMORY(r->builder->error);
}

/* One number is a grey. */
static pr_status read_color(pr_cursor *line, pr_color *color)
{
    double values[3];
    pr_cursor_cut(line, '#');
    PR_TRY(pr_cursor_finite(line, values));
    values[1] = values[2] = values[0];
    if (pr_cursor_more(line))
        PR_TRY(pr_cursor_finites(line, 2, values + 1));
    const double most = 1e30;
    *color = (pr_color){pr_within(values[0], 0, most), pr_within(values[1], 0, most), pr_within(values[2], 0, most)};
    return PR_OK;
}

/* An option has up to three words that are numbers, and the file's name follows. */
static void read_numbers(pr_cursor *line, double values[3])
{
    for (int i = 0; i < 3; i++) {
        pr_cursor rest = *line;
        const pr_span word = pr_cursor_word(&rest);
        double value;
        if (!pr_cursor_more(&rest) || pr_parse_double(word.text, &value) != word.text + word.length)
            return;
        values[i] = pr_within(value, -1e30, 1e30);
        *line = rest;
    }
}

static pr_status read_map_option(mtl_reader *r, pr_cursor *line, pr_texture *map)
{
    const pr_span option = pr_cursor_word(line);
    if (pr_span_is_among(option, "-clamp -blendu -blendv -cc -imfchan -type")) {
        if (pr_span_is(pr_cursor_word(line), "on") && pr_span_is(option, "-clamp"))
            map->tilings[0] = map->tilings[1] = PR_TILE_CLAMP;
        return PR_OK;
    }
    const double start = pr_span_is_among(option, "-s -bm");
    double values[3] = {start, start, start};
    read_numbers(line, values);
    if (pr_span_is(option, "-s"))
        map->scale = pr_vec(values[0], values[1], 1);
    else if (pr_span_is(option, "-o"))
        map->offset = pr_vec(values[0], values[1], 0);
    else if (pr_span_is(option, "-bm"))
        r->open.bump_factor = values[0];
    else if (!pr_span_is_among(option, "-texres -boost"))
        return PR_BUILDER_WARN(r->builder, "%s: a texture's option %.*s is left out", line->name, PR_QUOTE(option));
    return PR_OK;
}

static pr_status read_map(mtl_reader *r, pr_cursor *line, pr_texture *kept)
{
    pr_texture map = pr_default_texture(PR_TEXTURE_IMAGE);
    while (pr_cursor_more(line) && *line->at == '-')
        PR_TRY(read_map_option(r, line, &map));
    if (!pr_cursor_more(line))
        return PR_CURSOR_EXPECTED(line, "the name of an image");
    PR_TRY(pr_find_image_file(r->builder, line->name, pr_span_unquote(pr_cursor_rest(line)), &map.image));
    if (map.image.path)
        *kept = map;
    return PR_OK;
}

static int find_keyword(pr_span keyword, const char *const *lists, int count)
{
    while (--count >= 0 && !pr_span_is_among(keyword, lists[count]))
        ;
    return count;
}

/* Ambient light is traced, so what a material says of it is not missed. */
static pr_status read_property(mtl_reader *r, pr_span keyword, pr_cursor *line)
{
    static const char *const colors[] = {"Ka", "Kd", "Ks", "Ke", "Tf"};
    static const char *const numbers[] = {"Ns", "Ni", "d", "Tr", "Pr", "Pm", "illum"};
    static const char *const maps[] = {"map_Kd", "map_Ke", "map_Pr", "map_bump bump", "norm map_Kn", "map_d"};
    entry *open = &r->open;
    int which;
    if ((which = find_keyword(keyword, colors, COLORS)) >= 0) {
        PR_TRY(read_color(line, &open->colors[which]));
        open->has_color[which] = true;
    } else if ((which = find_keyword(keyword, numbers, NUMBERS)) >= 0) {
        double value;
        pr_cursor_cut(line, '#');
        PR_TRY(pr_cursor_finite(line, &value));
        open->numbers[which] = value;
        open->has_number[which] = true;
    } else if ((which = find_keyword(keyword, maps, MAPS)) >= 0) {
        return read_map(r, line, &open->maps[which]);
    } else if (pr_span_is_among(keyword, "disp decal refl") ||
               (pr_span_starts(keyword, "map_") && !pr_span_is(keyword, "map_Ka"))) {
        return PR_BUILDER_WARN(r->builder, "the material '%s' loses its %.*s, which is not supported",
                               r->builder->dataset->groups.names.items[open->group], PR_QUOTE(keyword));
    }
    return PR_OK;
}

/* Turns a fault of a library into a warning. */
static pr_status forgive(const mtl_reader *r, pr_status status, const pr_error *fault, const char *loss)
{
    if (status == PR_OK || status == PR_NO_MEMORY || status == PR_STOPPED)
        return status;
    return PR_BUILDER_WARN(r->builder, "%s left out: %s", loss, fault->message);
}

static pr_status read_entries(mtl_reader *r, const char *path, pr_bytes *bytes)
{
    pr_error *error = r->builder->error;
    PR_TRY(pr_text_decode(bytes, path, error));
    r->open.group = PR_NO_INDEX;
    r->is_in_blenders = pr_span_starts((pr_span){bytes->data, bytes->size}, "# Blender");
    for (pr_cursor cursor = pr_cursor_start(bytes, path, error), line; pr_cursor_line(&cursor, &line);) {
        const pr_span keyword = pr_cursor_word(&line);
        if (pr_span_is(keyword, "newmtl")) {
            PR_TRY(end_entry(r));
            PR_TRY(start_entry(r, pr_cursor_rest(&line)));
        } else if (r->open.group != PR_NO_INDEX) {
            PR_TRY(forgive(r, read_property(r, keyword, &line), error, "a line is"));
        }
    }
    return end_entry(r);
}

static pr_status read_library(mtl_reader *r, pr_span name)
{
    pr_dataset_builder *builder = r->builder;
    char *path = pr_path_named_in(builder->name, pr_span_unquote(name));
    if (!path)
        return PR_FAIL_MEMORY(builder->error);
    pr_bytes bytes;
    uint32_t file;
    pr_status status = pr_builder_read_file(builder, path, &bytes, &file);
    if (status == PR_OK && pr_index_map_get(&r->files, file) == PR_NO_INDEX)
        status = pr_index_map_put(&r->files, file, 0) ? read_entries(r, path, &bytes) : PR_FAIL_MEMORY(builder->error);
    r->lacks_library |= status != PR_OK;
    free(bytes.data);
    free(path);
    return forgive(r, status, builder->error, "materials are");
}

/* Blanks part the names of several libraries, or else belong to one name. No output may replace any of those. */
static pr_status read_statement(mtl_reader *r, pr_cursor line)
{
    pr_dataset_builder *builder = r->builder;
    pr_cursor rest = line;
    const pr_span whole = pr_cursor_rest(&rest);
    char *path = pr_path_named_in(builder->name, whole);
    rest = line;
    const pr_span first = pr_cursor_word(&rest);
    const bool is_list = first.length > 4 && pr_span_is((pr_span){first.text + first.length - 4, 4}, ".mtl") &&
                         !(path && builder->opens_files && pr_file_status_of(path).kind == PR_REGULAR_FILE);
    PR_TRY(pr_builder_note_unread_file(builder, path));
    if (whole.length > 0 && !is_list)
        PR_TRY(read_library(r, whole));
    while (pr_cursor_more(&line)) {
        const pr_span name = pr_cursor_word(&line);
        PR_TRY(pr_builder_note_unread_file(builder, pr_path_named_in(builder->name, name)));
        if (is_list)
            PR_TRY(read_library(r, name));
    }
    return PR_OK;
}

static pr_status read_statements(mtl_reader *r)
{
    const pr_mtl_libraries *libraries = r->libraries;
    for (size_t i = 0; i < libraries->statements.count; i++)
        PR_TRY(read_statement(r, libraries->statements.items[i]));
    const pr_strings *names = &r->builder->dataset->groups.names;
    for (uint32_t group = 0; group < names->count && libraries->statements.count > 0 && !r->lacks_library; group++)
        if (pr_index_map_get(&libraries->used, group) == false &&
            !pr_span_is_among(pr_span_of(names->items[group]), "(null) None")) /* Blender's names for no material */
            PR_TRY(PR_BUILDER_WARN(r->builder, "no .mtl file has the material '%s'", names->items[group]));
    return PR_OK;
}

pr_status pr_read_mtl_libraries(pr_dataset_builder *builder, pr_mtl_libraries *libraries)
{
    mtl_reader r = {.builder = builder, .libraries = libraries};
    pr_error own, *callers = builder->error; /* which may be NULL, and a warning needs the reason */
    builder->error = &own;
    const pr_status status = read_statements(&r);
    builder->error = callers;
    pr_index_map_free(&r.files);
    return status == PR_OK ? PR_OK : PR_FAIL(callers, status, "%s", own.message);
}

pr_status pr_note_material_use(pr_dataset_builder *builder, pr_mtl_libraries *libraries, pr_span name)
{
    uint32_t group;
    if (name.length == 0)
        return PR_OK;
    PR_TRY(pr_builder_group(builder, name, &group));
    return pr_index_map_put(&libraries->used, group, false) ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

void pr_mtl_libraries_free(pr_mtl_libraries *libraries)
{
    free(libraries->statements.items);
    pr_index_map_free(&libraries->used);
}
