/* What patch.c does differently for a patch with weights. */
#pragma once

#include "lib/patch/patch.h"

/* A rational patch as X / W. Each is a patch without weights, with W in the x of its points. So whatever is linear in
 * control points is done to both, and then they are divided. */
typedef struct {
    pr_bezier numerator, denominator;
} pr_homogeneous;

pr_homogeneous pr_homogeneous_of(const pr_bezier *patch);
pr_bezier pr_quotient(const pr_homogeneous *parts);

pr_jet pr_rational_jet(const pr_bezier *patch, double u, double v);
