#include "scene/description/fields.h"

#include "scene/description/timeline.h"
#include "scene/io/suggest.h"

#include <stdio.h>

static pr_status refuse_unknown(const pr_scene *scene, const char *name, pr_error *error)
{
    pr_suggestion suggestion = {.word = name};
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t j = 0; j < dataset->fields.count; j++)
            if (pr_dataset_field(dataset, dataset->fields.items[j].name) == &dataset->fields.items[j])
                pr_suggestion_offer(&suggestion, dataset->fields.items[j].name);
    }
    return PR_FAIL(error, PR_BAD_INPUT, "there is no field \"%.100s\"; %s", name,
                   pr_suggestion_text(&suggestion, "fields"));
}

static pr_status refuse_late_step(const pr_scene *scene, pr_error *error)
{
    if (scene->settings.step == PR_LAST_STEP || scene->settings.step < scene->step_count)
        return PR_OK;
    return PR_FAIL(error, PR_BAD_INPUT, "there is no step %u; the last, counting from 0, is %zu", scene->settings.step,
                   scene->step_count - 1);
}

pr_status pr_scene_quantities(const pr_scene *scene, const char *name, const char *component, pr_quantity **quantities,
                              pr_error *error)
{
    *quantities = pr_allocate_zeroed(scene->meshes.count, sizeof **quantities);
    if (!*quantities)
        return PR_FAIL_MEMORY(error);
    bool found = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_field *field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
        if (field)
            PR_TRY(pr_quantity_find(field, component, &(*quantities)[i], error));
        found = found || field;
    }
    return found ? refuse_late_step(scene, error) : refuse_unknown(scene, name, error);
}

static pr_status warn_of_magnitude(pr_scene *scene, const pr_field *field, pr_error *error)
{
    pr_strings names = {0};
    char list[400] = "";
    const bool listed = pr_list_components(field, &names);
    for (size_t i = 1, length = 0; i < names.count && length < sizeof list - 70; i++) /* the first is the magnitude */

        length += (size_t)snprintf(list + length, sizeof list - length, "%.60s, ", names.items[i]);
    pr_strings_free(&names);
    if (!listed)
        return PR_FAIL_MEMORY(error);
    return pr_scene_warn(scene, error,
                         "this is the magnitude of the %zu components of \"%.100s\", which is seldom what is "
                         "meant; --component takes %sa number from 0, or magnitude",
                         field->components, field->name, list);
}

pr_status pr_scene_warn_of_quantity(pr_scene *scene, const char *name, const char *component, pr_error *error)
{
    PR_TRY(pr_scene_warn_of_time(scene, name, error));
    const pr_field *field = NULL;
    for (size_t i = 0; i < scene->meshes.count && !field; i++)
        field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
    pr_quantity quantity;
    pr_error refusal;
    const pr_status status = field ? pr_quantity_find(field, component, &quantity, &refusal) : PR_BAD_INPUT;
    if (status != PR_OK)
        return status == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : PR_OK;
    if (!component[0] && field->components > 3)
        return warn_of_magnitude(scene, field, error);
    if (quantity.uses_tensor_order && field->components <= 4)
        return pr_scene_warn(scene, error, "the components of \"%.100s\" have no names; they are taken as %s",
                             field->name, field->tensor_order);
    return PR_OK;
}
