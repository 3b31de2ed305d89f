/* Making worlds. */
#include "renderer/api/world.h"

#include "lib/base/options.h"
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

static bool has_own_reading(const pr_world *world)
{
    return !world->base || world->reading != world->base->reading;
}

static bool has_warned(const pr_world *world, const char *warning)
{
    for (; world; world = world->base)
        for (size_t i = 0; i < world->warnings.count; i++)
            if (strcmp(world->warnings.items[i], warning) == 0)
                return true;
    return false;
}

static pr_status warn(pr_world *world, const char *warning, pr_error *error)
{
    return has_warned(world, warning) || pr_keep_text(&world->warnings, warning) ? PR_OK : PR_FAIL_MEMORY(error);
}

static pr_status warn_of_all(pr_world *world, const pr_strings *warnings, pr_error *error)
{
    for (size_t i = 0; i < warnings->count; i++)
        PR_TRY(warn(world, warnings->items[i], error));
    return PR_OK;
}

/* Other threads may be using the scene, so a shallow copy of it takes the settings and the warnings. */
static pr_status warn_of_settings(pr_world *world, pr_error *error)
{
    pr_scene scene = *world->reading->scene;
    scene.settings = world->settings;
    scene.warnings = (pr_strings){0};
    pr_status status = pr_scene_warn_of_settings(&scene, error);
    if (status == PR_OK)
        status = warn_of_all(world, &scene.warnings, error);
    pr_strings_free(&scene.warnings);
    return status;
}

/* Finishes a world that has its reading and its settings. */
static pr_status cut(pr_world *world, pr_error *error)
{
    pr_scene *scene = world->reading->scene;
    if (has_own_reading(world)) {
        scene->settings.cutaway = (pr_cutaway_settings){0}; /* or the prepared scene would make another */
        PR_TRY(warn_of_all(world, &scene->warnings, error));
    }
    PR_TRY(warn_of_settings(world, error));
    const pr_cutaway *previous = has_own_reading(world) ? NULL : world->base->cutaway;
    const pr_status status =
        pr_cutaway_create(scene, world->reading->geometry, &world->settings, previous, &world->cutaway, error);
    if (status != PR_OK) {
        pr_error_prefix(error, "%s", scene->name);
        return status;
    }
    for (size_t i = 0; pr_cutaway_warning(world->cutaway, i); i++)
        PR_TRY(warn(world, pr_cutaway_warning(world->cutaway, i), error));
    return PR_OK;
}

static pr_status load(const pr_given_input *input, const pr_load_options *given, pr_world *world, pr_error *error)
{
    pr_load_options options = {0};
    pr_commit_options commit = {0};
    PR_TRY(pr_take_options(given, &options, sizeof options, error));
    PR_TRY(pr_take_options(options.commit, &commit, sizeof commit, error));
    commit.size = sizeof commit;
    pr_read_options read = {.overrides = options.settings, .threads = commit.threads};
    PR_TRY(pr_take_number("tolerance", options.tolerance, &read, error));
    PR_TRY(pr_take_number("smooth", options.smooth_degrees, &read, error));
    PR_TRY(pr_world_input_create(input, &world->input, error));
    PR_TRY(pr_reading_create(world->input, &read, NULL, &commit, &world->reading, error));
    world->settings = world->reading->scene->settings;
    return cut(world, error);
}

static pr_status vary(const pr_world *base, const pr_options *settings, pr_world *world, pr_error *error)
{
    if (!base)
        return PR_FAIL(error, PR_BAD_CALL, "there is no world");
    const pr_reading *old = base->reading;
    *world = (pr_world){.base = base, .reading = base->reading, .settings = base->settings};
    PR_TRY(pr_override_settings(settings, &world->settings, &world->strings, error));
    if (pr_options_act_on_reading(settings)) {
        if (pr_world_input_is_standard(old->input))
            return PR_FAIL(error, PR_BAD_CALL, "standard input can't be read again, so give this setting when loading");
        PR_TRY(pr_reading_create(old->input, &old->options, settings, &old->commit, &world->reading, error));
    }
    return cut(world, error);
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

pr_status pr_world_from_json(const char *json, const pr_load_options *options, pr_world **world, pr_error *error)
{
    return create((pr_given_input){PR_FROM_JSON, json, 0}, options, world, error);
}

pr_status pr_world_vary(const pr_world *base, const pr_options *settings, pr_world **world, pr_error *error)
{
    *world = pr_allocate_zeroed(1, sizeof **world);
    return keep_if_made(*world ? vary(base, settings, *world, error) : PR_FAIL_MEMORY(error), world);
}

void pr_world_destroy(pr_world *world)
{
    if (!world)
        return;
    pr_cutaway_destroy(world->cutaway);
    if (has_own_reading(world))
        pr_reading_destroy(world->reading);
    pr_world_input_destroy(world->input);
    pr_strings_free(&world->strings);
    pr_strings_free(&world->warnings);
    free(world);
}

const pr_geometry *pr_world_geometry(const pr_world *world)
{
    return world->reading->geometry;
}

const char *pr_world_warning(const pr_world *world, size_t index)
{
    return index < world->warnings.count ? world->warnings.items[index] : NULL;
}
