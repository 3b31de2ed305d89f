/* A field's report, and its values at the nodes. */
#include "scene/report/report.h"

#include "lib/base/options.h"
#include "renderer/api/world.h"
#include "scene/description/fields.h"
#include "scene/description/settings/overrides.h"

/* It makes no view, since a section of a flat model has no picture. */
static pr_status report_with(const pr_world *world, const pr_options *changes, pr_strings *strings,
                             pr_field_report *report, pr_strings *warnings, pr_error *error)
{
    pr_settings settings = world->view->settings;
    PR_TRY(pr_options_check_for(changes, "report", error));
    if (pr_options_act_on_reading(changes))
        return PR_FAIL(error, PR_BAD_CALL,
                       "a setting of how files are read must be given to the world, not its report");
    PR_TRY(pr_override_settings(changes, &settings, strings, error));
    if (!settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "a report needs the setting 'field'");
    pr_state *state;
    PR_TRY(pr_state_create(world->view->state->source, &settings, world->view->state, &state, error));
    pr_status status = pr_scene_read_fields(&state->scene, &settings, false, warnings, error);
    if (status == PR_OK)
        status = pr_report_field(&state->scene, &settings, report, warnings, error);
    pr_state_release(state);
    return status;
}

pr_status pr_world_report(const pr_world *world, const pr_report_options *given, pr_field_report *report,
                          pr_error *error)
{
    pr_report_options options = {0};
    if (!world || !report || report->size < sizeof report->size)
        return PR_FAIL(error, PR_BAD_CALL, "a report needs a world, and a pr_field_report whose size is set");
    PR_TRY(pr_take_options(given, &options, sizeof options, error));
    pr_strings strings = {0}, warnings = {0};
    pr_field_report found;
    const pr_status status = report_with(world, options.settings, &strings, &found, &warnings, error);
    for (size_t i = 0; status == PR_OK && options.warn && i < warnings.count; i++)
        if (!pr_world_has_warned(world, warnings.items[i]))
            options.warn(options.context, warnings.items[i]);
    found.size = report->size;
    if (status == PR_OK)
        memcpy(report, &found, found.size < sizeof found ? found.size : sizeof found);
    pr_strings_free(&strings);
    pr_strings_free(&warnings);
    return status;
}

pr_status pr_world_components(const pr_world *world, size_t *count, pr_error *error)
{
    if (!world || !count || !world->view->settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "counting components needs a world with the setting 'field'");
    const pr_scene *scene = world->view->scene;
    return pr_name_place(pr_count_components(scene, world->view->settings.field.name, count, error), scene->name,
                         error);
}

pr_status pr_world_node_values(const pr_world *world, size_t count, double *values, pr_error *error)
{
    if (!world || (count > 0 && !values))
        return PR_FAIL(error, PR_BAD_CALL, "values at the nodes need a world, and room for them");
    const pr_scene *scene = world->view->scene;
    size_t total = 0;
    for (uint32_t i = 0; i < scene->objects.count; i++)
        total += pr_scene_mesh(scene, i)->dataset.cell_set.nodes.count;
    if (total != count)
        return PR_FAIL(error, PR_BAD_CALL, "there is room for %zu values, but the world has %zu nodes", count, total);
    pr_quantity *quantities = NULL;
    pr_status status = pr_world_quantities(world, &quantities, error);
    for (uint32_t i = 0; status == PR_OK && i < scene->objects.count; i++) {
        const pr_cell_set *set = &pr_scene_mesh(scene, i)->dataset.cell_set;
        const pr_quantity *quantity = pr_object_quantity(scene, quantities, i);
        for (size_t node = 0; !quantity->field && node < set->nodes.count; node++)
            values[node] = NAN;
        if (quantity->field && !pr_node_values(set, quantity, values, 1))
            status = PR_FAIL_MEMORY(error);
        values += set->nodes.count;
    }
    free(quantities);
    return status;
}
