/* Turning glTF's one kind of material into the nearest of ours. Of another format's, only the texture counts. */
#include <stdio.h>

#include "scene/formats/assimp/import.h"

typedef struct {
    pr_import *import;
    pr_image_file *images; /* those inside the model, once they are used */
} converter;

/* Its path only tells it from other images. */
static pr_status keep_image(converter *c, size_t number)
{
    pr_dataset_builder *builder = c->import->builder;
    const pr_assimp_record *record = c->import->records[PR_ASSIMP_IMAGE].items[number];
    if (!pr_is_known_image(pr_assimp_data(record), record->size))
        return PR_BUILDER_WARN(builder, "a texture is left out: image %zu is not PNG or JPEG", number);
    pr_file_appearance *appearance = pr_appearance_of(builder->dataset);
    pr_error name;
    pr_error_set(&name, PR_OK, "%s: image %zu", builder->name, number);
    pr_bytes copy;
    PR_TRY(pr_bytes_copy(pr_assimp_data(record), record->size, &copy, builder->error));
    if (!appearance || !PR_PUSH(&appearance->strings, copy.data)) {
        free(copy.data);
        return PR_FAIL_MEMORY(builder->error);
    }
    c->images[number] = (pr_image_file){pr_keep_text(&appearance->strings, name.message), NULL, copy.data, copy.size};
    return c->images[number].path ? PR_OK : PR_FAIL_MEMORY(builder->error);
}

static pr_status find_image(converter *c, const char *name, pr_image_file *image)
{
    pr_dataset_builder *builder = c->import->builder;
    if (name[0] != '*') {
        char *path = c->import->is_gltf ? pr_uri_decode(name) : strdup(name);
        const pr_status status = path
                                     ? pr_find_image_file(builder, builder->name, pr_span_trim(pr_span_of(path)), image)
                                     : PR_FAIL_MEMORY(builder->error);
        free(path);
        return status;
    }
    const size_t number = strtoul(name + 1, NULL, 10);
    if (number >= c->import->records[PR_ASSIMP_IMAGE].count)
        return PR_FAIL_ANSWER(c->import);
    if (!c->images[number].path)
        PR_TRY(keep_image(c, number));
    *image = c->images[number];
    return PR_OK;
}

/* The texture is `factor` alone if it has no image that can be used. A mesh has only the first texture's coordinates.
 */
static pr_status convert_texture(converter *c, const pr_assimp_material *given, int which, pr_color factor,
                                 pr_texture *texture)
{
    const pr_assimp_texture *own = &given->textures[which], *first = given->textures;
    *texture = (pr_texture){.colors = {factor}};
    if (!own->name[0])
        return PR_OK;
    while (!first->name[0])
        first++;
    if (own->turn != 0 || own->coordinates != first->coordinates)
        return PR_BUILDER_WARN(c->import->builder, "the material '%s' loses a texture that %s", given->name,
                               own->turn != 0 ? "is rotated" : "has coordinates of its own");
    pr_image_file image = {0};
    PR_TRY(find_image(c, own->name, &image));
    if (!image.path)
        return PR_OK;
    *texture = pr_default_texture(PR_TEXTURE_IMAGE);
    texture->image = image;
    texture->colors[0] = factor;
    texture->scale = pr_vec(own->scale[0], own->scale[1], 1);
    texture->offset = pr_vec(own->offset[0], own->offset[1], 0);
    for (int i = 0; i < 2; i++)
        texture->tilings[i] = own->tilings[i] <= PR_TILE_MIRROR ? (pr_tiling)own->tilings[i] : PR_TILE_REPEAT;
    texture->alpha = PR_ALPHA_IGNORED;
    return PR_OK;
}

static pr_color color_of(const float values[4])
{
    return pr_color_within((pr_color){values[0], values[1], values[2]}, 1);
}

static bool has_glow(const json_t *material, const float glow[3])
{
    for (size_t i = 0; i < 3; i++)
        if (fabs(json_number_value(json_array_get(json_object_get(material, "emissiveFactor"), i)) - glow[i]) > 1e-6)
            return false;
    return true;
}

/* Assimp 5.2 doesn't read this extension, nor keep the materials in order, and names may be missing. */
static double glow_strength(const json_t *gltf, const pr_assimp_material *given)
{
    const json_t *materials = json_object_get(gltf, "materials");
    for (size_t i = 0; i < json_array_size(materials); i++) {
        const json_t *material = json_array_get(materials, i), *extensions = json_object_get(material, "extensions");
        const json_t *strength =
            json_object_get(json_object_get(extensions, "KHR_materials_emissive_strength"), "emissiveStrength");
        const char *own = json_string_value(json_object_get(material, "name"));
        if (json_is_number(strength) && strcmp(own ? own : "", given->name) == 0 && has_glow(material, given->glow))
            return pr_within(json_number_value(strength), 0, 1e30);
    }
    return 1;
}

static void set_opacity(const pr_assimp_material *given, pr_material *material)
{
    const bool uses_alpha = given->alpha <= PR_ALPHA_MASKS;
    material->color.alpha = uses_alpha ? (pr_alpha_use)given->alpha : PR_ALPHA_IGNORED;
    material->transparency = uses_alpha ? 1 - pr_within(given->color[3], 0, 1) : 0;
    material->cutoff = given->cutoff;
}

static void make_glass(const pr_assimp_material *given, pr_material *material)
{
    material->kind = PR_GLASS;
    material->color.alpha = PR_ALPHA_IGNORED;
    material->transparency = 0;
    if (given->attenuation_distance > 0 && given->attenuation_distance < 1e30 &&
        material->color.kind == PR_TEXTURE_CONSTANT) {
        material->color.colors[0] = pr_color_multiply(material->color.colors[0], color_of(given->attenuation_color));
        material->absorption_depth = given->attenuation_distance;
        material->vertex_colors = PR_VERTEX_COLORS_IGNORED;
    }
}

/* One image has the roughness in its green, and the metalness in its blue. A roughness is the mean of three channels.
 */
static pr_status convert_surface(converter *c, const pr_assimp_material *given, pr_material *material)
{
    const float roughness = pr_within(given->roughness, 0, 1), metalness = pr_within(given->metalness, 0, 1);
    PR_TRY(convert_texture(c, given, PR_ASSIMP_ROUGHNESS, (pr_color){0, 3 * roughness, 0}, &material->roughness_map));
    PR_TRY(convert_texture(c, given, PR_ASSIMP_NORMALS, pr_grey(1), &material->bump));
    material->roughness = roughness;
    material->ior = pr_within(given->ior, 1, 5);
    material->bump_kind = PR_BUMP_NORMALS;
    material->bump_height = pr_within(given->normal_scale, -100, 100);
    material->vertex_colors = PR_VERTEX_COLORS_MULTIPLY;
    if (metalness > 0.5f && pr_roughness_varies(material))
        material->metalness = metalness;
    else if (metalness > 0.5f && !given->textures[PR_ASSIMP_ROUGHNESS].name[0])
        material->kind = PR_METAL;
    else if (given->transmission > 0.5f)
        make_glass(given, material);
    pr_texture glow;
    const pr_color radiance = color_of(given->glow);
    if (pr_color_max(radiance) == 0)
        return PR_OK;
    PR_TRY(convert_texture(c, given, PR_ASSIMP_GLOW,
                           pr_color_scale(radiance, (float)glow_strength(c->import->gltf, given)), &glow));
    const bool lacks_image = given->textures[PR_ASSIMP_GLOW].name[0] && !glow.image.path;
    return lacks_image ? PR_OK : pr_apply_glow(c->import->builder, &glow, material);
}

/* Each material needs a group of its own, though its name may be missing or taken. */
static pr_status name_group(converter *c, const char *given, size_t number, uint32_t *group)
{
    pr_dataset_builder *builder = c->import->builder;
    char name[PR_ASSIMP_NAME_SIZE + 32];
    snprintf(name, sizeof name, "%s", given);
    for (size_t before = builder->dataset->groups.names.count;; number++) {
        if (name[0])
            PR_TRY(pr_builder_group(builder, pr_span_of(name), group));
        if (builder->dataset->groups.names.count > before)
            return PR_OK;
        snprintf(name, sizeof name, "%s %zu", given[0] ? given : "material", number);
    }
}

static pr_status convert_material(converter *c, size_t number)
{
    pr_import *import = c->import;
    const pr_assimp_records *all = &import->records[PR_ASSIMP_MATERIAL];
    const pr_assimp_material *given = pr_assimp_data(all->items[number]);
    uint32_t *group = &import->material_groups[number];
    *group = PR_NO_INDEX;
    if (import->is_gltf ? number + 1 == all->count : !given->textures[PR_ASSIMP_COLOR].name[0]) /* Assimp's default */
        return PR_OK;
    PR_TRY(name_group(c, import->is_gltf ? given->name : "", number, group));
    pr_material material = pr_default_material(import->is_gltf ? PR_PLASTIC : PR_DIFFUSE);
    material.name = import->builder->dataset->groups.names.items[*group];
    PR_TRY(convert_texture(c, given, PR_ASSIMP_COLOR, import->is_gltf ? color_of(given->color) : pr_grey(1),
                           &material.color));
    set_opacity(given, &material);
    if (import->is_gltf)
        PR_TRY(convert_surface(c, given, &material));
    else if (material.color.kind == PR_TEXTURE_CONSTANT)
        return PR_OK;
    PR_TRY(pr_add_file_material(import->builder, *group, material));
    if (material.metalness == 0)
        return PR_OK;
    material.kind = PR_METAL;
    material.metalness = 0;
    return pr_add_file_material(import->builder, PR_NO_INDEX, material);
}

pr_status pr_import_materials(pr_import *import)
{
    const size_t count = import->records[PR_ASSIMP_MATERIAL].count;
    converter c = {import, pr_allocate_zeroed(import->records[PR_ASSIMP_IMAGE].count, sizeof *c.images)};
    import->material_groups = pr_allocate(count, sizeof *import->material_groups);
    pr_status status = c.images && import->material_groups ? PR_OK : PR_FAIL_MEMORY(import->builder->error);
    for (size_t i = 0; i < count && status == PR_OK; i++)
        status = convert_material(&c, i);
    free(c.images);
    return status;
}
