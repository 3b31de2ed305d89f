#include "renderer/light/scene_images.h"

pr_status pr_scene_images_read(const pr_scene *scene, pr_scene_images *images, pr_error *error)
{
    *images = (pr_scene_images){0};
    for (size_t i = 0; i < scene->materials.count; i++) {
        const pr_texture *color = &scene->materials.items[i].color;
        if (!PR_PUSH(&images->textures, (pr_image){0}))
            return PR_FAIL_MEMORY(error);
        if (color->kind == PR_TEXTURE_IMAGE)
            PR_TRY(pr_image_read_named(&color->image, &images->textures.items[i], error));
    }
    if (scene->background.kind != PR_BACKGROUND_IMAGE)
        return PR_OK;
    return pr_environment_create(&scene->background, &images->environment, error);
}

void pr_scene_images_free(pr_scene_images *images)
{
    for (size_t i = 0; i < images->textures.count; i++)
        pr_image_free(&images->textures.items[i]);
    free(images->textures.items);
    pr_environment_free(&images->environment);
}
