#include "scene/world/summary.h"

#include <jansson.h>
#include <stdio.h>

#include "lib/base/stretch.h"
#include "scene/dataset/beam_values.h"
#include "scene/description/fields.h"
#include "scene/report/report.h"
#include "scene/skin/trims.h"

const char *pr_location_name(pr_field_location location)
{
    static const char *const names[] = {
        [PR_FIELD_POINT] = "point", [PR_FIELD_CELL] = "cell", [PR_FIELD_ELEMENT_NODE] = "element_node"};
    return names[location];
}

void pr_field_range(const pr_dataset *dataset, const pr_field *field, double range[2])
{
    pr_quantity quantity;
    range[0] = range[1] = NAN;
    pr_field in_use = *field;
    in_use.rows = pr_rows_in_use(dataset, field);
    if (pr_quantity_find(&in_use, "", &quantity, NULL) == PR_OK)
        pr_quantity_range(&quantity, range);
}

static void count_patches(pr_summary *s)
{
    for (uint32_t i = 0; i < s->scene->objects.count; i++) {
        const pr_mesh *mesh = pr_scene_mesh(s->scene, i);
        for (size_t k = 0; k < mesh->patch_count; k++)
            ++*(mesh->patches[k].kind == PR_TRIANGLE ? &s->triangles : &s->quads);
        const double scale =
            s->scene->objects.items[i].in_solid ? 0 : pr_uniform_scale(&s->scene->objects.items[i].transform);
        s->measures.area -= scale * scale * mesh->gap_area;
        s->fitted |= mesh->true_faces.stand_ins != NULL;
        const double stretch = pr_largest_stretch(&s->scene->objects.items[i].transform);
        s->fit_error = pr_max(s->fit_error, mesh->fit_error * stretch);
        s->faces += pr_mesh_is_trimmed(mesh) ? pr_mesh_face_count(mesh) : 0;
        s->tolerance = pr_max(s->tolerance, mesh->dataset.trims.tolerance * stretch);
    }
}

static pr_status list_groups(pr_summary *s, pr_error *error)
{
    uint32_t group;
    for (size_t i = 0; i <= s->scene->meshes.count; i++) {
        const pr_strings names =
            i < s->scene->meshes.count ? pr_groups_in_use(&s->scene->meshes.items[i]->dataset) : s->scene->cad_groups;
        for (size_t k = 0; k < names.count; k++)
            PR_TRY(pr_groups_add(&s->groups, pr_span_of(names.items[k]), &group, error));
    }
    for (size_t i = 0; i < s->scene->meshes.count; i++) {
        const pr_strings *names = &s->scene->meshes.items[i]->dataset.sets.names.names;
        for (size_t k = 0; k < names->count; k++)
            PR_TRY(pr_groups_add(&s->sets, pr_span_of(names->items[k]), &group, error));
    }
    return PR_OK;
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

static json_t *range_json(const double range[2])
{
    return isnan(range[0]) ? json_null() : json_pack("[ff]", range[0], range[1]);
}

static json_t *field_json(const pr_dataset *dataset, const pr_field *field, bool *complete)
{
    double range[2];
    pr_strings choices = {0};
    pr_field_range(dataset, field, range);
    *complete &= pr_list_components(field, &choices);
    json_t *made =
        json_pack("{so ss sI so sI so so}", "name", json_string_nocheck(field->name), "location",
                  pr_location_name(field->location), "components", (json_int_t)field->components, "component_names",
                  strings_json(&field->component_names, json_array(), complete), "steps", (json_int_t)field->step_count,
                  "range", range_json(range), "choices", strings_json(&choices, json_array(), complete));
    pr_strings_free(&choices);
    return made;
}

static json_t *summary_json(const pr_summary *s, bool *complete)
{
    const pr_measures *m = &s->measures;
    json_t *fields = json_array(), *groups = strings_json(&s->groups.names, json_array(), complete);
    for (size_t i = 0; i < s->scene->meshes.count; i++) {
        const pr_mesh *mesh = s->scene->meshes.items[i];
        for (size_t k = 0; k < mesh->dataset.fields.count; k++)
            if (pr_field_is_in_use(&mesh->dataset, &mesh->dataset.fields.items[k]))
                append(fields, field_json(&mesh->dataset, &mesh->dataset.fields.items[k], complete), complete);
    }
    json_t *times = json_array();
    for (size_t i = 0; s->scene->times && i < s->scene->step_count; i++)
        append(times, json_number(s->scene->times[i]), complete);
    json_t *bounds = pr_box_is_empty(m->bounds)
                         ? json_null()
                         : json_pack("[oo]", point_json(m->bounds.min), point_json(m->bounds.max));
    json_t *opening = m->closed ? json_null()
                                : json_pack("{sI sI so}", "object", (json_int_t)m->open_object, "patch",
                                            (json_int_t)m->open_patch, "point", point_json(m->open_point));
    json_t *made =
        json_pack("{sI sI sI so so sb so so sb so so so so so}", "objects", (json_int_t)s->scene->objects.count,
                  "triangles", (json_int_t)s->triangles, "quads", (json_int_t)s->quads, "bounds", bounds, "area",
                  json_number(m->area), "closed", m->closed, "volume", json_number(m->volume), "open_at", opening,
                  "fitted", s->fitted, "fit_error", json_number(s->fit_error), "fields", fields, "times", times,
                  "groups", groups, "warnings", strings_json(&s->warnings, json_array(), complete));
    if (s->sets.names.count > 0)
        *complete &= json_object_set_new(made, "sets", strings_json(&s->sets.names, json_array(), complete)) == 0;
    if (s->faces > 0)
        *complete &= json_object_update_new(
                         made, json_pack("{sI sf}", "faces", (json_int_t)s->faces, "tolerance", s->tolerance)) == 0;
    return made;
}

pr_status pr_summary_json(const pr_summary *summary, const pr_field_report *report, const pr_strings *warnings,
                          char **text, pr_error *error)
{
    size_t size;
    FILE *stream = open_memstream(text, &size);
    if (!stream)
        return PR_FAIL_MEMORY(error);
    bool complete = true;
    json_t *root = summary_json(summary, &complete), *value;
    if (report) {
        strings_json(warnings, json_object_get(root, "warnings"), &complete);
        complete &= json_object_set_new(root, "field", pr_report_json(report)) == 0;
    }
    const char *key, *separator = "{";
    json_object_foreach(root, key, value)
    {
        complete &=
            fprintf(stream, "%s\n  \"%s\": ", separator, key) > 0 && json_dumpf(value, stream, JSON_ENCODE_ANY) == 0;
        separator = ",";
    }
    complete &= root != NULL && fputs("\n}\n", stream) >= 0;
    complete &= fclose(stream) == 0 && *text != NULL;
    json_decref(root);
    return complete ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status summarize(void *owner, void *part, pr_error *error)
{
    pr_state *state = owner;
    pr_summary *summary = part;
    const pr_scene *scene = summary->scene = &state->scene;
    const pr_geometry *geometry;
    PR_TRY(pr_scene_read_fields(scene, &scene->settings, true, &summary->warnings, error));
    PR_TRY(pr_state_geometry(state, &geometry, error));
    PR_TRY(pr_measure(geometry, scene->threads, &summary->measures, error));
    if (summary->measures.sampled)
        PR_TRY(pr_scene_warn(scene, &summary->warnings, error,
                             "the area and the volume are estimates: some faces of a solid touch or leave thin strips, "
                             "and were sampled"));
    count_patches(summary);
    PR_TRY(list_groups(summary, error));
    return pr_summary_json(summary, NULL, NULL, &summary->json, error);
}

static void free_summary(void *part)
{
    pr_summary *summary = part;
    pr_strings_free(&summary->warnings);
    pr_groups_free(&summary->groups);
    pr_groups_free(&summary->sets);
    free(summary->json);
}

pr_status pr_state_summary(pr_state *state, const pr_summary **summary, pr_error *error)
{
    static const pr_lazy_kind kind = {sizeof(pr_summary), summarize, free_summary};
    PR_TRY(pr_lazy_make(&state->summary, &kind, state, error));
    *summary = state->summary.part;
    return PR_OK;
}
