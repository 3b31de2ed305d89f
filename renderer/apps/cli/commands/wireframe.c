#include <omp.h>

#include "renderer/apps/cli/curve_output.h"
#include "renderer/apps/cli/model.h"

/* An element that was fitted by several patches is drawn without the cuts between them. */
static bool is_element_edge(void *scene, uint32_t object, uint32_t patch, unsigned edge)
{
    return pr_scene_mesh(scene, object)->origins[patch].edges >> edge & 1;
}

static pr_status draw(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    pr_curve_options options;
    PR_TRY(pr_curve_options_of(call, &options, error));
    options.wants_edge = is_element_edge;
    options.context = &model->state->scene;
    const double start = omp_get_wtime();
    pr_curves curves;
    PR_TRY(pr_wireframe(model->geometry, &options, &curves, error));
    model->stats.trace_seconds = omp_get_wtime() - start;
    return pr_write_curves(call, (const char *const[]){model->scene->name, model->scene->name}, &curves, error);
}

const pr_command pr_command_wireframe = {
    .name = "wireframe",
    .operands = "INPUT",
    .summary = "Find a model's edges, and the curves where its objects cross",
    .description =
        "Writes them as OBJ polylines, less whatever is inside a closed object or is cut away from a solid.\n",
    .options = pr_curve_command_options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(pr_curve_options),
    .run = draw,
};
