/* Arcs: smooth stretches of the curve where two patches cross, or of an edge or a loop of one patch. */
#pragma once

#include "lib/base/array.h"
#include "lib/patch/minimize.h"
#include "lib/query/index/placed_patch.h"

/* The geometries that the two sides of arcs belong to. */
typedef struct {
    const pr_geometry *sides[2];
} pr_geometry_pair;

/* Two patches, measured from one point near them. */
typedef struct {
    pr_placed_patch sides[2];
    double size;      /* of the smaller */
    double tolerance; /* points this close are one, as far as rounding can tell */
    double gap;       /* the larger of their objects' */
} pr_patch_pair;

void pr_place_pair(const pr_geometry_pair *geometries, const pr_patch_id ids[2], pr_patch_pair *pair);

/* The pair on which a patch's own edges and loops are followed. */
static inline void pr_pair_with_itself(const pr_placed_patch *placed, pr_patch_pair *pair)
{
    pr_place_pair(&(pr_geometry_pair){{placed->geometry, placed->geometry}}, (pr_patch_id[]){placed->id, placed->id},
                  pair);
}

static inline const pr_face *pr_pair_face(const pr_patch_pair *pair, int side)
{
    return &pair->sides[side].net.face;
}

static inline pr_vec3 pr_pair_origin(const pr_patch_pair *pair)
{
    return pair->sides[0].origin;
}

typedef struct {
    pr_vec3 position; /* in the world */
    pr_uv at[2];      /* on each patch */
    double t;         /* on a loop, its curve's parameter */
} pr_arc_point;

/* A projected loop is a curve of the second patch's trim, with the nearest points of the first. */
enum { PR_NOT_AN_EDGE = -1, PR_LOOP_EDGE = -2, PR_PROJECTED_LOOP = -3 };

typedef struct {
    pr_patch_id sides[2]; /* an edge is followed on the first alone */
    pr_arc_point ends[2];
    pr_vec3 axis;       /* a crossing rises steadily along this from end to end */
    double join_radius; /* another arc that ends this near to this one meets it */
    int edge;           /* which one, or PR_LOOP_EDGE for a curve of its trim, or another of those above */
    uint32_t curve;     /* in the mesh's trims */
} pr_arc;

typedef PR_ARRAY(pr_arc) pr_arc_list;

/* Whether it is an edge or a loop of its first patch. */
static inline bool pr_is_own_edge(const pr_arc *arc)
{
    return arc->edge != PR_NOT_AN_EDGE && arc->edge != PR_PROJECTED_LOOP;
}

/* Appends an edge as arcs: one less than its degree, so that none winds more than a parabola does, or is a loop. False
 * if memory ran out. */
bool pr_add_edge_arcs(const pr_placed_patch *placed, int edge, pr_arc_list *arcs);

/* Returns false to end a walk. */
typedef bool pr_arc_visitor(void *context, const pr_arc *arc);

/* Visits the loops on a trimmed patch as such arcs. False if the walk was ended. */
bool pr_visit_loop_arcs(const pr_placed_patch *placed, pr_arc_visitor *visit, void *context);

/* An arc of a loop of the pair's second patch, as a projected loop. */
pr_arc pr_project_loop_arc(const pr_patch_pair *pair, const pr_arc *loop);

/* A visitor that appends to a pr_arc_list. False if memory ran out. */
bool pr_append_arc(void *arcs, const pr_arc *arc);

/* Appends the loops of every object. False if memory ran out. */
bool pr_add_all_loop_arcs(const pr_geometry *geometry, pr_arc_list *arcs);

/* The join radius of arcs on a pair of patches. */
double pr_pair_join_radius(const pr_patch_pair *pair);

/* An arc with what it takes to follow it, as s goes from 0 to 1. */
typedef struct {
    pr_arc arc;
    const pr_patch_pair *pair;
} pr_arc_path;

/* Fills in `pair`, which the path points to. */
pr_arc_path pr_arc_follow(const pr_geometry_pair *geometries, const pr_arc *arc, pr_patch_pair *pair);

/* Newton's method from between the ends. False if it fails; pr_arc_at then creeps up on the point from an end. */
bool pr_arc_solve(const pr_arc_path *path, double s, pr_arc_point *point);
pr_arc_point pr_arc_at(const pr_arc_path *path, double s);

/* The derivative by s of the position, and of (u,v) on the first side. */
pr_vec3 pr_arc_velocity(const pr_arc_path *path, const pr_arc_point *point);
pr_uv pr_arc_domain_velocity(const pr_arc_path *path, const pr_arc_point *point);

/* The s at which the arc passes within `distance` of `position`, or NaN if it doesn't. */
double pr_arc_find(const pr_arc_path *path, pr_vec3 position, double distance);

pr_box pr_arc_box(const pr_arc_path *path);

/* The local minimum along the arc at which the objective, with positions measured from `origin`, is least. Its position
 * is NaN if the objective accepts none. */
pr_arc_point pr_arc_lowest(const pr_arc_path *path, const pr_objective *objective, pr_vec3 origin);
