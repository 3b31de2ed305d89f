/* The lowest point of a patch, by height or by distance: the search behind exact bounds and nearest points. */
#ifndef PR_PATCH_MINIMIZE_H
#define PR_PATCH_MINIMIZE_H

#include "lib/patch/patch.h"

/* f(P) = curvature |P|^2 + slope . P */
typedef struct {
    double curvature;
    pr_vec3 slope;

    /* Whether a local minimum counts. NULL accepts all. */
    bool (*accept)(const void *context, pr_uv at);
    const void *context;
} pr_objective;

typedef struct {
    double value;
    pr_uv at;
} pr_minimum;

/* Lowers `best` to the least accepted local minimum, inside the patch or on its border. False if none is lower. */
bool pr_patch_minimize(const pr_bezier *patch, const pr_objective *objective, pr_minimum *best);

/* The least box round the patch's extreme points that `filter` accepts, on the sides where it may pass `known`. */
pr_box pr_patch_bounds(const pr_bezier *patch, pr_objective filter, pr_box known);

/* The point of the patch that is nearest to `point`, with the squared distance. */
pr_minimum pr_patch_nearest(const pr_bezier *patch, pr_vec3 point);

/* The same for an edge, less its end point. */
pr_minimum pr_edge_nearest(const pr_bezier *patch, int edge, pr_vec3 point);

#endif
