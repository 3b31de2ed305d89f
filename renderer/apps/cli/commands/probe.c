#include "scene/interior/probe.h"

#include "lib/base/threads.h"
#include "renderer/apps/cli/rows/row_query.h"

static const char *outside_word(const double *result, size_t *numbers)
{
    if (!(isnan(*result) && signbit(*result)))
        return NULL;
    *numbers = 0;
    return "outside";
}

static void probe_rows(void *context, const double *rows, size_t count, double *results)
{
    const pr_model *model = context;
    pr_probe_points(model->prober, model->quantities, &(pr_probe_batch){(const pr_vec3 *)rows, count, results, NULL},
                    model->scene->threads);
}

static pr_status probe_model(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    if (!model->scene->settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "probe needs a --field; 'patchray info' lists them");
    const double start = omp_get_wtime();
    PR_TRY(pr_model_find_quantities(model, error));
    PR_TRY(pr_model_find_prober(model, error));
    model->stats.build_seconds = omp_get_wtime() - start;
    const pr_row_query query = {PR_POINT_QUERY(model), .result_width = 1, .answer = probe_rows, .word = outside_word};
    return pr_row_query_run(call, &query, error);
}

const pr_command pr_command_probe = {
    .name = "probe",
    .operands = "INPUT [POINTS]",
    .summary = "Give a field's value at points inside the cells",
    .description =
        "For each 'x y z' of POINTS (text or .npy; by default standard input), prints the value of --field, or\n"
        "'outside'. In an array that is NaN.\n",
    .options = pr_row_options,
    .shared_options = PR_LOAD_OPTIONS | PR_SHAPE_OPTIONS | PR_FIELD_OPTIONS | PR_THREAD_OPTIONS | PR_STATS_OPTIONS,
    .run = probe_model,
};
