#include "renderer/transport/cutouts.h"

#include "renderer/image/texture.h"

/* From 0 up to 1. It depends on the hit alone, so no picture depends on the order of its rays. */
static float random_share(const pr_intersection *hit)
{
    uint64_t u, v;
    memcpy(&u, &hit->u, sizeof u);
    memcpy(&v, &hit->v, sizeof v);
    const uint64_t bits = pr_mix_bits(pr_mix_bits(pr_mix_bits((uint64_t)hit->object << 32 | hit->patch) ^ u) ^ v);
    return (float)(bits >> 40) * 0x1p-24f;
}

static bool is_solid_there(const void *context, const pr_intersection *hit)
{
    const pr_prepared_scene *prepared = context;
    const uint32_t number = pr_scene_patch_material(prepared->scene, hit->object, hit->patch);
    const pr_material *material = &prepared->scene->materials.items[number];
    const pr_material_images *images = &prepared->images.textures.items[number];
    const pr_mesh_point at = {pr_scene_mesh(prepared->scene, hit->object), hit->patch, hit->u, hit->v, {0, 0, 0}};
    return !pr_has_cutouts(material, images) || random_share(hit) < pr_material_opacity(material, images, at);
}

void pr_open_cutouts(pr_prepared_scene *prepared)
{
    bool has_any = false;
    for (size_t i = 0; i < prepared->scene->materials.count; i++)
        has_any = has_any || pr_has_cutouts(&prepared->scene->materials.items[i], &prepared->images.textures.items[i]);
    if (!has_any)
        return;
    prepared->with_cutouts = *prepared->cutaway;
    prepared->with_cutouts.stops_ray = is_solid_there;
    prepared->with_cutouts.context = prepared;
    prepared->cutaway = &prepared->with_cutouts;
}
