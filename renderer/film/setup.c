#include "renderer/film/setup.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "renderer/figure/annotate/annotations.h"
#include "renderer/film/denoise/denoise.h"

/* Left to itself, the ground belongs to the studio, and to an upright view of a model that isn't flat. */
pr_ground_settings pr_place_ground(const pr_scene *scene, const pr_settings *settings, pr_box box)
{
    pr_ground_settings ground = settings->ground;
    const double size = pr_box_diagonal(box);
    const bool suits = scene->background.kind == PR_BACKGROUND_STUDIO && settings->camera.up.z > 0.99 &&
                       box.max.z - box.min.z > 1e-3 * size;
    if (ground.choice == PR_GROUND_AUTO)
        ground.choice = suits ? PR_GROUND_ON : PR_GROUND_OFF;
    if (!ground.has_height)
        ground.height = box.min.z - 2e-5 * size; /* just below the box, so that it cuts nothing off */
    ground.has_height = true;
    return ground;
}

static void place_ground(pr_renderer *renderer)
{
    const pr_box box = renderer->prepared->box;
    const pr_ground_settings ground = pr_place_ground(renderer->prepared->scene, &renderer->settings, box);
    const bool lit = renderer->settings.image.mode == PR_MODE_PATH || renderer->settings.image.mode == PR_MODE_FAST;
    renderer->has_ground = lit && ground.choice == PR_GROUND_ON;
    renderer->ground_height = ground.height;
    const pr_floor *floor = &renderer->prepared->floor;
    renderer->floor = renderer->has_ground ? PR_NO_OBJECT : floor->object;
    const pr_box blockers = renderer->floor == PR_NO_OBJECT ? box : floor->others;
    renderer->shadow_box = pr_box_pad(blockers, 1e-3 * pr_box_diagonal(blockers));
}

/* A figure's page is white unless the user has chosen its colour. */
static void choose_backdrop(pr_renderer *renderer)
{
    const pr_image_settings *image = &renderer->settings.image;
    const pr_lighting *lighting = &renderer->prepared->lighting;
    const bool is_white = image->mode == PR_MODE_FIGURE && !renderer->prepared->scene->background.has_backdrop;
    renderer->has_backdrop = image->has_backdrop || is_white || lighting->has_backdrop;
    renderer->backdrop = is_white ? pr_grey(1) : lighting->backdrop;
    if (image->has_backdrop)
        renderer->backdrop = image->backdrop;
}

/* A figure has no noise, and its colours are the bar's. */
static void complete_settings(pr_settings *settings)
{
    pr_image_settings *image = &settings->image;
    const double noise = pr_noise_limit(image);
    image->samples = pr_sample_count(image);
    image->noise = noise;
    settings->edges.width = pr_edge_width(settings);
    if (!settings->edges.has_color)
        settings->edges.color = pr_grey(0.008f);
    if (image->mode == PR_MODE_FIGURE) {
        image->denoise = false;
        image->exposure = 0;
        image->tone = PR_TONE_LINEAR;
    }
}

static pr_framing framing_beside(const pr_prepared_scene *prepared, const pr_settings *settings,
                                 const pr_value_scale *scale)
{
    pr_framing framing = {.cutaway = prepared->cutaway,
                          .with_skin = prepared->frames_skin,
                          .undeformed = prepared->undeformed_scene,
                          .box = prepared->box,
                          .aspect = (double)settings->image.width / settings->image.height,
                          .tight = settings->image.mode == PR_MODE_FIGURE};
    pr_make_room_for_annotations(settings, scale, &framing);
    return framing;
}

static pr_status create_field_view(const pr_prepared_scene *prepared, pr_settings *settings, pr_field_view *view,
                                   pr_error *error)
{
    PR_TRY(pr_field_view_create(prepared->scene, pr_shows_inside(prepared->scene, settings), &settings->field, view,
                                error));
    return pr_value_scale_check(&view->scale, error);
}

/* A field that can't be shown gets no room here, and its error when a renderer is made. */
pr_framing pr_framing_for(const pr_prepared_scene *prepared, const pr_settings *settings)
{
    pr_settings own = *settings;
    pr_field_view view;
    own.field.legend = false; /* its arrows and the marks take no room, and are slow to find */
    own.field.mark = PR_MARK_NONE;
    if (create_field_view(prepared, &own, &view, NULL) != PR_OK)
        own.field.name = NULL;
    own.field.legend = settings->field.legend;
    const pr_framing framing = framing_beside(prepared, &own, &view.scale);
    pr_field_view_free(&view);
    return framing;
}

static void place_camera(pr_renderer *renderer)
{
    pr_settings *settings = &renderer->settings;
    const unsigned width = settings->image.width, height = settings->image.height;
    const pr_framing framing = framing_beside(renderer->prepared, settings, &renderer->field.scale);
    settings->camera = pr_camera_place(settings->camera, &framing);
    renderer->lens = pr_lens_make(&settings->camera, width, height);
    renderer->studio = (pr_axes){renderer->lens.right, renderer->lens.up, pr_scale(renderer->lens.forward, -1)};
}

pr_status pr_renderer_create(const pr_prepared_scene *prepared, const pr_settings *settings, pr_renderer **renderer,
                             pr_error *error)
{
    *renderer = NULL;
    PR_TRY(pr_check_image_size(settings->image.width, settings->image.height, error));
    const pr_image_settings *image = &settings->image;
    if (image->denoise && image->denoiser == PR_DENOISER_OIDN && image->mode != PR_MODE_FIGURE)
        PR_TRY(pr_check_oidn(error));
    pr_renderer *made = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->prepared = prepared;
    made->settings = *settings;
    made->settings.skin = pr_cutaway_skin(prepared->cutaway, settings);
    complete_settings(&made->settings);
    const pr_status status = create_field_view(prepared, &made->settings, &made->field, error);
    if (status != PR_OK) {
        pr_error_prefix(error, "%s", prepared->scene->name);
        pr_renderer_destroy(made);
        return status;
    }
    place_camera(made);
    place_ground(made);
    choose_backdrop(made);
    pr_display_init(&made->display, made->settings.image.exposure, made->settings.image.tone);
    *renderer = made;
    return PR_OK;
}

void pr_renderer_destroy(pr_renderer *renderer)
{
    if (renderer)
        pr_field_view_free(&renderer->field);
    free(renderer);
}

unsigned pr_renderer_channels(const pr_renderer *renderer)
{
    return pr_film_channels(renderer->settings.image.denoise, renderer->settings.image.noise > 0);
}

pr_status pr_renderer_film(const pr_renderer *renderer, pr_film *film, pr_error *error)
{
    const pr_image_settings *image = &renderer->settings.image;
    return pr_film_create(image->width, image->height, pr_renderer_channels(renderer), film, error);
}
