/* The values of the settings in field_types.c. */
#pragma once

#include "lib/base/vec3.h"
#include "scene/io/string_list.h"

enum { PR_MAX_LEVELS = 32, PR_MAX_DEFINITIONS = 32 };

typedef struct {
    unsigned count;
    double items[PR_MAX_LEVELS]; /* rising */
} pr_level_list;

/* A range that is still to be found from the true extremes has an infinite end. Whatever sets its ends so fixes it. */
typedef enum { PR_RANGE_FIXED, PR_RANGE_EXACT, PR_RANGE_SYMMETRIC } pr_range_rule;

static inline void pr_set_range_rule(double range[2], pr_range_rule rule)
{
    range[0] = rule == PR_RANGE_EXACT ? INFINITY : -INFINITY;
    range[1] = INFINITY;
}

static inline pr_range_rule pr_rule_of_range(const double range[2])
{
    return !isinf(range[0]) || !isinf(range[1]) ? PR_RANGE_FIXED : range[0] > 0 ? PR_RANGE_EXACT : PR_RANGE_SYMMETRIC;
}

/* A bit for the least value, and one for the greatest. */
typedef enum { PR_MARK_NONE, PR_MARK_MIN, PR_MARK_MAX, PR_MARK_BOTH } pr_mark_choice;
#define PR_MARK_NAMES "none|min|max|both"

typedef struct {
    double value; /* NaN if there is none */
    uint32_t object, cell;
    pr_vec3 xi;
} pr_marked_point;

/* Where the least and the greatest value are, at one step. */
typedef struct {
    bool are_found;
    unsigned step;
    pr_marked_point ends[2];
} pr_marked_points;

/* The axes of components. */
typedef struct {
    pr_vec3 point, axis; /* of a cylindrical frame, in the world; the axis has unit length */
    enum { PR_FRAME_NOT_GIVEN, PR_FRAME_FILE, PR_FRAME_WORLD, PR_FRAME_CYLINDRICAL } kind;
} pr_frame;

typedef struct {
    const char *items[PR_MAX_DEFINITIONS]; /* each NAME=FORMULA */
    unsigned count;
} pr_definition_list;

/* What the names of fields and components mean. Since a warp may use them, they belong to a state. */
typedef struct {
    pr_definition_list definitions;
    const char *components; /* NAME=A,B,..., or NULL. The options add the NAME of the field, if it is left out */
    pr_frame frame;
} pr_quantity_settings;

bool pr_same_quantity_settings(const pr_quantity_settings *a, const pr_quantity_settings *b);

/* The copy's text goes in `strings`. */
pr_status pr_copy_quantity_settings(const pr_quantity_settings *given, pr_strings *strings, pr_quantity_settings *copy,
                                    pr_error *error);
