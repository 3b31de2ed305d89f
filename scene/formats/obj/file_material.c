#include "scene/formats/obj/file_material.h"

#include "lib/os/file.h"
#include "scene/io/path.h"

bool pr_is_known_image(const char *start, size_t size)
{
    static const char *const signatures[] = {"\x89PNG", "\xff\xd8", "#?R", "\x76\x2f\x31\x01"};
    for (size_t i = 0; i < PR_COUNT_OF(signatures); i++)
        if (pr_span_starts((pr_span){start, size}, signatures[i]))
            return true;
    return false;
}

static pr_status check_image_file(pr_dataset_builder *builder, const char *path, pr_image_file *image)
{
    char start[4];
    pr_byte_reader file = {0};
    pr_error fault;
    pr_tell_file(builder->options->listener, path);
    const pr_status status = pr_byte_reader_open(path, &file, &fault);
    const bool is_known = status == PR_OK && pr_byte_reader_read(&file, 0, sizeof start, start, NULL) == PR_OK &&
                          pr_is_known_image(start, sizeof start);
    pr_byte_reader_close(&file);
    if (status != PR_OK)
        return PR_BUILDER_WARN(builder, "a texture is left out: %s", fault.message);
    if (!is_known)
        return PR_BUILDER_WARN(builder, "a texture is left out: %s is not PNG, JPEG, Radiance HDR or OpenEXR", path);
    pr_file_appearance *appearance = pr_appearance_of(builder->dataset);
    image->path = appearance ? pr_keep_text(&appearance->strings, path) : NULL;
    return image->path ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

/* Exporters write the whole path that an image had on their own machine. */
pr_status pr_find_image_file(pr_dataset_builder *builder, const char *file, pr_span name, pr_image_file *image)
{
    *image = (pr_image_file){0};
    if (!builder->opens_files)
        return PR_BUILDER_WARN(builder, "a model in memory can't name the texture %.*s", PR_QUOTE(name));
    char *named = pr_path_named_in(file, name), *beside = named ? pr_path_beside(file, pr_path_name(named)) : NULL;
    pr_status status = beside ? PR_OK : PR_FAIL_MEMORY(builder->error);
    if (beside) {
        const bool has_moved =
            pr_file_status_of(named).kind == PR_NO_FILE && pr_file_status_of(beside).kind == PR_REGULAR_FILE;
        status = check_image_file(builder, has_moved ? beside : named, image);
        if (status == PR_OK)
            status = pr_builder_note_unread_file(builder, strdup(has_moved ? beside : named));
    }
    free(named);
    free(beside);
    return status;
}

pr_status pr_apply_glow(pr_dataset_builder *builder, const pr_texture *glow, pr_material *material)
{
    const float emitted = pr_color_max(glow->colors[0]), reflected = pr_color_max(material->color.colors[0]);
    if (emitted == 0)
        return PR_OK;
    /* An image of glow is often black but for a few lamps. */
    const bool is_partial = glow->kind == PR_TEXTURE_IMAGE && reflected > 0.05f &&
                            !(material->color.image.path && strcmp(material->color.image.path, glow->image.path) == 0);
    if (is_partial || emitted < 0.5f * reflected)
        return PR_BUILDER_WARN(builder, "the material '%s' both reflects and glows, so its glow is left out",
                               material->name);
    const pr_material plain = *material;
    *material = pr_default_material(PR_EMITTER);
    material->name = plain.name;
    material->transparency = plain.transparency;
    material->cutoff = plain.cutoff;
    material->color = *glow;
    if (!plain.color.image.path || plain.color.alpha > PR_ALPHA_MASKS)
        return PR_OK;
    if (!glow->image.path || strcmp(plain.color.image.path, glow->image.path) != 0)
        return PR_BUILDER_WARN(builder, "the material '%s' glows, and so loses its image of colour, with any holes",
                               plain.name);
    material->color.alpha = plain.color.alpha;
    return PR_OK;
}

pr_status pr_add_file_material(pr_dataset_builder *builder, uint32_t group, pr_material material)
{
    pr_file_appearance *appearance = pr_appearance_of(builder->dataset);
    material.name = appearance ? pr_keep_text(&appearance->strings, material.name) : NULL;
    material.is_from_file = true;
    return material.name && PR_PUSH(&appearance->materials, (pr_file_material){material, group})
               ? PR_OK
               : PR_FAIL_MEMORY(builder->error);
}
