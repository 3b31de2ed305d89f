#include "scene/description/fields.h"

#include "scene/dataset/caveats.h"
#include "scene/dataset/direction.h"
#include "scene/dataset/reading/reading.h"

const pr_field *pr_scene_field(const pr_scene *scene, const char *name)
{
    const pr_field *field = NULL;
    for (size_t i = 0; name && !field && i < scene->meshes.count; i++)
        field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
    return field;
}

static pr_status read_field(const pr_scene *scene, const pr_dataset *dataset, const pr_field *field,
                            pr_strings *warnings, pr_error *error)
{
    PR_TRY(pr_dataset_read_field(dataset, field, &scene->reading, error));
    for (size_t i = 0; warnings && i < field->warnings.count; i++)
        if (!pr_strings_have(warnings, field->warnings.items[i]) && !pr_keep_text(warnings, field->warnings.items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

pr_status pr_scene_read_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error)
{
    for (size_t i = 0; name && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        const pr_field *field = pr_dataset_field(dataset, name);
        if (field)
            PR_TRY(read_field(scene, dataset, field, warnings, error));
    }
    return PR_OK;
}

static bool is_at_other_time(const pr_field *field, pr_file_step file)
{
    return field->out_of_step || (file.is_at_other_time && (field->has_time || field->step_count > 1));
}

/* Reads a field, and warns if a file shows it at another step than the scene's. */
static pr_status take_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error)
{
    PR_TRY(pr_scene_read_field(scene, name, warnings, error));
    const pr_dataset *first = NULL;
    size_t count = 0;
    for (size_t i = scene->meshes.count; i-- > 0;) {
        const pr_field *field = pr_dataset_field(&scene->meshes.items[i]->dataset, name);
        if (field && !field->fault && is_at_other_time(field, scene->file_steps[i])) {
            first = &scene->meshes.items[i]->dataset;
            count++;
        }
    }
    if (!first)
        return PR_OK;
    const pr_field *field = pr_dataset_field(first, name);
    return pr_scene_warn(scene, warnings, error,
                         "\"%.100s\" in %s%s has no values at this step, of time %g; those of time %g are used", name,
                         first->name, count > 1 ? ", among others," : "", scene->time,
                         field->has_time ? field->time : first->times.items[first->step]);
}

static pr_status warn_once(const pr_scene *scene, pr_strings *warnings, pr_error *error, const char *name,
                           const char *text)
{
    PR_TRY(pr_scene_warn(scene, warnings, error, "\"%.100s\" %s", name, text));
    const pr_strings earlier = {warnings->items, warnings->count - 1, 0};
    if (pr_strings_have(&earlier, warnings->items[earlier.count]))
        free(warnings->items[--warnings->count]);
    return PR_OK;
}

/* The direction in the world of one of the axes of an object's file. */
static pr_vec3 placed_axis(const pr_object *object, int axis)
{
    const pr_triad world = pr_world_axes(&object->transform);
    return pr_reference_step(world.axes, pr_vec(axis == 0, axis == 1, axis == 2));
}

static bool is_turned_differently(const pr_scene *scene, const pr_quantity *quantities, const pr_direction *direction)
{
    const pr_object *first = NULL;
    for (const pr_object *object = scene->objects.items; object < scene->objects.items + scene->objects.count;
         object++) {
        if (!quantities[object->mesh].field)
            continue;
        first = first ? first : object;
        double agreement = pr_dot(placed_axis(first, direction->row), placed_axis(object, direction->row));
        if (direction->column >= 0)
            agreement *= pr_dot(placed_axis(first, direction->column), placed_axis(object, direction->column));
        if (agreement < 1 - 1e-9)
            return true;
    }
    return false;
}

bool pr_mixes_axes(const pr_scene *scene, const pr_quantity *quantities, const pr_quantity *input)
{
    pr_direction direction;
    return scene->settings.quantities.frame.kind == PR_FRAME_NOT_GIVEN && !input->expression &&
           pr_find_direction(input, &direction) && !pr_is_radial(&direction.family) &&
           is_turned_differently(scene, quantities, &direction);
}

/* For a quantity with no expression, which is one of `quantities` or an input of one. */
static pr_status warn_of_axes(const pr_scene *scene, const pr_quantity *quantities, const pr_quantity *input,
                              pr_strings *warnings, pr_error *error)
{
    if (!pr_mixes_axes(scene, quantities, input))
        return PR_OK;
    return warn_once(scene, warnings, error, input->field->name,
                     "is on objects that are turned differently, and each has its components in its own file's axes; "
                     "--frame world gives them the same axes, and --frame file keeps these");
}

static pr_status take_inputs(const pr_scene *scene, const pr_quantity *quantities, const pr_quantity_name *name,
                             pr_strings *warnings, pr_error *error)
{
    const pr_quantity *quantity = pr_first_quantity(quantities);
    const pr_expression *expression = quantity->expression;
    const bool is_defined = pr_is_defined_field(scene, name->field);
    const pr_frame *frame = &scene->settings.quantities.frame;
    for (int i = 0; expression && i < expression->input_count; i++) {
        const pr_quantity *input = &expression->inputs[i];
        if (is_defined && (i == 0 || input->field != input[-1].field))
            PR_TRY(take_field(scene, input->field->name, warnings, error));
        PR_TRY(pr_warn_of_quantity(input, false, warnings, error));
        PR_TRY(warn_of_axes(scene, quantities, input, warnings, error));
    }
    const pr_field *hidden = expression && expression->uses_time ? pr_scene_field(scene, "t") : NULL;
    if (hidden && strcmp(hidden->name, "t") == 0)
        PR_TRY(
            warn_once(scene, warnings, error, "t", "is a field, but in a formula t is the time; write it in quotes"));
    if (expression && frame->kind == PR_FRAME_CYLINDRICAL && scene->is_turned)
        return warn_once(
            scene, warnings, error, name->field,
            "is on a model that has been turned so that z is up, and the frame's axis is in the turned axes");
    if (expression)
        return PR_OK;
    if (frame->kind > PR_FRAME_FILE && !pr_find_direction(quantity, &(pr_direction){0}))
        PR_TRY(warn_once(scene, warnings, error, name->field,
                         "has this value in any axes, so --frame has no effect on it"));
    PR_TRY(pr_warn_of_quantity(quantity, !name->component[0], warnings, error));
    return warn_of_axes(scene, quantities, quantity, warnings, error);
}

/* Whether a vector or a tensor is stored for the plane of x and y, and the frame's x and y span another. */
static bool leaves_plane(const pr_scene *scene, const pr_quantity *quantities)
{
    const pr_frame *frame = &scene->settings.quantities.frame;
    const pr_quantity *first = pr_first_quantity(quantities);
    const pr_field *field = first->expression ? first->expression->inputs[0].field : first->field;
    pr_family family;
    const bool is_plane =
        pr_find_vector(field, &family) != PR_NOT_FOUND
            ? family.members[2] < 0
            : pr_find_tensor(field, &family) != PR_NOT_FOUND && family.members[2] < 0 && family.members[6] < 0;
    const pr_vec3 axis = frame->kind == PR_FRAME_CYLINDRICAL ? frame->axis : pr_vec(0, 0, 1);
    for (size_t i = 0; is_plane && i < scene->objects.count; i++) {
        const pr_object *object = &scene->objects.items[i];
        if (quantities[object->mesh].field && fabs(pr_dot(placed_axis(object, 2), axis)) < 1 - 1e-9)
            return true;
    }
    return false;
}

/* For the component "all" of a stored field. */
static pr_status warn_of_columns(const pr_scene *scene, const pr_columns *columns, pr_strings *warnings,
                                 pr_error *error)
{
    for (size_t i = 1; i < columns->count; i++)
        PR_TRY(warn_of_axes(scene, columns->items[i], pr_first_quantity(columns->items[i]), warnings, error));
    if (scene->settings.quantities.frame.kind <= PR_FRAME_FILE || !leaves_plane(scene, columns->items[0]))
        return PR_OK;
    return warn_once(scene, warnings, error, pr_first_quantity(columns->items[0])->field->name,
                     "has components in this frame that its file has no column for; ask for those with z by name");
}

pr_status pr_scene_take_quantity(const pr_scene *scene, const char *name, const char *component, pr_strings *warnings,
                                 pr_error *error)
{
    if (!name)
        return PR_OK;
    pr_quantity_name split;
    pr_split_name(scene, name, component, &split);
    if (!pr_is_defined_field(scene, split.field))
        PR_TRY(take_field(scene, split.field, warnings, error));
    pr_columns columns;
    pr_error refusal;
    pr_status status = pr_scene_columns(scene, split.field, split.component, &columns, &refusal);
    const bool has_columns = status == PR_OK && columns.count > 1 && !pr_is_defined_field(scene, split.field);
    if (status == PR_OK)
        status = take_inputs(scene, columns.items[0], &split, warnings, error);
    else
        status = status == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : PR_OK;
    if (has_columns && status == PR_OK)
        status = warn_of_columns(scene, &columns, warnings, error);
    pr_columns_free(&columns);
    return status;
}

pr_status pr_scene_take_field(const pr_scene *scene, const char *name, pr_strings *warnings, pr_error *error)
{
    pr_quantity_name split;
    pr_split_name(scene, name, "", &split);
    if (split.component[0] || pr_is_defined_field(scene, name))
        return pr_scene_take_quantity(scene, name, "", warnings, error);
    return take_field(scene, name, warnings, error);
}

static pr_status warn_of_isosurface(const pr_scene *scene, const pr_settings *settings, pr_strings *warnings,
                                    pr_error *error)
{
    pr_quantity_name split;
    pr_quantity *quantities;
    pr_split_name(scene, settings->cutaway.iso.name, pr_iso_component(settings), &split);
    const pr_status found = pr_scene_quantities(scene, split.field, split.component, &quantities, NULL);
    const bool is_fitted = found == PR_OK && pr_first_quantity(quantities)->expression;
    bool differs = false;
    for (uint32_t i = 0; found == PR_OK && i < scene->objects.count; i++) {
        const pr_quantity *own = pr_object_quantity(scene, quantities, i);
        differs |= own->field && !pr_same_values(own, &quantities[scene->objects.items[i].mesh]);
    }
    free(quantities);
    if (differs)
        return PR_FAIL(error, PR_UNSUPPORTED,
                       "%s: the copies of a file share their isosurfaces, so those can't be in a frame that tells the "
                       "copies apart",
                       scene->name);
    if (is_fitted)
        return warn_once(scene, warnings, error, split.field,
                         "is computed, so its isosurface is that of a polynomial of degree 4 or more through its "
                         "values in each cell");
    return found == PR_NO_MEMORY ? PR_FAIL_MEMORY(error) : PR_OK;
}

static bool is_other_name(const char *name, const char *other)
{
    return name && !(other && strcmp(name, other) == 0);
}

pr_status pr_scene_read_fields(const pr_scene *scene, const pr_settings *settings, bool all, pr_strings *warnings,
                               pr_error *error)
{
    PR_TRY(pr_strings_append(warnings, &scene->warnings, error));
    for (size_t i = 0; all && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        for (size_t k = 0; k < dataset->fields.count; k++)
            PR_TRY(read_field(scene, dataset, &dataset->fields.items[k], warnings, error));
    }
    PR_TRY(pr_name_place(pr_check_quantity_settings(scene, error), scene->name, error));
    const char *shown = settings->field.name, *iso = settings->cutaway.iso.name;
    if (is_other_name(scene->warp.name, shown))
        PR_TRY(pr_scene_take_field(scene, scene->warp.name, warnings, error));
    for (size_t i = 0; scene->warp.name && i < scene->meshes.count; i++) {
        const pr_dataset *dataset = &scene->meshes.items[i]->dataset;
        const pr_field *field = pr_dataset_field(dataset, scene->warp.name);
        if (field)
            PR_TRY(pr_warn_of_moves(&dataset->cell_set.nodes, field, warnings, error));
    }
    PR_TRY(pr_scene_take_quantity(scene, shown, settings->field.component, warnings, error));
    if (is_other_name(iso, shown))
        PR_TRY(pr_scene_take_quantity(scene, iso, pr_iso_component(settings), warnings, error));
    return iso ? warn_of_isosurface(scene, settings, warnings, error) : PR_OK;
}
