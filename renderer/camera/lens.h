/* The rays that a camera sends out. */
#pragma once

#include <patchray/trace.h>

#include "lib/base/vec3.h"
#include "scene/description/settings/settings.h"

/* Half the height of a perspective picture, at a depth of 1. */
static inline double pr_half_height(const pr_camera *camera)
{
    return tan(camera->fov * PR_PI / 360);
}

/* A placed camera, for a picture of one size. Pixel (x, y) counts from the top left, and its centre is at + 0.5. */
typedef struct {
    pr_vec3 position, right, up, forward;
    bool orthographic;
    double pixel; /* a pixel's width: in the world if orthographic, and otherwise at a depth of 1 */
    double centre_x, centre_y;
    double radius, focus; /* of the aperture, and the depth that is sharp */
} pr_lens;

pr_lens pr_lens_make(const pr_camera *camera, unsigned width, unsigned height);

/* A pixel's width in the world, at `depth` along the line of sight. */
static inline double pr_pixel_width(const pr_lens *lens, double depth)
{
    return lens->orthographic ? lens->pixel : lens->pixel * depth;
}

/* The unit direction in which the camera sees a point. */
static inline pr_vec3 pr_lens_sight(const pr_lens *lens, pr_vec3 point)
{
    return lens->orthographic ? lens->forward : pr_normalize(pr_sub(point, lens->position));
}

/* The ray through a point of the picture and the middle of the aperture. Its direction has unit length. */
static inline pr_ray pr_lens_ray(const pr_lens *lens, double x, double y)
{
    const pr_vec3 across = pr_add_scaled(pr_scale(lens->right, (x - lens->centre_x) * lens->pixel), lens->up,
                                         (lens->centre_y - y) * lens->pixel);
    if (lens->orthographic)
        return (pr_ray){pr_add(lens->position, across), lens->forward, 0, INFINITY};
    const pr_vec3 direction = pr_add(lens->forward, across);
    return (pr_ray){lens->position, pr_scale(direction, 1 / pr_length(direction)), 0, INFINITY};
}

/* Moves the start of a ray from pr_lens_ray to `disc` on the aperture, taken as the unit disc. */
void pr_lens_defocus(const pr_lens *lens, pr_vec3 disc, pr_ray *ray);

/* A step d from a point of the world moves its picture by (right . d, up . d) pixels, to first order. */
typedef struct {
    pr_vec3 right, up;
} pr_pixel_rates;

pr_pixel_rates pr_lens_rates(const pr_lens *lens, pr_vec3 point);
