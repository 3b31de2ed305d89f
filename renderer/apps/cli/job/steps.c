#include "renderer/apps/cli/job/steps.h"

#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "lib/os/file.h"
#include "scene/description/extent.h"
#include "scene/io/number.h"
#include "scene/io/path.h"

static pr_status read_step(const pr_call *call, unsigned step, pr_scene **scene, pr_error *error)
{
    char text[16];
    snprintf(text, sizeof text, "%u", step);
    PR_TRY(pr_options_set(call->overrides, "step", text, error));
    return pr_scene_read(call->operands[0], &call->load, scene, error);
}

typedef pr_status step_visitor(void *context, const pr_scene *scene, pr_error *error);

static pr_status visit_steps(const pr_step_series *series, step_visitor *visit, void *context, pr_error *error)
{
    pr_status status = PR_OK;
    for (unsigned step = series->first; step <= series->last && status == PR_OK; step++) {
        pr_scene *scene = NULL;
        status = read_step(series->call, step, &scene, error);
        if (status == PR_OK)
            status = visit(context, scene, error);
        if (status != PR_OK)
            pr_error_prefix(error, "step %u", step);
        pr_scene_free(scene);
    }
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
    double largest_move, scale;
} warp_search;

static pr_status weigh_warp(void *context, const pr_scene *scene, pr_error *error)
{
    warp_search *search = context;
    pr_value_extent moves;
    PR_TRY(find_extent(scene, (pr_field_settings){.name = scene->warp.name}, &moves, error));
    if (moves.high > search->largest_move)
        *search = (warp_search){moves.high, scene->warp.scale};
    return PR_OK;
}

/* The scale is that of the step that moves the most. */
static pr_status fix_warp(const pr_step_series *series, const char *name, pr_error *error)
{
    warp_search search = {0, 1};
    PR_TRY(visit_steps(series, weigh_warp, &search, error));
    char scale[PR_NUMBER_SIZE], *warp;
    pr_format_double(search.scale, scale);
    if (asprintf(&warp, "%s:%s", name, scale) < 0)
        return PR_FAIL_MEMORY(error);
    const pr_status status = pr_options_set(series->call->overrides, "warp", warp, error);
    free(warp);
    return status;
}

static bool is_listed(const pr_strings *list, const char *text)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

static pr_status add_unlisted(const pr_strings *from, pr_strings *list, pr_error *error)
{
    for (size_t i = 0; i < from->count; i++)
        if (!is_listed(list, from->items[i]) && !pr_keep_text(list, from->items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

static pr_status take_in_step(void *context, const pr_scene *scene, pr_error *error)
{
    pr_step_series *series = context;
    const pr_box box = pr_scene_box(scene);
    const bool is_same = pr_equal(box.min, series->box.min) && pr_equal(box.max, series->box.max);
    series->moves = series->moves || scene->warp.name || !(is_same || pr_box_is_empty(series->box));
    series->box = pr_box_union(series->box, box);
    pr_value_extent extent;
    PR_TRY(find_extent(scene, scene->settings.field, &extent, error));
    const double values[] = {extent.low, extent.high, extent.least_positive > 0 ? extent.least_positive : NAN};
    for (size_t i = 0; i < PR_COUNT_OF(values) && extent.has_values; i++)
        pr_value_extent_add(&series->field.extent, values[i]);
    PR_TRY(add_unlisted(&scene->files, &series->files, error));
    return add_unlisted(&scene->warnings, &series->warnings, error);
}

pr_status pr_step_series_survey(const pr_call *call, const pr_scene *scene, unsigned first, unsigned last,
                                pr_step_series *series, pr_error *error)
{
    *series = (pr_step_series){
        .call = call, .first = first, .last = last, .box = pr_box_empty(), .field = scene->settings.field};
    if (pr_path_is_standard(call->operands[0]) || pr_file_is_special(call->operands[0]))
        return PR_FAIL(error, PR_BAD_CALL, "%s: --steps reads its input many times, and so needs a plain file",
                       scene->name);
    if (scene->settings.warp.automatic)
        PR_TRY(fix_warp(series, scene->warp.name, error));
    PR_TRY(visit_steps(series, take_in_step, series, error));
    pr_value_scale scale;
    pr_value_scale_init(&scale, &series->field, "");
    for (size_t i = 0; i < series->warnings.count; i++)
        if (!is_listed(&scene->warnings, series->warnings.items[i]))
            pr_warn("%s", series->warnings.items[i]);
    for (size_t i = 0; i < series->files.count; i++)
        PR_TRY(pr_call_protect(call, series->files.items[i], error));
    return PR_OK;
}

void pr_step_series_free(pr_step_series *series)
{
    pr_strings_free(&series->files);
    pr_strings_free(&series->warnings);
}

pr_status pr_step_series_read(const pr_step_series *series, unsigned step, pr_model *model, pr_error *error)
{
    const pr_model_stats stats = model->stats;
    const double start = omp_get_wtime();
    pr_model_free(model);
    model->stats = stats;
    PR_TRY(read_step(series->call, step, &model->scene, error));
    model->stats.read_seconds += omp_get_wtime() - start;
    if (series->is_framed) {
        model->scene->settings.cutaway.clips = series->clips;
        model->scene->settings.cutaway.slices = series->slices;
    }
    return add_unlisted(&series->files, &model->scene->files, error);
}

pr_settings pr_step_series_settings(const pr_step_series *series, const pr_scene *scene)
{
    pr_settings settings = scene->settings;
    settings.field.has_range = true;
    memcpy(settings.field.range, series->field.range, sizeof settings.field.range);
    settings.field.extent = series->field.extent;
    settings.camera = series->camera;
    settings.ground = series->ground;
    return settings;
}

typedef struct {
    const pr_step_series *series;
    pr_status status;
    pr_error *error;
    const pr_vec3 *directions;
    int count;
    double *reaches;
} series_reach;

static pr_status reach_step(void *context, const pr_scene *scene, pr_error *error)
{
    (void)error;
    const series_reach *search = context;
    double reaches[PR_MAX_REACHES];
    pr_scene_reach(scene, search->directions, search->count, reaches);
    for (int i = 0; i < search->count; i++)
        search->reaches[i] = pr_max(search->reaches[i], reaches[i]);
    return PR_OK;
}

static void reach_all_steps(void *context, const pr_vec3 *directions, int count, double *reaches)
{
    series_reach *search = context;
    search->directions = directions;
    search->count = count;
    search->reaches = reaches;
    search->status = visit_steps(search->series, reach_step, search, search->error);
}

/* A plane through the model's centre would move with it. */
static pr_plane_list fixed_planes(pr_plane_list planes)
{
    for (unsigned i = 0; i < planes.count; i++)
        planes.items[i].through_centre = false;
    return planes;
}

pr_status pr_step_series_frame(pr_step_series *series, const pr_prepared_scene *last, pr_error *error)
{
    series->is_framed = true;
    series->clips = fixed_planes(last->cutaway->clips);
    series->slices = fixed_planes(last->cutaway->slices);
    series->camera = last->scene->settings.camera;
    series->ground = last->scene->settings.ground;
    pr_settings settings = pr_step_series_settings(series, last->scene);
    pr_framing framing = pr_framing_for(last, &settings);
    series_reach search = {.series = series, .error = error};
    if (series->moves) {
        framing.box = pr_box_union(framing.box, series->box);
        framing.add_reaches = reach_all_steps;
        framing.context = &search;
    }
    settings.camera = series->camera = pr_camera_place(settings.camera, &framing);
    series->ground = pr_place_ground(last->scene, &settings, framing.box);
    return search.status;
}
