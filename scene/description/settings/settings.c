#include "scene/description/settings/settings.h"

#include <assert.h>
#include <stdio.h>

#include "lib/base/vec3.h"
#include "scene/description/settings/table.h"

pr_settings pr_default_settings(void)
{
    pr_settings settings = {.image.clamp = INFINITY, .step = PR_LAST_STEP}; /* which stand for "not given" */
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        if (!setting->option.initial)
            continue;
        assert(setting->scope == PR_OF_SCENE);
        char text[64]; /* so a type that points into its text can have no default */
        snprintf(text, sizeof text, "%s", setting->option.initial);
        pr_setting_parse(setting, text, &settings, NULL);
    }
    return settings;
}

/* About the error that 64 samples leave in the studio, taken over the whole picture. */
static const double BARE_MESH_NOISE = 0.005;

double pr_noise_limit(const pr_image_settings *image)
{
    if (image->noise > 0)
        return image->mode == PR_MODE_PATH || image->mode == PR_MODE_FAST ? image->noise : 0;
    return image->is_bare_mesh && image->samples == 0 && image->mode == PR_MODE_PATH ? BARE_MESH_NOISE : 0;
}

unsigned pr_sample_count(const pr_image_settings *image)
{
    if (image->samples > 0)
        return image->samples;
    if (image->mode == PR_MODE_FIGURE)
        return 1;
    if (image->noise > 0 && pr_noise_limit(image) > 0)
        return 1024;
    return image->mode == PR_MODE_PATH ? 64 : 16;
}

double pr_picture_measure(const pr_image_settings *image)
{
    return pr_min(sqrt((double)image->width * image->height), 2 * pr_min(image->width, image->height));
}

double pr_edge_width(const pr_settings *settings)
{
    if (settings->edges.width > 0)
        return settings->edges.width;
    const double scaled = pr_clamp(pr_picture_measure(&settings->image) / 1100, 0.7, PR_MAX_EDGE_WIDTH / 2);
    return settings->image.mode == PR_MODE_FIGURE ? scaled : 1;
}

pr_status pr_check_image_size(unsigned width, unsigned height, pr_error *error)
{
    if (width < 1 || height < 1 || width > PR_MAX_IMAGE_SIDE || height > PR_MAX_IMAGE_SIDE ||
        (uint64_t)width * height > PR_MAX_IMAGE_PIXELS)
        return PR_FAIL(error, PR_BAD_INPUT,
                       "an image of %ux%u is outside the limits: 1 to %d pixels a side, and %d pixels in all", width,
                       height, PR_MAX_IMAGE_SIDE, PR_MAX_IMAGE_PIXELS);
    return PR_OK;
}

pr_status pr_check_called_size(unsigned width, unsigned height, pr_error *error)
{
    if (pr_check_image_size(width, height, error) == PR_OK)
        return PR_OK;
    if (error)
        error->status = PR_BAD_CALL;
    return PR_BAD_CALL;
}

pr_camera_fault pr_find_camera_fault(const pr_camera *camera, bool has_view, bool has_up)
{
    if (camera->has_position && has_view)
        return (pr_camera_fault){"view", "give the camera a \"position\" or a \"view\", not both"};
    if (!camera->has_position || !camera->has_look_at)
        return (pr_camera_fault){0};
    const pr_vec3 forward = pr_normalize(pr_sub(camera->look_at, camera->position));
    if (pr_max_norm(forward) == 0)
        return (pr_camera_fault){"look_at", "this is the camera's own position, so its direction is zero"};
    if (has_up && pr_max_norm(pr_cross(forward, camera->up)) == 0)
        return (pr_camera_fault){"up", "this lies along the line of sight; it must point across it"};
    return (pr_camera_fault){0};
}

const char *pr_iso_component(const pr_settings *settings)
{
    const pr_iso_settings *iso = &settings->cutaway.iso;
    const char *shown = settings->field.name;
    if (!iso->component[0] && shown && pr_span_starts(pr_span_of(shown), iso->name) && shown[strlen(iso->name)] == ':')
        return shown + strlen(iso->name) + 1;
    const bool shares = !settings->field.name || pr_span_is(pr_span_of(settings->field.name), iso->name);
    return !iso->component[0] && shares ? settings->field.component : iso->component;
}
