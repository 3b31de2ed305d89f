/* The images that a scene's materials name. Each is read once, however many name it. */
#pragma once

#include "renderer/image/image.h"
#include "scene/description/scene.h"

/* They are borrowed, and empty where the texture is no image. */
typedef struct {
    pr_image color, roughness, bump;
    bool bump_has_normals;
} pr_material_images;

/* Zeroed, it is empty. */
typedef struct {
    pr_material_images *items; /* for each material */
    PR_ARRAY(pr_image) distinct;
    pr_strings warnings;
} pr_texture_images;

/* Into zeroed images. Free them even on failure. */
pr_status pr_texture_images_read(const pr_scene *scene, pr_texture_images *images, pr_error *error);
void pr_texture_images_free(pr_texture_images *images);
