#include <patchray/measure.h>

#include <inttypes.h>
#include <omp.h>

#include "renderer/apps/cli/model.h"
#include "scene/description/settings/overrides.h"
#include "scene/io/output.h"
#include "scene/io/path.h"
#include "scene/report/report.h"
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

static void print_field(const pr_dataset *dataset, const pr_field *field, bool with_choices, pr_output *output)
{
    double range[2];
    pr_field_range(dataset, field, range);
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
    if (with_choices)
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

static void print_names(const char *title, const pr_strings *names, pr_output *output)
{
    for (size_t i = 0; i < names->count; i++) {
        pr_output_text(output, i == 0 ? title : ", ");
        print_name(output, names->items[i]);
    }
    pr_output_text(output, names->count > 0 ? "\n" : "");
}

static void print_text(const pr_summary *s, bool with_choices, pr_output *output)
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
        const pr_dataset *dataset = &s->scene->meshes.items[i]->dataset;
        for (size_t k = 0; k < dataset->fields.count; k++)
            if (pr_field_is_in_use(dataset, &dataset->fields.items[k]))
                print_field(dataset, &dataset->fields.items[k], with_choices, output);
    }
    print_names("groups     ", &s->groups.names, output);
    print_names("sets       ", &s->sets.names, output);
}

static void print_extreme(const char *title, const pr_extreme *extreme, bool names_object, pr_output *output)
{
    if (isnan(extreme->value))
        return;
    pr_output_printf(output, "  %s      %.9g at (%.7g, %.7g, %.7g)", title, extreme->value, extreme->point.x,
                     extreme->point.y, extreme->point.z);
    if (extreme->element != -1)
        pr_output_printf(output, " in element %" PRId64, extreme->element);
    if (names_object)
        pr_output_printf(output, " of object %u", extreme->object);
    pr_output_text(output, "\n");
}

static void print_statistics(const pr_field_statistics *found, bool names_objects, pr_output *output)
{
    static const char *const measures[] = {"", "length", "area", "volume"};
    print_extreme("min", &found->min, names_objects, output);
    print_extreme("max", &found->max, names_objects, output);
    const char *const titles[] = {measures[found->dimension], "integral", "mean", "flux"};
    const double numbers[] = {found->measure, found->integral, found->mean, found->flux};
    for (size_t i = 0; i < PR_COUNT_OF(titles); i++)
        if (!isnan(numbers[i]))
            pr_output_printf(output, "  %-8s %.9g\n", titles[i], numbers[i]);
}

static void print_report(const pr_scene *scene, const pr_field_report *report, pr_output *output)
{
    const pr_settings *settings = &scene->settings;
    const bool names_objects = scene->objects.count > scene->cuts.count + 1;
    pr_output_text(output, "\nreport     ");
    print_name(output, settings->field.name);
    pr_output_text(output, settings->field.component[0] ? ":" : "");
    print_name(output, settings->field.component);
    pr_output_text(output, settings->report_group ? " over " : "");
    print_name(output, settings->report_group ? settings->report_group : "");
    pr_output_text(output, "\n");
    print_statistics(&report->cells, names_objects, output);
    if (report->surface.dimension > 0)
        pr_output_text(output, settings->cutaway.slices.count > 0 ? "section\n" : "surface\n");
    print_statistics(&report->surface, names_objects, output);
    if (!isnan(report->node_sum))
        pr_output_printf(output, "node sum   %.9g\n", report->node_sum);
    if (!isnan(report->resultant.x))
        pr_output_printf(output, "resultant  (%.9g, %.9g, %.9g)\n", report->resultant.x, report->resultant.y,
                         report->resultant.z);
}

/* Sets `*json` to the summary's with the report and its warnings, to free. */
static pr_status report_field(pr_model *model, const pr_summary *summary, pr_field_report *report, char **json,
                              pr_error *error)
{
    const double start = omp_get_wtime();
    pr_strings warnings = {0};
    pr_status status = pr_report_field(model->scene, &model->scene->settings, report, &warnings, error);
    model->stats.trace_seconds = omp_get_wtime() - start;
    if (status == PR_OK)
        status = pr_model_print_new_warnings(model, &warnings, error);
    if (status == PR_OK)
        status = pr_summary_json(summary, report, &warnings, json, error);
    pr_strings_free(&warnings);
    return status;
}

static pr_status describe(const pr_call *call, pr_model *model, pr_error *error)
{
    /* A scene's own field is for its picture, and gets no report unless an option asks about it. */
    const bool has_report = pr_options_have(call->overrides, "field") ||
                            pr_options_have(call->overrides, "component") ||
                            pr_options_have(call->overrides, "group") || pr_options_have(call->overrides, "slice");
    PR_TRY(pr_model_build(call, call->operands[0], model, error));
    if (has_report && !model->scene->settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "--group and --slice need a --field");
    if (!has_report)
        pr_warn_of_idle_field_options(call);
    const info_settings *settings = call->settings;
    const pr_summary *summary;
    pr_output *output;
    PR_TRY(pr_model_read_fields(model, model->scene, true, error));
    PR_TRY(pr_state_summary(model->state, &summary, error));
    PR_TRY(pr_model_print_new_warnings(model, &summary->warnings, error));
    pr_field_report report;
    char *json = NULL;
    pr_status status = has_report ? report_field(model, summary, &report, &json, error) : PR_OK;
    status = status == PR_OK ? pr_output_open(call->output, &output, error) : status;
    if (status == PR_OK && (settings->as_json || (call->output && pr_path_has_extension(call->output, ".json")))) {
        pr_output_text(output, json ? json : summary->json);
    } else if (status == PR_OK) {
        print_text(summary, !has_report, output);
        if (has_report)
            print_report(model->scene, &report, output);
    }
    free(json);
    return status == PR_OK ? pr_output_commit(output, error) : status;
}

static const pr_option options[] = {{PR_OPTION("--json", NULL, "print JSON", pr_option_flag, info_settings, as_json)},
                                    {PR_OUTPUT_OPTION("OUT", "write to OUT, as JSON if it ends in .json")},
                                    {0}};

const pr_command pr_command_info = {
    .name = "info",
    .operands = "INPUT",
    .summary = "Describe a model: its patches, bounds, area, volume, fields and groups",
    .description =
        "--field adds a report on that field: its true extremes and where they are, its integral and mean,\n"
        "the same over the surface or over the section by --slice, a vector's flux, and the sum at the nodes.\n",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS | PR_FIELD_OPTIONS | PR_REPORT_OPTIONS,
    .settings_size = sizeof(info_settings),
    .fit_use = PR_FIT_TO_NUMBER,
    .run = describe,
};
