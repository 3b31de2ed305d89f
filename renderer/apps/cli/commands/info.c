#include <patchray/measure.h>

#include "renderer/apps/cli/model.h"
#include "scene/io/output.h"
#include "scene/io/path.h"
#include "scene/world/summary.h"

typedef struct {
    bool as_json;
} info_settings;

/* A name from a file, less anything that a terminal would act on. */
static void print_name(pr_output *output, const char *name)
{
    for (; *name; name++)
        pr_output_write(output, (unsigned char)*name < ' ' || *name == '\x7f' ? "?" : name, 1);
}

static void print_field(const pr_field *field, pr_output *output)
{
    double range[2];
    pr_field_range(field, range);
    pr_output_text(output, "field      ");
    print_name(output, field->name);
    pr_output_printf(output, " (%s", pr_location_name(field->location));
    if (field->components > 1)
        pr_output_printf(output, ", %zu components", field->components);
    if (field->step_count > 1)
        pr_output_printf(output, ", %zu steps", field->step_count);
    pr_output_text(output, ")\n             ");
    if (isnan(range[0]))
        pr_output_printf(output, "%s\n", field->fault ? field->fault : "no values");
    else
        pr_output_printf(output, "%s%.6g to %.6g\n", field->components > 1 ? "magnitude: " : "", range[0], range[1]);
    pr_strings choices = {0};
    pr_list_components(field, &choices);
    for (size_t i = 1; i < choices.count; i++) { /* the first is the magnitude */
        pr_quantity quantity;
        pr_output_text(output, "             ");
        print_name(output, choices.items[i]);
        if (pr_quantity_find(field, choices.items[i], &quantity, NULL) == PR_OK) {
            pr_quantity_range(&quantity, range);
            pr_output_printf(output, ": %.6g to %.6g", range[0], range[1]);
        }
        pr_output_text(output, "\n");
    }
    pr_strings_free(&choices);
}

static void print_times(const pr_scene *scene, pr_output *output)
{
    enum { FIRST = 8, LAST = 2 };
    for (size_t i = 0; i < scene->step_count; i++)
        if (i < FIRST || i + LAST >= scene->step_count)
            pr_output_printf(output, "%s%.9g", i == 0 ? "times      " : ", ", scene->times[i]);
        else if (i == FIRST)
            pr_output_text(output, ", ...");
    pr_output_printf(output, " (%zu steps; this is the one at %.9g)\n", scene->step_count, scene->time);
}

static void print_groups(const pr_strings *names, pr_output *output)
{
    for (size_t i = 0; i < names->count; i++) {
        pr_output_text(output, i == 0 ? "groups     " : ", ");
        print_name(output, names->items[i]);
    }
    pr_output_text(output, names->count > 0 ? "\n" : "");
}

static void print_text(const pr_summary *s, pr_output *output)
{
    const pr_measures *m = &s->measures;
    pr_output_printf(output, "objects    %zu\ntriangles  %zu\nquads      %zu\n", s->scene->objects.count, s->triangles,
                     s->quads);
    if (s->faces > 0)
        pr_output_printf(output, "faces      %zu\ntolerance  %.3g\n", s->faces, s->tolerance);
    if (!pr_box_is_empty(m->bounds))
        pr_output_printf(output, "bounds     (%.9g, %.9g, %.9g) to (%.9g, %.9g, %.9g)\n", m->bounds.min.x,
                         m->bounds.min.y, m->bounds.min.z, m->bounds.max.x, m->bounds.max.y, m->bounds.max.z);
    pr_output_printf(output, "area       %.9g\n", m->area);
    if (m->closed)
        pr_output_printf(output, "closed     yes\nvolume     %.9g\n", m->volume);
    else
        pr_output_printf(output, "closed     no: object %u is open at (%.9g, %.9g, %.9g), on an edge of patch %u\n",
                         m->open_object, m->open_point.x, m->open_point.y, m->open_point.z, m->open_patch);
    if (s->fitted)
        pr_output_printf(output, "fitted     patches stand in for the surfaces of higher degree, to within %.3g\n",
                         s->fit_error);
    if (s->scene->step_count > 1)
        print_times(s->scene, output);
    for (size_t i = 0; i < s->scene->meshes.count; i++) {
        const pr_field_list *fields = &s->scene->meshes.items[i]->dataset.fields;
        for (size_t k = 0; k < fields->count; k++)
            print_field(&fields->items[k], output);
    }
    print_groups(&s->groups.names, output);
}

static pr_status describe(const pr_call *call, pr_model *model, pr_error *error)
{
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    const info_settings *settings = call->settings;
    const pr_summary *summary;
    pr_output *output;
    PR_TRY(pr_model_read_fields(model, model->scene, true, error));
    PR_TRY(pr_state_summary(model->state, &summary, error));
    PR_TRY(pr_model_print_new_warnings(model, &summary->warnings, error));
    PR_TRY(pr_output_open(call->output, &output, error));
    if (settings->as_json || (call->output && pr_path_has_extension(call->output, ".json")))
        pr_output_text(output, summary->json);
    else
        print_text(summary, output);
    return pr_output_commit(output, error);
}

static const pr_option options[] = {{PR_OPTION("--json", NULL, "print JSON", pr_option_flag, info_settings, as_json)},
                                    {PR_OUTPUT_OPTION("OUT", "write to OUT, as JSON if it ends in .json")},
                                    {0}};

const pr_command pr_command_info = {
    .name = "info",
    .operands = "INPUT",
    .summary = "Describe a model: its patches, bounds, area, volume, fields and groups",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(info_settings),
    .fit_use = PR_FIT_TO_NUMBER,
    .run = describe,
};
