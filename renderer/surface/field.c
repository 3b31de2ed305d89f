#include "renderer/surface/field.h"

#include <stdio.h>
#include <stdlib.h>

#include "lib/base/error.h"
#include "scene/fields.h"

/* One component on one patch, as the height of a patch of the same kind. */
static pr_patch component_graph(const pr_mesh *mesh, const pr_mesh_field_choice *choice, size_t component, size_t patch)
{
    double controls[9];
    pr_mesh_field_controls(mesh, choice->field, choice->step, component, patch, controls);
    pr_patch graph = {.kind = mesh->patches[patch].kind};
    for (int i = 0; i < pr_point_count(&graph); i++)
        graph.points[i].z = controls[i];
    return graph;
}

enum { MAX_PLACES = 9 };

/* With one more component f, a magnitude m becomes M = hypot(m, f), and dM = (m dm + f df) / M. No square is formed,
 * so values of any size keep their digits. */
static pr_field_value add_component(pr_field_value sum, pr_field_value component)
{
    const double length = hypot(sum.value, component.value);
    if (length == 0)
        return sum;
    const double kept = sum.value / length, added = component.value / length;
    return (pr_field_value){length, kept * sum.du + added * component.du, kept * sum.dv + added * component.dv};
}

/* A magnitude is that of the interpolated components. */
static void evaluate(const pr_mesh *mesh, const pr_mesh_field_choice *choice, size_t patch, const pr_uv *places,
                     int count, pr_field_value *values)
{
    const bool magnitude = choice->component == PR_MAGNITUDE;
    const size_t first = magnitude ? 0 : choice->component, end = magnitude ? choice->field->components : first + 1;
    for (int i = 0; i < count; i++)
        values[i] = (pr_field_value){0, 0, 0};
    for (size_t component = first; component < end; component++) {
        const pr_patch graph = component_graph(mesh, choice, component, patch);
        for (int i = 0; i < count; i++) {
            const pr_jet jet = pr_patch_jet(&graph, places[i].u, places[i].v);
            const pr_field_value value = {jet.position.z, jet.du.z, jet.dv.z};
            values[i] = magnitude ? add_component(values[i], value) : value;
        }
    }
}

static void widen_extent(const pr_mesh *mesh, const pr_mesh_field_choice *choice, pr_value_extent *extent)
{
    /* A triangle's nodes come first. */
    static const pr_uv nodes[MAX_PLACES] = {{0, 0},     {1, 0}, {0, 1},   {0.5, 0}, {0, 0.5},
                                            {0.5, 0.5}, {1, 1}, {1, 0.5}, {0.5, 1}};
    for (size_t patch = 0; patch < mesh->patch_count; patch++) {
        const int count = pr_point_count(&mesh->patches[patch]);
        pr_field_value values[MAX_PLACES];
        evaluate(mesh, choice, patch, nodes, count, values);
        for (int i = 0; i < count; i++)
            pr_value_extent_add(extent, values[i].value);
    }
}

static void find_extent(const pr_field_view *view, pr_value_extent *extent)
{
    *extent = (pr_value_extent){0};
    for (size_t i = 0; i < view->scene->meshes.count; i++)
        if (view->meshes[i].field)
            widen_extent(view->scene->meshes.items[i], &view->meshes[i], extent);
}

enum { QUANTITY_SIZE = 200 };

static void name_quantity(const pr_field_settings *settings, const pr_mesh_field_choice *choice, char *text)
{
    const char *name = choice->field->name;
    if (choice->field->components == 1)
        snprintf(text, QUANTITY_SIZE, "%s", name);
    else if (choice->component < choice->field->component_names.count)
        snprintf(text, QUANTITY_SIZE, "%.100s %.60s", name, choice->field->component_names.items[choice->component]);
    else if (choice->component == PR_MAGNITUDE)
        snprintf(text, QUANTITY_SIZE, "|%.100s|", name);
    else
        snprintf(text, QUANTITY_SIZE, "%.100s %s", name, settings->component);
}

pr_status pr_field_view_create(const pr_scene *scene, pr_field_settings *settings, pr_field_view *view, pr_error *error)
{
    *view = (pr_field_view){.scene = scene};
    if (!settings->name)
        return PR_OK;
    PR_TRY(pr_scene_check_field(scene, settings->name, error));
    view->meshes = pr_allocate_zeroed(scene->meshes.count, sizeof *view->meshes);
    if (!view->meshes)
        return PR_FAIL_MEMORY(error);
    char quantity[QUANTITY_SIZE] = "";
    for (size_t i = 0; i < scene->meshes.count; i++) {
        pr_mesh_field_choice *choice = &view->meshes[i];
        choice->field = pr_mesh_field(scene->meshes.items[i], settings->name);
        if (!choice->field)
            continue;
        choice->step = pr_field_step_of(scene, choice->field);
        PR_TRY(pr_field_component(choice->field, settings->component, &choice->component, error));
        name_quantity(settings, choice, quantity);
    }
    if (!settings->has_range || !settings->extent.has_values)
        find_extent(view, &settings->extent);
    pr_value_scale_init(&view->scale, settings, quantity);
    return PR_OK;
}

void pr_field_view_free(pr_field_view *view)
{
    free(view->meshes);
}

pr_field_value pr_field_view_at(const pr_field_view *view, const pr_hit *hit)
{
    const uint32_t mesh = view->scene->objects.items[hit->object].mesh;
    pr_field_value value;
    evaluate(view->scene->meshes.items[mesh], &view->meshes[mesh], hit->patch, &(pr_uv){hit->u, hit->v}, 1, &value);
    return value;
}
