#include "renderer/cli/arguments/render_options.h"
#include "renderer/cli/model.h"
#include "renderer/preview/preview.h"

static pr_status read_and_build(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    PR_TRY(pr_render_options_apply(call->settings, &model->scene->settings, error));
    return pr_model_build(call, model, error);
}

static pr_status load(const void *given, pr_file_listener listener, pr_scene **scene, pr_geometry **geometry,
                      pr_error *error)
{
    pr_call call = *(const pr_call *)given;
    pr_render_options_for_reading(call.settings, &call.load);
    call.load.listener = listener;
    pr_model model;
    const pr_status status = read_and_build(&call, &model, error);
    *scene = model.scene;
    *geometry = model.geometry;
    return status;
}

static pr_status run_view(const pr_call *call, pr_error *error)
{
    return pr_preview_run(&(pr_scene_source){call->operands[0], call->commit.threads, load, call}, error);
}

static const pr_option options[] = {PR_RENDER_OPTION_ROWS, {0}};

const pr_command pr_command_view = {
    .name = "view",
    .operands = "INPUT",
    .summary = "Explore a scene or a mesh in a window",
    .description = "Drag to orbit, and press H for the other controls. At rest the picture becomes the one that\n"
                   "'render' makes with the same options. Saving INPUT, or a file that it names, reloads it.\n",
    .options = options,
    .shared_options = PR_LOAD_OPTIONS | PR_THREAD_OPTIONS | PR_KERNEL_OPTIONS,
    .settings_size = sizeof(pr_render_options),
    .run = run_view,
};
