#include "renderer/apps/cli/arguments/command.h"
#include "renderer/apps/preview/preview.h"

static pr_status run_view(const pr_call *call, pr_model *unused, pr_error *error)
{
    (void)unused;
    const pr_preview_call preview = {call->operands[0], call->overrides, call->commit, call->given, call->given_count};
    return pr_preview_run(&preview, error);
}

const pr_command pr_command_view = {
    .name = "view",
    .operands = "INPUT",
    .summary = "Explore a model in a window",
    .description =
        "Drag to orbit. Tab shows the controls for fields, cuts, isosurfaces, warp and time, and H the keys.\n"
        "At rest the picture becomes the one that 'render' makes, and P prints that command. Saving INPUT,\n"
        "or a file that it names, reloads it.\n",
    .shared_options = PR_ALL_SETTINGS | PR_THREAD_OPTIONS | PR_KERNEL_OPTIONS,
    .run = run_view,
};
