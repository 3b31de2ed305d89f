/* What pr_world_report finds out about a field. Places are in the world, after any warp. A number that doesn't exist
 * is NaN. */
#ifndef PATCHRAY_REPORT_H
#define PATCHRAY_REPORT_H

#include "base.h"

typedef struct {
    double value;
    pr_vec3 point;
    int64_t element; /* its number in the file, or its place from 0 if it has none there; -1 for a node of no cell */
    uint32_t object;
} pr_extreme;

typedef struct {
    pr_extreme min, max; /* between the nodes too */
    int dimension;       /* of what is integrated over: 3, 2 or 1; or 0 if there is nothing */
    double measure;      /* the volume, area or length of that, where the field has a value */
    double integral, mean;
    double flux; /* of a vector through the surface; NaN for the cells */
} pr_field_statistics;

typedef struct {
    size_t size;                 /* sizeof this struct, which the caller sets; new fields go at the end */
    pr_field_statistics cells;   /* or the members of a set */
    pr_field_statistics surface; /* or the section */
    double node_sum;
    pr_vec3 resultant; /* the sum at the nodes of each component of a vector */
} pr_field_report;

#endif
