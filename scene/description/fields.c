#include "scene/description/fields.h"

#include "scene/dataset/caveats.h"
#include "scene/dataset/reading/reading.h"
#include "scene/io/suggest.h"

const pr_field *pr_scene_field(const pr_scene *scene, const char *name)
{
    const pr_field *field = NULL;
    for (size_t i = 0; name && !field && i < scene->meshes.count; i++)
        field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
    return field;
}

static pr_status read_field(const pr_scene *scene, const pr_dataset *dataset, const pr_field *field,
                            pr_strings *warnings, pr_error *error)
{
    PR_TRY(pr_dataset_read_field(dataset, field, &scene->reading, error));
    for (size_t i = 0; warnings && i < field->warnings.count; i++)
        if (!pr_strings_have(warnings, field->warnings.items[i]) && !pr_keep_text(warnings, field->warnings.items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

pr_status pr_scene_read_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error)
{
    for (size_t i = 0; name && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        const pr_field *field = pr_dataset_field(dataset, name);
        if (field)
            PR_TRY(read_field(scene, dataset, field, warnings, error));
    }
    return PR_OK;
}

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

pr_status pr_scene_quantities(const pr_scene *scene, const char *name, const char *component, pr_quantity **quantities,
                              pr_error *error)
{
    *quantities = pr_allocate_zeroed(scene->meshes.count, sizeof **quantities);
    if (!*quantities)
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_scene_read_field(scene, name, NULL, error));
    bool found = false;
    for (size_t i = 0; i < scene->meshes.count; i++) {
        const pr_field *field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
        if (field)
            PR_TRY(pr_quantity_find(field, component, &(*quantities)[i], error));
        found = found || field;
    }
    return found ? pr_scene_check_step(scene, error) : refuse_unknown(scene, name, error);
}

static bool is_at_other_time(const pr_field *field, pr_file_step file)
{
    return field->out_of_step || (file.is_at_other_time && (field->has_time || field->step_count > 1));
}

/* Reads a field, and warns if a file shows it at another step than the scene's. */
static pr_status take_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error)
{
    PR_TRY(pr_scene_read_field(scene, name, warnings, error));
    const pr_dataset *first = NULL;
    size_t count = 0;
    for (size_t i = scene->meshes.count; i-- > 0;) {
        const pr_field *field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
        if (field && !field->fault && is_at_other_time(field, scene->file_steps[i])) {
            first = &scene->meshes.items[i]->dataset;
            count++;
        }
    }
    if (!first)
        return PR_OK;
    const pr_field *field = pr_dataset_field(first, name);
    return pr_scene_warn(scene, warnings, error,
                         "\"%.100s\" in %s%s has no values at this step, of time %g; those of time %g are used", name,
                         first->name, count > 1 ? ", among others," : "", scene->time,
                         field->has_time ? field->time : first->times.items[first->step]);
}

static pr_status take_quantity(const pr_scene *scene, const char *name, const char *component, pr_strings *warnings,
                               pr_error *error)
{
    PR_TRY(take_field(scene, name, warnings, error));
    const pr_field *field = pr_scene_field(scene, name);
    pr_quantity quantity;
    pr_error refusal;
    const pr_status status = field ? pr_quantity_find(field, component, &quantity, &refusal) : PR_BAD_INPUT;
    if (status != PR_OK)
        return status == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : PR_OK;
    return pr_warn_of_quantity(&quantity, !component[0], warnings, error);
}

static bool is_other_name(const char *name, const char *other)
{
    return name && !(other && strcmp(name, other) == 0);
}

pr_status pr_scene_read_fields(const pr_scene *scene, const pr_settings *settings, bool all, pr_strings *warnings,
                               pr_error *error)
{
    PR_TRY(pr_strings_append(warnings, &scene->warnings, error));
    for (size_t i = 0; all && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t k = 0; k < dataset->fields.count; k++)
            PR_TRY(read_field(scene, dataset, &dataset->fields.items[k], warnings, error));
    }
    const char *shown = settings->field.name, *iso = settings->cutaway.iso.name;
    if (is_other_name(scene->warp.name, shown))
        PR_TRY(take_field(scene, scene->warp.name, warnings, error));
    for (size_t i = 0; scene->warp.name && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        const pr_field *field = pr_dataset_field(dataset, scene->warp.name);
        if (field)
            PR_TRY(pr_warn_of_moves(&dataset->cell_set.nodes, field, warnings, error));
    }
    if (shown)
        PR_TRY(take_quantity(scene, shown, settings->field.component, warnings, error));
    return is_other_name(iso, shown) ? take_quantity(scene, iso, pr_iso_component(settings), warnings, error) : PR_OK;
}
