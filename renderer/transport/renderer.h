/* The renderer: a prepared scene seen with one set of settings. It never changes, so any number of threads may use it.
 * To change a setting, make another, with film/setup.h. */
#pragma once

#include "renderer/camera/lens.h"
#include "renderer/image/display.h"
#include "renderer/material/field.h"
#include "renderer/transport/prepared_scene.h"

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

    /* For a picture of one sample that is to be enlarged. */
    float outline_fade;    /* from 0 to 1, since its outlines can be made no thinner */
    bool filters_textures; /* over each pixel */
} pr_renderer;
