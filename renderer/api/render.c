/* Rendering a world: to floats, to a file, or to a pr_rendering. */
#include <stdio.h>

#include "lib/base/options.h"
#include "lib/base/threads.h"
#include "renderer/api/world.h"
#include "renderer/film/develop.h"
#include "renderer/film/omissions.h"
#include "renderer/film/save.h"
#include "renderer/film/tile_loop.h"

static const double PROGRESS_SECONDS = 0.05;

/* What one render holds. Free it whether or not the render succeeds. */
typedef struct {
    pr_image_options options;
    pr_world *world; /* with the picture's own settings */
    pr_renderer *renderer;
    pr_film film;
    double next_progress;
    bool stopped;
} render_call;

static void free_call(render_call *call)
{
    pr_film_free(&call->film);
    pr_renderer_destroy(call->renderer);
    pr_world_destroy(call->world);
}

static pr_status prepare(const pr_world *world, render_call *call, pr_error *error)
{
    const pr_image_options *options = &call->options;
    PR_TRY(pr_world_for_picture(world, options->settings, &call->world, error));
    pr_view *view = call->world->view;
    pr_settings settings = view->settings;
    if (options->width > 0 || options->height > 0) {
        PR_TRY(pr_check_called_size(options->width, options->height, error));
        settings.image.width = options->width;
        settings.image.height = options->height;
    }
    PR_TRY(pr_take_number("samples", options->samples, &settings, error));
    PR_TRY(pr_view_prepare(view, error));
    PR_TRY(pr_renderer_create(pr_prepared_of(view), &settings, &call->renderer, error));
    for (size_t i = 0; options->warn && i < call->world->warnings.count; i++)
        options->warn(options->context, call->world->warnings.items[i]);
    if (options->warn) {
        pr_warn_of_annotations(call->renderer, options->warn, options->context);
        pr_warn_of_omissions(call->renderer, options->settings, NULL, options->warn, options->context);
    }
    return PR_OK;
}

static bool may_go_on(void *context, double fraction_done)
{
    render_call *call = context;
    if (!call->stopped && omp_get_wtime() >= call->next_progress) {
        call->stopped = !call->options.progress(call->options.context, fraction_done);
        call->next_progress = omp_get_wtime() + PROGRESS_SECONDS;
    }
    return !call->stopped;
}

static pr_status render(const pr_world *world, render_call *call, pr_error *error)
{
    PR_TRY(prepare(world, call, error));
    PR_TRY(pr_renderer_film(call->renderer, &call->film, error));
    const bool is_watched = call->options.progress != NULL;
    const pr_render_job job = {.threads = call->options.threads,
                               .in_rounds = is_watched,
                               .watcher = is_watched ? may_go_on : NULL,
                               .context = call};
    pr_ray_counts counts = {0};
    PR_TRY(pr_render_film(call->renderer, &job, &call->film, &counts, error));
    if (counts.lost_samples > 0 && call->options.warn) {
        char warning[80];
        snprintf(warning, sizeof warning, "%llu samples overflowed, and count as black",
                 (unsigned long long)counts.lost_samples);
        call->options.warn(call->options.context, warning);
    }
    return call->stopped ? PR_FAIL(error, PR_STOPPED, "the render was stopped") : PR_OK;
}

pr_status pr_world_render(const pr_world *world, const pr_image_options *options, float *pixels, pr_error *error)
{
    render_call call = {0};
    PR_TRY(pr_take_options(options, &call.options, sizeof call.options, error));
    if (call.options.width == 0 || call.options.height == 0 || !pixels)
        return PR_FAIL(error, PR_BAD_CALL, "rendering to memory needs pixels, with their width and height");
    pr_status status = render(world, &call, error);
    if (status == PR_OK)
        status = pr_develop_linear(call.renderer, &call.film, call.options.threads, pixels, error);
    free_call(&call);
    return status;
}

pr_status pr_world_render_file(const pr_world *world, const pr_image_options *options, const char *path,
                               pr_error *error)
{
    render_call call = {0};
    PR_TRY(pr_take_options(options, &call.options, sizeof call.options, error));
    if (!world || !path)
        return PR_FAIL(error, PR_BAD_CALL, "rendering to a file needs a world and a path");
    const pr_image_target target = {.path = path, .threads = call.options.threads};
    const pr_inputs *inputs;
    PR_TRY(pr_source_inputs(world->view->state->source, &inputs, error));
    PR_TRY(pr_check_image_target(&target, inputs, error));
    pr_status status = render(world, &call, error);
    if (status == PR_OK)
        status = pr_save_image(call.renderer, &call.film, &target, error);
    free_call(&call);
    return status;
}

typedef struct {
    pr_rendering shown; /* first, so that each is at the other's address */
    pr_picture picture;
    pr_bytes png;
    float *linear;
    pr_inputs inputs; /* the files that it may not be saved over */
} whole_rendering;

/* Leaves three bytes for each pixel. */
static void drop_alpha(pr_picture *picture)
{
    for (size_t i = 0; i < (size_t)picture->width * picture->height; i++)
        memmove((uint8_t *)picture->pixels + 3 * i, &picture->pixels[i], 3);
}

static pr_status develop(const render_call *call, whole_rendering *made, pr_error *error)
{
    const pr_image_settings *image = &call->renderer->settings.image;
    const pr_inputs *inputs;
    PR_TRY(pr_source_inputs(call->world->view->state->source, &inputs, error));
    PR_TRY(pr_inputs_copy(inputs, &made->inputs, error));
    made->linear = pr_allocate((size_t)image->width * image->height, PR_PLAIN_CHANNELS * sizeof *made->linear);
    if (!made->linear)
        return PR_FAIL_MEMORY(error);
    PR_TRY(pr_develop_linear(call->renderer, &call->film, call->options.threads, made->linear, error));
    PR_TRY(pr_picture_create(image->width, image->height, &made->picture, error));
    pr_show_linear(call->renderer, made->linear, call->options.threads, &made->picture);
    PR_TRY(pr_png_encode(&made->picture, image->transparent, image->dpi, &made->png, error));
    if (!image->transparent)
        drop_alpha(&made->picture);
    made->shown = (pr_rendering){.size = sizeof made->shown,
                                 .width = image->width,
                                 .height = image->height,
                                 .pixels = (const uint8_t *)made->picture.pixels,
                                 .channels = image->transparent ? 4 : 3,
                                 .png = made->png.data,
                                 .png_size = made->png.size};
    return PR_OK;
}

pr_status pr_rendering_create(const pr_world *world, const pr_image_options *options, pr_rendering **rendering,
                              pr_error *error)
{
    *rendering = NULL;
    render_call call = {0};
    PR_TRY(pr_take_options(options, &call.options, sizeof call.options, error));
    whole_rendering *made = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    pr_status status = render(world, &call, error);
    if (status == PR_OK)
        status = develop(&call, made, error);
    free_call(&call);
    if (status == PR_OK)
        *rendering = &made->shown;
    else
        pr_rendering_destroy(&made->shown);
    return status;
}

pr_status pr_rendering_save(const pr_rendering *rendering, const char *path, pr_error *error)
{
    if (!rendering || !path)
        return PR_FAIL(error, PR_BAD_CALL, "saving needs a rendering and a path");
    const whole_rendering *whole = (const whole_rendering *)rendering;
    PR_TRY(pr_check_image_target(&(pr_image_target){.path = path}, &whole->inputs, error));
    return pr_save_developed(whole->linear, rendering->width, rendering->height, whole->png, path, error);
}

void pr_rendering_destroy(pr_rendering *rendering)
{
    whole_rendering *whole = (whole_rendering *)rendering;
    if (!whole)
        return;
    pr_picture_free(&whole->picture);
    free(whole->png.data);
    free(whole->linear);
    pr_inputs_free(&whole->inputs);
    free(whole);
}
