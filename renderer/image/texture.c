#include "renderer/image/texture.h"

#include "scene/skin/trims.h"

static bool is_odd(double coordinate)
{
    const double half = 0.5 * coordinate;
    return half - floor(half) >= 0.5;
}

static pr_uv texture_coordinates(pr_mesh_point at)
{
    if (at.patch != PR_NO_INDEX && pr_patch_is_trimmed(at.mesh, at.patch))
        return pr_trimmed_texture(at.mesh, at.patch, (pr_uv){at.u, at.v});
    return at.patch == PR_NO_INDEX ? (pr_uv){at.u, at.v} : pr_mesh_texture(at.mesh, at.patch, at.u, at.v);
}

static pr_color checker_color(const pr_texture *texture, pr_mesh_point at)
{
    if (texture->space == PR_SPACE_UV) {
        const pr_uv uv = texture_coordinates(at);
        return texture->colors[is_odd(uv.u * texture->scale) != is_odd(uv.v * texture->scale)];
    }
    /* Faces often lie at round coordinates. The nudge keeps rounding from choosing their colour. */
    const double nudge = 1e-6;
    const pr_vec3 p = pr_scale(at.patch == PR_NO_INDEX ? at.position : pr_mesh_position(at.mesh, at.patch, at.u, at.v),
                               texture->scale);
    return texture->colors[is_odd(p.x + nudge) ^ is_odd(p.y + nudge) ^ is_odd(p.z + nudge)];
}

static pr_color texture_color(const pr_texture *texture, const pr_image *image, pr_mesh_point at)
{
    if (texture->kind == PR_TEXTURE_CONSTANT)
        return texture->colors[0];
    if (texture->kind == PR_TEXTURE_CHECKER)
        return checker_color(texture, at);
    const pr_uv uv = texture_coordinates(at);
    return pr_image_lookup(image, uv.u * texture->scale, -uv.v * texture->scale, true);
}

pr_color pr_material_color(const pr_material *material, const pr_image *image, pr_mesh_point at)
{
    const pr_color color = texture_color(&material->color, image, at);
    return material->kind == PR_EMITTER ? pr_color_scale(color, (float)material->intensity) : pr_color_limit(color, 1);
}
