/* The size of a committed geometry: of the surface itself, not of its control points. */
#ifndef PATCHRAY_MEASURE_H
#define PATCHRAY_MEASURE_H

#include "geometry.h"

/* A solid is measured as what is left of its objects. Objects that overlap but form no solid each count in full. */
typedef struct {
    pr_box bounds; /* min is above max if there is no surface */
    double area;
    double volume; /* whichever way the patches face, less any cavities; NaN unless `closed` */
    bool closed;   /* every object is */
    bool sampled;  /* a border in a solid of trimmed faces could not be traced, so area and volume are estimates */

    /* Unless `closed`, a point on an edge where the surface is open. */
    uint32_t open_object, open_patch;
    pr_vec3 open_point;
} pr_measures;

/* `threads` is 0 for every core. The result does not depend on it. */
PR_API pr_status pr_measure(const pr_geometry *geometry, unsigned threads, pr_measures *measures, pr_error *error);

/* The bounds alone, which is quicker. */
PR_API pr_status pr_measure_bounds(const pr_geometry *geometry, unsigned threads, pr_box *bounds, pr_error *error);

#endif
