#include "renderer/renderer.h"

#include <stdlib.h>

#include "lib/base/error.h"
#include "renderer/annotate/legend.h"

/* Left to itself, the ground belongs to the studio, and to an upright view of a model that isn't flat. */
static void place_ground(pr_renderer *renderer)
{
    const pr_ground_settings *ground = &renderer->settings.ground;
    const pr_box box = renderer->prepared->box;
    const double size = pr_box_diagonal(box);
    const bool suits = renderer->prepared->scene->background.kind == PR_BACKGROUND_STUDIO &&
                       renderer->settings.camera.up.z > 0.99 && box.max.z - box.min.z > 1e-3 * size;
    const bool lit = renderer->settings.image.mode == PR_MODE_PATH || renderer->settings.image.mode == PR_MODE_FAST;
    renderer->has_ground = lit && (ground->choice == PR_GROUND_AUTO ? suits : ground->choice == PR_GROUND_ON);
    /* Just below the box, so that it cuts nothing off. */
    renderer->ground_height = ground->has_height ? ground->height : box.min.z - 2e-5 * size;
    renderer->shadow_box = pr_box_pad(box, 1e-3 * size);
}

pr_framing pr_framing_for(const pr_prepared_scene *prepared, const pr_settings *settings)
{
    const unsigned width = settings->image.width, height = settings->image.height;
    return (pr_framing){.scene = prepared->scene,
                        .box = prepared->box,
                        .aspect = (double)width / height,
                        .reserved = pr_legend_shown(settings) ? pr_legend_share(width, height) : 0};
}

static void place_camera(pr_renderer *renderer)
{
    pr_settings *settings = &renderer->settings;
    const unsigned width = settings->image.width, height = settings->image.height;
    const pr_framing framing = pr_framing_for(renderer->prepared, settings);
    settings->camera = pr_camera_place(settings->camera, &framing);
    renderer->lens = pr_lens_make(&settings->camera, width, height);
    renderer->studio = (pr_axes){renderer->lens.right, renderer->lens.up, pr_scale(renderer->lens.forward, -1)};
}

pr_status pr_renderer_create(const pr_prepared_scene *prepared, const pr_settings *settings, pr_renderer **renderer,
                             pr_error *error)
{
    *renderer = NULL;
    PR_TRY(pr_check_image_size(settings->image.width, settings->image.height, error));
    pr_renderer *made = pr_allocate_zeroed(1, sizeof *made);
    if (!made)
        return PR_FAIL_MEMORY(error);
    made->prepared = prepared;
    made->settings = *settings;
    made->settings.image.samples = pr_sample_count(&settings->image);
    const pr_status status = pr_field_view_create(prepared->scene, &made->settings.field, &made->field, error);
    if (status != PR_OK) {
        pr_error_prefix(error, "%s", prepared->scene->name);
        pr_renderer_destroy(made);
        return status;
    }
    place_camera(made);
    place_ground(made);
    pr_display_init(&made->display, settings->image.exposure, settings->image.tone);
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
    return renderer->settings.image.denoise ? PR_GUIDED_CHANNELS : PR_PLAIN_CHANNELS;
}

pr_status pr_renderer_film(const pr_renderer *renderer, pr_film *film, pr_error *error)
{
    const pr_image_settings *image = &renderer->settings.image;
    return pr_film_create(image->width, image->height, pr_renderer_channels(renderer), film, error);
}
