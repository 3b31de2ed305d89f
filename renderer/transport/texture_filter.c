#include "renderer/transport/texture_filter.h"

enum { TAPS = 8, LATTICE_STEP = 3 };

/* The pixel's place changes by J (du, dv), so a step in the picture is J^-1 of it on the patch. */
pr_color pr_filtered_color(const pr_lens *lens, const pr_material *material, const pr_material_images *images,
                           pr_mesh_point at, const pr_surface_point *point)
{
    if (material->color.kind == PR_TEXTURE_CONSTANT || at.patch == PR_NO_INDEX)
        return pr_hit_color(material, images, at);
    const pr_pixel_rates rates = pr_lens_rates(lens, point->position);
    const double x_by_u = pr_dot(rates.right, point->du), x_by_v = pr_dot(rates.right, point->dv);
    const double y_by_u = pr_dot(rates.up, point->du), y_by_v = pr_dot(rates.up, point->dv);
    const double inverse = 1 / (x_by_u * y_by_v - x_by_v * y_by_u);
    if (!isfinite(inverse))
        return pr_hit_color(material, images, at);
    pr_color sum = {0};
    for (int i = 0; i < TAPS; i++) {
        const double x = (i + 0.5) / TAPS - 0.5, y = (i * LATTICE_STEP % TAPS + 0.5) / TAPS - 0.5;
        pr_mesh_point tap = at;
        tap.u = pr_clamp(at.u + inverse * (y_by_v * x - x_by_v * y), 0, 1);
        tap.v = pr_clamp(at.v + inverse * (x_by_u * y - y_by_u * x), 0, 1);
        sum = pr_color_add(sum, pr_hit_color(material, images, tap));
    }
    return pr_color_scale(sum, 1.0f / TAPS);
}
