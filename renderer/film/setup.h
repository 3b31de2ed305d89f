/* Setting up a picture: its renderer, with the model framed beside the annotations, and its film.
 *
 *     pr_view_prepare -> pr_renderer_create -> pr_render_film -> pr_save_image */
#pragma once

#include "renderer/camera/camera.h"
#include "renderer/core/film.h"
#include "renderer/transport/renderer.h"

/* `prepared` and the text that `settings` points to must outlive the renderer. Framing the model and finding a field's
 * range each take a pass over the patches; with both given, as in another renderer's settings, this takes microseconds.
 */
pr_status pr_renderer_create(const pr_prepared_scene *prepared, const pr_settings *settings, pr_renderer **renderer,
                             pr_error *error);

/* `renderer` may be NULL. */
void pr_renderer_destroy(pr_renderer *renderer);

/* What a camera has to fit, with room for the annotations. */
pr_framing pr_framing_for(const pr_prepared_scene *prepared, const pr_settings *settings);

/* The settings' ground with nothing left open, under a model in `box`. Their camera must be placed. */
pr_ground_settings pr_place_ground(const pr_scene *scene, const pr_settings *settings, pr_box box);

/* How many channels the renderer fills in its film. */
unsigned pr_renderer_channels(const pr_renderer *renderer);

/* An empty film to suit. Free it whether or not this succeeds. */
pr_status pr_renderer_film(const pr_renderer *renderer, pr_film *film, pr_error *error);
