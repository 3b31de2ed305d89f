/* The lowest point of a face, by height or by distance: the search behind exact bounds and nearest points. */
#pragma once

#include "lib/patch/face.h"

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

/* Lowers `best` to the least accepted local minimum, inside the face or on its border. False if none is lower. */
bool pr_face_minimize(const pr_face *face, const pr_objective *objective, pr_minimum *best);

/* The least box round the face's extreme points that `filter` accepts, on the sides where it may pass `known`. */
pr_box pr_face_bounds(const pr_face *face, pr_objective filter, pr_box known);

/* The point of the face that is nearest to `point`, with the squared distance. */
pr_minimum pr_face_nearest(const pr_face *face, pr_vec3 point);

/* The same for an edge, less its end point. */
pr_minimum pr_edge_nearest(const pr_face *face, int edge, pr_vec3 point);
