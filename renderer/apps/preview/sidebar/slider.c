#include "renderer/apps/preview/sidebar/slider.h"

#include "lib/base/error.h"
#include "renderer/apps/preview/control/coloring.h"
#include "renderer/apps/preview/control/model_choices.h"
#include "renderer/apps/preview/control/plane_handle.h"
#include "renderer/apps/preview/control/setting_text.h"
#include "scene/io/json_values.h"

/* The track spans the field's values and the range. */
static pr_slider range_slider(const pr_field_settings *field, int end)
{
    const pr_value_extent *extent = &field->extent;
    const double least = field->log && extent->least_positive > 0 ? extent->least_positive : extent->low;
    return (pr_slider){
        .value = field->range[end],
        .ends = {fmin(field->factor * least, field->range[0]), fmax(field->factor * extent->high, field->range[1])},
        .log = field->log && least > 0};
}

pr_slider pr_slider_of(const pr_viewer *viewer, pr_slider_kind kind)
{
    pr_slider slider = {0};
    if (kind == PR_SLIDER_LOW || kind == PR_SLIDER_HIGH) {
        slider = range_slider(&viewer->renderer->settings.field, kind == PR_SLIDER_HIGH);
    } else if (kind == PR_SLIDER_PLANE) {
        pr_plane plane;
        pr_viewer_plane(viewer, &plane);
        slider.value = pr_plane_place(viewer, &plane, slider.ends);
    } else if (kind == PR_SLIDER_LEVEL) {
        const pr_iso_settings iso = pr_viewer_settings(viewer).cutaway.iso;
        slider = (pr_slider){.value = iso.levels[iso.level_count - 1],
                             .ends = {viewer->level_extent.low, viewer->level_extent.high}};
    } else if (kind == PR_SLIDER_WARP) {
        const double scale = pr_viewer_warp(viewer).scale;
        slider = (pr_slider){.value = scale, .ends = {scale < 0 ? -viewer->warp_limit : 0, viewer->warp_limit}};
    } else {
        slider = (pr_slider){
            .value = pr_viewer_step(viewer), .ends = {0, (double)viewer->view->scene->step_count - 1}, .whole = true};
    }
    return slider;
}

static pr_status set_step(pr_viewer *viewer, double step, pr_error *error)
{
    const size_t last = viewer->view->scene->step_count - 1;
    if (!(step >= 0 && step <= (double)last && step == floor(step)))
        return PR_FAIL(error, PR_BAD_CALL, "there is no step %g; they go from 0 to %zu", step, last);
    viewer->is_playing = false;
    return pr_viewer_set_step(viewer, (unsigned)step, error);
}

pr_status pr_slider_set(pr_viewer *viewer, pr_slider_kind kind, double value, pr_error *error)
{
    pr_plane plane;
    switch (kind) {
    case PR_SLIDER_LOW:
    case PR_SLIDER_HIGH:
        return pr_viewer_set_range_end(viewer, kind == PR_SLIDER_HIGH, value, error);
    case PR_SLIDER_PLANE:
        if (fabs(value) > PR_MAX_COORDINATE)
            return PR_FAIL(error, PR_BAD_CALL, "a plane may lie %g from the origin at most", PR_MAX_COORDINATE);
        if (pr_viewer_plane(viewer, &plane))
            pr_viewer_move_plane(viewer, &plane, value);
        return PR_OK;
    case PR_SLIDER_LEVEL:
        pr_viewer_set_level(viewer, value);
        return PR_OK;
    case PR_SLIDER_WARP:
        return pr_viewer_set_warp_scale(viewer, value, error);
    default:
        return set_step(viewer, value, error);
    }
}

static double along_track(const pr_slider *slider, double value)
{
    return slider->log ? log(value) : value;
}

double pr_slider_place(const pr_slider *slider)
{
    const double low = along_track(slider, slider->ends[0]), high = along_track(slider, slider->ends[1]);
    const double place = (along_track(slider, slider->value) - low) / (high - low);
    return isfinite(place) ? pr_clamp(place, 0, 1) : 0;
}

double pr_slider_value_at(const pr_slider *slider, double place)
{
    const double *ends = slider->ends;
    if (place <= 0 || place >= 1 || !(ends[0] < ends[1]))
        return ends[place >= 1];
    const double along = (1 - place) * along_track(slider, ends[0]) + place * along_track(slider, ends[1]);
    if (slider->whole)
        return round(along);
    const double value = slider->log ? pr_shorten(exp(along), exp(along)) : pr_shorten(along, ends[1] - ends[0]);
    return pr_clamp(value, ends[0], ends[1]);
}
