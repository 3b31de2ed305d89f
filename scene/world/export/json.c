#include "scene/world/export/export.h"

static void write_name(pr_output *output, const char *name)
{
    pr_output_text(output, "\"name\": \"");
    for (const char *c = name; *c; c++)
        if (*c == '"' || *c == '\\' || (unsigned char)*c < ' ')
            pr_output_printf(output, "\\u%04x", (unsigned)*c);
        else
            pr_output_write(output, c, 1);
    pr_output_text(output, "\", ");
}

static void write_patch(pr_output *output, const pr_bezier *patch)
{
    for (int i = 0; i < pr_point_count(patch); i++) {
        pr_output_text(output, i == 0 ? "      [[" : "], [");
        for (int axis = 0; axis < 3; axis++) {
            pr_output_text(output, axis == 0 ? "" : ",");
            pr_output_double(output, pr_component(patch->points[i], axis));
        }
        if (patch->rational) {
            pr_output_text(output, ",");
            pr_output_double(output, patch->weights[i]);
        }
    }
    pr_output_text(output, "]]");
}

pr_status pr_export_json(const pr_scene *scene, pr_output *output, pr_error *error)
{
    (void)error;
    pr_output_text(output, "{\n  \"version\": 1,\n  \"objects\": [");
    for (uint32_t object = 0; object < scene->objects.count; object++) {
        pr_output_text(output, object == 0 ? "\n    {" : ",\n    {");
        if (scene->objects.items[object].name)
            write_name(output, scene->objects.items[object].name);
        pr_output_text(output, "\"patches\": [");
        for (size_t i = 0; i < pr_scene_mesh(scene, object)->patch_count && !pr_output_failed(output); i++) {
            const pr_bezier patch = pr_world_patch(scene, object, i);
            pr_output_text(output, i == 0 ? "\n" : ",\n");
            write_patch(output, &patch);
        }
        pr_output_text(output, "\n    ]}");
    }
    pr_output_text(output, "\n  ]\n}\n");
    return PR_OK;
}
