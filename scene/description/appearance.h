/* Descriptions of lights and the background. The renderer turns them into what it shades with. */
#pragma once

#include "scene/dataset/material.h"

typedef enum { PR_LIGHT_DISTANT, PR_LIGHT_POINT, PR_LIGHT_AREA, PR_LIGHT_SPOT } pr_light_kind;
#define PR_LIGHT_NAMES "distant|point|area|spot"

typedef struct {
    pr_light_kind kind;
    pr_color strength; /* a distant light's irradiance, or another's radiant intensity straight ahead */
    pr_vec3 position;  /* of all but a distant light */
    pr_vec3 direction; /* the way that all but a point light shine, at unit length */
    double degrees;    /* a distant light's angular diameter, or a spot's whole cone */
    double blend;      /* the share of that cone's radius over which it fades */
    double size[2];    /* an area's width, which is level, and its height; or, in both, a spot's diameter */
    bool is_hidden;    /* from the camera */
} pr_light;

/* Once a scene has been read, its background is no longer unset. */
typedef enum { PR_BACKGROUND_UNSET, PR_BACKGROUND_COLOR, PR_BACKGROUND_IMAGE, PR_BACKGROUND_STUDIO } pr_background_kind;

typedef struct {
    pr_background_kind kind;
    pr_color color; /* the radiance, or what an image's is multiplied by */
    pr_image_file image;
    double degrees; /* an image's turn about z */
    bool has_backdrop;
    pr_color backdrop; /* what the camera sees in place of the background */
} pr_background;
