/* The renderer: a prepared scene seen with one set of settings.
 *
 *     pr_scene_read -> pr_scene_build -> pr_prepared_scene_create -> pr_renderer_create ->
 *     pr_render_film -> pr_save_image
 *
 * It never changes, so any number of threads may use it. To change a setting, make another. */
#ifndef PR_CORE_RENDERER_H
#define PR_CORE_RENDERER_H

#include "renderer/camera/camera.h"
#include "renderer/camera/lens.h"
#include "renderer/core/prepared_scene.h"
#include "renderer/film/film.h"
#include "renderer/image/display.h"
#include "renderer/material/field.h"

/* Which samples may find a light. All three converge to one image, and the first does so fastest. */
typedef enum { PR_SAMPLE_BOTH, PR_SAMPLE_LIGHTS, PR_SAMPLE_MATERIALS } pr_strategy;

typedef struct {
    const pr_prepared_scene *prepared;
    pr_settings settings; /* as given, but with the camera placed, the samples counted and the field's range found */
    pr_lens lens;
    pr_axes studio; /* what the studio's lights turn with: the camera's right, its up, and the way back to it */
    pr_field_view field;
    pr_display display;
    bool has_backdrop;
    pr_color backdrop; /* what the camera sees in place of the background */
    bool has_ground;
    double ground_height;
    uint32_t floor;    /* as prepared, unless there is a ground */
    pr_box shadow_box; /* surely holds all that a ray may hit from the one or the other */
    pr_strategy strategy;
} pr_renderer;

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

#endif
