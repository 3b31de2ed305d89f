/* From a field's values to colours: what the colour bar shows. */
#ifndef PR_RENDERER_SURFACE_VALUE_SCALE_H
#define PR_RENDERER_SURFACE_VALUE_SCALE_H

#include "renderer/surface/colormap.h"

typedef struct {
    double low, high; /* equal for a constant field, and NaN for one with no values */
    pr_ramp ramp;
    pr_color nan_color;
    char title[200];
} pr_value_scale;

/* Widens `extent`, which starts as zero, to take in a value of the field. One that is not finite is left out. */
void pr_value_extent_add(pr_value_extent *extent, double value);

/* `settings` must have its extent. If it has no range, it is given that of the extent. `quantity` is the title, unless
 * there is a label. */
void pr_value_scale_init(pr_value_scale *scale, pr_field_settings *settings, const char *quantity);

/* 0 at the low end of the range and 1 at the high. */
double pr_value_scale_fraction(const pr_value_scale *scale, double value);

/* How much that fraction changes, to first order, with a change of `step` in the value. 0 for a constant field. */
double pr_value_scale_change(const pr_value_scale *scale, double value, double step);

pr_color pr_value_scale_color(const pr_value_scale *scale, double value);

#endif
