#include "renderer/apps/cli/job/steps.h"

#include "scene/description/extent.h"
#include "scene/world/cycle.h"
#include "scene/world/warp.h"

pr_settings pr_step_series_settings(const pr_step_series *series, unsigned frame, unsigned count)
{
    if (series->is_cycle)
        return pr_settings_in_cycle(series->settings, (double)frame / count);
    pr_settings settings = series->settings;
    settings.step = frame;
    return settings;
}

/* Each state is made from the one before it, starting from the model's, which stays. */
pr_status pr_visit_steps(const pr_step_series *series, pr_warp warp, pr_step_visitor *visit, void *context,
                         pr_error *error)
{
    pr_state *start = series->model->state, *state = NULL;
    pr_status status = PR_OK;
    pr_step_series visited = *series;
    visited.settings.warp = warp;
    for (unsigned step = series->first; step <= series->last && status == PR_OK; step++) {
        pr_state *previous = state;
        const pr_settings settings = pr_step_series_settings(&visited, step, 2);
        status = pr_state_create(start->source, &settings, previous ? previous : start, &state, error);
        pr_state_release(previous);
        if (status == PR_OK)
            status = visit(context, state, error);
        if (status != PR_OK && !series->is_cycle)
            pr_error_prefix(error, "step %u", step);
    }
    pr_state_release(state);
    return status;
}

static pr_status find_extent(const pr_scene *scene, pr_field_settings field, pr_value_extent *extent, pr_error *error)
{
    pr_field_view view;
    const pr_status status =
        pr_field_view_create(scene, pr_shows_inside(scene, &scene->settings), &field, &view, error);
    pr_field_view_free(&view);
    *extent = field.extent;
    return status;
}

typedef struct {
    const char *name;
    double range[2], scale;
} warp_search;

/* The scale fits the values of all the steps. */
static pr_status weigh_warp(void *context, const pr_state *state, pr_error *error)
{
    warp_search *search = context;
    double scale;
    PR_TRY(pr_fitting_warp_scale(&state->scene, search->name, search->range, &scale, error));
    search->scale = scale > 0 ? pr_min(scale, search->scale) : search->scale;
    return PR_OK;
}

static pr_status fix_warp(pr_step_series *series, pr_error *error)
{
    warp_search search = {series->settings.warp.name, {INFINITY, -INFINITY}, INFINITY};
    PR_TRY(pr_visit_steps(series, (pr_warp){0}, weigh_warp, &search, error));
    series->settings.warp.scale = isfinite(search.scale) ? search.scale : 1;
    series->settings.warp.automatic = false;
    return PR_OK;
}

static pr_status take_in_step(void *context, const pr_state *state, pr_error *error)
{
    const pr_scene *scene = &state->scene;
    pr_step_series *series = context;
    PR_TRY(pr_model_read_fields(series->model, scene, false, error));
    const pr_box box = pr_scene_box(scene);
    const bool is_same = pr_equal(box.min, series->box.min) && pr_equal(box.max, series->box.max);
    series->moves = series->moves || scene->warp.name || !(is_same || pr_box_is_empty(series->box));
    series->box = pr_box_union(series->box, box);
    pr_value_extent extent;
    PR_TRY(find_extent(scene, scene->settings.field, &extent, error));
    pr_value_extent_join(&series->settings.field.extent, &extent);
    PR_TRY(find_extent(scene, (pr_field_settings){.name = series->settings.flow.arrows.name}, &extent, error));
    series->greatest_arrow = pr_max(series->greatest_arrow, extent.high);
    return PR_OK;
}

static pr_status fix_range(pr_step_series *series, pr_error *error)
{
    pr_settings *settings = &series->settings;
    PR_TRY(pr_visit_steps(series, settings->warp, take_in_step, series, error));
    pr_value_scale scale;
    pr_value_scale_init(&scale, &settings->field, "");
    settings->field.has_range = true;
    return PR_OK;
}

pr_status pr_cycle_survey(pr_model *model, pr_step_series *series, pr_error *error)
{
    *series = (pr_step_series){.model = model,
                               .last = 1,
                               .is_cycle = true,
                               .settings = model->state->source->scene->settings,
                               .box = pr_box_empty()};
    pr_settings *settings = &series->settings;
    if (!settings->warp.name || model->scene->warp.scale == 0)
        return PR_FAIL(error, PR_BAD_CALL, "--cycle needs a --warp to swing, such as --warp DISP:auto");
    settings->warp.automatic = false;
    settings->cycle_amplitude = settings->warp.scale = model->scene->warp.scale;
    return fix_range(series, error);
}

pr_status pr_step_series_survey(pr_model *model, unsigned first, unsigned last, pr_step_series *series, pr_error *error)
{
    *series = (pr_step_series){.model = model,
                               .first = first,
                               .last = last,
                               .settings = model->state->source->scene->settings,
                               .box = pr_box_empty()};
    pr_settings *settings = &series->settings;
    if (settings->warp.automatic)
        PR_TRY(fix_warp(series, error));
    PR_TRY(fix_range(series, error));
    settings->step = last;
    return pr_model_change_state(model, settings, error);
}

typedef struct {
    const pr_step_series *series;
    pr_status status;
    pr_error *error;
    const pr_vec3 *directions;
    int count;
    double *supports;
} support_search;

static pr_status add_step_supports(void *context, const pr_state *state, pr_error *error)
{
    (void)error;
    const support_search *search = context;
    double supports[PR_MAX_SUPPORTS];
    pr_scene_support(&state->scene, search->directions, search->count, supports);
    for (int i = 0; i < search->count; i++)
        search->supports[i] = pr_max(search->supports[i], supports[i]);
    return PR_OK;
}

static void add_series_supports(void *context, const pr_vec3 *directions, int count, double *supports)
{
    support_search *search = context;
    search->directions = directions;
    search->count = count;
    search->supports = supports;
    if (search->status == PR_OK)
        search->status =
            pr_visit_steps(search->series, search->series->settings.warp, add_step_supports, search, search->error);
}

pr_status pr_step_series_frame(pr_step_series *series, pr_error *error)
{
    const pr_prepared_scene *last = pr_prepared_of(series->model->view);
    pr_settings *settings = &series->settings;
    /* These have their points. A plane through the model's centre would move with it. */
    settings->cutaway.clips = last->cutaway->clips;
    settings->cutaway.slices = last->cutaway->slices;
    const pr_flow *flow = last->cutaway->flow;
    if (flow && settings->flow.place == PR_FLOW_AUTO)
        settings->flow.place = flow->place;
    if (flow && settings->flow.arrows.scale == 0 && series->greatest_arrow > 0)
        settings->flow.arrows.scale = flow->longest_arrow / series->greatest_arrow;
    pr_framing framing = pr_framing_for(last, settings);
    support_search search = {.series = series, .error = error};
    if (series->moves) {
        framing.box = pr_box_union(framing.box, series->box);
        framing.add_supports = add_series_supports;
        framing.context = &search;
    }
    settings->camera = pr_camera_place(settings->camera, &framing);
    settings->ground = pr_place_ground(last->scene, settings, framing.box);
    return search.status;
}
