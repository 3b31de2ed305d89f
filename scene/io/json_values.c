#include "scene/io/json_values.h"

#include "lib/base/vec3.h"
#include "scene/io/number.h"
#include "scene/io/suggest.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Fails the document unless the value is `right`, and says what it is in place of what was `expected`. */
static bool expect(const pr_json *node, bool right, const char *expected)
{
    static const char *const kinds[] = {
        [JSON_OBJECT] = "an object", [JSON_TRUE] = "true", [JSON_FALSE] = "false", [JSON_NULL] = "null"};
    if (!pr_json_present(node) || right)
        return pr_json_present(node);
    char found[80];
    if (json_is_number(node->value))
        pr_format_double(json_number_value(node->value), found);
    else if (json_is_string(node->value))
        snprintf(found, sizeof found, "\"%.60s\"", json_string_value(node->value));
    else if (json_is_array(node->value))
        snprintf(found, sizeof found, "an array of %zu", json_array_size(node->value));
    else
        snprintf(found, sizeof found, "%s", kinds[json_typeof(node->value)]);
    pr_json_fail(node, "expected %s, not %s", expected, found);
    return false;
}

bool pr_json_object(const pr_json *node)
{
    return expect(node, json_is_object(node->value), "an object");
}

pr_json pr_json_member(pr_json *object, const char *key)
{
    assert(object->known_count < PR_JSON_MAX_KEYS);
    object->known_keys[object->known_count++] = key;
    return (pr_json){
        .document = object->document, .value = json_object_get(object->value, key), .parent = object, .key = key};
}

bool pr_json_next_entry(const pr_json *object, pr_json *entry)
{
    if (!pr_json_object(object))
        return false;
    void *next = entry->key ? json_object_iter_next(object->value, json_object_key_to_iter(entry->key))
                            : json_object_iter(object->value);
    if (next)
        *entry = (pr_json){.document = object->document,
                           .value = json_object_iter_value(next),
                           .parent = object,
                           .key = json_object_iter_key(next)};
    return next != NULL;
}

static void check_key(const pr_json *object, const pr_json *entry)
{
    for (size_t i = 0; i < object->known_count; i++)
        if (strcmp(entry->key, object->known_keys[i]) == 0)
            return;
    pr_suggestion suggestion = {.word = entry->key};
    for (size_t i = 0; i < object->known_count; i++)
        pr_suggestion_offer(&suggestion, object->known_keys[i]);
    pr_json_fail(entry, "unknown key; %s", pr_suggestion_text(&suggestion, "keys here"));
}

bool pr_json_finish(const pr_json *object, const char *required)
{
    for (pr_json entry = {0}; pr_json_next_entry(object, &entry);)
        check_key(object, &entry);
    if (required && pr_json_present(object) && !json_object_get(object->value, required))
        pr_json_fail(object, "the key \"%s\" is missing", required);
    return pr_json_present(object);
}

size_t pr_json_length(const pr_json *node)
{
    return expect(node, json_is_array(node->value), "an array") ? json_array_size(node->value) : 0;
}

pr_json pr_json_item(const pr_json *array, size_t index)
{
    return (pr_json){
        .document = array->document, .value = json_array_get(array->value, index), .parent = array, .index = index};
}

bool pr_json_flag(pr_json node, bool *flag)
{
    if (!expect(&node, json_is_boolean(node.value), "true or false"))
        return false;
    *flag = json_is_true(node.value);
    return true;
}

static bool expect_range(const pr_json *node, bool right, const char *lead, double min, double max)
{
    if (!pr_json_present(node) || right)
        return pr_json_present(node);
    char low[PR_NUMBER_SIZE], high[PR_NUMBER_SIZE], expected[128];
    pr_format_double(min, low);
    pr_format_double(max, high);
    snprintf(expected, sizeof expected, "%s %s up to %s", lead, low, high);
    return expect(node, false, expected);
}

bool pr_json_number(pr_json node, double min, double max, double *number)
{
    const double value = json_number_value(node.value);
    if (!expect(&node, json_is_number(node.value), "a number") ||
        !expect_range(&node, value >= min && value <= max, "a number from", min, max))
        return false;
    *number = value;
    return true;
}

bool pr_json_positive(pr_json node, double max, double *number)
{
    const double value = json_number_value(node.value);
    return expect_range(&node, value > 0 && value <= max, "a number above", 0, max) &&
           pr_json_number(node, 0, max, number);
}

bool pr_json_whole(pr_json node, unsigned min, unsigned max, unsigned *number)
{
    const double value = json_is_number(node.value) ? json_number_value(node.value) : -1;
    if (!expect_range(&node, value >= min && value <= max && value == floor(value), "a whole number from", min, max))
        return false;
    *number = (unsigned)value;
    return true;
}

bool pr_json_text(pr_json node, const char **text)
{
    if (!expect(&node, json_string_length(node.value) > 0, "some text in quotes"))
        return false;
    *text = json_string_value(node.value);
    return true;
}

bool pr_json_keep_text(pr_json node, pr_strings *strings, const char **text)
{
    const char *borrowed;
    if (!pr_json_text(node, &borrowed))
        return false;
    *text = pr_keep_text(strings, borrowed);
    return pr_json_allocated(&node, *text != NULL);
}

unsigned pr_json_choice(pr_json node, const char *names, unsigned fallback)
{
    const char *word;
    if (!pr_json_text(node, &word))
        return fallback;
    char list[128], *rest = list;
    snprintf(list, sizeof list, "%s", names);
    pr_suggestion suggestion = {.word = word};
    for (unsigned position = 0; rest; position++) {
        const char *name = strsep(&rest, "|");
        if (strcmp(name, word) == 0)
            return position;
        pr_suggestion_offer(&suggestion, name);
    }
    pr_json_fail(&node, "\"%.60s\" is not known; %s", word, pr_suggestion_text(&suggestion, "choices"));
    return fallback;
}

bool pr_json_numbers(pr_json node, size_t count, double min, double max, double *numbers)
{
    if (json_array_size(node.value) != count) {
        char expected[48];
        snprintf(expected, sizeof expected, "an array of %zu numbers", count);
        return expect(&node, false, expected);
    }
    for (size_t i = 0; i < count; i++)
        if (!pr_json_number(pr_json_item(&node, i), min, max, &numbers[i]))
            return false;
    return true;
}

bool pr_json_vector(pr_json node, pr_vec3 *vector)
{
    double xyz[3] = {0};
    if (!pr_json_numbers(node, 3, -PR_MAX_COORDINATE, PR_MAX_COORDINATE, xyz))
        return false;
    *vector = pr_vec(xyz[0], xyz[1], xyz[2]);
    return true;
}

bool pr_json_direction(pr_json node, pr_vec3 *direction)
{
    pr_vec3 vector;
    if (!pr_json_vector(node, &vector))
        return false;
    if (pr_max_norm(vector) == 0) {
        pr_json_fail(&node, "a direction can't be zero");
        return false;
    }
    *direction = pr_normalize(vector);
    return true;
}

bool pr_json_color(pr_json node, double max, pr_color *color)
{
    const char *text = json_string_value(node.value);
    const bool hex = text && text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6;
    const bool is_grey = json_is_number(node.value);
    if (!expect(&node, hex || is_grey || json_array_size(node.value) == 3,
                "a colour, as [r, g, b], \"#rrggbb\" or one number"))
        return false;
    double rgb[3] = {0};
    if (hex)
        *color = pr_color_from_hex((unsigned)strtoul(text + 1, NULL, 16));
    else if (is_grey && pr_json_number(node, 0, max, rgb))
        *color = pr_grey((float)rgb[0]);
    else if (pr_json_numbers(node, 3, 0, max, rgb))
        *color = (pr_color){(float)rgb[0], (float)rgb[1], (float)rgb[2]};
    return pr_json_ok(&node);
}
