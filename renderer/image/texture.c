#include "renderer/image/texture.h"

#include "scene/dataset/file_appearance.h"

static bool is_odd(double coordinate)
{
    const double half = 0.5 * coordinate;
    return half - floor(half) >= 0.5;
}

static pr_color checker_color(const pr_texture *texture, pr_vec3 place)
{
    /* Faces often lie at round coordinates. The nudge keeps rounding from choosing their colour. */
    const double nudge = texture->mapping >= PR_MAP_PLANAR ? 1e-6 : 0;
    const bool is_odd_layer = texture->mapping == PR_MAP_SPACE && is_odd(place.z + nudge);
    return texture->colors[is_odd(place.x + nudge) ^ is_odd(place.y + nudge) ^ is_odd_layer];
}

static pr_texel image_texel(const pr_texture *texture, const pr_image *image, double u, double v)
{
    pr_texel texel = pr_image_texel(image, u, v, texture->tilings, texture->alpha != PR_ALPHA_IGNORED);
    texel.color = pr_color_multiply(texel.color, texture->colors[0]);
    if (texture->alpha == PR_ALPHA_SHOWS_BACKGROUND && texel.alpha < 1)
        return (pr_texel){pr_color_mix(texture->colors[1], texel.color, texel.alpha), 1};
    return texel;
}

static pr_texel texel_at(const pr_texture *texture, const pr_image *image, pr_mesh_point at)
{
    if (texture->kind == PR_TEXTURE_CONSTANT)
        return (pr_texel){texture->colors[0], 1};
    const pr_vec3 place = pr_texture_coordinates(texture, at);
    if (texture->kind == PR_TEXTURE_CHECKER)
        return (pr_texel){checker_color(texture, place), 1};
    if (at.patch != PR_NO_INDEX || texture->alpha > PR_ALPHA_MASKS)
        return image_texel(texture, image, place.x, place.y);
    pr_texture whole = *texture; /* a section has no holes */
    whole.alpha = PR_ALPHA_IGNORED;
    for (int i = 0; i < 2; i++)
        whole.tilings[i] = whole.tilings[i] == PR_TILE_CLEAR ? PR_TILE_CLAMP : whole.tilings[i];
    return image_texel(&whole, image, place.x, place.y);
}

static pr_color with_vertex_colors(pr_vertex_color_use use, pr_color color, pr_mesh_point at)
{
    const pr_file_appearance *appearance = at.mesh->dataset.appearance;
    if (!appearance || at.patch == PR_NO_INDEX)
        return color;
    const size_t first = 3 * (size_t)at.mesh->origins[at.patch].cell;
    if (first >= appearance->corner_colors.count || appearance->corner_colors.items[first].r < 0)
        return color;
    const double weights[3] = {1 - at.u - at.v, at.u, at.v};
    pr_color own = {0};
    for (size_t i = 0; i < 3; i++)
        own =
            pr_color_add(own, pr_color_scale(appearance->corner_colors.items[first + i], (float)pr_max(weights[i], 0)));
    return use == PR_VERTEX_COLORS_MULTIPLY ? pr_color_multiply(color, own) : own;
}

pr_color pr_hit_color(const pr_material *material, const pr_material_images *images, pr_mesh_point at)
{
    pr_color color = texel_at(&material->color, &images->color, at).color;
    if (material->vertex_colors != PR_VERTEX_COLORS_IGNORED)
        color = with_vertex_colors(material->vertex_colors, color, at);
    return material->kind == PR_EMITTER ? pr_color_scale(color, (float)material->intensity) : pr_color_limit(color, 1);
}

pr_color pr_material_color(const pr_material *material, const pr_material_images *images, pr_mesh_point at)
{
    const pr_color color = pr_hit_color(material, images, at);
    return pr_has_cutouts(material, images) ? pr_color_scale(color, pr_material_opacity(material, images, at)) : color;
}

bool pr_has_cutouts(const pr_material *material, const pr_material_images *images)
{
    const pr_texture *color = &material->color;
    return material->transparency > 0 ||
           (color->alpha <= PR_ALPHA_MASKS && (images->color.alpha || color->tilings[0] == PR_TILE_CLEAR));
}

float pr_material_opacity(const pr_material *material, const pr_material_images *images, pr_mesh_point at)
{
    const float alpha = (1 - material->transparency) * texel_at(&material->color, &images->color, at).alpha;
    return material->color.alpha == PR_ALPHA_MASKS ? (float)(alpha >= material->cutoff) : alpha;
}

float pr_material_roughness(const pr_material *material, const pr_material_images *images, pr_mesh_point at)
{
    if (!pr_roughness_varies(material))
        return (float)material->roughness;
    return fminf(pr_color_mean(texel_at(&material->roughness_map, &images->roughness, at).color), 1);
}

bool pr_turns_to_metal(const pr_material *material, const pr_material_images *images, pr_mesh_point at)
{
    if (material->metalness == 0)
        return false;
    const pr_texture *map = &material->roughness_map;
    const pr_vec3 place = pr_texture_coordinates(map, at);
    return material->metalness * pr_image_texel(&images->roughness, place.x, place.y, map->tilings, false).color.b >
           0.5f;
}

/* The gradient, along the surface, of what has these derivatives by the patch's u and v. */
static pr_vec3 surface_gradient(const pr_surface_point *point, double by_u, double by_v)
{
    const pr_vec3 area = pr_cross(point->du, point->dv), normal = pr_normalize(area);
    const pr_vec3 sum = pr_add_scaled(pr_scale(pr_cross(point->dv, normal), by_u), pr_cross(normal, point->du), by_v);
    return pr_scale(sum, 1 / pr_dot(area, normal));
}

/* The height's derivative by a texture coordinate, from a pixel's step each way. One of the steps is 0. */
static double height_slope(const pr_texture *bump, const pr_image *image, pr_vec3 place, double du, double dv)
{
    const float ahead = pr_color_mean(image_texel(bump, image, place.x + du, place.y + dv).color);
    const float behind = pr_color_mean(image_texel(bump, image, place.x - du, place.y - dv).color);
    return (ahead - behind) / (2 * (du + dv));
}

/* A surface that is raised by h along its normal n has the normal n - grad h (Blinn, 1978). */
pr_vec3 pr_bumped_normal(const pr_material *material, const pr_material_images *images, pr_mesh_point at,
                         const pr_surface_point *point, pr_vec3 normal)
{
    const pr_texture *bump = &material->bump;
    const pr_image *image = &images->bump;
    const pr_jet jet = pr_texture_jet(bump, at);
    const pr_vec3 across = surface_gradient(point, jet.du.x, jet.dv.x),
                  up = surface_gradient(point, jet.du.y, jet.dv.y);
    double height = material->bump_height;
    pr_vec3 lean;
    if (images->bump_has_normals) {
        const pr_color code = image_texel(bump, image, jet.position.x, jet.position.y).color;
        lean = pr_add_scaled(pr_scale(pr_normalize(across), 2 * code.r - 1), pr_normalize(up), 2 * code.g - 1);
        height /= pr_max(2 * code.b - 1, 0.05);
    } else {
        const double pixels_high = 4;
        lean = pr_add_scaled(pr_scale(across, -height_slope(bump, image, jet.position, 1.0 / image->width, 0)), up,
                             -height_slope(bump, image, jet.position, 0, 1.0 / image->height));
        if (material->bump_kind == PR_BUMP_EITHER)
            height *= pixels_high / (image->width * pr_length(across));
    }
    lean = pr_scale(pr_add_scaled(lean, normal, -pr_dot(lean, normal)), height);
    return pr_is_finite(lean) ? pr_normalize(pr_add(normal, lean)) : normal; /* a pole has no gradient */
}
