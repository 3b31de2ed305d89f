/* From a field's values to colours: what the colour bar shows.
 *
 * The bar's units are the field's times a factor. A place on the bar is 0 at its low end and 1 at its high. */
#pragma once

#include "renderer/material/colormap.h"

enum { PR_TITLE_SIZE = 400 };

typedef struct {
    double low, high;    /* in the bar's units; equal for a constant field, and NaN for one with no values */
    bool is_exceeded[2]; /* whether the field goes past the low end, and the high */
    double factor;
    bool log;
    unsigned bands; /* of one colour each; 0 for a smooth scale */
    unsigned contours;
    pr_level_list levels; /* of those, unless they divide the bar evenly */
    pr_ramp ramp;
    pr_color blank; /* for a surface that doesn't have the field: like nothing on the bar */
    pr_color nan_color;
    char title[PR_TITLE_SIZE];
} pr_value_scale;

/* Widens `extent`, which starts as zero, to take in a value of the field. One that is not finite is left out. */
void pr_value_extent_add(pr_value_extent *extent, double value);
void pr_value_extent_join(pr_value_extent *extent, const pr_value_extent *more);

/* `settings` must have its extent. If it has no range, or only a rule for one, it is given one from the extent.
 * `quantity` is the title, unless there is a label. */
void pr_value_scale_init(pr_value_scale *scale, pr_field_settings *settings, const char *quantity);

/* Fails if the scale can't be drawn. */
pr_status pr_value_scale_check(const pr_value_scale *scale, pr_error *error);

/* Between a value in the bar's units and its place. */
double pr_value_scale_place(const pr_value_scale *scale, double value);
double pr_value_scale_value(const pr_value_scale *scale, double place);

/* The place of one of the contour lines, from 0, and that of the one nearest to a place. */
double pr_contour_place(const pr_value_scale *scale, unsigned contour);
double pr_nearest_contour(const pr_value_scale *scale, double place);

/* A place past an end has that end's colour. A constant field's bar has only one. */
pr_color pr_value_scale_color_at(const pr_value_scale *scale, double place);

/* The place of a value of the field. */
static inline double pr_value_scale_fraction(const pr_value_scale *scale, double value)
{
    return pr_value_scale_place(scale, scale->factor * value);
}

/* How much that changes, to first order, with a change of `step` in the value. 0 for a constant field. */
double pr_value_scale_change(const pr_value_scale *scale, double value, double step);

static inline pr_color pr_value_scale_color(const pr_value_scale *scale, double value)
{
    return isnan(value) ? scale->nan_color : pr_value_scale_color_at(scale, pr_value_scale_fraction(scale, value));
}
