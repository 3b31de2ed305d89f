/* The library's public way to load and render. */
#include <patchray/world.h>

#include <stdlib.h>

#include "lib/base/options.h"
#include "renderer/film/develop.h"
#include "renderer/film/save.h"
#include "renderer/film/tile_loop.h"
#include "scene/io/number.h"
#include "scene/settings/overrides.h"

struct pr_world {
    pr_scene *scene;
    pr_geometry *geometry;
};

/* Takes a number of a public struct, in which 0 is the default, by the limits of its setting. */
static pr_status take_number(const char *name, double number, void *values, pr_error *error)
{
    char text[PR_NUMBER_SIZE];
    pr_format_double(number, text);
    if (number == 0 || pr_setting_parse(pr_find_setting(name), text, values, error) == PR_OK)
        return PR_OK;
    pr_error_prefix(error, "%s", name);
    return PR_BAD_CALL;
}

static pr_status load(const char *path, const pr_load_options *given, pr_world *world, pr_error *error)
{
    pr_load_options options = {0};
    pr_commit_options commit = {0};
    PR_TRY(pr_take_options(given, &options, sizeof options, error));
    PR_TRY(pr_take_options(options.commit, &commit, sizeof commit, error));
    if (!path)
        return PR_FAIL(error, PR_BAD_CALL, "there is no path to load");
    pr_read_options read = {.overrides = options.settings, .threads = commit.threads};
    PR_TRY(take_number("tolerance", options.tolerance, &read, error));
    PR_TRY(take_number("smooth", options.smooth_degrees, &read, error));
    PR_TRY(pr_scene_read(path, &read, &world->scene, error));
    return pr_scene_build(world->scene, options.commit, &world->geometry, error);
}

pr_status pr_world_load(const char *path, const pr_load_options *options, pr_world **world, pr_error *error)
{
    *world = pr_allocate_zeroed(1, sizeof **world);
    const pr_status status = *world ? load(path, options, *world, error) : PR_FAIL_MEMORY(error);
    if (status != PR_OK) {
        pr_world_destroy(*world);
        *world = NULL;
    }
    return status;
}

void pr_world_destroy(pr_world *world)
{
    if (!world)
        return;
    pr_geometry_destroy(world->geometry);
    pr_scene_free(world->scene);
    free(world);
}

const pr_geometry *pr_world_geometry(const pr_world *world)
{
    return world->geometry;
}

const char *pr_world_warning(const pr_world *world, size_t index)
{
    return index < world->scene->warnings.count ? world->scene->warnings.items[index] : NULL;
}

/* What one render holds. Free it whether or not the render succeeds. */
typedef struct {
    pr_prepared_scene *prepared;
    pr_renderer *renderer;
    pr_film film;
    pr_strings strings; /* of the settings */
} rendering;

static void free_rendering(rendering *made)
{
    pr_film_free(&made->film);
    pr_renderer_destroy(made->renderer);
    pr_prepared_scene_destroy(made->prepared);
    pr_strings_free(&made->strings);
}

static pr_status render(const pr_world *world, const pr_image_options *options, rendering *made, pr_error *error)
{
    pr_settings settings = world->scene->settings;
    PR_TRY(pr_options_refuse_reading(options->settings, error));
    PR_TRY(pr_override_settings(options->settings, &settings, &made->strings, error));
    if (options->width > 0 || options->height > 0) {
        PR_TRY(pr_check_called_size(options->width, options->height, error));
        settings.image.width = options->width;
        settings.image.height = options->height;
    }
    PR_TRY(take_number("samples", options->samples, &settings, error));
    PR_TRY(pr_prepared_scene_create(world->scene, world->geometry, &made->prepared, error));
    PR_TRY(pr_renderer_create(made->prepared, &settings, &made->renderer, error));
    PR_TRY(pr_renderer_film(made->renderer, &made->film, error));
    return pr_render_film(made->renderer, &(pr_render_job){.threads = options->threads}, &made->film, NULL, error);
}

pr_status pr_world_render(const pr_world *world, const pr_image_options *options, float *pixels, pr_error *error)
{
    pr_image_options known = {0};
    PR_TRY(pr_take_options(options, &known, sizeof known, error));
    if (known.width == 0 || known.height == 0 || !pixels)
        return PR_FAIL(error, PR_BAD_CALL, "rendering to memory needs pixels, with their width and height");
    rendering made = {0};
    pr_status status = render(world, &known, &made, error);
    if (status == PR_OK)
        status = pr_develop_linear(made.renderer, &made.film, known.threads, pixels, error);
    free_rendering(&made);
    return status;
}

pr_status pr_world_render_file(const pr_world *world, const pr_image_options *options, const char *path,
                               pr_error *error)
{
    pr_image_options known = {0};
    PR_TRY(pr_take_options(options, &known, sizeof known, error));
    if (!path)
        return PR_FAIL(error, PR_BAD_CALL, "there is no path to write to");
    const pr_image_target target = {.path = path, .threads = known.threads};
    PR_TRY(pr_check_image_target(&target, world->scene, error));
    rendering made = {0};
    pr_status status = render(world, &known, &made, error);
    if (status == PR_OK)
        status = pr_save_image(made.renderer, &made.film, &target, error);
    free_rendering(&made);
    return status;
}
