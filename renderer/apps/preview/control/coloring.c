#include "renderer/apps/preview/control/coloring.h"

#include <stdio.h>
#include <string.h>

#include "lib/base/error.h"
#include "scene/dataset/definition.h"
#include "scene/description/fields.h"

/* Either may be NULL, or NAME:COMPONENT. */
static bool is_same_field(const pr_scene *scene, const char *a, const char *b)
{
    pr_quantity_name one, other;
    if (!a || !b)
        return false;
    pr_split_name(scene, a, "", &one);
    pr_split_name(scene, b, "", &other);
    if (pr_is_defined_field(scene, one.field) || pr_is_defined_field(scene, other.field))
        return strcmp(one.field, other.field) == 0;
    return pr_scene_field(scene, one.field) == pr_scene_field(scene, other.field);
}

size_t pr_viewer_find_field(const pr_viewer *viewer, const char *name)
{
    size_t i = 0;
    while (i < viewer->field_names.count && !is_same_field(viewer->view->scene, viewer->field_names.items[i], name))
        i++;
    return i;
}

/* A field that its own name doesn't select is the cell field behind a point field. */
static void list_field(pr_viewer *viewer, const pr_dataset *dataset, const pr_field *field)
{
    char *name;
    if (asprintf(&name, "%s%s", pr_dataset_field(dataset, field->name) == field ? "" : "cell:", field->name) < 0)
        return;
    const char *kept = pr_scene_field(viewer->view->scene, name) == field ? pr_viewer_keep_name(viewer, name) : NULL;
    if (kept)
        (void)PR_PUSH(&viewer->field_names, kept);
    free(name);
}

/* Without the memory, the list is short. */
static void list_fields(pr_viewer *viewer)
{
    const pr_scene *scene = viewer->view->scene;
    viewer->field_names.count = 0;
    for (size_t i = 0; i < scene->meshes.count; i++)
        for (size_t k = 0; k < scene->meshes.items[i]->dataset.fields.count; k++)
            list_field(viewer, &scene->meshes.items[i]->dataset, &scene->meshes.items[i]->dataset.fields.items[k]);
    for (unsigned i = 0; i < scene->settings.quantities.definitions.count; i++) {
        char name[PR_COMPONENT_SIZE];
        snprintf(name, sizeof name, "%.*s", PR_QUOTE(pr_defined_name(scene->settings.quantities.definitions.items[i])));
        const char *kept = pr_viewer_keep_name(viewer, name);
        if (kept && pr_viewer_find_field(viewer, kept) == viewer->field_names.count)
            (void)PR_PUSH(&viewer->field_names, kept);
    }
}

/* NULL if it can't be read; making the renderer then says why. */
static const pr_field *read_field(const pr_viewer *viewer, const char *name)
{
    const pr_scene *scene = viewer->view->scene;
    return !pr_is_defined_field(scene, name) && pr_scene_read_field(scene, name, NULL, NULL) == PR_OK
               ? pr_scene_field(scene, name)
               : NULL;
}

static size_t place_of(const pr_strings *names, const char *name)
{
    size_t place = 0;
    while (place < names->count && !pr_span_is(pr_span_of(names->items[place]), name))
        place++;
    return place;
}

/* Without the memory, the list is short. */
static void list_components(pr_viewer *viewer, const pr_field *field)
{
    pr_strings *names = &viewer->components;
    pr_strings_free(names);
    if (!field || field->components == 1 || !pr_list_components(field, names) || names->count > field->components)
        return;
    for (size_t i = 0; i < field->components; i++) {
        char number[PR_COMPONENT_SIZE];
        snprintf(number, sizeof number, "%zu", i);
        pr_keep_text(names, number);
    }
}

static bool is_same_quantity(const pr_field *field, const char *a, const char *b)
{
    pr_quantity first, second;
    if (pr_quantity_find(field, a, &first, NULL) != PR_OK || pr_quantity_find(field, b, &second, NULL) != PR_OK)
        return false;
    return strcasecmp(a, b) == 0 || (first.formula == PR_MAGNITUDE && second.formula == PR_MAGNITUDE);
}

/* The scene's range and label are for its own quantity alone. With no `component`, that is the scene's own, or else von
 * Mises's of a tensor, whose magnitude is seldom meant. */
static void set_quantity(pr_viewer *viewer, size_t place, const char *component)
{
    const pr_field_settings *own = &viewer->view->settings.field;
    pr_field_settings field = *own;
    field.name = place < viewer->field_names.count ? viewer->field_names.items[place] : NULL;
    const pr_field *values = read_field(viewer, field.name);
    const bool is_own = is_same_field(viewer->view->scene, field.name, own->name);
    pr_quantity_name given;
    pr_split_name(viewer->view->scene, is_own ? own->name : "", own->component, &given);
    viewer->field = place;
    list_components(viewer, values);
    if (!component && !is_own)
        component = place_of(&viewer->components, "mises") < viewer->components.count ? "mises" : "";
    if (component && !(is_own && values && is_same_quantity(values, component, given.component))) {
        snprintf(field.component, sizeof field.component, "%s", component);
        field.label = NULL;
        field.has_range &= pr_rule_of_range(field.range) != PR_RANGE_FIXED;
        field.levels.count = 0;
    } else if (given.field != own->name) {
        snprintf(field.component, sizeof field.component, "%s", given.component);
    } else {
        field.name = own->name;
    }
    field.colormap = viewer->settings.field.colormap;
    viewer->settings.field = field;
    viewer->knows_extent = false;
    viewer->stale = true;
}

void pr_viewer_adopt_coloring(pr_viewer *viewer, const pr_field_settings *before)
{
    pr_field_settings *field = &viewer->settings.field;
    const char *name = viewer->chose.field ? before->name : field->name;
    const pr_field *values = read_field(viewer, name);
    list_fields(viewer);
    pr_quantity quantity;
    const bool keeps_component =
        viewer->chose.field && values && pr_quantity_find(values, before->component, &quantity, NULL) == PR_OK;
    set_quantity(viewer, pr_viewer_find_field(viewer, name), keeps_component ? before->component : NULL);
    field->colormap = viewer->chose.colormap ? before->colormap : field->colormap;
    viewer->chose.range &= field->name && before->name && strcmp(field->name, before->name) == 0 &&
                           strcmp(field->component, before->component) == 0;
    if (viewer->chose.range) {
        field->log = before->log;
        field->has_range = before->has_range;
        memcpy(field->range, before->range, sizeof field->range);
    }
}

/* A field with nothing above 0 is better shown on a plain scale than not at all. */
pr_status pr_viewer_try_coloring(pr_viewer *viewer, pr_error *error)
{
    if (viewer->settings.field.log && pr_viewer_update(viewer, NULL) != PR_OK)
        viewer->settings.field.log = false;
    const pr_status status = pr_viewer_update(viewer, error);
    if (status != PR_OK)
        viewer->settings.field.name = NULL;
    return status;
}

static pr_status choose_quantity(pr_viewer *viewer, size_t field, const char *component, pr_error *error)
{
    set_quantity(viewer, field, component);
    viewer->chose.field = true;
    viewer->chose.range = false;
    return pr_viewer_try_coloring(viewer, error);
}

pr_status pr_viewer_show_field(pr_viewer *viewer, size_t field, pr_error *error)
{
    return choose_quantity(viewer, field, NULL, error);
}

pr_status pr_viewer_show_component(pr_viewer *viewer, size_t component, pr_error *error)
{
    char name[PR_COMPONENT_SIZE]; /* the list is made anew */
    snprintf(name, sizeof name, "%s", viewer->components.items[component]);
    return choose_quantity(viewer, viewer->field, name, error);
}

size_t pr_viewer_component(const pr_viewer *viewer)
{
    const char *name = viewer->settings.field.component;
    for (size_t i = 0; i < viewer->components.count; i++) /* two names may differ only in case */
        if (strcmp(viewer->components.items[i], name) == 0)
            return i;
    return name[0] ? place_of(&viewer->components, name) : 0;
}

static size_t next_of(size_t index, size_t count, bool backward)
{
    return (index + (backward ? count - 1 : 1)) % count;
}

pr_status pr_viewer_next_field(pr_viewer *viewer, bool backward, pr_error *error)
{
    const size_t count = viewer->field_names.count;
    if (count == 0)
        return PR_FAIL(error, PR_BAD_CALL, "this model has no fields");
    return pr_viewer_show_field(viewer, next_of(viewer->field, count + 1, backward), error);
}

pr_status pr_viewer_next_component(pr_viewer *viewer, bool backward, pr_error *error)
{
    const size_t count = viewer->components.count;
    if (count == 0)
        return PR_FAIL(error, PR_BAD_CALL, "no field with components is shown");
    return pr_viewer_show_component(viewer, next_of(pr_viewer_component(viewer), count, backward), error);
}

pr_status pr_viewer_next_colormap(pr_viewer *viewer, bool backward, pr_error *error)
{
    if (!viewer->settings.field.name)
        return PR_FAIL(error, PR_BAD_CALL, "no field is shown; V shows one");
    pr_viewer_set_colormap(viewer, (pr_colormap)next_of(viewer->settings.field.colormap, PR_GREYS + 1, backward));
    return PR_OK;
}

void pr_viewer_set_colormap(pr_viewer *viewer, pr_colormap colormap)
{
    viewer->settings.field.colormap = colormap;
    viewer->stale = viewer->chose.colormap = true;
}

static pr_status choose_scale(pr_viewer *viewer, const pr_field_settings *field, pr_error *error)
{
    const pr_field_settings before = viewer->settings.field;
    viewer->settings.field = *field;
    viewer->knows_extent &= field->has_range;
    viewer->stale = true;
    const pr_status status = pr_viewer_update(viewer, error);
    if (status == PR_OK)
        viewer->chose.range = true;
    else
        viewer->settings.field = before;
    return status;
}

pr_status pr_viewer_set_range_end(pr_viewer *viewer, int end, double value, pr_error *error)
{
    pr_field_settings field = viewer->settings.field;
    field.has_range = true;
    field.range[end] = value;
    field.range[1 - end] = viewer->renderer->settings.field.range[1 - end];
    if (!(field.range[0] < field.range[1]) || !isfinite(field.range[1] - field.range[0]))
        return PR_FAIL(error, PR_BAD_CALL, "the range must rise, and %g to %g does not", field.range[0],
                       field.range[1]);
    return choose_scale(viewer, &field, error);
}

pr_status pr_viewer_switch_log(pr_viewer *viewer, pr_error *error)
{
    pr_field_settings field = viewer->settings.field;
    field.log = !field.log;
    field.has_range &= !field.log || field.range[0] > 0;
    return choose_scale(viewer, &field, error);
}

void pr_viewer_fit_range(pr_viewer *viewer)
{
    pr_field_settings field = viewer->settings.field;
    field.has_range = false;
    choose_scale(viewer, &field, NULL);
}

void pr_viewer_hold_range(pr_viewer *viewer)
{
    pr_field_settings *field = &viewer->settings.field;
    const double *range = viewer->renderer->settings.field.range;
    if (!field->name || field->has_range || !(range[0] < range[1]))
        return;
    memcpy(field->range, range, sizeof field->range);
    field->has_range = viewer->chose.range = true;
}
