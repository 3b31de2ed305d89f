#include "renderer/material/value_scale.h"

#include <stdio.h>

#include "lib/base/error.h"
#include "lib/base/utf8.h"
#include "lib/base/vec3.h"
#include "lib/cell/formula.h"
#include "scene/report/extremes.h"

void pr_value_extent_join(pr_value_extent *extent, const pr_value_extent *more)
{
    if (!extent->has_values)
        *extent = *more;
    if (!more->has_values)
        return;
    extent->low = pr_min(extent->low, more->low);
    extent->high = pr_max(extent->high, more->high);
    extent->extremes[0] = pr_min(extent->extremes[0], more->extremes[0]);
    extent->extremes[1] = pr_max(extent->extremes[1], more->extremes[1]);
    if (more->least_positive > 0 && (extent->least_positive == 0 || more->least_positive < extent->least_positive))
        extent->least_positive = more->least_positive;
}

void pr_value_extent_add(pr_value_extent *extent, double value)
{
    if (isfinite(value))
        pr_value_extent_join(extent,
                             &(pr_value_extent){true, value, value, pr_max(value, 0), .extremes = {value, value}});
}

/* A solver leaves its rounding in a constant field, and in a value of zero. */
static double rounding_in(const pr_value_extent *extent)
{
    return PR_SOLVER_NOISE * pr_max(fabs(extent->low), fabs(extent->high));
}

/* PR_RANGE_FIXED stands for that of the nodes. */
static void choose_range(const pr_field_settings *settings, pr_range_rule rule, double range[2])
{
    const pr_value_extent *extent = &settings->extent;
    const double rounding = rounding_in(extent);
    range[0] = !extent->has_values ? NAN : rule == PR_RANGE_FIXED ? extent->low : extent->extremes[0];
    range[1] = !extent->has_values ? NAN : rule == PR_RANGE_FIXED ? extent->high : extent->extremes[1];
    if (rule == PR_RANGE_SYMMETRIC) {
        range[1] = pr_max(-range[0], range[1]);
        range[0] = 0 - range[1];
    }
    for (int end = 0; end < 2; end++)
        range[end] = fabs(range[end]) < rounding ? 0 : range[end];
    if (settings->log && extent->least_positive > 0 && rule != PR_RANGE_SYMMETRIC) {
        range[0] = rule == PR_RANGE_EXACT && extent->extremes[0] > 0 ? extent->extremes[0] : extent->least_positive;
        range[1] = rule == PR_RANGE_EXACT ? extent->extremes[1] : extent->high;
    }
    if (range[1] - range[0] <= (settings->log ? PR_SOLVER_NOISE * range[0] : rounding))
        range[1] = range[0];
    range[0] *= settings->factor;
    range[1] *= settings->factor;
}

/* One that is too long ends in an ellipsis, after a whole character. */
static void copy_title(const char *title, char copy[PR_TITLE_SIZE])
{
    if (snprintf(copy, PR_TITLE_SIZE, "%s", title) >= PR_TITLE_SIZE)
        snprintf(copy, PR_TITLE_SIZE, "%.*s…", PR_UTF8_START(title, PR_TITLE_SIZE - sizeof "…"));
}

void pr_value_scale_init(pr_value_scale *scale, pr_field_settings *settings, const char *quantity)
{
    const pr_range_rule rule = settings->has_range ? pr_rule_of_range(settings->range) : PR_RANGE_FIXED;
    if (!settings->has_range || rule != PR_RANGE_FIXED)
        choose_range(settings, rule, settings->range);
    settings->has_range = true;
    settings->contours = settings->levels.count > 0 ? settings->levels.count : settings->contours;
    *scale = (pr_value_scale){.low = settings->range[0],
                              .high = settings->range[1],
                              .factor = settings->factor,
                              .log = settings->log,
                              .bands = settings->bands,
                              .contours = settings->contours,
                              .levels = settings->levels,
                              .ramp = pr_ramp_of(settings->colormap),
                              .blank = pr_color_beside(settings->colormap)};
    scale->nan_color = settings->has_nan_color ? settings->nan_color : scale->blank;
    const pr_value_extent *extent = &settings->extent;
    const double slack = 2 * rounding_in(extent);
    const double least = extent->low + (scale->log ? PR_SOLVER_NOISE * extent->low : slack);
    scale->is_exceeded[0] = extent->has_values && (least * scale->factor < scale->low || (scale->log && least <= 0));
    scale->is_exceeded[1] = extent->has_values && (extent->high - slack) * scale->factor > scale->high;
    /* Between its nodes a curved field nearly always passes them a little, and only what would show gets an arrow. */
    const double step = scale->log ? PR_EXTREME_TOLERANCE * log(scale->high / scale->low) : 0;
    const double visible = PR_EXTREME_TOLERANCE * scale->high - PR_EXTREME_TOLERANCE * scale->low;
    const double below = scale->log ? (step + PR_SOLVER_NOISE) * scale->low : visible + slack * scale->factor;
    const double above = (scale->log ? pr_min(step * scale->high, visible) : visible) + slack * scale->factor;
    scale->is_exceeded[0] |= extent->has_values && extent->extremes[0] * scale->factor < scale->low - below;
    scale->is_exceeded[1] |= extent->has_values && extent->extremes[1] * scale->factor > scale->high + above;
    copy_title(settings->label ? settings->label : quantity, scale->title);
}

pr_status pr_value_scale_check(const pr_value_scale *scale, pr_error *error)
{
    if (scale->log && scale->low <= 0)
        return PR_FAIL(error, PR_BAD_INPUT, "a logarithmic scale needs values above 0, and the range is %g to %g",
                       scale->low, scale->high);
    if (isinf(scale->low) || isinf(scale->high))
        return PR_FAIL(error, PR_BAD_INPUT, "the field's values overflow when they are multiplied by %g",
                       scale->factor);
    return PR_OK;
}

/* What is spread evenly along the bar. It is halved, since a whole span may overflow. */
static double level_of(const pr_value_scale *scale, double value)
{
    return 0.5 * (scale->log ? log(pr_max(value, 0)) : value);
}

static double level_span(const pr_value_scale *scale)
{
    return level_of(scale, scale->high) - level_of(scale, scale->low);
}

double pr_value_scale_place(const pr_value_scale *scale, double value)
{
    const double span = level_span(scale);
    return span > 0 ? (level_of(scale, value) - level_of(scale, scale->low)) / span : 0.5;
}

double pr_value_scale_value(const pr_value_scale *scale, double place)
{
    const double level = 2 * ((1 - place) * level_of(scale, scale->low) + place * level_of(scale, scale->high));
    return scale->log ? exp(level) : level;
}

double pr_value_scale_change(const pr_value_scale *scale, double value, double step)
{
    const double span = level_span(scale);
    if (!(span > 0) || (scale->log && !(value > 0)))
        return 0;
    return 0.5 * (scale->log ? step / value : step * scale->factor) / span;
}

double pr_contour_place(const pr_value_scale *scale, unsigned contour)
{
    return scale->levels.count > 0 ? pr_value_scale_place(scale, scale->levels.items[contour])
                                   : (contour + 1.0) / (scale->contours + 1.0);
}

double pr_nearest_contour(const pr_value_scale *scale, double place)
{
    const double parts = scale->contours + 1.0;
    if (scale->levels.count == 0)
        return pr_clamp(round(place * parts), 1, scale->contours) / parts;
    double nearest = INFINITY;
    for (unsigned i = 0; i < scale->levels.count; i++) {
        const double own = pr_contour_place(scale, i);
        nearest = fabs(own - place) < fabs(nearest - place) ? own : nearest;
    }
    return nearest;
}

/* A field that rests on the boundary between two bands is all in the upper one, however it is rounded. */
pr_color pr_value_scale_color_at(const pr_value_scale *scale, double place)
{
    if (isnan(scale->low))
        return scale->nan_color;
    if (scale->high == scale->low)
        place = 0.5;
    else if (scale->bands > 0)
        place = (pr_clamp(floor((place + 1e-9) * scale->bands), 0, scale->bands - 1) + 0.5) / scale->bands;
    return pr_ramp_color(&scale->ramp, place);
}
