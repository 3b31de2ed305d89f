/* The scene's JSON Schema. The keys of settings are made from their table, and the rest are kept as they are. */
#include <ctype.h>
#include <stdlib.h>

#include "renderer/apps/cli/describe/describe.h"
#include "scene/description/settings/types.h"
#include "scene/io/number.h"

enum { LINE_WIDTH = 120 };

static json_t *parse_fragment(const char *fragment)
{
    char *text = strdup(fragment);
    for (char *at = text; at && *at; at++)
        if (*at == '\'')
            *at = '"';
    json_t *schema = json_loads(text, 0, NULL);
    free(text);
    return schema;
}

static json_t *choices_of(const char *names)
{
    json_t *choices = json_array();
    while (*names) {
        const size_t length = strcspn(names, "|");
        json_array_append_new(choices, json_stringn(names, length));
        names += length + (names[length] == '|');
    }
    return choices;
}

/* NULL if the type's fragment is not JSON, which then fails whatever it is put in. */
static json_t *setting_schema(const pr_setting *setting)
{
    const pr_option *option = &setting->option;
    json_t *schema = json_pack("{s:o}", "description", json_sprintf("%c%s", toupper(*option->help), option->help + 1));
    json_t *fragment = parse_fragment(setting->type->schema);
    const bool failed = json_object_update(schema, fragment) != 0;
    json_decref(fragment);
    if (failed) {
        json_decref(schema);
        return NULL;
    }
    if (setting->type == &pr_choice_type)
        json_object_set_new(schema, "enum", choices_of(option->value));
    if (option->max > option->min) {
        if (setting->type != &pr_positive_type)
            json_object_set_new(schema, "minimum", json_real(option->min));
        json_object_set_new(schema, "maximum", json_real(option->max));
    }
    return schema;
}

static bool add_keys(json_t *object, const char *section, pr_setting_scope scope)
{
    for (const pr_setting *setting = pr_setting_table; setting->type; setting++) {
        const char *key = setting->scope == scope ? pr_setting_key_in(setting, section) : NULL;
        if (key && json_object_set_new(json_object_get(object, "properties"), key, setting_schema(setting)) != 0)
            return false;
    }
    return true;
}

static json_t *section_schema(const pr_setting_section *section)
{
    json_t *schema = json_pack("{s:s, s:{}}", "type", "object", "properties");
    if (!add_keys(schema, section->name, PR_OF_SCENE)) {
        json_decref(schema);
        return NULL;
    }
    if (section->required)
        json_object_set_new(schema, "required", json_pack("[s]", section->required));
    json_object_set_new(schema, "additionalProperties", json_false());
    const pr_setting *short_form = pr_short_form(section);
    return short_form ? json_pack("{s:[o, o]}", "anyOf", setting_schema(short_form), schema) : schema;
}

static bool add_settings(json_t *root)
{
    for (const pr_setting_section *section = pr_setting_sections; section->name; section++)
        if (json_object_set_new(json_object_get(root, "properties"), section->name, section_schema(section)) != 0)
            return false;
    json_t *with_patches, *with_file;
    return json_unpack(root, "{s:{s:{s:[o, o]}}}", "$defs", "entry", "anyOf", &with_patches, &with_file) == 0 &&
           add_keys(root, NULL, PR_OF_SCENE) && add_keys(with_patches, NULL, PR_OF_OBJECT) &&
           add_keys(with_file, NULL, PR_OF_OBJECT) && add_keys(with_file, NULL, PR_OF_FILE);
}

static void put_value(json_t *value, int indent, int column, FILE *stream);

/* An object or an array, with an item on each line, or all on one if `indent` is negative. */
static void put_items(json_t *value, int indent, FILE *stream)
{
    const int inner = indent < 0 ? indent : indent + 2;
    void *entry = json_object_iter(value);
    fputc(json_is_object(value) ? '{' : '[', stream);
    for (size_t i = 0; entry || i < json_array_size(value); i++, entry = json_object_iter_next(value, entry)) {
        if (indent < 0)
            fputs(i > 0 ? ", " : "", stream);
        else
            fprintf(stream, "%s\n%*s", i > 0 ? "," : "", inner, "");
        const int column = inner + (entry ? fprintf(stream, "\"%s\": ", json_object_iter_key(entry)) : 0);
        put_value(entry ? json_object_iter_value(entry) : json_array_get(value, i), inner, column, stream);
    }
    if (indent >= 0)
        fprintf(stream, "\n%*s", indent, "");
    fputc(json_is_object(value) ? '}' : ']', stream);
}

static bool fits_on_line(json_t *value, int column)
{
    char line[LINE_WIDTH + 2];
    FILE *stream = fmemopen(line, sizeof line, "w");
    if (!stream)
        return false;
    put_items(value, -1, stream);
    const bool fits = fflush(stream) == 0 && !ferror(stream) && column + ftell(stream) < LINE_WIDTH;
    fclose(stream);
    return fits;
}

static void put_value(json_t *value, int indent, int column, FILE *stream)
{
    if (json_is_object(value) || json_is_array(value)) {
        put_items(value, indent < 0 || fits_on_line(value, column) ? -1 : indent, stream);
    } else if (json_is_number(value)) {
        char text[PR_NUMBER_SIZE];
        pr_format_double(json_number_value(value), text);
        fputs(text, stream);
    } else {
        json_dumpf(value, stream, JSON_ENCODE_ANY);
    }
}

bool pr_write_schema(const char *old_path, FILE *stream)
{
    json_error_t error;
    json_t *root = json_load_file(old_path, 0, &error);
    const bool made = root && add_settings(root);
    if (made) {
        put_items(root, 0, stream);
        fputc('\n', stream);
    } else {
        fprintf(stderr, "%s: %s\n", old_path, root ? "the settings can't be added to it" : error.text);
    }
    json_decref(root);
    return made;
}
