/* What stands round the model in a picture: the colour bar, the axes, the title and the caption, in strips along its
 * sides. */
#pragma once

#include "renderer/camera/camera.h"
#include "renderer/transport/renderer.h"

/* Whether the settings ask for any. */
bool pr_has_annotations(const pr_scene *scene, const pr_settings *settings);
bool pr_has_caption(const pr_scene *scene, const pr_settings *settings);

/* Gives `framing` the strips as its margins. `scale` is that of the field, if one is shown. */
void pr_make_room_for_annotations(const pr_settings *settings, const pr_value_scale *scale, pr_framing *framing);

/* The picture has the renderer's size. */
void pr_draw_annotations(const pr_renderer *renderer, pr_picture *picture);

/* Calls `warn` for each thing that can't be shown as it was asked for. */
typedef void pr_warning_sink(void *context, const char *message);
void pr_warn_of_annotations(const pr_renderer *renderer, pr_warning_sink *warn, void *context);
