/* Reading typed values from a JSON document.
 *
 * Each function that returns bool says whether the value is there and is right. An absent value leaves the result as
 * it was, and a wrong one fails the document. */
#pragma once

#include "scene/io/color.h"
#include "scene/io/json.h"
#include "scene/io/string_list.h"

/* The largest magnitudes of a coordinate, and of an amount of light. */
#define PR_MAX_COORDINATE 1e100
#define PR_MAX_LIGHT 1e30

bool pr_json_object(const pr_json *node);

/* Also makes `key` one of the object's known keys. */
pr_json pr_json_member(pr_json *object, const char *key);

/* For an object whose keys are names: `for (pr_json entry = {0}; pr_json_next_entry(&object, &entry);)`. */
bool pr_json_next_entry(const pr_json *object, pr_json *entry);

/* Refuses any key that hasn't been asked for, and then the absence of `required`, unless that is NULL. */
bool pr_json_finish(const pr_json *object, const char *required);

/* An array's length; 0 if it is absent. */
size_t pr_json_length(const pr_json *node);
pr_json pr_json_item(const pr_json *array, size_t index);

bool pr_json_flag(pr_json node, bool *flag);
bool pr_json_number(pr_json node, double min, double max, double *number);
bool pr_json_positive(pr_json node, double max, double *number);
bool pr_json_whole(pr_json node, unsigned min, unsigned max, unsigned *number);

/* The text lasts as long as the document. */
bool pr_json_text(pr_json node, const char **text);

/* As pr_json_text, with a copy that `strings` owns. */
bool pr_json_keep_text(pr_json node, pr_strings *strings, const char **text);

/* The word's position in `names`, which reads "one|two|three"; `fallback` if it is absent or wrong. */
unsigned pr_json_choice(pr_json node, const char *names, unsigned fallback);

/* An array of exactly `count` numbers. */
bool pr_json_numbers(pr_json node, size_t count, double min, double max, double *numbers);

bool pr_json_vector(pr_json node, pr_vec3 *vector);

/* A vector other than zero, at unit length. */
bool pr_json_direction(pr_json node, pr_vec3 *direction);

/* Linear [r, g, b] or one number for all three, each at most `max`, or sRGB "#rrggbb". */
bool pr_json_color(pr_json node, double max, pr_color *color);
