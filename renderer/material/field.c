#include "renderer/material/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "lib/base/utf8.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/fields.h"

static void add_value(void *extent, double value)
{
    pr_value_extent_add(extent, value);
}

static void widen_by_skin(const pr_mesh *mesh, const pr_quantity *quantity, pr_value_extent *extent)
{
    const pr_cell_set *set = &mesh->dataset.cell_set;
    for (const pr_patch_source *source = mesh->sources; source < mesh->sources + mesh->patch_count; source++) {
        if (source > mesh->sources && source->cell == source[-1].cell && source->face == source[-1].face)
            continue;
        pr_cell_point shown;
        pr_mesh_value(mesh, quantity, (size_t)(source - mesh->sources), (pr_uv){0.3, 0.3}, &shown);
        pr_visit_node_values(set, quantity, shown.cell, shown.cell == source->cell ? source->face : -1, add_value,
                             extent);
    }
}

static void find_extent(const pr_field_view *view, bool sees_inside, pr_value_extent *extent)
{
    *extent = (pr_value_extent){0};
    for (size_t i = 0; i < view->scene->meshes.count; i++) {
        const pr_mesh *mesh = view->scene->meshes.items[i];
        const pr_quantity *quantity = &view->quantities[i];
        if (quantity->field && !sees_inside)
            widen_by_skin(mesh, quantity, extent);
        if (quantity->field && sees_inside)
            pr_visit_shown_values(mesh, quantity, add_value, extent);
    }
}

enum { QUANTITY_SIZE = 200 };

static void name_quantity(const pr_field_settings *settings, const pr_quantity *quantity, char *text)
{
    const char *name = quantity->field->name;
    const char *component = quantity->component_name ? quantity->component_name : settings->component;
    if (quantity->field->components == 1)
        snprintf(text, QUANTITY_SIZE, "%.*s", PR_UTF8_START(name, QUANTITY_SIZE - 1));
    else if (quantity->formula == PR_MAGNITUDE)
        snprintf(text, QUANTITY_SIZE, "|%.*s|", PR_UTF8_START(name, 100));
    else if (!quantity->component_name && strcasecmp(settings->component, "mises") == 0)
        snprintf(text, QUANTITY_SIZE, "%.*s (von Mises)", PR_UTF8_START(name, 100));
    else
        snprintf(text, QUANTITY_SIZE, "%.*s %.*s", PR_UTF8_START(name, 100), PR_UTF8_START(component, 60));
}

pr_status pr_field_view_create(const pr_scene *scene, bool sees_inside, pr_field_settings *settings,
                               pr_field_view *view, pr_error *error)
{
    *view = (pr_field_view){.scene = scene};
    if (!settings->name)
        return PR_OK;
    PR_TRY(pr_scene_quantities(scene, settings->name, settings->component, &view->quantities, error));
    char quantity[QUANTITY_SIZE] = "";
    for (size_t i = 0; i < scene->meshes.count; i++)
        if (view->quantities[i].field)
            name_quantity(settings, &view->quantities[i], quantity);
    if (!settings->has_range || !settings->extent.has_values)
        find_extent(view, sees_inside, &settings->extent);
    pr_value_scale_init(&view->scale, settings, quantity);
    return PR_OK;
}

void pr_field_view_free(pr_field_view *view)
{
    free(view->quantities);
}
