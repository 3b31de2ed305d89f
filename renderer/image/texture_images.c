#include "renderer/image/texture_images.h"

#include "scene/skin/trims.h"

typedef struct {
    pr_texture_images *images;
    pr_strings paths;       /* of the distinct images */
    pr_index_map places[2]; /* of those that are read as colours, and as data */
    bool is_from_file;      /* the material whose images are being found */
    pr_error *error;
} image_reader;

/* A model stays of use without one of its own images. One pixel of white, or of a level surface, takes its place. */
static pr_status read_image(const image_reader *r, const pr_image_file *file, bool is_data, pr_image *image)
{
    pr_error fault, warning;
    const pr_status status = pr_image_read_texture(file, is_data, image, &fault);
    if (status == PR_OK)
        return PR_OK;
    if (status == PR_NO_MEMORY || !r->is_from_file)
        return PR_FAIL(r->error, status, "%s", fault.message);
    pr_image_free(image);
    PR_TRY(pr_image_create(1, 1, image, r->error));
    image->pixels[0] = is_data ? (pr_color){0.5f, 0.5f, 1} : pr_grey(1);
    pr_error_set(&warning, PR_OK, "a texture is left out: %s", fault.message);
    return pr_keep_text(&r->images->warnings, warning.message) ? PR_OK : PR_FAIL_MEMORY(r->error);
}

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
    PR_TRY(read_image(r, &texture->image, is_data, &r->images->distinct.items[place]));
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
    r->is_from_file = material->is_from_file;
    PR_TRY(find_image(r, &material->color, false, &images->color));
    PR_TRY(find_image(r, &material->roughness_map, true, &images->roughness));
    PR_TRY(find_image(r, &material->bump, true, &images->bump));
    images->bump_has_normals = material->bump_kind == PR_BUMP_NORMALS ||
                               (material->bump_kind == PR_BUMP_EITHER && looks_like_normals(&images->bump));
    return PR_OK;
}

static bool follows_coordinates(const pr_scene *scene, uint32_t material)
{
    const pr_texture *color = material == PR_NO_MATERIAL ? NULL : &scene->materials.items[material].color;
    return color && color->kind == PR_TEXTURE_IMAGE && color->mapping <= PR_MAP_WRAP;
}

static pr_status warn_of_missing_coordinates(const pr_scene *scene, pr_strings *warnings, pr_error *error)
{
    for (const pr_object *object = scene->objects.items; object < scene->objects.items + scene->objects.count;
         object++) {
        const pr_mesh *mesh = scene->meshes.items[object->mesh];
        const pr_dataset *dataset = &mesh->dataset;
        if (!dataset->made_curves || dataset->texture.count > 0 || mesh->patch_count < 2 ||
            pr_patch_is_trimmed(mesh, 0))
            continue;
        bool needs_them = follows_coordinates(scene, object->material);
        for (size_t i = 0; object->group_materials && i < dataset->groups.names.count; i++)
            needs_them |= follows_coordinates(scene, object->group_materials[i]);
        if (needs_them)
            return pr_scene_warn(scene, warnings, error,
                                 "object %td has no texture coordinates, so its image repeats on each triangle; a "
                                 "scene can give the texture a \"mapping\"",
                                 object - scene->objects.items);
    }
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
    return status == PR_OK ? warn_of_missing_coordinates(scene, &images->warnings, error) : status;
}

void pr_texture_images_free(pr_texture_images *images)
{
    for (size_t i = 0; i < images->distinct.count; i++)
        pr_image_free(&images->distinct.items[i]);
    free(images->distinct.items);
    free(images->items);
    pr_strings_free(&images->warnings);
}
