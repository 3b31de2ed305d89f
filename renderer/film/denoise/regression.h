/* One pass of the built-in denoiser, over planes of floats. */
#pragma once

#include "lib/simd/dispatch.h"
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
} pr_denoise_planes;

typedef struct {
    int radius, step;       /* of the window: in taps, and in pixels between them */
    int patch_radius;       /* of the patches that are compared */
    float tolerance;        /* the difference between two patches, in variances, that cuts a neighbour's weight by e */
    float normal_tolerance; /* and the squared difference between normals that does */
    float least_kept;       /* of the variance: neighbours' errors overlap, so a fit lowers it less than it seems to */
} pr_denoise_pass;

/* Fills a row of the next estimate, and may overwrite its margin. */
typedef void pr_row_filter(const pr_denoise_planes *planes, const pr_denoise_pass *pass, int y);
PR_DECLARE_FOR_EACH_ISA(pr_row_filter, pr_regress_row);
