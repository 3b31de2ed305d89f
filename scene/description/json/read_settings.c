/* The keys that the table of settings describes. */
#include "scene/description/json/reader.h"

void pr_read_keys(pr_scene_reader *reader, pr_json *node, const char *section, pr_setting_scope scope, void *values)
{
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        const char *key = setting->scope == scope ? pr_setting_key_in(setting, section) : NULL;
        if (key)
            pr_setting_read(setting, pr_json_member(node, key), &reader->scene->strings, values);
    }
}

static void check_camera(pr_json *node, const pr_camera *camera)
{
    const pr_camera_fault fault = pr_find_camera_fault(camera, json_object_get(node->value, "view") != NULL,
                                                       json_object_get(node->value, "up") != NULL);
    if (fault.key) {
        const pr_json member = pr_json_member(node, fault.key);
        pr_json_fail(&member, "%s", fault.reason);
    }
}

static void read_section(pr_scene_reader *reader, pr_json node, const pr_setting_section *section)
{
    pr_settings *settings = &reader->scene->settings;
    const pr_setting *short_form = pr_short_form(section);
    if (short_form && (section->required ? json_is_string(node.value) : json_is_boolean(node.value))) {
        pr_setting_read(short_form, node, &reader->scene->strings, settings);
        return;
    }
    if (!pr_json_object(&node))
        return;
    if (short_form && !section->required) {
        pr_json implied = node;
        implied.value = json_true();
        pr_setting_read(short_form, implied, &reader->scene->strings, settings);
    }
    pr_read_keys(reader, &node, section->name, PR_OF_SCENE, settings);
    if (!pr_json_finish(&node, section->required))
        return;
    if (strcmp(section->name, "image") == 0)
        pr_json_check(&node, pr_check_image_size(settings->image.width, settings->image.height, node.document->error));
    if (strcmp(section->name, "camera") == 0)
        check_camera(&node, &settings->camera);
}

void pr_read_settings(pr_scene_reader *reader, pr_json *root)
{
    for (const pr_setting_section *section = pr_setting_sections; section->name; section++)
        read_section(reader, pr_json_member(root, section->name), section);
    pr_read_keys(reader, root, NULL, PR_OF_SCENE, &reader->scene->settings);
}
