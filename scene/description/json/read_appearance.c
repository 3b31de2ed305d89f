/* The keys "lights", "background" and "backdrop". */
#include "scene/description/json/reader.h"

void pr_read_image_file(pr_scene_reader *reader, pr_json node, pr_image_file *image)
{
    if (!pr_read_path(reader, node, &image->path))
        return;
    image->place = pr_keep_place(reader, &node);
    pr_json_allocated(&node, pr_keep_text(&reader->scene->files, image->path) != NULL);
}

unsigned pr_read_type(pr_json *node, const char *names)
{
    const pr_json type = pr_json_member(node, "type");
    if (pr_json_object(node) && !type.value)
        pr_json_fail(node, "the key \"type\" is missing; it is one of %s", names);
    return pr_json_choice(type, names, 0);
}

static void read_aim(pr_json *node, pr_light *light)
{
    pr_vec3 target = {0, 0, 0};
    const pr_json look_at = pr_json_member(node, "look_at");
    pr_json_vector(look_at, &target);
    if (pr_equal(target, light->position) && json_object_get(node->value, "position"))
        pr_json_fail(look_at.value ? &look_at : node, "\"position\" and \"look_at\" are the same point");
    light->direction = pr_normalize(pr_sub(target, light->position));
    bool visible = true;
    pr_json_flag(pr_json_member(node, "visible"), &visible);
    light->is_hidden = !visible;
}

static void read_area(pr_json size, pr_light *light)
{
    const bool is_pair = json_is_array(size.value);
    if (is_pair && pr_json_length(&size) != 2)
        pr_json_fail(&size, "expected one number, or a width and a height");
    for (size_t i = 0; i < 2; i++) {
        light->size[i] = 1;
        pr_json_positive(is_pair ? pr_json_item(&size, i) : size, PR_MAX_COORDINATE, &light->size[i]);
    }
}

static void read_spot(pr_json *node, pr_light *light)
{
    light->degrees = 45;
    light->blend = 0.2;
    pr_json_positive(pr_json_member(node, "angle"), 180, &light->degrees);
    pr_json_number(pr_json_member(node, "blend"), 0, 1, &light->blend);
    pr_json_number(pr_json_member(node, "size"), 0, PR_MAX_COORDINATE, &light->size[0]);
    light->size[1] = light->size[0];
}

static void read_light(pr_scene *scene, pr_json node)
{
    pr_light light = {.kind = pr_read_type(&node, PR_LIGHT_NAMES), .strength = pr_grey(1)};
    const char *placement = light.kind == PR_LIGHT_DISTANT ? "direction" : "position";
    if (light.kind == PR_LIGHT_DISTANT) {
        pr_json_direction(pr_json_member(&node, placement), &light.direction);
        pr_json_number(pr_json_member(&node, "angle"), 0, 180, &light.degrees);
    } else {
        pr_json_vector(pr_json_member(&node, placement), &light.position);
    }
    if (light.kind == PR_LIGHT_AREA || light.kind == PR_LIGHT_SPOT)
        read_aim(&node, &light);
    if (light.kind == PR_LIGHT_AREA)
        read_area(pr_json_member(&node, "size"), &light);
    if (light.kind == PR_LIGHT_SPOT)
        read_spot(&node, &light);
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
        pr_read_image_file(reader, pr_json_member(&node, "file"), &background->image);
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
    pr_read_materials(reader, materials);
    for (size_t i = 0; i < pr_json_length(&lights); i++)
        read_light(scene, pr_json_item(&lights, i));
    const pr_json background = pr_json_member(root, "background");
    if (background.value)
        read_background(reader, background, &scene->background);
    scene->background.has_backdrop =
        pr_json_color(pr_json_member(root, "backdrop"), PR_MAX_LIGHT, &scene->background.backdrop);
}
