#include "renderer/material/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "lib/base/utf8.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/fields.h"
#include "scene/interior/extremes.h"

static void add_value(void *extent, double value)
{
    pr_value_extent_add(extent, value);
}

static void widen_by_skin(const pr_mesh *mesh, const pr_quantity *quantity, pr_value_extent *extent)
{
    uint32_t cell;
    int face;
    for (size_t patch = 0; patch < mesh->patch_count; patch++)
        if (pr_face_shown(mesh, quantity, patch, &cell, &face))
            pr_visit_node_values(&mesh->dataset.cell_set, quantity, cell, face, add_value, extent);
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

static pr_status find_extremes(const pr_field_view *view, bool sees_inside, pr_value_extent *extent, pr_error *error)
{
    for (size_t i = 0; i < view->scene->meshes.count && extent->has_values; i++)
        if (view->quantities[i].field &&
            !pr_widen_to_extremes(view->scene->meshes.items[i], &view->quantities[i], sees_inside, extent->extremes))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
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
    if (!settings->has_range || !settings->extent.has_values) {
        find_extent(view, sees_inside, &settings->extent);
        if (settings->legend) /* whose arrows are all that they are for */
            PR_TRY(find_extremes(view, sees_inside, &settings->extent, error));
    }
    pr_value_scale_init(&view->scale, settings, quantity);
    return PR_OK;
}

void pr_field_view_free(pr_field_view *view)
{
    free(view->quantities);
}
