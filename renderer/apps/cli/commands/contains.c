#include "renderer/apps/cli/rows/row_query.h"

static void locate_points(void *context, const double *rows, size_t count, double *results)
{
    static pr_location locations[PR_ROW_BATCH];
    const pr_model *model = context;
    pr_contains(model->locator, (const pr_vec3 *)rows, count, locations, model->scene->threads, NULL);
    for (size_t i = 0; i < count; i++)
        results[i] = locations[i];
}

static const char *location_word(const double *result, size_t *numbers)
{
    static const char *const words[] = {"inside", "on", "outside"};
    *numbers = 0;
    return words[(int)*result - PR_INSIDE];
}

static pr_status answer(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    PR_TRY(pr_model_find_locator(model, true, error));
    const pr_row_query query = {PR_POINT_QUERY(model), .result_width = 1, .answer = locate_points,
                                .word = location_word};
    return pr_row_query_run(call, &query, error);
}

const pr_command pr_command_contains = {
    .name = "contains",
    .operands = "INPUT [POINTS]",
    .summary = "Tell whether points are inside a closed surface",
    .description = "For each 'x y z' of POINTS (text or .npy; by default standard input), prints 'inside', 'outside'\n"
                   "or 'on'. In an array they are -1, 1 and 0. Every object must be closed.\n",
    .options = pr_row_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .run = answer,
};
