#include "renderer/image/texture_images.h"

typedef struct {
    pr_texture_images *images;
    pr_strings paths;       /* of the distinct images */
    pr_index_map places[2]; /* of those that are read as colours, and as data */
    pr_error *error;
} image_reader;

static pr_status find_image(image_reader *r, const pr_texture *texture, bool is_data, pr_image *image)
{
    if (texture->kind != PR_TEXTURE_IMAGE)
        return PR_OK;
    uint64_t key;
    const char *path = texture->image.path;
    const uint32_t known = pr_look_up_name(&r->paths, &r->places[is_data], pr_span_of(path), false, &key);
    if (known < r->images->distinct.count) {
        *image = r->images->distinct.items[known];
        return PR_OK;
    }
    const uint32_t place = (uint32_t)r->images->distinct.count;
    if (!pr_keep_text(&r->paths, path) || !pr_index_map_put(&r->places[is_data], key, place) ||
        !PR_PUSH(&r->images->distinct, (pr_image){0}))
        return PR_FAIL_MEMORY(r->error);
    PR_TRY(pr_image_read_texture(&texture->image, is_data, &r->images->distinct.items[place], r->error));
    *image = r->images->distinct.items[place];
    return PR_OK;
}

/* Normals point mostly out of the surface, so their mean is near (1/2, 1/2, 1). Heights are grey. */
static bool looks_like_normals(const pr_image *image)
{
    const size_t count = (size_t)image->width * image->height, stride = count / 1024 * 2 + 1;
    double excess = 0, seen = 0;
    for (size_t i = 0; i < count; i += stride) {
        excess += image->pixels[i].b - 0.5 * (image->pixels[i].r + image->pixels[i].g);
        seen++;
    }
    return excess > 0.25 * seen;
}

static pr_status find_images(image_reader *r, const pr_material *material, pr_material_images *images)
{
    PR_TRY(find_image(r, &material->color, false, &images->color));
    PR_TRY(find_image(r, &material->roughness_map, true, &images->roughness));
    PR_TRY(find_image(r, &material->bump, true, &images->bump));
    images->bump_has_normals = material->bump_kind == PR_BUMP_NORMALS ||
                               (material->bump_kind == PR_BUMP_EITHER && looks_like_normals(&images->bump));
    return PR_OK;
}

pr_status pr_texture_images_read(const pr_scene *scene, pr_texture_images *images, pr_error *error)
{
    images->items = pr_allocate_zeroed(scene->materials.count, sizeof *images->items);
    image_reader r = {.images = images, .error = error};
    pr_status status = images->items ? PR_OK : PR_FAIL_MEMORY(error);
    for (size_t i = 0; i < scene->materials.count && status == PR_OK; i++)
        status = find_images(&r, &scene->materials.items[i], &images->items[i]);
    pr_strings_free(&r.paths);
    pr_index_map_free(&r.places[0]);
    pr_index_map_free(&r.places[1]);
    return status;
}

void pr_texture_images_free(pr_texture_images *images)
{
    for (size_t i = 0; i < images->distinct.count; i++)
        pr_image_free(&images->distinct.items[i]);
    free(images->distinct.items);
    free(images->items);
}
