/* The edges of trimmed faces, as a picture shows them. */
#pragma once

#include "renderer/transport/vertex.h"

/* A displacement in the picture, in pixels; z is 0. */
static inline pr_vec3 pr_in_pixels(const pr_pixel_rates *rates, pr_vec3 step)
{
    return pr_vec(pr_dot(rates->right, step), pr_dot(rates->up, step), 0);
}

/* In pixels, from a hit on a trimmed patch to the nearest edge of its face; INFINITY if none is within `radius`. */
double pr_trim_edge_distance(const pr_renderer *renderer, const pr_intersection *hit, const pr_surface_point *point,
                             const pr_pixel_rates *rates, double radius);
