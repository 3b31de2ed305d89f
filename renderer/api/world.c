/* Making worlds. */
#include "renderer/api/world.h"

#include "lib/base/options.h"
#include "scene/description/fields.h"
#include "scene/description/settings/overrides.h"
#include "scene/io/number.h"

pr_status pr_take_number(const char *name, double number, void *values, pr_error *error)
{
    char text[PR_NUMBER_SIZE];
    pr_format_double(number, text);
    if (number == 0 || pr_setting_parse(pr_find_setting(name), text, values, error) == PR_OK)
        return PR_OK;
    pr_error_prefix(error, "%s", name);
    return PR_BAD_CALL;
}

bool pr_world_has_warned(const pr_world *world, const char *warning)
{
    return world && (pr_strings_have(&world->warnings, warning) || pr_world_has_warned(world->base, warning));
}

static pr_status warn_of_all(pr_world *world, const pr_strings *warnings, pr_error *error)
{
    for (size_t i = 0; i < warnings->count; i++)
        if (!pr_world_has_warned(world, warnings->items[i]) && !pr_keep_text(&world->warnings, warnings->items[i]))
            return PR_FAIL_MEMORY(error);
    return PR_OK;
}

/* The caller may remove or rewrite a file once it is loaded, so all the fields of this one step are read at once. */
static pr_status read_all_fields(pr_world *world, pr_error *error)
{
    pr_strings warnings = {0};
    pr_status status = pr_scene_read_fields(world->view->scene, &world->view->settings, true, &warnings, error);
    if (status == PR_OK)
        status = warn_of_all(world, &warnings, error);
    pr_strings_free(&warnings);
    return status;
}

/* Opens the world's input with further options. Unless there are `settings`, it has those that they give. */
static pr_status open_input(pr_world *world, const pr_options *more, const pr_settings *settings, pr_error *error)
{
    PR_TRY(pr_override_reading(more, &world->reading, &world->strings, error));
    pr_read_options reading = world->reading;
    reading.overrides = settings ? NULL : more;
    reading.step = settings ? &settings->step : NULL;
    pr_source *source = NULL;
    PR_TRY(pr_world_input_open(world->input, &reading, &source, error));
    const pr_status status =
        pr_view_of_source(source, settings ? settings : &source->scene->settings, NULL, &world->view, error);
    pr_source_release(source);
    return status == PR_OK ? read_all_fields(world, error) : status;
}

static pr_status load(const pr_given_input *input, const pr_load_options *given, pr_world *world, pr_error *error)
{
    pr_load_options options = {0};
    pr_read_options *reading = &world->reading;
    PR_TRY(pr_take_options(given, &options, sizeof options, error));
    *reading = (pr_read_options){.may_go_on = options.may_go_on, .context = options.context};
    PR_TRY(pr_take_options(options.commit, &reading->commit, sizeof reading->commit, error));
    PR_TRY(pr_take_number("tolerance", options.tolerance, reading, error));
    reading->fit_use = options.tolerance > 0 ? PR_FIT_TO_NUMBER : PR_FIT_TO_TRACE; /* for pr_geometry_patch */
    PR_TRY(pr_take_number("smooth", options.smooth_degrees, reading, error));
    PR_TRY(pr_world_input_create(input, &world->input, error));
    PR_TRY(open_input(world, options.settings, NULL, error));
    return warn_of_all(world, &world->view->warnings, error);
}

/* A world may outlast a solver's next step, or its next run. What it lacks must then come from the files as they are.
 */
static bool needs_new_source(const pr_view *view, const pr_settings *settings)
{
    const char *const names[] = {settings->field.name,     settings->warp.name,        settings->cutaway.iso.name,
                                 settings->threshold.name, settings->flow.arrows.name, settings->flow.streamlines.name};
    bool lacks = settings->step != view->settings.step;
    for (size_t i = 0; i < PR_COUNT_OF(names); i++) {
        const pr_field *field = pr_scene_field(view->scene, names[i]);
        lacks |= names[i] && !(field && field->is_read);
    }
    return lacks && pr_source_is_stale(view->state->source);
}

static pr_status vary(const pr_world *base, const pr_options *changes, bool implies_beams, pr_world *world,
                      pr_error *error)
{
    if (!base)
        return PR_FAIL(error, PR_BAD_CALL, "there is no world");
    *world = (pr_world){.base = base, .input = base->input, .reading = base->reading};
    pr_settings settings = base->view->settings;
    settings.implies_beams = implies_beams;
    PR_TRY(pr_override_settings(changes, &settings, &world->strings, error));
    if (!pr_options_act_on_reading(changes) && !needs_new_source(base->view, &settings))
        PR_TRY(pr_view_of_source(base->view->state->source, &settings, base->view, &world->view, error));
    else if (pr_world_input_is_standard(world->input))
        return PR_FAIL(error, PR_BAD_CALL, "standard input can't be read again, so give this setting when loading");
    else
        PR_TRY(open_input(world, changes, &settings, error));
    return warn_of_all(world, &world->view->warnings, error);
}

static pr_status keep_if_made(pr_status status, pr_world **world)
{
    if (status != PR_OK) {
        pr_world_destroy(*world);
        *world = NULL;
    }
    return status;
}

static pr_status create(pr_given_input input, const pr_load_options *options, pr_world **world, pr_error *error)
{
    *world = pr_allocate_zeroed(1, sizeof **world);
    return keep_if_made(*world ? load(&input, options, *world, error) : PR_FAIL_MEMORY(error), world);
}

pr_status pr_world_load(const char *path, const pr_load_options *options, pr_world **world, pr_error *error)
{
    return create((pr_given_input){PR_FROM_PATH, path, 0}, options, world, error);
}

pr_status pr_world_from_cells(const pr_cell_arrays *cells, const pr_load_options *options, pr_world **world,
                              pr_error *error)
{
    return create((pr_given_input){PR_FROM_CELLS, cells, 0}, options, world, error);
}

pr_status pr_world_from_patches(const pr_patch *patches, size_t count, const pr_load_options *options, pr_world **world,
                                pr_error *error)
{
    return create((pr_given_input){PR_FROM_PATCHES, patches, count}, options, world, error);
}

pr_status pr_world_from_faces(const pr_face *faces, size_t count, const pr_load_options *options, pr_world **world,
                              pr_error *error)
{
    return create((pr_given_input){PR_FROM_FACES, faces, count}, options, world, error);
}

pr_status pr_world_from_json(const char *json, const pr_load_options *options, pr_world **world, pr_error *error)
{
    return create((pr_given_input){PR_FROM_JSON, json, 0}, options, world, error);
}

pr_status pr_world_vary(const pr_world *base, const pr_options *settings, pr_world **world, pr_error *error)
{
    *world = pr_allocate_zeroed(1, sizeof **world);
    return keep_if_made(*world ? vary(base, settings, false, *world, error) : PR_FAIL_MEMORY(error), world);
}

pr_status pr_world_for_picture(const pr_world *base, const pr_options *settings, pr_world **world, pr_error *error)
{
    *world = pr_allocate_zeroed(1, sizeof **world);
    return keep_if_made(*world ? vary(base, settings, true, *world, error) : PR_FAIL_MEMORY(error), world);
}

void pr_world_destroy(pr_world *world)
{
    if (!world)
        return;
    pr_view_release(world->view);
    if (!world->base)
        pr_world_input_destroy(world->input);
    pr_strings_free(&world->strings);
    pr_strings_free(&world->warnings);
    free(world);
}

const pr_geometry *pr_world_geometry(const pr_world *world)
{
    return world->view->cutaway->geometry;
}

const char *pr_world_warning(const pr_world *world, size_t index)
{
    return index < world->warnings.count ? world->warnings.items[index] : NULL;
}
