#include <patchray/measure.h>

#include <jansson.h>
#include <stdlib.h>

#include "lib/base/stretch.h"
#include "renderer/cli/model.h"
#include "scene/io/output.h"
#include "scene/io/path.h"

typedef struct {
    bool as_json;
    const char *output;
} info_settings;

typedef struct {
    const pr_scene *scene;
    pr_measures measures;
    size_t triangles, quads;
    bool fitted;
    double fit_error; /* in the world */
} summary;

static const char *const location_names[] = {
    [PR_FIELD_POINT] = "point", [PR_FIELD_CELL] = "cell", [PR_FIELD_ELEMENT_NODE] = "element_node"};

static void count_patches(summary *s)
{
    for (uint32_t i = 0; i < s->scene->objects.count; i++) {
        const pr_mesh *mesh = pr_scene_mesh(s->scene, i);
        for (size_t k = 0; k < mesh->patch_count; k++)
            ++*(mesh->patches[k].kind == PR_TRIANGLE ? &s->triangles : &s->quads);
        const double scale =
            s->scene->objects.items[i].in_solid ? 0 : pr_uniform_scale(&s->scene->objects.items[i].transform);
        s->measures.area -= scale * scale * mesh->gap_area;
        s->fitted |= mesh->fitted;
        s->fit_error =
            pr_max(s->fit_error, mesh->fit_error * pr_largest_stretch(&s->scene->objects.items[i].transform));
    }
}

static json_t *json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

/* These take over `item`, and clear `*complete` if memory ran out. */
static void append(json_t *array, json_t *item, bool *complete)
{
    *complete &= json_array_append_new(array, item) == 0;
}

static json_t *strings_json(const pr_strings *strings, json_t *array, bool *complete)
{
    for (size_t i = 0; i < strings->count; i++)
        append(array, json_string_nocheck(strings->items[i]), complete);
    return array;
}

static json_t *point_json(pr_vec3 point)
{
    return json_pack("[fff]", point.x, point.y, point.z);
}

static json_t *summary_json(const summary *s, bool *complete)
{
    const pr_measures *m = &s->measures;
    json_t *fields = json_array(), *groups = json_array();
    for (size_t i = 0; i < s->scene->meshes.count; i++) {
        const pr_mesh *mesh = s->scene->meshes.items[i];
        strings_json(&mesh->dataset.groups.names, groups, complete);
        for (size_t k = 0; k < mesh->dataset.fields.count; k++) {
            const pr_field *field = &mesh->dataset.fields.items[k];
            append(fields,
                   json_pack("{so ss sI so sI}", "name", json_string_nocheck(field->name), "location",
                             location_names[field->location], "components", (json_int_t)field->components,
                             "component_names", strings_json(&field->component_names, json_array(), complete), "steps",
                             (json_int_t)field->step_count),
                   complete);
        }
    }
    json_t *bounds = pr_box_is_empty(m->bounds)
                         ? json_null()
                         : json_pack("[oo]", point_json(m->bounds.min), point_json(m->bounds.max));
    json_t *opening = m->closed ? json_null()
                                : json_pack("{sI sI so}", "object", (json_int_t)m->open_object, "patch",
                                            (json_int_t)m->open_patch, "point", point_json(m->open_point));
    return json_pack("{sI sI sI so so sb so so sb so so so so}", "objects", (json_int_t)s->scene->objects.count,
                     "triangles", (json_int_t)s->triangles, "quads", (json_int_t)s->quads, "bounds", bounds, "area",
                     json_number(m->area), "closed", m->closed, "volume", json_number(m->volume), "open_at", opening,
                     "fitted", s->fitted, "fit_error", json_number(s->fit_error), "fields", fields, "groups", groups,
                     "warnings", strings_json(&s->scene->warnings, json_array(), complete));
}

/* One key a line. */
static pr_status print_json(const summary *s, pr_output *output, pr_error *error)
{
    bool complete = true;
    json_t *root = summary_json(s, &complete), *value;
    const char *key, *separator = "{";
    json_object_foreach(root, key, value)
    {
        char *text = json_dumps(value, JSON_ENCODE_ANY);
        complete &= text != NULL;
        pr_output_printf(output, "%s\n  \"%s\": %s", separator, key, text ? text : "");
        separator = ",";
        free(text);
    }
    pr_output_text(output, "\n}\n");
    complete &= root != NULL;
    json_decref(root);
    return complete ? PR_OK : PR_FAIL_MEMORY(error);
}

/* A name from a file, less anything that a terminal would act on. */
static void print_name(pr_output *output, const char *name)
{
    for (; *name; name++)
        pr_output_write(output, (unsigned char)*name < ' ' || *name == '\x7f' ? "?" : name, 1);
}

static void print_mesh(const pr_mesh *mesh, pr_output *output)
{
    for (size_t i = 0; i < mesh->dataset.fields.count; i++) {
        const pr_field *field = &mesh->dataset.fields.items[i];
        pr_output_text(output, "field      ");
        print_name(output, field->name);
        pr_output_printf(output, " (%s", location_names[field->location]);
        if (field->components > 1)
            pr_output_printf(output, ", %zu components", field->components);
        if (field->step_count > 1)
            pr_output_printf(output, ", %zu steps", field->step_count);
        pr_output_text(output, ")\n");
    }
    for (size_t i = 0; i < mesh->dataset.groups.names.count; i++) {
        pr_output_text(output, i == 0 ? "groups     " : ", ");
        print_name(output, mesh->dataset.groups.names.items[i]);
    }
    pr_output_text(output, mesh->dataset.groups.names.count > 0 ? "\n" : "");
}

static void print_text(const summary *s, pr_output *output)
{
    const pr_measures *m = &s->measures;
    pr_output_printf(output, "objects    %zu\ntriangles  %zu\nquads      %zu\n", s->scene->objects.count, s->triangles,
                     s->quads);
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
        pr_output_printf(output, "fitted     to surfaces of higher degree, with an error of at most %.3g\n",
                         s->fit_error);
    for (size_t i = 0; i < s->scene->meshes.count; i++)
        print_mesh(s->scene->meshes.items[i], output);
}

static pr_status describe(const pr_call *call, pr_model *model, pr_error *error)
{
    const info_settings *settings = call->settings;
    summary s = {.scene = model->scene};
    PR_TRY(pr_measure(model->geometry, call->commit.threads, &s.measures, error));
    count_patches(&s);
    pr_output *output;
    PR_TRY(pr_output_open(settings->output, &output, error));
    if (!settings->as_json && !(settings->output && pr_path_has_extension(settings->output, ".json"))) {
        print_text(&s, output);
    } else if (print_json(&s, output, error) != PR_OK) {
        pr_output_discard(output);
        return PR_NO_MEMORY;
    }
    return pr_output_commit(output, error);
}

static pr_status run(const pr_call *call, pr_error *error)
{
    return pr_model_run(call, describe, error);
}

static const pr_option options[] = {
    {PR_OPTION("--json", NULL, "print JSON", pr_option_flag, info_settings, as_json)},
    {PR_OPTION("--output", "OUT", "write to OUT, as JSON if it ends in .json", pr_option_output, info_settings, output),
     .alias = "-o"},
    {0}};

const pr_command pr_command_info = {
    .name = "info",
    .operands = "INPUT",
    .summary = "Describe a model: its patches, bounds, area, volume, fields and groups",
    .options = options,
    .shared_options = PR_ALL_SHARED_OPTIONS,
    .settings_size = sizeof(info_settings),
    .run = run,
};
