/* The keys "materials" and "material", with their textures. */
#include "scene/description/json/reader.h"
#include "scene/io/suggest.h"

/* An array with a number for each of the texture's coordinates. */
static void read_per_coordinate(pr_json node, const pr_texture *texture, pr_vec3 *values)
{
    double given[3] = {0, 0, values->z};
    if (pr_json_numbers(node, texture->mapping == PR_MAP_SPACE ? 3 : 2, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, given))
        *values = pr_vec(given[0], given[1], given[2]);
}

static void read_scale(pr_json node, pr_texture *texture)
{
    pr_vec3 *scale = &texture->scale;
    if (json_is_array(node.value))
        read_per_coordinate(node, texture, scale);
    else if (pr_json_positive(node, PR_MAX_COORDINATE, &scale->x))
        scale->y = scale->z = scale->x;
    if (scale->x == 0 || scale->y == 0 || scale->z == 0)
        pr_json_fail(&node, "a scale can't be 0");
}

static void read_mapping(pr_json *node, pr_texture *texture)
{
    const pr_json mapping = pr_json_member(node, "mapping"), axis = pr_json_member(node, "axis");
    if (mapping.value && texture->mapping == PR_MAP_SPACE)
        pr_json_fail(&mapping, "a checker of cubes, with \"space\": \"object\", has no mapping");
    texture->mapping = pr_json_choice(mapping, PR_MAPPING_NAMES, texture->mapping);
    if (pr_json_direction(axis, &texture->axis) &&
        (texture->mapping < PR_MAP_PLANAR || texture->mapping == PR_MAP_SPACE))
        pr_json_fail(&axis, "only a planar, cylindrical or spherical \"mapping\" has an axis");
    read_scale(pr_json_member(node, "scale"), texture);
    read_per_coordinate(pr_json_member(node, "offset"), texture, &texture->offset);
}

static void read_checker(pr_json *node, double max, pr_texture *texture)
{
    if (pr_json_choice(pr_json_member(node, "space"), "uv|object", 0) == 1) {
        texture->mapping = PR_MAP_SPACE;
        texture->scale = pr_vec(1, 1, 1);
    }
    const pr_json colors = pr_json_member(node, "colors");
    if (colors.value && pr_json_length(&colors) != 2)
        pr_json_fail(&colors, "expected two colours");
    for (size_t i = 0; i < 2; i++)
        pr_json_color(pr_json_item(&colors, i), max, &texture->colors[i]);
}

static void read_image(pr_scene_reader *reader, pr_json *node, pr_texture *texture)
{
    pr_read_image_file(reader, pr_json_member(node, "file"), &texture->image);
    bool repeats = true;
    pr_json_flag(pr_json_member(node, "repeat"), &repeats);
    texture->tilings[0] = texture->tilings[1] = repeats ? PR_TILE_REPEAT : PR_TILE_CLEAR;
    if (pr_json_color(pr_json_member(node, "background"), 1, &texture->colors[1]))
        texture->alpha = PR_ALPHA_SHOWS_BACKGROUND;
}

static void read_texture(pr_scene_reader *reader, pr_json node, double max, pr_texture *texture)
{
    *texture = pr_default_texture(PR_TEXTURE_CHECKER + pr_read_type(&node, PR_TEXTURE_NAMES));
    if (texture->kind == PR_TEXTURE_CHECKER)
        read_checker(&node, max, texture);
    else
        read_image(reader, &node, texture);
    read_mapping(&node, texture);
    pr_json_finish(&node, texture->kind == PR_TEXTURE_IMAGE ? "file" : NULL);
}

/* For a texture that can cut no holes. */
static void fill_clear_parts(pr_texture *texture, float level)
{
    if (texture->kind == PR_TEXTURE_IMAGE && texture->alpha == PR_ALPHA_CUTS) {
        texture->alpha = PR_ALPHA_SHOWS_BACKGROUND;
        texture->colors[1] = pr_grey(level);
    }
}

static void read_color(pr_scene_reader *reader, pr_json node, pr_material *material)
{
    const double max = material->kind == PR_EMITTER ? PR_MAX_LIGHT : 1;
    if (json_is_object(node.value))
        read_texture(reader, node, max, &material->color);
    else
        pr_json_color(node, max, &material->color.colors[0]);
    if (material->kind == PR_GLASS)
        fill_clear_parts(&material->color, 1);
}

static void read_roughness(pr_scene_reader *reader, pr_json node, pr_material *material)
{
    if (json_is_object(node.value))
        read_texture(reader, node, 1, &material->roughness_map);
    else
        pr_json_number(node, 0, 1, &material->roughness);
    fill_clear_parts(&material->roughness_map, (float)material->roughness);
}

static void read_bumps(pr_scene_reader *reader, pr_json *node, pr_material *material)
{
    const pr_json bump = pr_json_member(node, "bump"), height = pr_json_member(node, "bump_height");
    if (pr_json_object(&bump))
        read_texture(reader, bump, 1, &material->bump);
    if (material->bump.kind == PR_TEXTURE_CHECKER)
        pr_json_fail(&bump, "a checker has no slopes, so bumps need an image");
    fill_clear_parts(&material->bump, 0);
    if (pr_json_number(height, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, &material->bump_height) && !bump.value)
        pr_json_fail(&height, "this needs a \"bump\" image");
}

static void read_brushing(pr_json *node, pr_material *material)
{
    const pr_json anisotropy = pr_json_member(node, "anisotropy"), axis = pr_json_member(node, "brush_axis");
    pr_json_number(anisotropy, 0, 1, &material->anisotropy);
    if (material->anisotropy > 0 && material->roughness == 0 && !pr_roughness_varies(material))
        pr_json_fail(&anisotropy, "a mirror has no grooves; give it a \"roughness\" too");
    if (pr_json_direction(axis, &material->brush_axis) && !anisotropy.value)
        pr_json_fail(&axis, "this needs an \"anisotropy\"");
}

static void read_absorption(pr_json node, pr_material *material)
{
    if (pr_json_positive(node, PR_MAX_COORDINATE, &material->absorption_depth) &&
        material->color.kind != PR_TEXTURE_CONSTANT)
        pr_json_fail(&node, "glass that absorbs with depth needs one colour, not a texture");
}

static pr_material read_material(pr_scene_reader *reader, pr_json node)
{
    if (json_is_string(node.value))
        return pr_default_material(pr_json_choice(node, PR_MATERIAL_NAMES, 0));
    const pr_material_kind kind = pr_read_type(&node, PR_MATERIAL_NAMES);
    pr_material material = pr_default_material(kind);
    read_color(reader, pr_json_member(&node, "color"), &material);
    if (kind != PR_DIFFUSE && kind != PR_EMITTER)
        read_roughness(reader, pr_json_member(&node, "roughness"), &material);
    if (kind == PR_GLASS || kind == PR_PLASTIC)
        pr_json_number(pr_json_member(&node, "ior"), 1, 5, &material.ior);
    if (kind == PR_GLASS)
        read_absorption(pr_json_member(&node, "absorption_depth"), &material);
    if (kind == PR_METAL)
        read_brushing(&node, &material);
    if (kind == PR_EMITTER)
        pr_json_number(pr_json_member(&node, "intensity"), 0, PR_MAX_LIGHT, &material.intensity);
    else
        read_bumps(reader, &node, &material);
    pr_json_finish(&node, NULL);
    return material;
}

/* `numbers` then has the material's number under `key`. */
static uint32_t add_material(pr_scene_reader *reader, pr_json node, const char *name, json_t *numbers, const char *key)
{
    pr_scene *scene = reader->scene;
    const uint32_t number = (uint32_t)scene->materials.count;
    pr_material material = read_material(reader, node);
    material.name = pr_keep_text(&scene->strings, name);
    pr_json_allocated(&node, material.name && PR_PUSH(&scene->materials, material) &&
                                 json_object_set_new(numbers, key, json_integer(number)) == 0);
    return pr_json_ok(&node) ? number : 0;
}

void pr_read_materials(pr_scene_reader *reader, pr_json materials)
{
    for (pr_json entry = {0}; pr_json_next_entry(&materials, &entry);)
        add_material(reader, entry, entry.key, reader->material_numbers, entry.key);
}

/* Equal materials are one, so that a scene of many objects prepares few. */
static uint32_t find_unnamed(pr_scene_reader *reader, pr_json node)
{
    char *identity = json_dumps(node.value, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENCODE_ANY);
    if (!pr_json_allocated(&node, identity != NULL))
        return 0;
    const json_t *known = json_object_get(reader->unnamed_materials, identity);
    const char *type = json_string_value(json_is_object(node.value) ? json_object_get(node.value, "type") : node.value);
    const uint32_t number = known ? (uint32_t)json_integer_value(known)
                                  : add_material(reader, node, type ? type : "", reader->unnamed_materials, identity);
    free(identity);
    return number;
}

uint32_t pr_read_material(pr_scene_reader *reader, pr_json node, uint32_t fallback)
{
    const char *name;
    if (json_is_object(node.value) && pr_json_ok(&node))
        return find_unnamed(reader, node);
    if (!pr_json_text(node, &name))
        return fallback;
    const json_t *number = json_object_get(reader->material_numbers, name);
    if (number)
        return (uint32_t)json_integer_value(number);
    pr_suggestion suggestion = {.word = name};
    const char *key;
    json_object_foreach(reader->material_numbers, key, number) pr_suggestion_offer(&suggestion, key);
    char types[] = PR_MATERIAL_NAMES;
    for (char *rest = types; rest;) {
        const char *type = strsep(&rest, "|");
        if (strcmp(name, type) == 0)
            return find_unnamed(reader, node);
        if (!json_object_get(reader->material_numbers, type))
            pr_suggestion_offer(&suggestion, type);
    }
    pr_json_fail(&node, "there is no material \"%.60s\"; %s", name, pr_suggestion_text(&suggestion, "materials"));
    return fallback;
}
