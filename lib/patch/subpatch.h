/* Subpatches: parts of a face, with bounds on where they are and which way they face. */
#pragma once

#include "lib/patch/face.h"

/* The points whose height along a direction is from `low` to `high`. */
typedef struct {
    pr_vec3 direction; /* of unit length, or zero */
    double low, high;
} pr_height_range;

typedef struct {
    pr_region region;
    pr_face face; /* over the region */
    pr_box box;
    pr_height_range
        slabs[3];   /* along the normal, and across each tangent: the boxes of slivers round a pole all overlap */
    pr_vec3 normal; /* of unit length */
    double spread;  /* no unit normal of the subpatch is further than this from `normal` */
    double bend;    /* the same for its unit tangents along u and along v */
} pr_subpatch;

/* A subpatch that bends less than this is near enough to a parallelogram for Newton's method. */
#define PR_GENTLE_BEND 0.4

/* How many items of `room` hold the control points and the weights of one subpatch. */
static inline int pr_subpatch_room(const pr_face *face)
{
    return (4 * pr_face_point_count(face) + 2) / 3;
}

pr_subpatch pr_subpatch_of(const pr_face *face, const pr_region *region, pr_vec3 *room);

static inline pr_subpatch pr_subpatch_quarter(const pr_face *face, const pr_subpatch *subpatch, int quarter,
                                              pr_vec3 *room)
{
    const pr_region region = pr_region_quarter(face->kind, &subpatch->region, quarter);
    return pr_subpatch_of(face, &region, room);
}

/* The share of the whole domain's side that the subpatch's has. */
static inline double pr_subpatch_side(const pr_subpatch *subpatch)
{
    return fabs(subpatch->region.along_u.u);
}

static inline pr_uv pr_subpatch_centre(const pr_subpatch *subpatch)
{
    const pr_uv centre = pr_domain_centre(subpatch->face.kind);
    return pr_region_map(&subpatch->region, centre.u, centre.v);
}

/* How far `at` is inside the subpatch, in the whole face's (u,v); negative outside. */
double pr_subpatch_margin(const pr_subpatch *subpatch, pr_uv at);

/* False if the hull of `points` is certainly further than `distance` from the subpatch. */
bool pr_subpatch_may_touch(const pr_subpatch *subpatch, const pr_vec3 *points, int count, double distance);

/* Whether `point` is within `distance` of the face's surface, continued past its edges. Newton's method starts from
 * `at`, and leaves the foot of the point there. */
bool pr_surface_holds(const pr_face *face, pr_vec3 point, double distance, pr_uv *at);
