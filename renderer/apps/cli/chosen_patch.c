#include "renderer/apps/cli/chosen_patch.h"

#include "renderer/apps/cli/model.h"
#include "scene/skin/trims.h"

pr_status pr_chosen_implicit(const pr_call *call, pr_model *model, pr_patch_choice choice, pr_implicit **implicit,
                             pr_error *error)
{
    PR_TRY(pr_model_read(call, call->operands[0], model, error));
    const pr_scene *scene = model->scene;
    if (choice.object > 0 && choice.object >= scene->objects.count)
        return PR_FAIL(error, PR_BAD_INPUT, "%s: there is no object %u; it has %zu, counted from 0", scene->name,
                       choice.object, scene->objects.count);
    size_t passed = 0;
    for (uint32_t object = choice.object; object < scene->objects.count; object++) {
        const pr_mesh *mesh = pr_scene_mesh(scene, object);
        if (choice.patch - passed < mesh->patch_count) {
            if (pr_patch_is_trimmed(mesh, choice.patch - passed))
                pr_warn("%s: patch %u is trimmed, but this is for the whole patch, without its trims", scene->name,
                        choice.patch);
            const pr_bezier patch = pr_world_patch(scene, object, choice.patch - passed);
            const pr_patch points = pr_without_weights(&patch);
            const pr_status status =
                pr_implicit_create_rational(&points, patch.rational ? patch.weights : NULL, implicit, error);
            if (status == PR_BAD_INPUT)
                pr_error_prefix(error, "%s: patch %u", scene->name, choice.patch);
            return status;
        }
        passed += mesh->patch_count;
    }
    return PR_FAIL(error, PR_BAD_INPUT, "%s: there is no patch %u; it has %zu, counted from 0", scene->name,
                   choice.patch, passed);
}
