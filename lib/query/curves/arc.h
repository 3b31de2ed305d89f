/* Arcs: smooth stretches of the curve where two patches cross, or of an edge of one patch. */
#ifndef PR_CURVES_ARC_H
#define PR_CURVES_ARC_H

#include "lib/base/array.h"
#include "lib/patch/minimize.h"
#include "lib/query/index/patch_index.h"

/* Two patches, measured from a point near them. */
typedef struct {
    pr_vec3 origin;
    pr_bezier patches[2];
    double size;      /* of the smaller */
    double tolerance; /* points this close are one, as far as rounding can tell */
} pr_patch_pair;

pr_patch_pair pr_patch_pair_of(const pr_bezier *first, const pr_bezier *second);

typedef struct {
    pr_vec3 position; /* in the world */
    pr_uv at[2];      /* on each patch */
} pr_arc_point;

enum { PR_NOT_AN_EDGE = -1 };

typedef struct {
    pr_patch_id sides[2]; /* an edge is followed on the first alone */
    pr_arc_point ends[2];
    pr_vec3 axis;       /* a crossing rises steadily along this from end to end */
    double join_radius; /* another arc that ends this near to this one meets it */
    int edge;           /* which one, or PR_NOT_AN_EDGE */
} pr_arc;

typedef PR_ARRAY(pr_arc) pr_arc_list;

/* The geometries that the two sides of arcs belong to. */
typedef struct {
    const pr_geometry *sides[2];
} pr_geometry_pair;

pr_arc pr_edge_arc(const pr_bezier *patch, pr_patch_id id, int edge);

/* The join radius of arcs on a pair of patches. */
double pr_pair_join_radius(const pr_patch_pair *pair);

/* An arc with what it takes to follow it, as s goes from 0 to 1. */
typedef struct {
    pr_arc arc;
    pr_patch_pair pair;
} pr_arc_path;

pr_arc_path pr_arc_follow(const pr_geometry_pair *geometries, const pr_arc *arc);

/* Newton's method from between the ends. False if it fails; pr_arc_at then creeps up on the point from an end. */
bool pr_arc_solve(const pr_arc_path *path, double s, pr_arc_point *point);
pr_arc_point pr_arc_at(const pr_arc_path *path, double s);

/* The derivative by s of the position, and of (u,v) on one side. */
pr_vec3 pr_arc_velocity(const pr_arc_path *path, const pr_arc_point *point);
pr_uv pr_arc_domain_velocity(const pr_arc_path *path, const pr_arc_point *point, int side);

/* The s at which the arc passes within `distance` of `position`, or NaN if it doesn't. */
double pr_arc_find(const pr_arc_path *path, pr_vec3 position, double distance);

pr_box pr_arc_box(const pr_arc_path *path);

/* The point of the arc where the objective, with positions measured from `origin`, is least. */
pr_arc_point pr_arc_lowest(const pr_arc_path *path, const pr_objective *objective, pr_vec3 origin);

#endif
