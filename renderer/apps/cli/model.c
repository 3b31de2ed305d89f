#include "renderer/apps/cli/model.h"

#include <inttypes.h>

#include "lib/base/threads.h"
#include "renderer/apps/cli/ranks/signals.h"
#include "scene/description/fields.h"
#include "scene/description/settings/overrides.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

static bool may_go_on(void *unused)
{
    (void)unused;
    return !pr_stop_signal();
}

pr_status pr_model_print_new_warnings(pr_model *model, const pr_strings *warnings, pr_error *error)
{
    for (size_t i = 0; i < warnings->count; i++) {
        if (pr_strings_have(&model->warnings, warnings->items[i]))
            continue;
        pr_warn("%s", warnings->items[i]);
        if (!pr_keep_text(&model->warnings, warnings->items[i]))
            return PR_FAIL_MEMORY(error);
    }
    return PR_OK;
}

pr_status pr_model_read_fields(pr_model *model, const pr_scene *scene, bool all, pr_error *error)
{
    const double start = omp_get_wtime();
    pr_strings warnings = {0};
    pr_status status = pr_scene_read_fields(scene, &scene->settings, all, &warnings, error);
    if (status == PR_OK)
        status = pr_model_print_new_warnings(model, &warnings, error);
    pr_strings_free(&warnings);
    model->stats.read_seconds += omp_get_wtime() - start;
    return status;
}

pr_status pr_model_open(const pr_call *call, const char *path, pr_model *model, pr_error *error)
{
    if (!pr_path_is_standard(call->stats_path)) /* so that it fails before the work, and not after it */
        PR_TRY(pr_output_check(call->stats_path, error));
    const double start = omp_get_wtime();
    const pr_read_options options = {.fit_use = call->command->fit_use,
                                     .implies_beams = call->command->implies_beams,
                                     .overrides = call->overrides,
                                     .commit = call->commit,
                                     .may_go_on = may_go_on};
    PR_TRY(pr_state_load(&(pr_source_input){.name = path, .alone = call->reads_alone}, &options, &model->state, error));
    model->scene = &model->state->scene;
    model->stats.read_seconds = omp_get_wtime() - start;
    if (!pr_call_writes_files(call))
        return PR_OK;
    const pr_inputs *inputs;
    PR_TRY(pr_source_inputs(model->state->source, &inputs, error));
    return pr_call_protect(call, inputs, error);
}

pr_status pr_model_read(const pr_call *call, const char *path, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_open(call, path, model, error));
    return pr_model_read_fields(model, model->scene, false, error);
}

pr_status pr_model_change_state(pr_model *model, const pr_settings *settings, pr_error *error)
{
    const double start = omp_get_wtime();
    pr_state *state;
    pr_view_release(model->view);
    model->view = NULL;
    PR_TRY(pr_state_create(model->state->source, settings, model->state, &state, error));
    pr_state_release(model->state);
    model->state = state;
    model->scene = &state->scene;
    model->geometry = NULL;
    model->stats.read_seconds += omp_get_wtime() - start;
    return PR_OK;
}

pr_status pr_model_build(const pr_call *call, const char *path, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_read(call, path, model, error));
    const double start = omp_get_wtime();
    PR_TRY(pr_state_geometry(model->state, &model->geometry, error));
    model->stats.build_seconds += omp_get_wtime() - start;
    return PR_OK;
}

pr_status pr_model_cut(pr_model *model, const pr_settings *settings, pr_error *error)
{
    const double start = omp_get_wtime();
    PR_TRY(pr_view_create(model->state, settings, NULL, &model->view, error));
    model->geometry = model->view->cutaway->geometry;
    model->stats.build_seconds += omp_get_wtime() - start;
    return pr_model_print_new_warnings(model, &model->view->warnings, error);
}

void pr_warn_of_idle_field_options(const pr_call *call)
{
    static const char *const names[] = {"components", "frame", "define"};
    const bool has_user = pr_options_have(call->overrides, "warp") || pr_options_have(call->overrides, "threshold");
    for (size_t i = 0; i < PR_COUNT_OF(names) && !has_user; i++)
        if (pr_options_have(call->overrides, names[i]))
            pr_warn("--%s has no effect without a --field", names[i]);
}

pr_status pr_model_find_quantities(pr_model *model, pr_error *error)
{
    const pr_field_settings *field = &model->scene->settings.field;
    return pr_name_place(pr_scene_columns(model->scene, field->name, field->component, &model->columns, error),
                         model->scene->name, error);
}

pr_status pr_model_find_prober(pr_model *model, pr_error *error)
{
    PR_TRY(pr_state_prober(model->state, &model->prober, error));
    pr_strings warnings = {0};
    pr_status status = pr_warn_of_spikes(model->prober, &warnings, error);
    if (status == PR_OK)
        status = pr_model_print_new_warnings(model, &warnings, error);
    pr_strings_free(&warnings);
    return status;
}

pr_status pr_model_find_locator(pr_model *model, bool inside_only, pr_error *error)
{
    const double start = omp_get_wtime();
    const pr_locator_options options = {sizeof options, model->scene->threads, inside_only};
    PR_TRY(pr_locator_create(model->geometry, &options, &model->locator, error));
    model->stats.build_seconds += omp_get_wtime() - start;
    const pr_status status = pr_name_place(pr_locator_check_closed(model->locator, error), model->scene->name, error);
    if (status != PR_OK && !inside_only)
        pr_warn("%s, and no negative distances", error->message);
    return status != PR_OK && inside_only ? PR_BAD_INPUT : PR_OK;
}

pr_status pr_model_write_stats(const pr_call *call, const pr_model *model, pr_error *error)
{
    const pr_model_stats *stats = &model->stats;
    pr_output *output = NULL;
    PR_TRY(pr_output_open(call->stats_path, &output, error));
    pr_output_printf(output,
                     "{\n  \"rays\": %" PRIu64 ",\n  \"hits\": %" PRIu64 ",\n  \"implicit_hits\": %" PRIu64
                     ",\n  \"fallback_hits\": %" PRIu64 ",\n",
                     stats->rays, stats->hits, stats->implicit_hits, stats->hits - stats->implicit_hits);
    pr_output_printf(output, "  \"read_seconds\": %.9f,\n  \"build_seconds\": %.9f,\n  \"trace_seconds\": %.9f,\n",
                     stats->read_seconds, stats->build_seconds, stats->trace_seconds);
    pr_output_printf(output, "  \"geometry_bytes\": %zu,\n  \"isa\": \"%s\",\n  \"threads\": %d\n}\n",
                     model->geometry ? pr_geometry_bytes(model->geometry) : 0,
                     pr_isa_name(model->geometry ? pr_geometry_isa(model->geometry) : PR_ISA_BASELINE),
                     pr_thread_count(model->scene->threads));
    return pr_output_commit(output, error);
}

void pr_model_free(pr_model *model)
{
    pr_locator_destroy(model->locator);
    pr_view_release(model->view);
    pr_state_release(model->state);
    pr_strings_free(&model->warnings);
    pr_columns_free(&model->columns);
    *model = (pr_model){0};
}
