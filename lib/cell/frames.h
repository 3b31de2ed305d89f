/* The affine maps that are nearest to some parts of cells, with a part in each lane. As in newton.h, an answer is the
 * same in any batch and on any instruction set. */
#pragma once

#include "lib/cell/net.h"
#include "lib/simd/dispatch.h"

/* The least and greatest y of some points, and of its sum in the simplex. */
typedef struct {
    pr_box box;
    double least_sum, greatest_sum;
} pr_height_range;

/* The members mean what those of a pr_part_bounds do. Positions are from the part's origin, and nothing is widened. */
typedef struct {
    pr_box box;
    pr_height_range range;
    pr_vec3 base, gradients[3], tangents[3], slope;
    double distortion; /* as if there were no weights */
} pr_fitted_frame;

enum { PR_MAX_FITS = 8 };

/* For at most so many parts, of one layout and one stride. */
typedef void pr_frame_fitter(const pr_net *parts, size_t count, pr_fitted_frame *frames);
PR_DECLARE_FOR_EACH_ISA(pr_frame_fitter, pr_fit_frames);
