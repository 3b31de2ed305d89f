#include <string.h>

#include "renderer/apps/cli/rows/point_query.h"

enum { RESULT_WIDTH = 4 };

static void find_nearest(const pr_point_query *query, const pr_vec3 *points, size_t count, void *answers,
                         double *results)
{
    pr_nearest_point *nearest = answers;
    pr_nearest(query->locator, points, count, nearest, query->threads, NULL);
    for (size_t i = 0; i < count; i++) {
        const pr_vec3 position = nearest[i].position;
        const double row[RESULT_WIDTH] = {nearest[i].distance, position.x, position.y, position.z};
        memcpy(&results[RESULT_WIDTH * i], row, sizeof row);
    }
}

static pr_status answer(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    pr_point_query query = {
        .answer = find_nearest, .answer_size = sizeof(pr_nearest_point), .result_width = RESULT_WIDTH};
    return pr_point_query_run(call, model, &query, error);
}

const pr_command pr_command_distance = {
    .name = "distance",
    .operands = "INPUT [POINTS]",
    .summary = "Find the nearest point of the surface, and the signed distance",
    .description = "For each 'x y z' of POINTS (text or .npy; by default standard input), prints the distance, which\n"
                   "is negative inside a closed object or solid, and then the nearest point.\n",
    .options = pr_point_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(pr_point_settings),
    .run = answer,
};
