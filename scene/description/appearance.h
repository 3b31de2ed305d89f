/* Descriptions of materials and lights. The renderer turns them into what it shades with. */
#pragma once

#include <patchray/base.h>

#include "scene/io/color.h"

/* An image that a scene names. It is read only if the scene is rendered. */
typedef struct {
    const char *path;  /* NULL if there is none */
    const char *place; /* where the scene names it, for messages */
} pr_image_file;

typedef enum { PR_TEXTURE_CHECKER, PR_TEXTURE_IMAGE, PR_TEXTURE_CONSTANT } pr_texture_kind;
#define PR_TEXTURE_NAMES "checker|image"

typedef enum { PR_SPACE_UV, PR_SPACE_OBJECT } pr_texture_space;
#define PR_SPACE_NAMES "uv|object"

typedef struct {
    pr_texture_kind kind;
    pr_color colors[2]; /* a constant has only the first */
    pr_image_file image;
    pr_texture_space space;
    double scale; /* squares, or repeats of the image, in one unit of `space` */
} pr_texture;

typedef enum { PR_DIFFUSE, PR_METAL, PR_GLASS, PR_PLASTIC, PR_EMITTER } pr_material_kind;
#define PR_MATERIAL_NAMES "diffuse|metal|glass|plastic|emitter"

typedef struct {
    const char *name;
    pr_material_kind kind;
    pr_texture color;
    double roughness; /* of metal and plastic; its square is the width of the GGX distribution */
    double ior;       /* of glass, and of plastic's coat */
    double intensity; /* an emitter's radiance is this times its colour */
} pr_material;

typedef enum { PR_LIGHT_DISTANT, PR_LIGHT_POINT } pr_light_kind;
#define PR_LIGHT_NAMES "distant|point"

typedef struct {
    pr_light_kind kind;
    pr_color strength; /* a distant light's irradiance, or a point light's radiant intensity */
    pr_vec3 position;  /* of a point light */
    pr_vec3 direction; /* the way a distant light travels, at unit length */
    double degrees;    /* a distant light's angular diameter */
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
