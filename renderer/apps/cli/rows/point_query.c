#include "renderer/apps/cli/rows/point_query.h"

#include <omp.h>
#include <stdlib.h>

#include "renderer/apps/cli/rows/row_query.h"

const pr_option pr_point_options[] = {PR_ROW_OUTPUT_OPTION(pr_point_settings, output), {0}};

pr_status pr_model_locator(const pr_call *call, pr_model *model, bool inside_only, pr_locator **locator,
                           pr_error *error)
{
    const double start = omp_get_wtime();
    const pr_locator_options options = {sizeof options, call->commit.threads, inside_only};
    PR_TRY(pr_locator_create(model->geometry, &options, locator, error));
    model->stats.build_seconds += omp_get_wtime() - start;
    if (pr_locator_check_closed(*locator, error) == PR_OK)
        return PR_OK;
    pr_error_prefix(error, "%s", model->scene->name);
    if (!inside_only) {
        pr_warn("%s, and no negative distances", error->message);
        return PR_OK;
    }
    pr_locator_destroy(*locator);
    return PR_BAD_INPUT;
}

typedef struct {
    const pr_point_query *query;
    pr_model_stats *stats;
    void *answers;
} point_batch;

static void answer_rows(void *context, const double *rows, size_t count, double *results)
{
    const point_batch *batch = context;
    const double start = omp_get_wtime();
    batch->query->answer(batch->query, (const pr_vec3 *)rows, count, batch->answers, results);
    batch->stats->trace_seconds += omp_get_wtime() - start;
    batch->stats->rays += count;
}

pr_status pr_point_query_run(const pr_call *call, pr_model *model, pr_point_query *query, pr_error *error)
{
    PR_TRY(pr_model_locator(call, model, query->inside_only, &query->locator, error));
    query->threads = call->commit.threads;
    point_batch batch = {query, &model->stats, pr_allocate(PR_ROW_BATCH, query->answer_size)};
    const pr_row_query rows = {.input = PR_POINT_ROWS,
                               .result_width = query->result_width,
                               .answer = answer_rows,
                               .context = &batch,
                               .word = query->word};
    const pr_point_settings *settings = call->settings;
    const pr_status status =
        batch.answers ? pr_row_query_run(call, &rows, settings->output, error) : PR_FAIL_MEMORY(error);
    free(batch.answers);
    pr_locator_destroy(query->locator);
    return status;
}
