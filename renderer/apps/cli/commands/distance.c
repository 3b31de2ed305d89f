#include <string.h>

#include "renderer/apps/cli/rows/row_query.h"

enum { RESULT_WIDTH = 4 };

static void find_nearest(void *context, const double *rows, size_t count, double *results)
{
    static pr_nearest_point nearest[PR_ROW_BATCH];
    const pr_model *model = context;
    pr_nearest(model->locator, (const pr_vec3 *)rows, count, nearest, model->scene->threads, NULL);
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 position = nearest[i].position;
        const double row[RESULT_WIDTH] = {nearest[i].distance, position.x, position.y, position.z};
        memcpy(&results[RESULT_WIDTH * i], row, sizeof row);
    }
}

static pr_status answer(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    PR_TRY(pr_model_find_locator(model, false, error));
    const pr_row_query query = {PR_POINT_QUERY(model), .result_width = RESULT_WIDTH, .answer = find_nearest};
    return pr_row_query_run(call, &query, error);
}

const pr_command pr_command_distance = {
    .name = "distance",
    .operands = "INPUT [POINTS]",
    .summary = "Find the nearest point of the surface, and the signed distance",
    .description = "For each 'x y z' of POINTS (text or .npy; by default standard input), prints the distance, which\n"
                   "is negative inside a closed object or solid, and then the nearest point.\n",
    .options = pr_row_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .run = answer,
};
