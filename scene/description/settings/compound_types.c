/* Values of several parts, or of several forms. */
#include <stdio.h>
#include <stdlib.h>

#include "lib/base/vec3.h"
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"
#include "scene/io/number.h"

bool pr_parse_numbers(const char *text, const char *separators, double limit, double *numbers)
{
    for (size_t i = 0; i <= strlen(separators); i++) {
        const char *end = pr_parse_double(text, &numbers[i]);
        if (!end || *end != separators[i] || !(fabs(numbers[i]) <= limit))
            return false;
        text = end + 1;
    }
    return true;
}

static pr_status parse_vector(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    double xyz[3];
    if (!pr_parse_numbers(text, ",,", PR_MAX_COORDINATE, xyz))
        return PR_FAIL(error, PR_BAD_CALL, "expected three numbers such as 1,0,0, not '%s'", text);
    *(pr_vec3 *)member = pr_vec(xyz[0], xyz[1], xyz[2]);
    return PR_OK;
}

static bool read_vector(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    return pr_json_vector(node, member);
}

const pr_value_type pr_vector_type = {parse_vector, read_vector, "{'$ref': '#/$defs/vector'}"};

static pr_status parse_direction(const pr_option *option, char *text, void *member, pr_error *error)
{
    pr_vec3 vector;
    PR_TRY(parse_vector(option, text, &vector, error));
    if (pr_max_norm(vector) == 0)
        return PR_FAIL(error, PR_BAD_CALL, "a direction can't be zero");
    *(pr_vec3 *)member = pr_normalize(vector);
    return PR_OK;
}

static bool read_direction(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    return pr_json_direction(node, member);
}

const pr_value_type pr_direction_type = {parse_direction, read_direction, "{'$ref': '#/$defs/direction'}"};

static pr_status parse_sight(const pr_option *option, char *text, void *member, pr_error *error)
{
    pr_camera *camera = member;
    if (!strchr(text, ':'))
        return PR_FAIL(error, PR_BAD_CALL, "expected a position and a point to look at, such as 3,-4,2:0,0,0, not '%s'",
                       text);
    PR_TRY(parse_vector(option, strsep(&text, ":"), &camera->position, error));
    PR_TRY(parse_vector(option, strsep(&text, ":"), &camera->look_at, error));
    if (text)
        PR_TRY(parse_direction(option, text, &camera->up, error));
    camera->has_position = camera->has_look_at = true;
    camera->may_widen = !text;
    const pr_camera_fault fault = pr_find_camera_fault(camera, false, text != NULL);
    return fault.key ? PR_FAIL(error, PR_BAD_CALL, "%s: %s", fault.key, fault.reason) : PR_OK;
}

const pr_value_type pr_sight_type = {.parse = parse_sight};

static pr_status parse_color(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    const char *digits = text + (*text == '#');
    double rgb[3];
    if (strlen(digits) == 6 && strspn(digits, "0123456789abcdefABCDEF") == 6)
        *(pr_color *)member = pr_color_from_hex((unsigned)strtoul(digits, NULL, 16));
    else if (strcmp(text, "white") == 0 || strcmp(text, "black") == 0)
        *(pr_color *)member = pr_grey(*text == 'w' ? 1 : 0);
    else if (pr_parse_numbers(text, ",,", 1, rgb) && rgb[0] >= 0 && rgb[1] >= 0 && rgb[2] >= 0)
        *(pr_color *)member = (pr_color){(float)rgb[0], (float)rgb[1], (float)rgb[2]};
    else
        return PR_FAIL(error, PR_BAD_CALL, "expected a colour such as ff00ff, not '%s'", text);
    return PR_OK;
}

static bool read_color(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    return pr_json_color(node, 1, member);
}

const pr_value_type pr_color_type = {parse_color, read_color, "{'$ref': '#/$defs/color'}"};

static pr_status parse_size(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    int64_t width = 0, height = 0;
    const char *end = pr_parse_integer(text, &width);
    end = end && (*end == 'x' || *end == 'X') ? pr_parse_integer(end + 1, &height) : NULL;
    if (!end || *end || width < 0 || height < 0 || width > UINT32_MAX || height > UINT32_MAX)
        return PR_FAIL(error, PR_BAD_CALL, "expected a size such as 1280x720, at most %d a side, not '%s'",
                       PR_MAX_IMAGE_SIDE, text);
    pr_image_settings *image = member;
    image->width = (unsigned)width;
    image->height = (unsigned)height;
    return pr_check_called_size(image->width, image->height, error);
}

const pr_value_type pr_size_type = {.parse = parse_size};

static pr_status parse_component(const pr_option *option, char *text, void *member, pr_error *error)
{
    const char *name;
    PR_TRY(pr_option_text(option, text, &name, error));
    if (snprintf(member, PR_COMPONENT_SIZE, "%s", name) >= PR_COMPONENT_SIZE)
        return PR_FAIL(error, PR_BAD_CALL, "a name may have %d bytes at most", PR_COMPONENT_SIZE - 1);
    return PR_OK;
}

static bool read_component(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    unsigned number;
    const char *name;
    if (json_is_number(node.value)) {
        if (pr_json_whole(node, 0, UINT32_MAX, &number))
            snprintf(member, PR_COMPONENT_SIZE, "%u", number);
    } else if (pr_json_text(node, &name) && snprintf(member, PR_COMPONENT_SIZE, "%s", name) >= PR_COMPONENT_SIZE) {
        pr_json_fail(&node, "a component's name may have %d bytes at most", PR_COMPONENT_SIZE - 1);
    }
    return pr_json_present(&node);
}

const pr_value_type pr_component_type = {
    parse_component, read_component,
    "{'anyOf': [{'type': 'string', 'minLength': 1}, {'type': 'integer', 'minimum': 0, 'maximum': 4294967295}]}"};

/* A field's own name may hold a colon, so what follows the last one is a scale only if it reads as one. */
static pr_status parse_warp(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    char *colon = strrchr(text, ':');
    double scale = 1;
    const char *end = colon ? pr_parse_double(colon + 1, &scale) : NULL;
    const bool numbered = end && !*end, automatic = colon && strcmp(colon + 1, "auto") == 0;
    char *name_end = numbered || automatic ? colon : text + strlen(text);
    if (name_end == text || (numbered && !isfinite(scale)))
        return PR_FAIL(error, PR_BAD_CALL, "expected a field and a scale, such as U:100 or U:auto, not '%s'", text);
    *name_end = '\0';
    *(pr_warp *)member = (pr_warp){.name = text, .scale = numbered ? scale : 1, .automatic = automatic};
    return PR_OK;
}

static bool read_warp(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option;
    pr_warp warp = {.scale = 1};
    if (json_is_string(node.value)) {
        pr_json_keep_text(node, strings, &warp.name);
    } else if (pr_json_object(&node)) {
        pr_json_keep_text(pr_json_member(&node, "name"), strings, &warp.name);
        const pr_json scale = pr_json_member(&node, "scale");
        if (json_is_string(scale.value))
            warp.automatic = pr_json_choice(scale, "auto", 1) == 0;
        else
            pr_json_number(scale, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, &warp.scale);
        pr_json_finish(&node, "name");
    }
    if (pr_json_present(&node))
        *(pr_warp *)member = warp;
    return pr_json_present(&node);
}

const pr_value_type pr_warp_type = {parse_warp, read_warp,
                                    "{'anyOf': [{'type': 'string', 'minLength': 1}, {'type': 'object', 'properties': {"
                                    "'name': {'type': 'string', 'minLength': 1},"
                                    "'scale': {'anyOf': [{'$ref': '#/$defs/coordinate'}, {'const': 'auto'}]}},"
                                    "'required': ['name'], 'additionalProperties': false}]}"};
