#include <omp.h>

#include "renderer/apps/cli/curve_output.h"
#include "renderer/apps/cli/model.h"

static pr_status intersect_with(const pr_call *call, pr_model *first, pr_model *second, pr_error *error)
{
    pr_curve_options options;
    PR_TRY(pr_curve_options_of(call, &options, error));
    PR_TRY(pr_model_build(call, call->operands[0], first, error));
    PR_TRY(pr_model_build(call, call->operands[1], second, error));
    first->stats.read_seconds += second->stats.read_seconds;
    first->stats.build_seconds += second->stats.build_seconds;
    const double start = omp_get_wtime();
    pr_curves curves;
    PR_TRY(pr_intersect(first->geometry, second->geometry, &options, &curves, error));
    first->stats.trace_seconds = omp_get_wtime() - start;
    if (curves.polyline_count == 0 && curves.contact_count == 0)
        pr_warn("the surfaces don't cross");
    return pr_write_curves(call, (const char *const[]){first->scene->name, second->scene->name}, &curves, error);
}

static pr_status intersect(const pr_call *call, pr_model *first, pr_error *error)
{
    pr_model second = {0};
    const pr_status status = intersect_with(call, first, &second, error);
    pr_model_free(&second);
    return status;
}

const pr_command pr_command_intersect = {
    .name = "intersect",
    .operands = "A B",
    .summary = "Find the curves where two surfaces cross",
    .description = "Writes them as OBJ polylines, whose points lie on both surfaces. Patches that are tangent or\n"
                   "coincident are reported on standard error.\n",
    .options = pr_curve_command_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(pr_curve_options),
    .run = intersect,
};
