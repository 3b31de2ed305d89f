/* The planes of floats that the built-in denoiser works in. */
#pragma once

#include "renderer/core/film.h"

enum {
    PR_GUIDE_PLANES = 6,  /* albedo, then normal */
    PR_PLANE_MARGIN = 16, /* as far as any pass reaches, and a whole number of registers */
};

/* Colour and alpha, and the variance of their error. */
typedef struct {
    float *channels[PR_PLAIN_CHANNELS];
    float *variance;
} pr_estimate_planes;

/* Each plane points at its top left pixel, and has a margin all round. */
typedef struct {
    int width, height;
    ptrdiff_t stride;
    float *guides[PR_GUIDE_PLANES];
    pr_estimate_planes current, next; /* the variance is that of the level */
    pr_estimate_planes light;         /* the current one over the albedo; the variance is that of all channels */
    float *film_variance;             /* the current one's, before any pass */
    float *memory;
} pr_denoise_planes;

/* The values are not set. Release `memory` with free. */
pr_status pr_denoise_planes_create(unsigned width, unsigned height, pr_denoise_planes *planes, pr_error *error);

/* Fills the margin of one of the planes with its mirror image. */
void pr_fill_margin(const pr_denoise_planes *planes, float *plane);
void pr_fill_margins(const pr_denoise_planes *planes, const pr_estimate_planes *estimate);
