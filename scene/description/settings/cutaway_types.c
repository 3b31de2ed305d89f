/* Planes and levels. */
#include <float.h>

#include "lib/base/vec3.h"
#include "scene/description/settings/types.h"
#include "scene/io/json_values.h"

static pr_status parse_plane(const char *text, pr_plane *plane, pr_error *error)
{
    const char *letter = text + (*text == '-' || *text == '+');
    const int axis = pr_to_lower(*letter) - 'x';
    bool valid;
    if (axis >= 0 && axis < 3) {
        const pr_vec3 along = {axis == 0, axis == 1, axis == 2};
        double place = 0;
        valid = !letter[1] || (letter[1] == '=' && pr_parse_numbers(letter + 2, "", PR_MAX_COORDINATE, &place));
        *plane = (pr_plane){pr_scale(along, place), *text == '-' ? pr_sub(pr_vec(0, 0, 0), along) : along, !letter[1]};
    } else {
        double n[6] = {0};
        valid = pr_parse_numbers(text, ",,:,,", PR_MAX_COORDINATE, n);
        *plane = (pr_plane){{n[0], n[1], n[2]}, {n[3], n[4], n[5]}, false};
    }
    if (!valid)
        return PR_FAIL(error, PR_BAD_CALL, "expected a plane such as 0,0,0:1,0,0 or x or -x or x=0.5, not '%s'", text);
    if (pr_max_norm(plane->normal) == 0)
        return PR_FAIL(error, PR_BAD_CALL, "a plane's normal can't be zero");
    plane->normal = pr_normalize(plane->normal);
    return PR_OK;
}

bool pr_json_plane(pr_json *node, pr_plane *plane)
{
    const char *text;
    pr_error fault;
    *plane = (pr_plane){.normal = {0, 0, 1}};
    if (json_is_string(node->value)) {
        if (pr_json_text(*node, &text) && parse_plane(text, plane, &fault) != PR_OK)
            pr_json_fail(node, "%s", fault.message);
    } else if (pr_json_object(node)) {
        pr_json_vector(pr_json_member(node, "point"), &plane->point);
        pr_json_direction(pr_json_member(node, "normal"), &plane->normal);
    }
    return pr_json_present(node);
}

static pr_status parse_planes(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    pr_plane_list *planes = member;
    if (planes->count == PR_MAX_PLANES)
        return PR_FAIL(error, PR_BAD_CALL, "there may be %d planes at most", PR_MAX_PLANES);
    PR_TRY(parse_plane(text, &planes->items[planes->count], error));
    planes->count++;
    return PR_OK;
}

static bool read_planes(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    (void)option, (void)strings;
    pr_plane_list *planes = member;
    const size_t count = pr_json_length(&node);
    if (count > PR_MAX_PLANES)
        pr_json_fail(&node, "there may be %d planes at most", PR_MAX_PLANES);
    for (planes->count = 0; planes->count < count && pr_json_ok(&node); planes->count++) {
        pr_json item = pr_json_item(&node, planes->count);
        if (pr_json_plane(&item, &planes->items[planes->count]) && json_is_object(item.value))
            pr_json_finish(&item, "normal");
    }
    return pr_json_present(&node);
}

const pr_value_type pr_planes_type = {
    parse_planes, read_planes,
    "{'type': 'array', 'maxItems': 8, 'items': {'anyOf': [{'type': 'string', 'minLength': 1}, {'type': 'object',"
    "'properties': {'point': {'$ref': '#/$defs/vector'}, 'normal': {'$ref': '#/$defs/direction'}},"
    "'required': ['normal'], 'additionalProperties': false}]}}"};

static pr_status parse_iso(const pr_option *option, char *text, void *member, pr_error *error)
{
    (void)option;
    char *equals = strrchr(text, '=');
    char commas[PR_MAX_LEVELS] = "";
    pr_iso_settings iso = {.name = text, .level_count = 1};
    for (const char *comma = equals; comma && (comma = strchr(comma + 1, ',')); iso.level_count++) {
        if (iso.level_count == PR_MAX_LEVELS)
            return PR_FAIL(error, PR_BAD_CALL, "there may be %d levels at most", PR_MAX_LEVELS);
        commas[iso.level_count - 1] = ',';
    }
    if (!equals || equals == text || !pr_parse_numbers(equals + 1, commas, DBL_MAX, iso.levels))
        return PR_FAIL(error, PR_BAD_CALL,
                       "expected a field and its levels, such as T=300 or S:mises=100,200, not '%s'", text);
    *equals = '\0';
    *(pr_iso_settings *)member = iso;
    return PR_OK;
}

static bool read_iso(const pr_option *option, pr_json node, pr_strings *strings, void *member)
{
    pr_iso_settings *iso = member;
    const char *text;
    pr_error fault;
    if (json_is_string(node.value)) {
        if (pr_json_keep_text(node, strings, &text) &&
            parse_iso(option, strings->items[strings->count - 1], iso, &fault) != PR_OK)
            pr_json_fail(&node, "%s", fault.message);
    } else if (pr_json_object(&node)) {
        pr_json_keep_text(pr_json_member(&node, "name"), strings, &iso->name);
        pr_component_type.read(option, pr_json_member(&node, "component"), strings, iso->component);
        const pr_json levels = pr_json_member(&node, "levels");
        const size_t count = pr_json_length(&levels);
        if (pr_json_finish(&node, "name") && (count == 0 || count > PR_MAX_LEVELS))
            pr_json_fail(levels.value ? &levels : &node, "\"levels\" is a list of 1 to %d numbers", PR_MAX_LEVELS);
        iso->level_count =
            pr_json_numbers(levels, count, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, iso->levels) ? (unsigned)count : 0;
    }
    return pr_json_present(&node);
}

const pr_value_type pr_iso_type = {
    parse_iso, read_iso,
    "{'anyOf': [{'type': 'string', 'minLength': 1}, {'type': 'object', 'properties': {"
    "'name': {'type': 'string', 'minLength': 1},"
    "'component': {'anyOf': [{'type': 'string', 'minLength': 1}, {'type': 'integer', 'minimum': 0}]},"
    "'levels': {'type': 'array', 'items': {'$ref': '#/$defs/coordinate'}, 'minItems': 1, 'maxItems': 32}},"
    "'required': ['name', 'levels'], 'additionalProperties': false}]}"};
