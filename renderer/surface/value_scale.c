#include "renderer/surface/value_scale.h"

#include <stdio.h>

#include "lib/base/vec3.h"

void pr_value_extent_add(pr_value_extent *extent, double value)
{
    if (!isfinite(value))
        return;
    extent->low = extent->has_values ? pr_min(extent->low, value) : value;
    extent->high = extent->has_values ? pr_max(extent->high, value) : value;
    extent->has_values = true;
    if (value > 0 && (extent->least_positive == 0 || value < extent->least_positive))
        extent->least_positive = value;
}

static void choose_range(const pr_value_extent *extent, double range[2])
{
    range[0] = extent->has_values ? extent->low : NAN;
    range[1] = extent->has_values ? extent->high : NAN;
    /* Interpolation leaves a few units of rounding in a constant field, and in a value of zero. */
    const double rounding = 1e-13 * pr_max(fabs(range[0]), fabs(range[1]));
    for (int end = 0; end < 2; end++)
        range[end] = fabs(range[end]) < rounding ? 0 : range[end];
    if (range[1] - range[0] <= rounding)
        range[1] = range[0];
}

void pr_value_scale_init(pr_value_scale *scale, pr_field_settings *settings, const char *quantity)
{
    if (!settings->has_range)
        choose_range(&settings->extent, settings->range);
    settings->has_range = true;
    *scale = (pr_value_scale){.low = settings->range[0],
                              .high = settings->range[1],
                              .ramp = pr_ramp_of(settings->colormap),
                              .nan_color = settings->nan_color};
    snprintf(scale->title, sizeof scale->title, "%s", settings->label ? settings->label : quantity);
}

/* The whole span may overflow. */
static double half_span(const pr_value_scale *scale)
{
    return 0.5 * scale->high - 0.5 * scale->low;
}

double pr_value_scale_fraction(const pr_value_scale *scale, double value)
{
    return half_span(scale) > 0 ? (0.5 * value - 0.5 * scale->low) / half_span(scale) : 0.5;
}

double pr_value_scale_change(const pr_value_scale *scale, double value, double step)
{
    (void)value;
    return half_span(scale) > 0 ? 0.5 * step / half_span(scale) : 0;
}

pr_color pr_value_scale_color(const pr_value_scale *scale, double value)
{
    return isnan(value) ? scale->nan_color : pr_ramp_color(&scale->ramp, pr_value_scale_fraction(scale, value));
}
