#include "renderer/material/field.h"

#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "lib/base/utf8.h"
#include "scene/dataset/evaluate.h"
#include "scene/description/fields.h"
#include "scene/report/extremes.h"
#include "scene/report/selection.h"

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

static pr_status find_extent(const pr_field_view *view, bool sees_inside, pr_value_extent *extent, pr_error *error)
{
    pr_cell_list objects = {0};
    const bool done = pr_list_distinct_objects(view->scene, view->quantities, &objects);
    *extent = (pr_value_extent){0};
    for (size_t i = 0; i < objects.count; i++) {
        const pr_mesh *mesh = pr_scene_mesh(view->scene, objects.items[i]);
        const pr_quantity *quantity = pr_object_quantity(view->scene, view->quantities, objects.items[i]);
        if (sees_inside)
            pr_visit_shown_values(mesh, quantity, add_value, extent);
        else
            widen_by_skin(mesh, quantity, extent);
    }
    free(objects.items);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status find_extremes(const pr_field_view *view, bool inside, bool exactly, pr_found_extreme ends[2],
                               pr_error *error)
{
    pr_portions portions = {.scene = view->scene};
    const bool done = pr_select_shown(view->quantities, inside, &portions) &&
                      pr_find_extremes(&portions, view->quantities, exactly, ends);
    pr_portions_free(&portions);
    return done ? PR_OK : PR_FAIL_MEMORY(error);
}

/* The colour bar's arrows, a range that goes by a rule and the check of chosen levels need the values between the
 * nodes. */
static pr_status complete_extent(const pr_field_view *view, bool sees_inside, pr_field_settings *settings,
                                 pr_error *error)
{
    pr_value_extent *extent = &settings->extent;
    const bool has_rule = settings->has_range && pr_rule_of_range(settings->range) != PR_RANGE_FIXED;
    PR_TRY(find_extent(view, sees_inside, extent, error));
    if (!extent->has_values || !(settings->legend || has_rule || settings->levels.count > 0) ||
        pr_first_quantity(view->quantities)->field->location == PR_FIELD_CELL)
        return PR_OK;
    pr_found_extreme ends[2];
    PR_TRY(find_extremes(view, sees_inside, has_rule, ends, error));
    extent->extremes[0] = fmin(extent->extremes[0], ends[0].value);
    extent->extremes[1] = fmax(extent->extremes[1], ends[1].value);
    return PR_OK;
}

static pr_status find_marks(const pr_field_view *view, pr_marked_points *marked, pr_error *error)
{
    const unsigned step = view->scene->settings.step;
    bool holds = marked->are_found && marked->step == step;
    for (const pr_marked_point *end = marked->ends; holds && end < marked->ends + 2; end++)
        holds = end->object < view->scene->objects.count &&
                end->cell < pr_scene_mesh(view->scene, end->object)->shape.cells.count &&
                pr_cell_is_shown(pr_scene_mesh(view->scene, end->object), end->cell);
    if (holds)
        return PR_OK;
    pr_found_extreme ends[2];
    PR_TRY(find_extremes(view, true, true, ends, error));
    *marked = (pr_marked_points){.are_found = true, .step = step};
    for (int end = 0; end < 2; end++)
        marked->ends[end] =
            (pr_marked_point){ends[end].value, ends[end].object, ends[end].point.cell, ends[end].point.xi};
    return PR_OK;
}

enum { QUANTITY_SIZE = 200 };

static void name_quantity(const char *asked, const pr_quantity *quantity, char *text)
{
    const char *name = quantity->field->name;
    const char *component = quantity->component_name ? quantity->component_name : asked;
    if (quantity->field->components == 1)
        snprintf(text, QUANTITY_SIZE, "%.*s", PR_UTF8_START(name, QUANTITY_SIZE - 1));
    else if (quantity->formula == PR_MAGNITUDE)
        snprintf(text, QUANTITY_SIZE, "|%.*s|", PR_UTF8_START(name, 100));
    else if (!quantity->component_name && strcasecmp(asked, "mises") == 0)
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
    pr_quantity_name name;
    pr_split_name(scene, settings->name, settings->component, &name);
    name_quantity(name.component, pr_first_quantity(view->quantities), quantity);
    if (!settings->has_range || !settings->extent.has_values)
        PR_TRY(complete_extent(view, sees_inside, settings, error));
    if (settings->mark != PR_MARK_NONE)
        PR_TRY(find_marks(view, &settings->extent.marked, error));
    pr_value_scale_init(&view->scale, settings, quantity);
    return PR_OK;
}

void pr_field_view_free(pr_field_view *view)
{
    free(view->quantities);
}
