#include "renderer/camera/lens.h"

pr_lens pr_lens_make(const pr_camera *camera, unsigned width, unsigned height)
{
    pr_lens lens = {.position = camera->position,
                    .forward = pr_normalize(pr_sub(camera->look_at, camera->position)),
                    .orthographic = camera->projection == PR_ORTHOGRAPHIC,
                    .centre_x = 0.5 * width,
                    .centre_y = 0.5 * height,
                    .radius = 0.5 * camera->aperture};
    lens.right = pr_normalize(pr_cross(lens.forward, camera->up));
    lens.up = pr_cross(lens.right, lens.forward);
    lens.pixel = (lens.orthographic ? camera->height : 2 * pr_half_height(camera)) / height;
    lens.focus = camera->focus_distance > 0 ? camera->focus_distance : pr_distance(camera->look_at, camera->position);
    return lens;
}

void pr_lens_defocus(const pr_lens *lens, pr_vec3 disc, pr_ray *ray)
{
    const pr_vec3 to_sharp = pr_scale(ray->direction, lens->focus / pr_dot(ray->direction, lens->forward));
    const pr_vec3 shift = pr_scale(pr_add_scaled(pr_scale(lens->right, disc.x), lens->up, disc.y), lens->radius);
    ray->origin = pr_add(ray->origin, shift);
    ray->direction = pr_normalize(pr_sub(to_sharp, shift));
}

/* In perspective a point is pictured at x / z, and d(x / z) = (dx - (x / z) dz) / z. */
pr_pixel_rates pr_lens_rates(const pr_lens *lens, pr_vec3 point)
{
    if (lens->orthographic)
        return (pr_pixel_rates){pr_scale(lens->right, 1 / lens->pixel), pr_scale(lens->up, 1 / lens->pixel)};
    const pr_vec3 offset = pr_sub(point, lens->position);
    const double nearness = 1 / pr_dot(offset, lens->forward), scale = nearness / lens->pixel;
    return (pr_pixel_rates){
        pr_scale(pr_add_scaled(lens->right, lens->forward, -pr_dot(offset, lens->right) * nearness), scale),
        pr_scale(pr_add_scaled(lens->up, lens->forward, -pr_dot(offset, lens->up) * nearness), scale)};
}
