/* The image files that a scene's materials and its background name. They don't depend on its shapes. */
#pragma once

#include "renderer/light/environment.h"
#include "scene/description/scene.h"

/* Zeroed, it can be freed. */
typedef struct {
    PR_ARRAY(pr_image) textures; /* for each material; empty where the colour is no image */
    pr_environment environment;  /* zero unless the background is an image */
} pr_scene_images;

/* Free the images whether or not this succeeds. */
pr_status pr_scene_images_read(const pr_scene *scene, pr_scene_images *images, pr_error *error);
void pr_scene_images_free(pr_scene_images *images);
