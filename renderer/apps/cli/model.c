#include "renderer/apps/cli/model.h"

#include <inttypes.h>

#include "lib/base/threads.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

/* Finds an output that can't be written before the work, not after it. */
static pr_status probe_stats(const pr_call *call, pr_error *error)
{
    return pr_path_is_standard(call->stats_path) ? PR_OK : pr_output_probe(call->stats_path, error);
}

pr_status pr_model_read(const pr_call *call, const char *path, pr_model *model, pr_error *error)
{
    *model = (pr_model){0};
    PR_TRY(probe_stats(call, error));
    const double start = omp_get_wtime();
    PR_TRY(pr_scene_read(path, &call->load, &model->scene, error));
    model->stats.read_seconds = omp_get_wtime() - start;
    for (size_t i = 0; i < model->scene->warnings.count; i++)
        pr_warn("%s", model->scene->warnings.items[i]);
    for (size_t i = 0; i < model->scene->files.count; i++)
        PR_TRY(pr_call_protect(call, model->scene->files.items[i], error));
    return PR_OK;
}

pr_status pr_model_build(const pr_call *call, pr_model *model, pr_error *error)
{
    const double start = omp_get_wtime();
    PR_TRY(pr_scene_build(model->scene, &call->commit, &model->geometry, error));
    model->stats.build_seconds += omp_get_wtime() - start;
    return PR_OK;
}

pr_status pr_model_load(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    return pr_model_build(call, model, error);
}

static pr_status write_stats(const pr_call *call, const pr_model *model, pr_error *error)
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
                     pr_thread_count(call->commit.threads));
    return pr_output_commit(output, error);
}

pr_status pr_model_finish(const pr_call *call, pr_model *model, pr_status status, pr_error *error)
{
    if (status == PR_OK && call->stats_path && model->scene)
        status = write_stats(call, model, error);
    pr_model_free(model);
    return status;
}

void pr_model_free(pr_model *model)
{
    pr_geometry_destroy(model->geometry);
    pr_scene_free(model->scene);
    *model = (pr_model){0};
}

pr_status pr_model_run(const pr_call *call, pr_model_work *work, pr_error *error)
{
    pr_model model;
    pr_status status = pr_model_load(call, &model, error);
    if (status == PR_OK)
        status = work(call, &model, error);
    return pr_model_finish(call, &model, status, error);
}

void pr_warn_of_cutaway(const pr_cutaway *cutaway)
{
    for (size_t i = 0; pr_cutaway_warning(cutaway, i); i++)
        pr_warn("%s", pr_cutaway_warning(cutaway, i));
}
