#include "renderer/api/reading.h"

#include "scene/description/settings/overrides.h"
#include "scene/world/summary.h"

pr_status pr_reading_create(const pr_world_input *input, const pr_read_options *options, const pr_options *later,
                            const pr_commit_options *commit, pr_reading **reading, pr_error *error)
{
    pr_reading *made = *reading = pr_allocate(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    *made = (pr_reading){.input = input, .options = *options, .commit = *commit};
    pthread_mutex_init(&made->lock, NULL);
    PR_TRY(pr_options_create(&made->overrides, error));
    PR_TRY(pr_options_merge(made->overrides, options->overrides, false, error));
    PR_TRY(pr_options_merge(made->overrides, later, true, error));
    made->options.overrides = made->overrides;
    PR_TRY(pr_world_input_read(input, &made->options, &made->scene, error));
    return pr_scene_build(made->scene, commit, &made->geometry, error);
}

void pr_reading_destroy(pr_reading *reading)
{
    if (!reading)
        return;
    free(reading->info);
    pr_prober_free(&reading->prober);
    pr_prepared_scene_destroy(reading->prepared);
    pr_geometry_destroy(reading->geometry);
    pr_scene_free(reading->scene);
    pr_options_destroy(reading->overrides);
    pthread_mutex_destroy(&reading->lock);
    free(reading);
}

pr_status pr_reading_prepared(pr_reading *reading, const pr_prepared_scene **prepared, pr_error *error)
{
    pthread_mutex_lock(&reading->lock);
    const pr_status status =
        reading->prepared ? PR_OK
                          : pr_prepared_scene_create(reading->scene, reading->geometry, &reading->prepared, error);
    *prepared = reading->prepared;
    pthread_mutex_unlock(&reading->lock);
    return status;
}

pr_status pr_reading_prober(pr_reading *reading, const pr_prober **prober, pr_error *error)
{
    pthread_mutex_lock(&reading->lock);
    const pr_status status =
        reading->prober.scene ? PR_OK : pr_prober_create(reading->scene, PR_CELLS_WITH_FIELDS, &reading->prober, error);
    if (status != PR_OK) {
        pr_prober_free(&reading->prober);
        reading->prober = (pr_prober){0};
    }
    pthread_mutex_unlock(&reading->lock);
    *prober = &reading->prober;
    return status;
}

static pr_status summarize(pr_reading *reading, pr_error *error)
{
    pr_summary summary;
    PR_TRY(pr_summarize(reading->scene, reading->geometry, reading->commit.threads, &summary, error));
    return pr_summary_json(&summary, &reading->info, error);
}

pr_status pr_reading_info(pr_reading *reading, const char **json, pr_error *error)
{
    pthread_mutex_lock(&reading->lock);
    const pr_status status = reading->info ? PR_OK : summarize(reading, error);
    *json = reading->info;
    pthread_mutex_unlock(&reading->lock);
    return status;
}
