/* Inside tests by winding number: the times that a ray from a point leaves a body, less the times that it enters. */
#pragma once

#include "lib/query/solid/bodies.h"

typedef struct {
    const pr_geometry *geometry;
    const pr_body *bodies;
    uint32_t object;  /* one object as it is, or PR_NO_OBJECT for all the closed objects and solids */
    double tolerance; /* the largest among those bodies */
    double slack;     /* how uncertain the points are themselves */
} pr_winding_target;

pr_winding_target pr_whole_target(const pr_geometry *geometry, const pr_body *bodies);

enum { PR_LOGGED_CROSSINGS = 6 };

/* What one ray has met lately. Zeroed, it is empty. */
typedef struct {
    double recent[PR_LOGGED_CROSSINGS]; /* t, negated for an entry */
    uint32_t objects[PR_LOGGED_CROSSINGS], count;
    bool doubtful; /* it has grazed the surface or met a seam, so another ray should be tried */
} pr_crossing_log;

/* 1 if a ray of unit length leaves the target at `hit`, -1 if it enters, and 0 if that crossing doesn't count. */
int pr_log_crossing(const pr_winding_target *target, pr_crossing_log *log, pr_vec3 direction, pr_intersection *hit);

typedef struct {
    int ahead;      /* the winding number just past the point */
    int here;       /* what the crossings at the point itself add to that, just before it */
    bool touches;   /* the point is on the surface */
    pr_vec3 normal; /* of that surface; zero at a seam or where several meet */
} pr_winding;

/* Along a ray that leaves on the side that the unit vector `side` points to; zero allows any. */
pr_winding pr_winding_at(const pr_winding_target *target, pr_vec3 point, pr_vec3 side);

enum { PR_WINDING_BATCH = 256 };

/* The same for up to PR_WINDING_BATCH points, on any side. */
void pr_windings_at(const pr_winding_target *target, const pr_vec3 *points, size_t count, pr_winding *windings);
