#include "renderer/cli/model.h"
#include "renderer/preview/preview.h"

static pr_status load(const void *given, pr_file_listener listener, pr_scene **scene, pr_geometry **geometry,
                      pr_error *error)
{
    pr_call call = *(const pr_call *)given;
    call.load.listener = listener;
    pr_model model;
    const pr_status status = pr_model_load(&call, &model, error);
    *scene = model.scene;
    *geometry = model.geometry;
    return status;
}

static pr_status run_view(const pr_call *call, pr_error *error)
{
    return pr_preview_run(&(pr_scene_source){call->operands[0], call->commit.threads, load, call}, error);
}

const pr_command pr_command_view = {
    .name = "view",
    .operands = "INPUT",
    .summary = "Explore a scene or a mesh in a window",
    .description = "Drag to orbit, and press H for the other controls. At rest the picture becomes the one that\n"
                   "'render' makes with the same options. Saving INPUT, or a file that it names, reloads it.\n",
    .shared_options = PR_ALL_SETTINGS | PR_THREAD_OPTIONS | PR_KERNEL_OPTIONS,
    .run = run_view,
};
