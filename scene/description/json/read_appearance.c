/* The keys "materials", "lights", "background" and "backdrop". */
#include "scene/description/assemble.h"
#include "scene/description/json/reader.h"
#include "scene/io/suggest.h"

static void read_image_file(pr_scene_reader *reader, pr_json node, pr_image_file *image)
{
    if (!pr_read_path(reader, node, &image->path))
        return;
    image->place = pr_keep_place(reader, &node);
    pr_json_allocated(&node, pr_keep_text(&reader->scene->files, image->path) != NULL);
}

/* The position in `names` of the "type", which every other key of the object depends on. */
static unsigned read_type(pr_json *node, const char *names)
{
    const pr_json type = pr_json_member(node, "type");
    if (pr_json_object(node) && !type.value)
        pr_json_fail(node, "the key \"type\" is missing; it is one of %s", names);
    return pr_json_choice(type, names, 0);
}

static void read_checker(pr_json *node, double max, pr_texture *texture)
{
    texture->colors[0] = pr_grey(0.8f);
    texture->colors[1] = pr_grey(0.2f);
    texture->space = pr_json_choice(pr_json_member(node, "space"), PR_SPACE_NAMES, PR_SPACE_UV);
    const pr_json colors = pr_json_member(node, "colors");
    if (colors.value && pr_json_length(&colors) != 2)
        pr_json_fail(&colors, "expected two colours");
    for (size_t i = 0; i < 2; i++)
        pr_json_color(pr_json_item(&colors, i), max, &texture->colors[i]);
}

static void read_texture(pr_scene_reader *reader, pr_json node, double max, pr_texture *texture)
{
    if (!json_is_object(node.value)) {
        pr_json_color(node, max, &texture->colors[0]);
        return;
    }
    texture->kind = read_type(&node, PR_TEXTURE_NAMES);
    const bool checker = texture->kind == PR_TEXTURE_CHECKER;
    if (checker)
        read_checker(&node, max, texture);
    else
        read_image_file(reader, pr_json_member(&node, "file"), &texture->image);
    texture->scale = checker && texture->space == PR_SPACE_UV ? 4 : 1;
    pr_json_positive(pr_json_member(&node, "scale"), PR_MAX_COORDINATE, &texture->scale);
    pr_json_finish(&node, checker ? NULL : "file");
}

static void read_material(pr_scene_reader *reader, pr_json node)
{
    pr_scene *scene = reader->scene;
    const pr_material_kind kind = read_type(&node, PR_MATERIAL_NAMES);
    pr_material material = pr_default_material(kind);
    read_texture(reader, pr_json_member(&node, "color"), kind == PR_EMITTER ? PR_MAX_LIGHT : 1, &material.color);
    if (kind == PR_METAL || kind == PR_PLASTIC)
        pr_json_number(pr_json_member(&node, "roughness"), 0, 1, &material.roughness);
    if (kind == PR_GLASS || kind == PR_PLASTIC)
        pr_json_number(pr_json_member(&node, "ior"), 1, 5, &material.ior);
    if (kind == PR_EMITTER)
        pr_json_number(pr_json_member(&node, "intensity"), 0, PR_MAX_LIGHT, &material.intensity);
    if (!pr_json_finish(&node, NULL))
        return;
    material.name = pr_keep_text(&scene->strings, node.key);
    json_t *number = json_integer((json_int_t)scene->materials.count);
    pr_json_allocated(&node, json_object_set_new(reader->material_numbers, node.key, number) == 0 && material.name &&
                                 PR_PUSH(&scene->materials, material));
}

uint32_t pr_read_material_name(pr_scene_reader *reader, pr_json node, uint32_t fallback)
{
    const char *name;
    if (!pr_json_text(node, &name))
        return fallback;
    const json_t *number = json_object_get(reader->material_numbers, name);
    if (number)
        return (uint32_t)json_integer_value(number);
    pr_suggestion suggestion = {.word = name};
    for (size_t i = 1; i < reader->scene->materials.count; i++)
        pr_suggestion_offer(&suggestion, reader->scene->materials.items[i].name);
    pr_json_fail(&node, "there is no material \"%.60s\"; %s", name, pr_suggestion_text(&suggestion, "materials"));
    return fallback;
}

static void read_light(pr_scene *scene, pr_json node)
{
    pr_light light = {.kind = read_type(&node, PR_LIGHT_NAMES), .strength = pr_grey(1)};
    const char *placement = light.kind == PR_LIGHT_DISTANT ? "direction" : "position";
    if (light.kind == PR_LIGHT_DISTANT) {
        pr_json_direction(pr_json_member(&node, placement), &light.direction);
        pr_json_number(pr_json_member(&node, "angle"), 0, 180, &light.degrees);
    } else {
        pr_json_vector(pr_json_member(&node, placement), &light.position);
    }
    double intensity = 1;
    pr_json_number(pr_json_member(&node, "intensity"), 0, PR_MAX_LIGHT, &intensity);
    pr_json_color(pr_json_member(&node, "color"), PR_MAX_LIGHT, &light.strength);
    if (intensity * pr_color_max(light.strength) > 2 * PR_MAX_LIGHT)
        pr_json_fail(&node, "the intensity times the colour is more than 1e30");
    if (!pr_json_finish(&node, placement))
        return;
    light.strength = pr_color_scale(light.strength, (float)intensity);
    pr_json_allocated(&node, PR_PUSH(&scene->lights, light));
}

static void read_background(pr_scene_reader *reader, pr_json node, pr_background *background)
{
    const char *word = json_string_value(node.value);
    if (json_is_object(node.value)) {
        double intensity = 1;
        read_image_file(reader, pr_json_member(&node, "file"), &background->image);
        pr_json_number(pr_json_member(&node, "intensity"), 0, PR_MAX_LIGHT, &intensity);
        pr_json_number(pr_json_member(&node, "rotation"), -360, 360, &background->degrees);
        pr_json_finish(&node, "file");
        background->kind = PR_BACKGROUND_IMAGE;
        background->color = pr_grey((float)intensity);
    } else if (word && word[0] == 's') {
        pr_json_choice(node, "studio", 0);
        background->kind = PR_BACKGROUND_STUDIO;
    } else {
        background->kind = PR_BACKGROUND_COLOR;
        pr_json_color(node, PR_MAX_LIGHT, &background->color);
    }
}

void pr_read_appearance(pr_scene_reader *reader, pr_json *root)
{
    pr_scene *scene = reader->scene;
    const pr_json materials = pr_json_member(root, "materials"), lights = pr_json_member(root, "lights");
    for (pr_json entry = {0}; pr_json_next_entry(&materials, &entry);)
        read_material(reader, entry);
    for (size_t i = 0; i < pr_json_length(&lights); i++)
        read_light(scene, pr_json_item(&lights, i));
    const pr_json background = pr_json_member(root, "background");
    if (background.value)
        read_background(reader, background, &scene->background);
    scene->background.has_backdrop =
        pr_json_color(pr_json_member(root, "backdrop"), PR_MAX_LIGHT, &scene->background.backdrop);
}
