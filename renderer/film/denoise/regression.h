/* One pass of the built-in denoiser, over planes of floats. */
#pragma once

#include "lib/simd/dispatch.h"
#include "renderer/film/denoise/planes.h"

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
