/* How far out of focus each pixel is. */
#pragma once

#include "renderer/film/denoise/planes.h"
#include "renderer/transport/renderer.h"

/* Sets each pixel of `radii` to the radius, in pixels, of the circle of confusion of the nearest surface whose circle
 * covers it. That and the two that it works in are among the planes. */
void pr_map_blur(const pr_renderer *renderer, const pr_denoise_planes *planes, unsigned threads, float *radii,
                 float *own_radii, float *spare);
