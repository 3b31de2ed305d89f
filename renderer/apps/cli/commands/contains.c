#include "renderer/apps/cli/rows/point_query.h"

static void locate_points(const pr_point_query *query, const pr_vec3 *points, size_t count, void *answers,
                          double *results)
{
    pr_location *locations = answers;
    pr_contains(query->locator, points, count, locations, query->threads, NULL);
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
    pr_point_query query = {.inside_only = true,
                            .answer = locate_points,
                            .answer_size = sizeof(pr_location),
                            .result_width = 1,
                            .word = location_word};
    return pr_point_query_run(call, model, &query, error);
}

const pr_command pr_command_contains = {
    .name = "contains",
    .operands = "INPUT [POINTS]",
    .summary = "Tell whether points are inside a closed surface",
    .description = "For each 'x y z' of POINTS (text or .npy; by default standard input), prints 'inside', 'outside'\n"
                   "or 'on'. In an array they are -1, 1 and 0. Every object must be closed.\n",
    .options = pr_point_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(pr_point_settings),
    .run = answer,
};
