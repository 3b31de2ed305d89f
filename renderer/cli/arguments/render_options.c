#include "renderer/cli/arguments/render_options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/film/aov.h"
#include "scene/io/number.h"

pr_status pr_option_size(const pr_option *option, const char *text, void *field, pr_error *error)
{
    (void)option;
    int64_t width = 0, height = 0;
    const char *end = pr_parse_integer(text, &width);
    end = end && (*end == 'x' || *end == 'X') ? pr_parse_integer(end + 1, &height) : NULL;
    if (!end || *end || width < 0 || height < 0 || width > UINT32_MAX || height > UINT32_MAX)
        return PR_FAIL(error, PR_BAD_CALL, "expected a size such as 1280x720, at most %d a side, not '%s'",
                       PR_MAX_IMAGE_SIDE, text);
    unsigned *size = field;
    size[0] = (unsigned)width;
    size[1] = (unsigned)height;
    return pr_check_image_size(size[0], size[1], error) == PR_OK ? PR_OK : PR_BAD_CALL;
}

pr_status pr_option_given_double(const pr_option *option, const char *text, void *field, pr_error *error)
{
    pr_given_number *number = field;
    number->given = true;
    return pr_option_double(option, text, &number->value, error);
}

pr_status pr_option_given_whole(const pr_option *option, const char *text, void *field, pr_error *error)
{
    unsigned whole;
    PR_TRY(pr_option_unsigned(option, text, &whole, error));
    *(pr_given_number *)field = (pr_given_number){true, whole};
    return PR_OK;
}

pr_status pr_option_range(const pr_option *option, const char *text, void *field, pr_error *error)
{
    (void)option;
    pr_given_range range = {.given = true};
    const char *end = pr_parse_double(text, &range.low);
    end = end && *end == ':' ? pr_parse_double(end + 1, &range.high) : NULL;
    if (!end || *end || !(range.low < range.high) || !isfinite(range.high - range.low))
        return PR_FAIL(error, PR_BAD_CALL, "expected two rising numbers such as 0:250, not '%s'", text);
    *(pr_given_range *)field = range;
    return PR_OK;
}

pr_status pr_option_color(const pr_option *option, const char *text, void *field, pr_error *error)
{
    (void)option;
    const char *digits = text + (*text == '#');
    if (strlen(digits) != 6 || strspn(digits, "0123456789abcdefABCDEF") != 6)
        return PR_FAIL(error, PR_BAD_CALL, "expected a colour such as ff00ff, not '%s'", text);
    *(pr_given_color *)field = (pr_given_color){true, pr_color_from_hex((unsigned)strtoul(digits, NULL, 16))};
    return PR_OK;
}

/* A field's own name may hold a colon, so what follows the last one is a scale only if it reads as one. */
pr_status pr_option_warp(const pr_option *option, const char *text, void *field, pr_error *error)
{
    (void)option;
    pr_given_warp warp = {.scale = 1};
    const char *colon = strrchr(text, ':');
    double scale = 1;
    const char *end = colon ? pr_parse_double(colon + 1, &scale) : NULL;
    const bool numbered = end && !*end;
    warp.automatic = colon && strcmp(colon + 1, "auto") == 0;
    warp.scale = numbered ? scale : 1;
    const size_t length = numbered || warp.automatic ? (size_t)(colon - text) : strlen(text);
    if (length == 0 || length >= sizeof warp.name || !isfinite(warp.scale))
        return PR_FAIL(error, PR_BAD_CALL, "expected a field and a scale, such as U:100 or U:auto, not '%s'", text);
    memcpy(warp.name, text, length);
    *(pr_given_warp *)field = warp;
    return PR_OK;
}

pr_status pr_option_aovs(const pr_option *option, const char *text, void *field, pr_error *error)
{
    (void)option;
    for (const char *word = text;; word++) {
        const size_t length = strcspn(word, ",");
        pr_aov aov = 0;
        while (aov < PR_AOV_COUNT &&
               (strlen(pr_aov_name(aov)) != length || strncasecmp(word, pr_aov_name(aov), length) != 0))
            aov++;
        if (aov == PR_AOV_COUNT)
            return PR_FAIL(error, PR_BAD_CALL, "expected some of depth,normal,uv,id,albedo, not '%.*s'", (int)length,
                           word);
        *(unsigned *)field |= 1u << aov;
        word += length;
        if (!*word)
            return PR_OK;
    }
}

void pr_render_options_for_reading(const pr_render_options *options, pr_read_options *load)
{
    load->crease_degrees = options->crease;
    load->has_step = options->step.given;
    load->step = (unsigned)options->step.value;
    if (options->warp.name[0])
        load->warp = (pr_warp){options->warp.name, options->warp.scale, options->warp.automatic};
}

static double number_or(pr_given_number number, double otherwise)
{
    return number.given ? number.value : otherwise;
}

static unsigned choice_or(unsigned choice, unsigned otherwise)
{
    return choice > 0 ? choice - 1 : otherwise;
}

static void apply_to_image(const pr_render_options *options, pr_image_settings *image)
{
    if (options->size[0] > 0) {
        image->width = options->size[0];
        image->height = options->size[1];
    }
    image->samples = options->samples > 0 ? options->samples : image->samples;
    image->mode = choice_or(options->mode, image->mode);
    image->tone = choice_or(options->tone, image->tone);
    image->seed = (unsigned)number_or(options->seed, image->seed);
    image->max_depth = (unsigned)number_or(options->max_depth, image->max_depth);
    image->clamp = number_or(options->clamp, image->clamp);
    image->exposure = number_or(options->exposure, image->exposure);
    image->transparent = image->transparent || options->transparent;
    image->denoise = image->denoise || options->denoise;
}

/* Another field, or another component, makes the scene's own range and label wrong. */
static pr_status apply_to_field(const pr_render_options *options, pr_field_settings *field, pr_error *error)
{
    if (options->component || (options->field && field->name && strcmp(options->field, field->name) != 0)) {
        const char *component = options->component ? options->component : "";
        if (snprintf(field->component, sizeof field->component, "%s", component) >= PR_COMPONENT_SIZE)
            return PR_FAIL(error, PR_BAD_CALL, "--component: a name may have %d bytes at most", PR_COMPONENT_SIZE - 1);
        field->has_range = false;
        field->label = NULL;
    }
    field->name = options->field ? options->field : field->name;
    if (!field->name && (options->component || options->range.given || options->contours.given))
        return PR_FAIL(error, PR_BAD_CALL, "--component, --range and --contours need a --field");
    field->label = options->label ? options->label : field->label;
    field->colormap = choice_or(options->colormap, field->colormap);
    field->contours = (unsigned)number_or(options->contours, field->contours);
    field->nan_color = options->nan_color.given ? options->nan_color.color : field->nan_color;
    field->legend = field->legend && !options->no_legend;
    if (options->range.given) {
        field->has_range = true;
        field->range[0] = options->range.low;
        field->range[1] = options->range.high;
    }
    return PR_OK;
}

pr_status pr_render_options_apply(const pr_render_options *options, pr_settings *settings, pr_error *error)
{
    apply_to_image(options, &settings->image);
    pr_camera *camera = &settings->camera;
    if (options->view > 0)
        *camera = (pr_camera){
            .view = options->view - 1, .up = {0, 0, 1}, .projection = camera->projection, .fov = camera->fov};
    camera->projection = choice_or(options->projection, camera->projection);
    settings->ground.choice = choice_or(options->ground, settings->ground.choice);
    settings->edges.shown = settings->edges.shown || options->edges;
    settings->edges.width = options->edge_width > 0 ? options->edge_width : settings->edges.width;
    return apply_to_field(options, &settings->field, error);
}
